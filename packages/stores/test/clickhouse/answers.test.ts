import { readFileSync } from 'node:fs';
import { DAY, floorTo, HOUR, MINUTE } from '@meterkit/base';
import { overview, query, shortcutsOf } from '@meterkit/query';
import { hasClickHouse, newDatabase, runSql } from '@meterkit/rig/clickhouse';
import { appendOnce, collection, ingest } from '@meterkit/rig/points';
import { describe, expect, test } from 'vitest';
import { MetricMemoryStore, sizesOf } from '../../src/index.ts';
import { sample, T0 } from '../back-ends.ts';
import { FIXTURE_ENTRIES } from '../fixture-entries.ts';
import { expectAnswersOfAScan, expectServicesOfAScan, point, rounded, single } from '../scanned-answers.ts';
import { inFront, open } from './proxy.ts';

const rowsIn = async (url, table) => (await runSql(url, `SELECT count() FROM meterkit_${table}`))[0][0];
const letTimePass = (url, table) =>
  runSql(url, `ALTER TABLE meterkit_${table} UPDATE written = written - 7200 WHERE 1`);

/** Ten processes export a counter every 10 s, each at a moment of its own. */
const fleet = (start, exports) =>
  Array.from({ length: exports * 10 }, (_, index) => {
    const time = start + Math.floor(index / 10) * 10_000 + (index % 10) * 1000;
    const value = { ...single(1 + (index % 7)), start: time - 10_000 };
    return sample(time - T0, value, { route: '/a' }, point('hits', 'counter', index % 10));
  });

