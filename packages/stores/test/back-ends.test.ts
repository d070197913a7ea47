import { DAY, floorTo, HOUR, MINUTE } from '@meterkit/base';
import { Aggregate } from '@meterkit/model';
import { latestEntries, listAttributes, listMetrics, overview, query, tail } from '@meterkit/query';
import { hasClickHouse } from '@meterkit/rig/clickhouse';
import { appendOnce, collection, ingest } from '@meterkit/rig/points';
import { createDatabase, hasPostgres } from '@meterkit/rig/postgres';
import { storeConformance } from '@meterkit/testing';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { enqueue } from '../src/writing/samples.ts';
import { ArrayStore, backEnds, LATENCY, sample, T0, valuesOf } from './back-ends.ts';

const postgres = hasPostgres ? { url: await createDatabase() } : undefined;
const places = backEnds(postgres?.url);

describe.each(Object.entries(places))('%s', (name, newPlace) => {
  const persists = name !== 'memory' && name !== 'custom';
  const keepsMarks = persists && name !== 'key-value';
  let open: ReturnType<typeof newPlace>;
  const create = (options?) => {
    open = newPlace();
    return open(options);
  };
  for (const each of storeConformance({
    create,
    reopen: persists ? () => open() : undefined,
    prunes: name !== 'custom',
  })) {
    test(each.name, each.run);
  }

  test('counts a resent batch and a cumulative series once, across restarts where marks are kept', async () => {
    let store = create();
    expect(await appendOnce(store, [sample(0, 1)], 'a')).toBe(true);
    await ingest(store, [collection(1000, 10)], 'b');
    if (keepsMarks) {
      await store.prune({ before: new Date(T0 + 1) });
      await store.close();
      store = open();
    }
    expect(await appendOnce(store, [sample(0, 1)], 'a')).toBe(false);
    expect(await ingest(store, [collection(1000, 10)], 'b')).toBe(false);
    await ingest(store, [collection(2000, 15), collection(1000, 10), collection(3000, 3)]);
    expect(await query(store, { metric: 'requests' })).toMatchObject([{ sum: 18 }]);
    await store.close();
  });

  test.runIf(keepsMarks)('lets one of several rivals store a keyed batch', async () => {
    const stores = [create(), open(), open(), open()];
    const fresh = await Promise.all(stores.map((store) => appendOnce(store, [sample(0, 1)], 'a')));
    expect(fresh.sort()).toEqual([false, false, false, true]);
    expect(await valuesOf(stores[0])).toEqual([1]);
    await Promise.all(stores.map((store) => store.close()));
  });

  test.runIf(persists)('keeps totals when two stores roll up while a third writes', async () => {
    const stores = [create({ retention: { raw: '1h' } }), open({ retention: { raw: '1h' } }), open()];
    const batch = Array.from({ length: 600 }, (_, index) => sample(index * 1000, 2, { shard: index % 3 }));
    for (let round = 0; round < 4; round++) {
      await Promise.all([stores[2].append(batch), stores[0].rollUp(), stores[1].rollUp()]);
    }
    await stores[0].rollUp();
    expect(await query(stores[2], { metric: 'app.latency' })).toMatchObject([{ count: 2400, sum: 4800 }]);
    const entries = await stores[2].retrieveAll();
    expect(new Set(entries.map(({ metric }) => metric.resolution))).toEqual(new Set(['minute']));
    // 30 slots. Rivals may share out one slot's samples, so each of the nine rollups can leave an entry in it.
    expect(entries.length).toBeLessThanOrEqual(9 * 30);
    await Promise.all(stores.map((store) => store.close()));
  });

  test.runIf(name !== 'custom')('merges the runs of a script in hours and days, with totals and levels', async () => {
    const start = floorTo(Date.now(), DAY) - 10 * DAY;
    const point = (kind, pid, minute, value) => ({
      timestamp: new Date(start + minute * MINUTE),
      metric: {
        name: kind,
        type: 'int',
        kind,
        meter: 'm',
        resolution: 'point',
        resource: { 'service.name': 'job', 'service.instance.id': `id-${pid}`, 'process.pid': pid },
      },
      value: { count: 1, sum: value, last: value },
      attributes: {},
    });
    const store = create({ retention: { raw: '1h', minute: '1d', hour: '30d' } });
    const rollUp = store.rollUp.bind(store);
    store.rollUp = async () => {};
    const figures = async (step?) => [
      (await query(store, { metric: 'counter', step })).map(({ sum }) => sum),
      (await query(store, { metric: 'upDownCounter', step, groupBy: ['service.name'] })).map(({ last }) => last),
    ];
    // Each run reports once. One process lives through both hours, and its last point comes late.
    const runs = Array.from({ length: 120 }, (_, run) => [
      point('counter', run, run, 2),
      point('upDownCounter', run, run, 1),
    ]);
    await store.append([...runs.flat(), ...[58, 59, 60].map((minute) => point('upDownCounter', -1, minute, minute))]);
    const before = await figures('1h');
    expect(before).toEqual([
      [120, 120],
      [59 + 3, 3],
    ]);
    await rollUp();
    expect(await figures('1h')).toEqual(before);
    expect((await store.retrieveAll()).map(({ metric }) => metric.resource)).toEqual(
      Array(4).fill({ 'service.name': 'job' }),
    );
    await store.append([point('upDownCounter', -1, 118, 40), point('upDownCounter', 119, 119.5, 2)]);
    expect(await figures()).toEqual([[240], [40 + 1 + 2]]);
    await rollUp();
    expect(await figures()).toEqual([[240], [43]]);
    if (persists) {
      const daily = open({ retention: { hour: '1d' } });
      await daily.rollUp().finally(() => daily.close());
      expect(await figures('1d')).toEqual([[240], [43]]);
      expect(await store.retrieveAll()).toHaveLength(2);
    }
    await store.close();
  });

  test.runIf(name !== 'custom')('keeps a document whole until the last limit', async () => {
    const store = create({ retention: { raw: '1h', minute: '1d', hour: '2d', day: '30d' } });
    const metric = { name: 'payload', type: 'Payload', keepWhole: true };
    const [old, kept] = [40, 20].map((days) => sample(Date.now() - T0 - days * DAY, { size: days }, {}, metric));
    await store.append([old, kept]);
    await store.rollUp();
    expect(await store.retrieveAll()).toEqual([kept]);
    await store.close();
  });

  test.runIf(persists)('writes on after another store has pruned its series away', async () => {
    const [store, other] = [create({ resource: { host: 'a' } }), open()];
    enqueue(store, sample(0, 1, { a: 1 }));
    await store.sync();
    expect(await other.prune({ before: new Date() })).toBe(1);
    enqueue(store, sample(0, 2, { a: 1 }));
    expect(await store.retrieveAll()).toEqual([sample(0, 2, { a: 1 }, { ...LATENCY, resource: { host: 'a' } })]);
    await Promise.all([store.close(), other.close()]);
  });

  test('gives exact ranks for every count, and adds up values near the limit of doubles', async () => {
    const store = create();
    const counts = [1, 2, 10, 100, 1000];
    await store.append(
      counts.flatMap((count) => Array.from({ length: count }, (_, index) => sample(index, index + 1, { count }))),
    );
    const rows = await query(store, { metric: 'app.latency', groupBy: ['count'], percentiles: [0, 7, 99.9, 100] });
    expect(
      rows.sort((a, b) => a.count - b.count).map((row) => [row.p0, row.p7, row.p50, row['p99.9'], row.p100]),
    ).toEqual([
      [1, 1, 1, 1, 1],
      [1, 1, 1, 2, 2],
      [1, 1, 5, 10, 10],
      [1, 7, 50, 100, 100],
      [1, 70, 500, 999, 1000],
    ]);
    await store.append([1e308, 1.5e308].map((value) => sample(0, value, {}, { name: 'huge', type: 'double' })));
    expect(await query(store, { metric: 'huge' })).toMatchObject([{ sum: Infinity, p50: 1e308 }]);
    await store.close();
  });

  test.runIf(keepsMarks && name !== 'indexeddb')('tails what is added, and nothing older', async () => {
    const store = create();
    const now = (value) => sample(Date.now() - T0, value);
    await store.append([now(0)]);
    const batches = (await tail(store, { intervalMillis: 1, metrics: ['app.latency'] }))[Symbol.asyncIterator]();
    for (const value of [1, 2]) {
      await store.append([now(value), { ...now(9), metric: { name: 'other', type: 'int' } }]);
      expect((await batches.next()).value.map((entry) => entry.value)).toEqual([value]);
    }
    await batches.return();
    await store.close();
  });

  test.runIf(name !== 'custom')('refuses bad entries whole, and every write when read-only', async () => {
    const store = create();
    await expect(store.append([sample(0, 1), sample(0, Number.NaN)])).rejects.toThrow('entry 1 cannot be stored');
    expect(await valuesOf(store)).toEqual([]);
    const reader = open({ readOnly: true });
    await expect(reader.append([sample(0, 1)])).rejects.toThrow('read-only');
    await expect(reader.prune({ before: new Date() })).rejects.toThrow('read-only');
    await Promise.all([store.close(), reader.close()]);
  });
});

