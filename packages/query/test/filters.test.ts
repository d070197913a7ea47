import { HOUR, MINUTE } from '@meterkit/base';
import { scratch } from '@meterkit/rig';
import { sample } from '@meterkit/rig/points';
import { createDatabase, hasPostgres } from '@meterkit/rig/postgres';
import { MetricMemoryStore } from '@meterkit/stores';
import { openStore } from '@meterkit/stores/open';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { wildcard } from '../src/filters/wildcard.ts';
import { listAttributes, listMetrics, query } from '../src/index.ts';

async function storeOf(entries, store = new MetricMemoryStore()) {
  await store.append(entries);
  return store;
}

const VALUES = [200, '404', 500, '503', 'teapot', true, { id: 1 }, { gt: 1 }, undefined];
const mixed = () => storeOf(VALUES.map((n, index) => sample(0, 2 ** index, n === undefined ? {} : { n })));

test.each([
  [{ gte: 500 }, [500, '503']],
  [{ gt: 200, lt: '503' }, ['404', 500]],
  [{ lte: 200, gt: undefined }, [200]],
  ['5xx', [500, '503']],
  [
    [{ lt: 300 }, 'teapot'],
    [200, 'teapot'],
  ],
  [{ not: [{ gte: 0 }, true, { id: 1 }] }, ['teapot', { gt: 1 }, undefined]],
  [{ not: null }, VALUES.slice(0, -1)],
  [{ matches: 't*' }, ['teapot', true]],
  [{ matches: '?0?', not: '404' }, [200, 500, '503']],
  [{ id: 1 }, [{ id: 1 }]],
  [{ id: 2 }, []],
  [{ gt: 1 }, [200, '404', 500, '503', { gt: 1 }]],
])('where %j', async (n, passing) => {
  const [{ sum = 0 } = {}] = await query(await mixed(), { metric: 'app.latency', where: { n } });
  expect(VALUES.filter((_, index) => sum & (2 ** index))).toEqual(passing);
});

const nested = (depth) => (depth === 0 ? 1 : { not: nested(depth - 1) });

test.each([
  [{ gte: 500, below: 600 }, 'where.n has no operator "below": use gt, gte, lt, lte, not, matches'],
  [{ atLeast: 500 }, 'has no operator "atLeast"'],
  [{ not: { atLeast: 500 } }, 'where.n.not has no operator "atLeast"'],
  [{}, 'has no operator'],
  ['>=500', 'it is no comparison'],
  [{ gte: 'high' }, 'where.n.gte must be a number'],
  [{ gte: null }, 'must be a number'],
  [{ lt: Number.NaN }, 'must be a number'],
  [{ matches: /5../ }, 'no regular expression'],
  [{ matches: '^5' }, 'no regular expression'],
  [{ matches: '*'.repeat(300) }, 'at most 256'],
  [/5../, 'must be a value'],
  [() => true, 'must be a value'],
  [nested(20), 'nested more than 8'],
])('the filter %j is an error', async (n, message) => {
  const store = await storeOf([sample(0, 1, { n: 500 })]);
  await expect(query(store, { metric: 'app.latency', where: { n } })).rejects.toThrow(message);
  await expect(query(store, { metric: 'app.latency', share: { n } })).rejects.toThrow(
    message.replace('where', 'share'),
  );
});

test('with no data, an operator of another language is still an error, and an object is not', async () => {
  const ask = (n) => query(new MetricMemoryStore(), { metric: 'm', where: { n } });
  await expect(ask({ $gte: 1 })).rejects.toThrow('no operator "$gte"');
  await expect(ask({ id: 1 })).resolves.toEqual([]);
});

test('a wildcard matches as its regular expression does, and ends where that would not', async () => {
  const PARTS = { '*': '.*', '?': '.', a: 'a', '😀': '😀', '\\*': '\\*', '\\\\': '\\\\', '.': '\\.' };
  const parts = fc.array(fc.constantFrom(...Object.keys(PARTS)), { maxLength: 6 });
  const texts = fc.array(fc.constantFrom('a', '😀', '*', '\\', '.', '\n'), { maxLength: 6 }).map((all) => all.join(''));
  const agrees = (pattern, text) =>
    wildcard(pattern.join(''), 'it')(text) ===
    new RegExp(`^${pattern.map((each) => PARTS[each]).join('')}$`, 'su').test(text);
  await fc.assert(fc.property(parts, texts, agrees), { seed: 16, numRuns: 5000 });
  expect(wildcard(`${'*a'.repeat(100)}b`, 'it')('a'.repeat(10_000))).toBe(false);
});

