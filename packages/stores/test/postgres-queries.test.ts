import { DAY } from '@meterkit/base';
import { Aggregate } from '@meterkit/model';
import { queryEach, shortcutsOf } from '@meterkit/query';
import { createDatabase, hasPostgres } from '@meterkit/rig/postgres';
import pg from 'pg';
import { describe, expect, test, vi } from 'vitest';
import { MetricPostgresStore } from '../src/postgres/index.ts';
import { sample } from './back-ends.ts';
import { expectAnswersOfAScan, point, single } from './scanned-answers.ts';

const url = hasPostgres ? await createDatabase() : '';
let schemas = 0;

describe.runIf(hasPostgres)('PostgreSQL', () => {
  const open = (options = {}) => new MetricPostgresStore(url, { schema: `q${schemas++}`, ...options });

  test('adds up in the database what a scan of it gives, before and after a rollup', async () => {
    await expectAnswersOfAScan(open, 3);
  });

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
