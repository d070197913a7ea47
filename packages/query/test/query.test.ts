import { DAY, HOUR, MINUTE } from '@meterkit/base';
import { Distribution, rankOf } from '@meterkit/model';
import { collection, ingest, sample, T0 } from '@meterkit/rig/points';
import { MetricMemoryStore, MetricNoopStore } from '@meterkit/stores';
import * as fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listAttributes } from '../src/attributes.ts';
import { listMetrics } from '../src/catalogue.ts';
import { query } from '../src/rows/query.ts';
import { RankSearch } from '../src/rows/rank-search.ts';

async function storeOf(entries, options?) {
  const store = new MetricMemoryStore(options);
  await store.append(entries);
  return store;
}

test('a row has every figure', async () => {
  const store = await storeOf([4, 1, 3, 2].map((value, index) => sample(index, value, { version: '1' })));
  expect(
    await query(store, { metric: 'app.latency', groupBy: ['version', 'absent'], step: '2s', percentiles: [75] }),
  ).toEqual([
    {
      ...{ time: new Date(T0), span: 2000, attributes: { version: '1' }, count: 4, sum: 10, min: 1, max: 4, avg: 2.5 },
      ...{ last: 2, rate: 2, p50: 2, p75: 3, p90: 4, p95: 4, p99: 4, accuracy: 'exact' },
    },
  ]);
});

test.each([
  [{ status: 200 }, 1],
  [{ status: '200' }, 3],
  [{ status: [200, 500] }, 5],
  [{ status: null }, 8],
  [{ constructor: 'x' }, undefined],
])('where %j', async (where, sum) => {
  const store = await storeOf([
    sample(0, 1, { status: 200 }),
    sample(0, 2, { status: '200' }),
    sample(0, 4, { status: 500 }),
    sample(0, 8),
  ]);
  expect((await query(store, { metric: 'app.latency', where }))[0]?.sum).toBe(sum);
});

test("a service that is filtered out changes no other's rate", async () => {
  const hits = (resource) => ({
    name: 'hits',
    type: 'int',
    kind: 'counter',
    meter: 'm',
    resolution: 'point',
    resource,
  });
  const tenSeconds = (end, attributes, resource) =>
    sample(end, { count: 1, sum: 10, start: +sample(end, 0).timestamp - 10_000 }, attributes, hits(resource));
  const [ten, twenty] = [10_000, 20_000];
  const store = await storeOf([
    tenSeconds(ten, { region: 'eu' }, { 'service.name': 'shop' }),
    tenSeconds(twenty, { region: 'us' }, { 'service.name': 'shop' }),
    tenSeconds(ten, {}, { 'service.name': 'mail', region: 'eu' }),
  ]);
  const rows = await query(store, { metric: 'hits', where: { 'service.name': 'shop' }, groupBy: ['region'] });
  // The shop reported for 20 s, and each of its regions had 10 hits.
  expect(rows.map(({ rate }) => rate)).toEqual([0.5, 0.5]);
});

test('a point that ends as it starts leaves the rate of the spans around it alone, also through a rollup', async () => {
  const hits = { name: 'hits', type: 'int', kind: 'counter', meter: 'm', resolution: 'point' };
  const store = await storeOf([
    sample(10_000, { count: 1, sum: 100, start: T0 }, { route: '/' }, hits),
    sample(20_000, { count: 1, sum: 100, start: T0 + 10_000 }, { route: '/' }, hits),
    sample(20_000, { count: 1, sum: 20 }, { route: '/new' }, hits),
  ]);
  const rolledUp = await storeOf(await store.retrieveAll(), { retention: { raw: '1h' } });
  await rolledUp.rollUp();
  for (const each of [store, rolledUp]) {
    expect(await query(each, { metric: 'hits' })).toMatchObject([{ rate: 11 }]);
    expect(await query(each, { metric: 'hits', groupBy: ['route'] })).toMatchObject([{ rate: 10 }, { rate: 1 }]);
  }
});

