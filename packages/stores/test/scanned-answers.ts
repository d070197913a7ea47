// For a back end that adds up by itself: its answers must be those of a scan of it.
import { DAY, floorTo, HOUR, MINUTE } from '@meterkit/base';
import { Aggregate, canonicalJson } from '@meterkit/model';
import { latestEntries, listServices, overview, queryEach } from '@meterkit/query';
import * as fc from 'fast-check';
import { expect } from 'vitest';

const END = floorTo(Date.now(), DAY) - 2 * DAY;

/** The same store with no shortcuts. */
export const scanned = (store) => ({ scan: (filter) => store.scan(filter) });
/** The nudge keeps a short fraction, such as 11.08671875, off the point where the last bit decides its rounding. */
export const rounded = (value) =>
  JSON.parse(JSON.stringify(value), (_, each) =>
    typeof each === 'number' && each % 1 ? +(each * (1 + 3e-12)).toPrecision(9) : each,
  );

export const point = (name, kind, pid) => ({
  name,
  type: 'double',
  kind,
  meter: 'm',
  resolution: 'point',
  resource: { 'process.pid': pid },
});
export const single = (value) => ({ count: 1, sum: value, last: value });
function histogram(values, time) {
  const aggregate = new Aggregate();
  for (const value of values) aggregate.add(value, time);
  const { last, ...summary } = aggregate.toSummary();
  return { ...summary, exemplars: [{ time, value: values[0], attributes: { odd: 'a\0b' } }] };
}

const SHAPES = [
  ({ values: [value] }) => [{ name: 'latency', type: 'double' }, value],
  ({ values, time, start, pid }) => [point('latency', 'histogram', pid), { ...histogram(values, time), start }],
  ({ values: [value], start, pid }) => [point('hits', 'counter', pid), { ...single(Math.abs(value)), start }],
  ({ start, pid }) => [point('hits', 'counter', pid), { count: 0, sum: 0, start }],
  ({ time, span, pid }) => [
    { ...point('events', 'counter', pid), bucket: 'm' },
    { count: 2, sum: 2, lastTime: time + Math.min(span + 9, 4 * MINUTE + 9) },
  ],
  ({ values: [sum], start, pid }) => [
    point('vague', 'histogram', pid),
    { count: 2, sum, start, bounds: [-200, 2000], ranges: [[0, 5, 2]] },
  ],
  ({ values: [sum], start, pid }) => [
    point('vague', 'histogram', pid),
    { count: 2, sum, start, min: -300, max: 1500, zero: 2, partialSum: pid > 1 },
  ],
  ({ values: [value], pid }) => [point('queue', 'upDownCounter', pid), { ...single(value), interval: 600_000 }],
  ({ values: [value], pid }) => [point('queue', 'upDownCounter', 9), { ...single(value), run: `a b\0${pid}` }],
  ({ time, pid }) => [point('queue', 'upDownCounter', pid), { count: 0, sum: 0, end: time }],
  ({ values: [last], pid }) => [point('heat', 'gauge', pid), single(last)],
  ({ values: [last], pid }) => [point('heat', 'gauge', pid), { count: 0, sum: 0, last, interval: 600_000 }],
  ({ values: [value] }) => [{ name: 'heat', type: 'double', kind: 'gauge' }, value],
  ({ values: [value] }) => [{ name: 'jobs', type: 'int', kind: 'upDownCounter' }, value],
  ({ values: [last] }) => [
    { name: 'jobs', type: 'int', kind: 'upDownCounter', resolution: 'point' },
    { count: 0, sum: 0, last },
  ],
  ({ values: [value] }) => [{ name: 'word', type: 'string' }, value > 300 ? 'a\0"' : 'b'],
];
const METRICS = ['latency', 'hits', 'm.events', 'vague', 'queue', 'heat', 'jobs', 'word'];