test('from and until take ages', async () => {
  const at = (age, value) => ({ ...sample(0, value, { value }), timestamp: new Date(Date.now() - age) });
  const store = await storeOf([at(3 * HOUR, 1), at(90 * MINUTE, 2), at(MINUTE, 4)]);
  const sum = async (range) => (await query(store, { metric: 'app.latency', ...range }))[0]?.sum;
  expect(await sum({ from: '1h' })).toBe(4);
  expect(await sum({ from: '2h ago', until: '1h' })).toBe(2);
  expect(await sum({ from: '2020-01-01T00:00:00Z', until: 'now' })).toBe(7);
  expect(await sum({ from: 'March 4, 2020', until: '9999-12-31' })).toBe(7);
  expect(await listMetrics(store, { until: '1d' })).toEqual([]);
  expect(await listAttributes(store, { metric: 'app.latency', from: '2h' })).toEqual({ value: [2, 4] });
  for (const from of ['1M', 'last 5', '5', '3600', '60000', 'last 1000'])
    await expect(sum({ from })).rejects.toThrow('from must be a valid date or an age');
  await expect(sum({ from: '1h', until: '2h' })).rejects.toThrow('must not be later');
});

const point = (name, kind, time, value, attributes) => ({
  timestamp: new Date(time),
  metric: { name, kind, type: 'double', meter: 'test', resolution: 'point' },
  value,
  attributes,
});

test("a counter's share is of its increase, a level's of its total, and nothing has none", async () => {
  const time = Date.now() - 1000;
  const one = (last, start?) => ({ count: 1, sum: last, last, min: last, max: last, start });
  const store = await storeOf([
    ...[1, 9].map((value) => point('hits', 'counter', time, one(value, time - 1000), { value })),
    ...[3, 7].map((value) => point('pool', 'upDownCounter', time, one(value), { value })),
    point('idle', 'counter', time, one(0, time - 1000), { value: 1 }),
  ]);
  const share = async (metric, share) => (await query(store, { metric, share }))[0].share;
  expect(await share('hits', { value: 1 })).toBe(0.1);
  expect(await share('hits', [{ value: 1 }, { value: { gte: 1 } }])).toBe(1);
  expect(await share('hits', { value: 2 })).toBe(0);
  expect(await share('pool', { value: 3 })).toBe(0.3);
  expect(await share('idle', { value: 1 })).toBe(null);
});

test.each(['m.db', 'm.jsonl', ...(hasPostgres ? ['postgres'] : [])])(
  'shares in %s are those that a count by hand gives, before and after a rollup',
  async (name) => {
    const store = openStore(name === 'postgres' ? await createDatabase() : scratch()(name), {
      retention: { raw: '1h', minute: '2h', hour: '1y' },
    });
    onTestFinished(() => store.close());
    const start = Math.floor(Date.now() / HOUR - 12) * HOUR;
    const shape = fc.record({
      at: fc.nat(3 * HOUR - 1),
      route: fc.constantFrom('/a', '/b', '/health'),
      status: fc.constantFrom(200, 404, 500),
    });
    const requests = await fc.sample(shape, { seed: 16, numRuns: 600 });
    await store.append(
      requests.map(({ at, ...attributes }) => ({ ...sample(0, at, attributes), timestamp: new Date(start + at) })),
    );
    const check = async () => {
      const filters = { where: { route: { not: '/health' } }, share: { status: { gte: 500 } } };
      const rows = await query(store, { metric: 'app.latency', ...filters, groupBy: ['route'], step: '1h' });
      expect(rows).toHaveLength(6);
      for (const { time, attributes, share } of rows) {
        const own = requests.filter(
          ({ at, route }) => route === attributes.route && Math.floor(at / HOUR) === (+time - start) / HOUR,
        );
        expect(share).toBeCloseTo(own.filter(({ status }) => status === 500).length / own.length, 9);
      }
      const [whole] = await query(store, { metric: 'app.latency', share: filters.share });
      expect(whole.share).toBeCloseTo(requests.filter(({ status }) => status === 500).length / 600, 9);
    };
    await check();
    await store.rollUp();
    expect((await store.retrieveAll()).length).toBeLessThan(100);
    await check();
  },
);
