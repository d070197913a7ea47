import { copyFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { query } from '@meterkit/query';
import { nanos, rowsOf, scratch, send, serve, using } from '@meterkit/rig/cli';
import { createDatabase, hasPostgres } from '@meterkit/rig/postgres';
import { MetricMemoryStore } from '@meterkit/stores';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { deliver } from '../src/delivery.ts';
import { otlpDelivery, postedDelivery } from '../src/otlp/otlp-delivery.ts';
import { sharedAttributes } from '../src/standings/attribute-sets.ts';
import { markOf, stateIn } from '../src/standings/sheet.ts';

const pairs = (attributes) => Object.entries(attributes).map(([key, id]) => ({ key, value: { intValue: id } }));
const requestOf = (metrics, sender = 0) => ({
  resourceMetrics: [{ resource: { attributes: pairs({ sender }) }, scopeMetrics: [{ metrics }] }],
});
const times = (round) => ({ startTimeUnixNano: nanos(0), timeUnixNano: nanos(10 * round) });

/** By each round, every series has counted 3 more, and has had one more value of 2 and one of 20. */
function exportOf(round, ids, { sender = 0, buckets = 3 } = {}) {
  const metric = (name, type, fields) => ({
    name,
    [type]: {
      aggregationTemporality: 2,
      isMonotonic: true,
      dataPoints: ids.map((id) => ({ attributes: pairs({ id }), ...times(round), ...fields })),
    },
  });
  const totals = { count: 2 * round, sum: 22 * round, min: 2, max: 20 };
  const bucketCounts = Array.from({ length: buckets }, (_, at) => (at < 2 ? round : 0));
  const explicitBounds = bucketCounts.slice(1).map((_, at) => 10 + 100 * at);
  const positive = { offset: 0, bucketCounts: [round, 0, 0, 0, round] };
  return requestOf(
    [
      metric('hits', 'sum', { asInt: 3 * round }),
      metric('wait', 'histogram', { ...totals, bucketCounts, explicitBounds }),
      metric('size', 'exponentialHistogram', { ...totals, scale: 0, positive }),
    ],
    sender,
  );
}

const range = (length, first = 0) => Array.from({ length }, (_, at) => first + at);

async function expectRounds(rowsIn, seriesRounds) {
  expect(await rowsIn('hits')).toMatchObject([{ sum: 3 * seriesRounds }]);
  for (const name of ['wait', 'size']) {
    expect(await rowsIn(name), name).toMatchObject([{ count: 2 * seriesRounds, sum: 22 * seriesRounds }]);
  }
}

/** Plays a store's part: it keeps the marks, and the sum of the entries by name. */
function ledger() {
  const [marks, sums] = [new Map(), {}];
  const take = (request) => {
    const changes = postedDelivery(request).build(marks);
    for (const [key, { value }] of changes.marks) marks.set(key, value);
    for (const { metric, value } of changes.entries) sums[metric.name] = (sums[metric.name] ?? 0) + value.sum;
    return changes.marks;
  };
  return { marks, sums, take };
}

test('a state reads back as it was written', async () => {
  const number = fc.oneof(
    fc.nat(300),
    fc.maxSafeInteger(),
    fc.double({ noNaN: true }).map((each) => each + 0),
  );
  const maybe = fc.option(number, { nil: undefined });
  const plain = (fields) => fc.record(fields, { noNullPrototype: true });
  const side = plain({ offset: fc.integer(), bucketCounts: fc.array(number) });
  const totals = { count: number, sum: maybe, min: maybe, max: maybe };
  const total = fc.oneof(
    number,
    plain({ ...totals, buckets: plain({ boundaries: fc.array(number), counts: fc.array(number) }) }),
    plain({ ...totals, scale: fc.integer(), zeroCount: number, positive: side, negative: side }),
  );
  await fc.assert(
    fc.property(fc.tuple(number, total, maybe, fc.boolean()), (state) => {
      expect(stateIn(markOf(state), state[1])).toEqual(state);
    }),
    { seed: 17, numRuns: 300 },
  );
  expect(() => stateIn('#2 AAAA', 0)).toThrow(/version 2|format 2/);
});

test('equal attribute sets are one object, in any order, and unlike ones are not', () => {
  const sets = [{}, { a: 1 }, { a: '1' }, { a: true }, { a: [1] }, { a: null }, { a: 1, b: 2 }, { a: 2, b: 1 }];
  const shared = sets.map(sharedAttributes);
  expect(shared).toEqual(sets);
  for (const [at, set] of sets.entries()) {
    expect(sharedAttributes(Object.fromEntries(Object.entries(structuredClone(set)).reverse()))).toBe(shared[at]);
  }
  expect(sharedAttributes({ a: Number.NaN })).toBe(sharedAttributes({ a: 'NaN' }));
});

test('a steady sender rewrites a few marks, however many series it has', () => {
  const { sums, take } = ledger();
  const written = range(4, 1).map((round) => take(exportOf(round, range(500))).size);
  expect(written.slice(1)).toEqual([32, 32, 32]);
  expect(sums).toEqual({ hits: 500 * 12, wait: 500 * 88, size: 500 * 88 });
});

test('series that do not fit into their sheets count all the same, and the sheets stay small', () => {
  const { marks, sums, take } = ledger();
  for (const round of [1, 2, 3]) take(exportOf(round, range(300), { buckets: 5000 }));
  for (const round of [1, 2, 3]) take(exportOf(round, range(300, 300), { buckets: 5000 }));
  for (const round of [1, 2, 3]) take(exportOf(round, range(300, 600), { buckets: 5000 }));
  expect(sums).toEqual({ hits: 900 * 9, wait: 900 * 66, size: 900 * 66 });
  const lengths = [...marks.values()].map((value) => value.length);
  expect(Math.max(...lengths)).toBeLessThan(176_000);
  expect(lengths.filter((length) => length > 5000).length).toBeGreaterThan(32);
});

test('a series that has gone quiet leaves its sheet, and goes on from where it stood', () => {
  const { marks, sums, take } = ledger();
  const bytes = () => [...marks].reduce((sum, [key, value]) => sum + (key.includes('.') ? value.length : 0), 0);
  for (const round of [1, 2]) take(exportOf(round, range(400)));
  const full = bytes();
  for (const round of range(101, 3)) take(exportOf(round, range(50)));
  expect(bytes()).toBeLessThan(full / 4);
  take(exportOf(104, range(400)));
  expect(sums).toEqual({ hits: 400 * 3 * 104, wait: 400 * 22 * 104, size: 400 * 22 * 104 });
});

test('other boundaries are a reset', () => {
  const { sums, take } = ledger();
  take(exportOf(1, [0]));
  take(exportOf(2, [0], { buckets: 4 }));
  expect(sums).toMatchObject({ wait: 22 + 44, size: 44 });
});

test("a collector of the first release cannot read a moved series' mark, and so does not count it again", () => {
  const { marks, take } = ledger();
  take(exportOf(1, [0]));
  // Its key in that release.
  const own = marks.get('1uq9ul41s6uod21hzqtrq1r3ybvt');
  expect(own).toBeTruthy();
  expect(() => JSON.parse(own)).toThrow(SyntaxError);
});

test('a request counts once, whether it is posted or imported, and requests that differ all count', async () => {
  const store = new MetricMemoryStore();
  const withLevel = (ids) => {
    const request = exportOf(1, ids);
    request.resourceMetrics[0].scopeMetrics[0].metrics.push({
      name: 'heat',
      gauge: { dataPoints: [{ asInt: 5, ...times(1) }] },
    });
    return request;
  };
  const [first, second] = [withLevel([0]), withLevel([1])];
  const deliveries = [postedDelivery(first), postedDelivery(first), otlpDelivery(first)];
  expect(await deliver(store, [...deliveries, otlpDelivery(second), postedDelivery(second)])).toEqual([
    ...[4, undefined, undefined],
    ...[4, undefined],
  ]);
  await expectRounds((metric) => query(store, { metric }), 2);
});

test('sheets of version 1 are read', async () => {
  const path = scratch()('m.jsonl');
  copyFileSync(new URL('fixtures/sheets-v1.jsonl', import.meta.url), path);
  await using(path, (store) => deliver(store, [postedDelivery(exportOf(5, range(2)))]));
  await expectRounds((metric) => rowsOf(path, metric), 2 * 5);
});

test.each([['SQLite', async () => scratch()('m.db')], ...(hasPostgres ? [['PostgreSQL', createDatabase]] : [])])(
  'totals are right when two collectors share %s, and one is killed again and again',
  async (_, create) => {
    const [store, SENDERS, SERIES] = [await create(), 6, 100];
    const collectors = [await serve(store), await serve(store)];
    let isOver = false;
    const sendAll = async (sender) => {
      let round = 0;
      for (let attempt = sender; !isOver; ) {
        const request = exportOf(++round, range(SERIES), { sender });
        // An answer may be lost after the commit, so this also repeats what was stored.
        const post = () => send(`${collectors[attempt++ % 2].url}/v1/metrics`, request).catch(() => ({}));
        while ((await post()).status !== 200);
      }
      return round;
    };
    const sent = Promise.all(range(SENDERS).map(sendAll));
    for (const millis of [300, 150]) {
      await sleep(millis);
      collectors[0].child.kill('SIGKILL');
      collectors[0] = await serve(store);
    }
    isOver = true;
    const rounds = (await sent).reduce((a, b) => a + b);
    for (const { child } of collectors) child.kill('SIGKILL');
    await expectRounds((metric) => rowsOf(store, metric), SERIES * rounds);
  },
);