const seed = fc.record({
  shape: fc.noBias(fc.constantFrom(...SHAPES)),
  age: fc.tuple(fc.constantFrom(0, 0, HOUR, 3 * HOUR, 3 * DAY), fc.nat(40)),
  span: fc.constantFrom(0, 10_000, 10_000, MINUTE, 20 * MINUTE, 4 * DAY),
  values: fc.array(
    fc.noBias(fc.integer({ min: -400, max: 4000 })).map((each) => each / 4),
    { minLength: 1, maxLength: 4 },
  ),
  pid: fc.constantFrom(1, 2),
  route: fc.constantFrom('/a', '/b'),
});
const question = fc.record(
  {
    from: fc.constantFrom(END - 5 * MINUTE, END - 65 * MINUTE + 7, END - 4 * DAY),
    until: fc.constantFrom(END - 2 * MINUTE, END - 1, END - HOUR, END - 2 * DAY),
    where: fc.constantFrom({ route: '/a' }, { value: 'b' }, { 'process.pid': 2 }, {}, {}),
    groupBy: fc.subarray(['route', 'process.pid', 'value']),
    step: fc.constantFrom('1m', '7m', '1h', '1d'),
    detail: fc.constantFrom('exact', 'totals', 1000),
  },
  { requiredKeys: ['detail'] },
);

export async function expectAnswersOfAScan(open, numRuns) {
  const seeds = fc.array(seed, { minLength: 300, maxLength: 400 });
  const property = fc.asyncProperty(
    seeds,
    fc.array(question, { minLength: 4, maxLength: 4 }),
    async (all, questions) => {
      const store = open({ retention: { raw: Date.now() - END + 3 * MINUTE, minute: Date.now() - END + 2 * HOUR } });
      const rollUp = store.rollUp.bind(store);
      store.rollUp = async () => {};
      const entries = all.map(({ shape, age: [coarse, fine], span, route, ...rest }) => {
        const time = END - coarse - fine * 10_000;
        const [metric, value] = shape({ ...rest, time, span, start: time - span });
        return { timestamp: new Date(time), metric, value, attributes: { route } };
      });
      await store.append(entries);
      for (const [index, { from, until, where, detail, ...layout }] of questions.entries()) {
        if (index === 2) await rollUp();
        const range = { from: from && new Date(Math.min(from, until ?? from)), until: new Date(until ?? END + HOUR) };
        for (const metric of METRICS) {
          const ask = (source) =>
            queryEach(source, { metric, ...range, where, detail, buckets: detail !== 'totals' }, [layout, {}]).then(
              rounded,
            );
          expect(
            await ask(store),
            canonicalJson([index, metric, range.from && +range.from - END, +range.until - END, where, detail, layout]),
          ).toEqual(await ask(scanned(store)));
        }
        if (index % 2)
          expect(rounded(await overview(store, range))).toEqual(rounded(await overview(scanned(store), range)));
      }
      await store.close();
    },
  );
  await fc.assert(property, {
    seed: 1,
    numRuns,
    endOnFailure: true,
  });
}

export async function expectServicesOfAScan(store) {
  const [now, service] = [Date.now(), (name, rest) => ({ 'service.name': name, 'service.version': '1', ...rest })];
  const exports = (resource, attributes, interval, ...ages) =>
    ages.map((age) => ({
      timestamp: new Date(now - age),
      metric: { ...point('hits', 'counter'), resource },
      value: { ...single(age), start: now - age - interval },
      attributes,
    }));
  await store.append([
    ...exports(service('slow', { 'process.pid': 1 }), { route: '/a' }, 10 * MINUTE, 20 * MINUTE, 10 * MINUTE),
    ...exports(service('gone', { 'process.pid': 2 }), { route: '/a' }, 1000, 10 * MINUTE + 1000, 10 * MINUTE),
    ...exports(service('gone', { 'process.pid': 2 }), { route: '/b' }, MINUTE, 10 * MINUTE + 500),
    // Two processes under one resource: the later entry began first.
    ...exports(service('shared'), {}, 1000, 9000, 8000),
    ...exports(service('shared'), {}, MINUTE, 7000),
  ]);
  const services = await listServices(store);
  expect(services).toMatchObject([
    { name: 'gone', instances: 0, releases: [{ first: now - 11 * MINUTE - 500 }] },
    { name: 'shared', instances: 1, releases: [{ first: now - MINUTE - 7000 }] },
    { name: 'slow', instances: 1, releases: [{ first: now - 30 * MINUTE }] },
  ]);
  expect(await listServices(store, { only: 'slow' })).toEqual(services.slice(2));
  for (const limit of [1, 2, 4, 5, 9]) {
    expect(await latestEntries(store, { limit })).toEqual(await latestEntries(scanned(store), { limit }));
  }
  await store.close();
}
