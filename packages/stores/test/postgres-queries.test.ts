import { DAY } from '@meterkit/base';
import { Aggregate } from '@meterkit/model';
import { query, queryEach, readSeries, SHORTCUTS, shortcutsOf } from '@meterkit/query';
import { createDatabase, hasPostgres } from '@meterkit/rig/postgres';
import pg from 'pg';
import { describe, expect, test, vi } from 'vitest';
import { MetricPostgresStore } from '../src/postgres/index.ts';
import { sample } from './back-ends.ts';
import { expectAnswersOfAScan, expectServicesOfAScan, point, single } from './scanned-answers.ts';

const url = hasPostgres ? await createDatabase() : '';
let schemas = 0;

describe.runIf(hasPostgres)('PostgreSQL', () => {
  const open = (options = {}) => new MetricPostgresStore(url, { schema: `q${schemas++}`, ...options });

  test('adds up in the database what a scan of it gives, before and after a rollup', async () => {
    await expectAnswersOfAScan(open, 3);
  });

  test('leaves out the sources that a filter rules out, but not a series that overrides its resource', async () => {
    const store = open();
    const team = 'team\0';
    const of = (pid, name) => ({ ...point('hits', 'counter', pid), resource: { 'process.pid': pid, [team]: name } });
    await store.append([
      sample(0, single(1), {}, of(1, 'a')),
      sample(0, single(2), { [team]: 'b' }, of(1, 'a')),
      sample(0, single(4), { route: '/' }, of(2, 'b')),
      sample(0, single(8), { [team]: 'a' }, of(3, 'b')),
      sample(0, single(16), { [team]: 'a' }, point('hits', 'counter', 4)),
      sample(0, single(32), { [team]: 'a' }, { ...point('hits', 'counter'), resource: undefined }),
      sample(0, 'yes', {}, { name: 'word', type: 'string', resource: { value: 'no' } }),
    ]);
    const shortcuts = await shortcutsOf(store);
    const told = vi.fn(shortcuts.lifetimes);
    const watched = { scan: store.scan, [SHORTCUTS]: async () => ({ ...shortcuts, lifetimes: told }) };
    const sumOf = async (where, metric = 'hits') => (await query(watched, { metric, where }))[0]?.sum;

    expect(await sumOf({ [team]: 'a' })).toBe(1 + 8 + 16 + 32);
    const pids = (await told.mock.results[0].value).map(({ metric }) => metric.resource?.['process.pid']);
    expect(pids.sort()).toEqual([1, 3, 4, undefined]);
    const series = await readSeries(store, { metric: 'hits', where: { [team]: 'a' } });
    expect(series.toRecord()['process.pid']).toEqual([1, 3, 4]);
    expect(await sumOf({ [team]: { not: 'a' } })).toBe(2 + 4);
    expect(await sumOf({ [team]: 'a', 'process.pid': { gte: 2 } })).toBe(8 + 16);
    expect(await sumOf({ 'process.pid': 9 })).toBeUndefined();
    expect(await sumOf({ 'otel.scope.name': 'other' })).toBeUndefined();
    expect(await sumOf({ value: 'yes' }, 'word')).toBe(1);
    await expect(sumOf({ 'process.pid': '>=2', route: '/' })).rejects.toThrow('no comparison');
    await store.close();
  });

  test('counts the share of a total of events that began before the range', async () => {
    const store = open();
    const events = { ...point('events', 'counter', 1), bucket: 'm' };
    const at = (millis) => new Date(+sample(0, 0).timestamp + millis);
    const tally = (from, until, count, attributes) => {
      return { timestamp: at(from), metric: events, value: { count, sum: count, lastTime: +at(until) }, attributes };
    };
    await store.append([tally(0, 10_000, 100, { event: 'a' }), tally(1000, 2000, 7, { event: 'b' })]);
    expect(await query(store, { metric: 'm.events', from: at(4000) })).toMatchObject([{ sum: 60 }]);
    expect(await (await shortcutsOf(store)).lifetimes(['m.events'])).toMatchObject([{ last: +at(10_000) }]);
    await store.close();
  });

  test('lists the services and latest entries that a scan gives', () => expectServicesOfAScan(open()));

  test('sends few parts, and buckets in place of more values than are wanted', async () => {
    const store = open();
    const values = Array.from({ length: 3000 }, (_, index) => (index - 100) / 4);
    await store.append(values.map((value, index) => sample(index, value, { shard: index % 7 })));
    const { condense } = await shortcutsOf(store);
    const parts = [];
    const asked = { rangeOf: () => [0, 8e15], isOnePool: () => true, cellOf: () => [-Infinity, Infinity] };
    for await (const batch of condense({ ...asked, distribution: true, maxValues: 2999 })) parts.push(...batch);
    const aggregate = new Aggregate();
    for (const [index, value] of values.entries()) aggregate.add(value, +sample(index, 0).timestamp);
    expect(parts).toMatchObject([{ summary: aggregate.toSummary(), values: undefined }]);
    await store.close();
  });

  test('leaves one rollup in a slot, whatever steps, rivals and late data there were', async () => {
    const options = { schema: 'slots', retention: { raw: '1h' } };
    const stores = [open(options), open(options)];
    await stores[0].append(Array.from({ length: 5000 }, (_, index) => sample(index * 24, 1)));
    await Promise.all(stores.map((store) => store.rollUp()));
    await stores[0].append([sample(5, 1), sample(70_000, 1)]);
    await stores[0].rollUp();
    expect((await stores[1].retrieveAll()).map(({ value }) => value.count)).toEqual([2501, 2501]);
    await Promise.all(stores.map((store) => store.close()));
  });

  test('answers without the index of long spans, and a writer adds it', async () => {
    const pool = new pg.Pool({ connectionString: await createDatabase() });
    const long = sample(10 * DAY, { ...single(100), start: +sample(0, 0).timestamp }, {}, point('hits', 'counter', 1));
    await new MetricPostgresStore(pool).append([long]);
    await pool.query('DROP INDEX meterkit_long_spans');
    const store = new MetricPostgresStore(pool);
    const firstDay = () => queryEach(store, { metric: 'hits', until: sample(DAY, 0).timestamp }, [{}]);
    expect(await firstDay()).toMatchObject([[{ sum: 10 }]]);
    await store.append([sample(0, { start: 'text' })]);
    const valid = "SELECT FROM pg_index WHERE indexrelid = to_regclass('meterkit_long_spans') AND indisvalid";
    await vi.waitFor(async () => expect((await pool.query(valid)).rowCount).toBe(1), { timeout: 20_000 });
    expect(await firstDay()).toMatchObject([[{ sum: 10 }]]);
    await pool.end();
  });
});