test("one sample's rate is over the time up to now, however far the range is open", async () => {
  vi.useFakeTimers({ now: T0 + 100_000, toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const store = await storeOf([sample(0, 1), sample(60_000, 1, { rare: true })]);
  const rateOf = async (options) => (await query(store, { metric: 'app.latency', ...options }))[0].rate;
  expect(await rateOf({ where: { rare: true } })).toBe(1 / 100);
  expect(await rateOf({ from: new Date(T0 + 50_000) })).toBe(1 / 50);
  expect(await rateOf({ from: new Date(T0 + 50_000), until: new Date(T0 + DAY) })).toBe(1 / 50);
});

test('samples combine with points of the same name, fields and booleans too', async () => {
  const store = await storeOf([
    sample(0, { totalMs: 3, 'a.b': { c: 1 } }, {}, { name: 'parts', bucket: 'app', type: 'Parts' }),
    sample(0, 'older shape', {}, { name: 'parts', bucket: 'app', type: 'Parts' }),
    ...[true, false].map((value) => sample(0, value, {}, { name: 'cold', type: 'bool' })),
    ...[true, false].map((value) => sample(0, value, {}, { name: 'online', type: 'bool', kind: 'gauge' })),
  ]);
  await ingest(store, [
    collection(1, 4, { name: 'app.parts.totalMs' }),
    collection(1, 5, { name: 'cold', attributes: { value: true } }),
  ]);
  expect(await query(store, { metric: 'app.parts.totalMs' })).toMatchObject([{ sum: 7 }]);
  expect(await query(store, { metric: 'app.parts.a.b.c' })).toMatchObject([{ sum: 1 }]);
  expect(await query(store, { metric: 'cold', groupBy: ['value'] })).toMatchObject([{ sum: 1 }, { sum: 6 }]);
  expect(await query(store, { metric: 'online', groupBy: ['value'] })).toMatchObject([{ avg: 0.5, last: 0 }]);
  expect(await listAttributes(store, { metric: 'cold' })).toEqual({
    'otel.scope.name': ['shop'],
    value: [false, true],
  });
});

test('the listing describes each metric', async () => {
  const store = await storeOf([
    sample(0, { b: 1, a: { c: 2 }, text: '' }, {}, { name: 'parts', bucket: 'app', type: 'Parts' }),
  ]);
  await ingest(store, [collection(5, 1)]);
  expect(await listMetrics(store)).toEqual([
    { name: 'app.parts', kind: 'counter', type: 'Parts', bucket: 'app', fields: ['a.c', 'b'] },
    { name: 'requests', kind: 'counter', type: 'double', unit: '1', description: 'Served', meter: 'shop', fields: [] },
  ]);
  expect(await listMetrics(store, { from: new Date(T0 + 1) })).toHaveLength(1);
});

test('a rate is not inflated by a step that is finer than the data', async () => {
  const store = await storeOf([], { retention: { minute: 0 } });
  await ingest(store, [collection(MINUTE, 7200)]);
  expect(await query(store, { metric: 'requests', step: '10s' })).toMatchObject(
    Array(6).fill({ sum: 1200, rate: 120 }),
  );
  await store.rollUp();
  expect(await query(store, { metric: 'requests', step: '10s' })).toMatchObject([
    { time: new Date(T0), span: HOUR, rate: 120 },
  ]);
});

test("'auto' picks a round step", async () => {
  const store = await storeOf([sample(0, 1), sample(DAY, 1)]);
  expect((await query(store, { metric: 'app.latency', step: 'auto' }))[0].span).toBe(10 * MINUTE);
});

test('percentiles stay within 2% through a rollup', async () => {
  const value = fc
    .double({ min: -1e30, max: 1e30, noNaN: true })
    .filter((each) => each === 0 || Math.abs(each) > 1e-300);
  await fc.assert(
    fc.asyncProperty(fc.array(value, { minLength: 1, maxLength: 200, size: 'max' }), async (values) => {
      const store = await storeOf(
        values.map((each, index) => sample(index * MINUTE, each)),
        { retention: { hour: 0 } },
      );
      const [exact] = await query(store, { metric: 'app.latency' });
      await store.rollUp();
      const [rolled] = await query(store, { metric: 'app.latency' });
      expect(rolled.accuracy).toBe('approximate');
      for (const key of ['p50', 'p90', 'p99'])
        expect(Math.abs(rolled[key] - exact[key])).toBeLessThanOrEqual(Math.abs(exact[key]) * 0.02);
      await store.close();
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('a rank search finds the exact value, however close the values lie', async () => {
  const value = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.nat(50).map((n) => 1e12 + n),
    fc.nat(50).map((n) => -1 - n * 2 ** -52),
  );
  await fc.assert(
    fc.property(fc.array(value, { minLength: 1, maxLength: 300, size: 'max' }), fc.nat(100), (values, percentile) => {
      const distribution = new Distribution();
      for (const each of values) distribution.add(each);
      const rank = rankOf(percentile, values.length);
      const search = new RankSearch(distribution, rank, 2);
      for (; !search.done; search.endPass()) for (const each of values) search.offer(each);
      expect(search.value + 0).toBe(values.toSorted((a, b) => a - b)[rank - 1] + 0);
    }),
    { seed: 2, numRuns: 300 },
  );
});

test('percentiles are exact over more samples than a query holds, at the cost of a second scan', async () => {
  let scans = 0;
  class Generated extends MetricNoopStore {
    async *scan() {
      scans++;
      for (let start = 0; start < 1_200_000; start += 10_000) {
        yield Array.from({ length: 10_000 }, (_, index) => sample(0, (((start + index) * 7) % 1_200_000) + 1));
      }
    }
  }
  expect(await query(new Generated(), { metric: 'app.latency' })).toMatchObject([
    { p50: 600_000, p99: 1_188_000, accuracy: 'exact' },
  ]);
  expect(scans).toBe(2);
});

test.each([
  [{}, 'metric must be a full name'],
  [{ metric: 'a', by: ['x'] }, 'no option "by"'],
  [{ metric: 'a', groupBy: 'x' }, 'groupBy must be an array'],
  [{ metric: 'a', step: '1 fortnight' }, 'step must be a number of milliseconds'],
  [{ metric: 'a', step: 0 }, 'at least a millisecond'],
  [{ metric: 'a', from: new Date('x') }, 'from must be a valid date'],
  [{ metric: 'a', from: new Date(2), until: new Date(1) }, 'from must not be later'],
  [{ metric: 'a', percentiles: [101] }, 'from 0 to 100'],
])('%j is refused', async (options, message) => {
  await expect(query(new MetricMemoryStore(), options)).rejects.toThrow(message);
});