describe.runIf(hasClickHouse)('ClickHouse', () => {
  test('adds up in the database what a scan of it gives, before and after a rollup', () =>
    expectAnswersOfAScan((options) => open(newDatabase(), options), Number(process.env.METERKIT_SEEDS ?? 1)));

  test('lists the services and latest entries that a scan gives', () => expectServicesOfAScan(open(newDatabase())));

  test('sends a part for each step, however many processes and exports there are, and reads no entry for it', async () => {
    const statements = [];
    const store = open(await inFront(newDatabase(), ({ sql, run }) => statements.push(sql) && run()));
    await store.append(fleet(T0 + 10_000, 1070));
    const { condense } = await shortcutsOf(store);
    const question = {
      rangeOf: () => [T0, T0 + DAY],
      history: [T0, T0 + DAY],
      isOnePool: () => true,
      cellOf: (moment) => [floorTo(moment, HOUR), floorTo(moment, HOUR) + HOUR],
    };
    const parts = (await Array.fromAsync(condense(question))).flat();
    expect(parts).toHaveLength(3);
    expect(statements.at(-1)).not.toMatch(/meterkit_entries|total = 0/);
  });

  test.each([3, 2500])(
    'groups by resource, and by the %i series of a source as another store adds to them',
    async (many) => {
      const url = newDatabase();
      const [writer, reader] = [open(url), open(url)];
      const hit = (time, attributes, pid = 1) => sample(time, single(1), attributes, point('hits', 'counter', pid));
      const sumsBy = async (key, from = T0) =>
        (await query(reader, { metric: 'hits', groupBy: [key], from: new Date(from) }))
          .map(({ attributes, sum }) => `${attributes[key]}: ${sum}`)
          .sort();
      await writer.append([...Array.from({ length: many }, (_, user) => hit(0, { user })), hit(DAY, { user: 0 }, 2)]);
      await writer.append([hit(DAY, { user: 0 })]);
      expect(await sumsBy('process.pid')).toEqual([`1: ${many + 1}`, '2: 1']);
      expect(await sumsBy('user', T0 + DAY)).toEqual(['0: 2']);
      // An old series comes back, and a new one overrides the resource.
      await writer.append([hit(DAY, { user: 1 }), hit(DAY, { user: 0, 'process.pid': 3 }, 2)]);
      expect(await sumsBy('user', T0 + DAY)).toEqual(['0: 3', '1: 1']);
      expect(await sumsBy('process.pid')).toEqual([`1: ${many + 2}`, '2: 1', '3: 1']);
      await writer.append([hit(DAY + HOUR, { user: 1 })]);
      await writer.prune({ before: new Date(T0 + DAY + 1) });
      expect(await sumsBy('process.pid')).toEqual(['1: 1']);
    },
  );

  test('gives the answers of the memory store through rollups, prunes within a slot, and the deletion of what is hidden', async () => {
    const start = floorTo(Date.now(), DAY) - 3 * DAY - HOUR;
    const url = newDatabase();
    const options = { retention: { raw: '1d' } };
    const stores = [open(url, options), new MetricMemoryStore(options)];
    const rollUps = stores.map((store) => store.rollUp.bind(store));
    const expectAlike = async (work) => {
      const [ours, theirs] = await Promise.all(stores.map(work));
      expect(rounded(ours ?? null)).toEqual(rounded(theirs ?? null));
    };
    const expectSameAnswers = async () => {
      for (const step of [undefined, '30m']) await expectAlike((store) => query(store, { metric: 'hits', step }));
    };
    for (const store of stores) store.rollUp = async () => {};
    await expectAlike((store) => store.append(fleet(start, 720)));
    // One process has a span that ends at just this moment.
    await expectAlike((store) => store.prune({ before: new Date(start + 10 * MINUTE), metric: 'hits' }));
    await expectSameAnswers();
    await expectAlike((store) => store.append(fleet(start + MINUTE, 1)));
    await expectSameAnswers();
    const total = async () => (await query(stores[0], { metric: 'hits' }))[0].sum;
    const before = await total();
    await rollUps[0]();
    expect(await rowsIn(url, 'entries')).toBe(6610);
    await letTimePass(url, 'state');
    await rollUps[0]();
    // The minute that the prune cut stays as it is, and so does the last day, which is not hidden to its end.
    expect(await runSql(url, `SELECT count() FROM meterkit_entries WHERE slot < ${start + HOUR}`)).toEqual([[1]]);
    expect(await total()).toBe(before);
    await rollUps[1]();
    for (const store of stores) await store.prune({ before: new Date(start + 70.5 * MINUTE) });
    await expectSameAnswers();
    expect(await runSql(url, "SELECT value FROM meterkit_state WHERE key = 'cut'")).toEqual([[start + 70 * MINUTE]]);
  });

  test('retention deletes whole days, with the attributes that only they had', async () => {
    const url = newDatabase();
    const edge = floorTo(Date.now() - 30 * DAY, DAY) - T0;
    await open(url).append([sample(edge - 1, 1, { user: 'gone' }), sample(edge, 2, { user: 'kept' })]);
    await runSql(url, 'INSERT INTO meterkit_texts SELECT id, json, written - 200000 FROM meterkit_texts');
    await runSql(url, 'ALTER TABLE meterkit_texts DELETE WHERE written > now() - 100000');
    const store = open(url, { retention: '30d' });
    await store.rollUp();
    expect(await store.retrieveAll()).toEqual([sample(edge, 2, { user: 'kept' })]);
    expect(await runSql(url, "SELECT json FROM meterkit_texts WHERE json LIKE '%user%'")).toEqual([
      ['{"attributes":{"user":"kept"}}'],
    ]);
    const sizes = await sizesOf(store);
    expect(new Set(sizes.map(({ name, bytes }) => bytes > 0 && name))).toEqual(new Set(['app.latency']));
  });

  test('a scan of more entries than fit a window has each once, in order', async () => {
    const store = open(newDatabase());
    const entries = Array.from({ length: 45_000 }, (_, index) => sample(index < 21_000 ? 5 : index * 9, index));
    await store.append(entries);
    expect((await store.retrieveAll()).map(({ value }) => value)).toEqual(entries.map(({ value }) => value));
  });

  test('clickhouse-v1.sql opens whole and takes more, and a newer format is refused', async () => {
    const url = newDatabase();
    const dump = readFileSync(new URL('../fixtures/clickhouse-v1.sql', import.meta.url), 'utf8');
    for (const statement of dump.split(';\n').filter(Boolean)) await runSql(url, statement);
    const store = open(url);
    expect(await store.retrieveAll({ until: new Date(T0 + 3) })).toEqual(FIXTURE_ENTRIES);
    const { metrics } = await overview(store, { until: new Date(T0 + DAY) });
    expect(metrics.map(({ whole }) => whole.sum)).toEqual([428.5, 1, 1, 10, 27]);
    expect(await appendOnce(store, FIXTURE_ENTRIES, 'fixture')).toBe(false);
    await ingest(store, [collection(2000, 15)]);
    expect(await query(store, { metric: 'requests' })).toMatchObject([{ sum: 15 }]);
    await runSql(url, "INSERT INTO meterkit_state (key, value) VALUES ('format', 2)");
    await expect(store.retrieveAll()).rejects.toThrow(/ClickHouse store.* 2/);
    await expect(open(url).append([sample(0, 1)])).rejects.toThrow(/ClickHouse store.* 2/);
  });

  test("a cluster's tables are replicated and sharded by series, and work once their replication is taken out", async () => {
    const url = newDatabase();
    const definitions = [];
    // Replication, and statements on a cluster, need ClickHouse Keeper. The engine parses them as they are.
    const front = await inFront(url, async ({ sql, run }) => {
      if (!/^(CREATE|ALTER)/.test(sql)) return run();
      definitions.push(sql);
      const parsed = await run(`EXPLAIN AST ${sql}`);
      const alone = sql
        .replace(" ON CLUSTER 'here'", '')
        .replace(/Replicated(\w+)\('[^']+', '\{replica\}'(, )?/, '$1(')
        .replace('replicated_deduplication_window =', 'non_$&');
      return parsed.status === 200 ? run(alone) : parsed;
    });
    const store = open(`${front}?cluster=here`);
    const fresh = await Promise.all(
      [store, open(front)].map(async (each, index) => {
        if (index > 0) await store.append([sample(0, 5)]);
        return appendOnce(each, [sample(1, 1), sample(HOUR, 2)], 'a');
      }),
    );
    expect(fresh.sort()).toEqual([false, true]);
    expect(await store.prune({ before: new Date(T0 + 1) })).toBe(1);
    expect(await query(store, { metric: 'app.latency', step: '1h', where: { none: null } })).toMatchObject([
      { sum: 1 },
      { sum: 2 },
    ]);
    expect(await store.retrieveAll()).toEqual([sample(1, 1), sample(HOUR, 2)]);
    expect((await overview(store, {})).metrics).toMatchObject([{ whole: { sum: 3 } }]);
    expect((await sizesOf(store)).filter(({ bytes }) => !(bytes > 0))).toEqual([]);
    const readOn = await (await shortcutsOf(store)).follow();
    await store.append([sample(2, 7)]);
    expect((await Array.fromAsync(readOn())).flat()).toEqual([sample(2, 7)]);
    const rolled = open(front, { retention: { raw: '1h' } });
    await rolled.rollUp();
    // The minute that the prune cut stays as it is.
    expect((await rolled.retrieveAll()).map(({ value }) => value)).toMatchObject([1, 7, { sum: 2 }]);
    expect(definitions.filter((sql) => !sql.includes("ON CLUSTER 'here'"))).toEqual([]);
    expect(definitions.filter((sql) => /ENGINE = (?!Replicated|Distributed)/.test(sql))).toEqual([]);
    const [[engine]] = await runSql(
      url,
      "SELECT engine_full FROM system.tables WHERE database = currentDatabase() AND name = 'meterkit_entries'",
    );
    expect(engine).toMatch(/^Distributed\('here', .*'meterkit_entries_local', bitXor\(source, series\)\)/);
    await expect(open(front, { cluster: 'other' }).append([sample(0, 1)])).rejects.toThrow('made for the cluster here');
  });
});