test('the conformance suite fails a store whose ranges leave out their end', async () => {
  class HalfOpen extends ArrayStore {
    async retrieveAll(range) {
      return (await super.retrieveAll(range)).filter(({ timestamp }) => +timestamp !== +range.until);
    }
  }
  const check = storeConformance({ create: () => new HalfOpen() }).find(({ name }) => name.includes('both ends'));
  await expect(check.run()).rejects.toThrow('expected [1,2,3], but got [1,2]');
});

test('the conformance suite refuses a function in place of its options', () => {
  expect(() => storeConformance(() => new ArrayStore())).toThrow('takes options, such as { create');
});

/** Shares of spans add up in another order on each back end. */
const rounded = (value) =>
  JSON.parse(JSON.stringify(value), (_, each) =>
    typeof each === 'number' && !Number.isInteger(each) ? +each.toPrecision(9) : each,
  );

test('all back ends give the same answers, and the same totals after a rollup', async () => {
  const midnight = floorTo(Date.now(), DAY);
  const point = (name, kind, version) => ({
    name,
    type: 'double',
    kind,
    meter: 'm',
    resolution: 'point',
    resource: { version },
  });
  const histogram = (values, time) => {
    const aggregate = new Aggregate();
    for (const value of values) aggregate.add(value, time);
    const { last, ...summary } = aggregate.toSummary();
    return { ...summary, start: time - MINUTE, exemplars: [{ time, value: values[0], traceId: 'ab' }] };
  };
  // Quarters add up exactly, in any order.
  const number = fc.integer({ min: -400, max: 4000 }).map((each) => each / 4);
  const single = (value) => ({ count: 1, sum: value, last: value });
  const shapes = [
    ([value]) => [LATENCY, value],
    ([value]) => [LATENCY, value],
    (values, time, version) => [point('app.latency', 'histogram', version), histogram(values, time)],
    ([value], _, version) => [
      point('wide', 'histogram', version),
      {
        count: 3,
        sum: value,
        min: 0,
        max: 20,
        ranges: [
          [0, 5, 1],
          [5, 25, 2],
        ],
      },
    ],
    ([value]) => [{ name: 'flag', type: 'bool' }, value > 300],
    ([value]) => [{ name: 'bit', type: 'bool', kind: 'gauge' }, value > 300],
    ([a, b]) => [
      { name: 'report', type: 'Report' },
      { a, deep: { b: b ?? 'none' } },
    ],
    ([value], _, version) => [point('hits', 'counter', version), single(Math.abs(value))],
    ([value], _, version) => [point('queue', 'upDownCounter', version), single(value)],
  ];
  const seed = fc.record({
    shape: fc.constantFrom(...shapes),
    age: fc.tuple(fc.constantFrom(2 * DAY, 5 * DAY, 20 * DAY), fc.nat(2), fc.nat(3)),
    values: fc.array(number, { minLength: 1, maxLength: 4 }),
    version: fc.constantFrom('1', '2'),
    attributes: fc.record({ route: fc.constantFrom('/a', '/b', 1, '1') }, { requiredKeys: [], noNullPrototype: true }),
  });
  const question = fc.record(
    {
      step: fc.constantFrom('1m', '1h', '7h', '1d', 'auto'),
      groupBy: fc.subarray(['route', 'version', 'value']),
      where: fc.constantFrom({ route: '/a' }, { version: ['1'] }, { route: null }, { value: true }),
      from: fc.constant(new Date(midnight - 5 * DAY + 20)),
      buckets: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  const metrics = ['app.latency', 'wide', 'flag', 'bit', 'report', 'report.deep.b', 'hits', 'queue'];
  const answers = async (store, asked) => {
    const range = { from: asked.from, until: new Date(midnight) };
    const all = { overview: await overview(store, { ...range, from: new Date(midnight - 6 * DAY) }) };
    all.metrics = await listMetrics(store, range);
    for (const metric of metrics) {
      all[metric] = {
        rows: await query(store, { metric, ...asked, ...range, percentiles: [0, 33.3] }),
        attributes: await listAttributes(store, { metric, ...range }),
        latest: await latestEntries(store, { metric, limit: 3 }),
      };
    }
    return rounded(all);
  };
  const totals = (store) =>
    Promise.all(
      metrics.map(async (metric) =>
        (await query(store, { metric, groupBy: ['route', 'value'], step: '1d' })).map(
          ({ time, attributes, count, sum, min, max, last, rate }) => ({
            time,
            attributes,
            count,
            sum,
            min,
            max,
            last,
            rate,
          }),
        ),
      ),
    );
  await fc.assert(
    fc.asyncProperty(fc.array(seed, { minLength: 20, maxLength: 120, size: 'max' }), question, async (seeds, asked) => {
      const entries = seeds.map(({ shape, age: [days, hours, minutes], values, version, attributes }, index) => {
        const time = midnight - days + hours * HOUR + minutes * MINUTE + index;
        const [metric, value] = shape(values, time, version);
        return { timestamp: new Date(time), metric, value, attributes };
      });
      let expected: unknown[] | undefined;
      for (const [name, newPlace] of Object.entries(places)) {
        const open = newPlace();
        const store = open({ retention: { raw: '1d', minute: '4d', hour: '10d' } });
        // The test decides when the rollup happens.
        const rollUp = store.rollUp.bind(store);
        store.rollUp = async () => {};
        await store.append(entries);
        const before = await totals(store);
        const found = [await answers(store, asked)];
        if (name !== 'custom') {
          await rollUp();
          expect(rounded(await totals(store)), name).toEqual(rounded(before));
          found.push(await answers(store, asked));
        }
        await store.close();
        expected ??= found;
        expect(found, name).toEqual(expected.slice(0, found.length));
      }
    }),
    // A run takes ClickHouse a thousand statements.
    { seed: 4, numRuns: hasClickHouse ? Number(process.env.METERKIT_SEEDS ?? 1) : 8, endOnFailure: true },
  );
});
