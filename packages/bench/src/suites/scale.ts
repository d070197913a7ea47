import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from '@meterkit/rig/chromium';
import { installEngine, runSql, startClickHouse } from '@meterkit/rig/clickhouse-server';
import { startPostgres } from '@meterkit/rig/postgres-server';
import { type MetricStore, query } from 'meterkit';
import { MetricClickHouseStore } from 'meterkit/stores/clickhouse';
import { MetricPostgresStore } from 'meterkit/stores/postgres';
import pg from 'pg';
import { timePage } from '../dashboard/time-page.ts';
import { formatNumber, printHeader, printRow, whole } from '../report.ts';
import { END, HOUR, POINTS_AN_HOUR, REQUESTS, REQUESTS_AN_HOUR, SERVICES, writeLastHour } from '../scale/fleet.ts';
import { check, isChosen, median } from '../trials.ts';

const PAGES = {
  Services: '?',
  'A service': 'service/shop?',
  Metrics: 'metrics?',
  'A counter by route': 'metric/counter_1?by=route&',
  'A histogram': `metric/${REQUESTS}?`,
  'A gauge': 'metric/queue.length?',
};

async function checkTotal(store: MetricStore, hours: number): Promise<void> {
  check('the requests', (await query(store, { metric: REQUESTS }))[0]?.count, hours * REQUESTS_AN_HOUR);
  await store.close();
}

/** Prints how soon each page shows the last hours, as the median of some rounds. */
async function timePages(title: string, location: string, ranges: readonly number[], rounds: number): Promise<void> {
  const server = fork(new URL('../dashboard/server.ts', import.meta.url), [location, String(END)]);
  const [[port], browser] = await Promise.all([once(server, 'message'), launchChromium()]);
  const time = (view: string, hours: number): Promise<number> => {
    const range = [END - hours * HOUR, END - 1].map((each) => new Date(each).toISOString()).join('..');
    return timePage(browser, `http://127.0.0.1:${port}/#/${view}range=${range}`, SERVICES.length);
  };
  try {
    // The first page pays for starting the browser's processes.
    await time(PAGES.Services, 0.1);
    printHeader([`${title}, ms`, ...ranges.map((hours) => `${hours} h`)]);
    for (const [name, view] of Object.entries(PAGES).filter(([each]) => isChosen('BENCH_PAGES', each))) {
      const cells: string[] = [];
      for (const hours of ranges) {
        const times: number[] = [];
        try {
          while (times.length < rounds) times.push(await time(view, hours));
          cells.push(whole(median(times)));
        } catch (error) {
          if ((error as Error).name !== 'TimeoutError') throw error;
          cells.push('over 30 s');
        }
      }
      printRow([name, ...cells]);
    }
    console.log();
  } finally {
    await browser.close();
    server.kill();
  }
}

async function measurePostgres(): Promise<void> {
  const { url, remove } = await startPostgres({ syncs: true });
  const pool = new pg.Pool({ connectionString: url });
  try {
    const store = new MetricPostgresStore(url);
    const rate = await writeLastHour(store).finally(() => store.close());
    await pool.query('VACUUM ANALYZE');
    const { rows } = await pool.query(
      "SELECT pg_total_relation_size('meterkit_entries') AS bytes, count(*) FROM meterkit_entries",
    );
    check('the points', +rows[0].count, POINTS_AN_HOUR);
    console.log(`PostgreSQL: ${whole(rate)} points a second, ${whole(rows[0].bytes / POINTS_AN_HOUR)} bytes a point\n`);
    await timePages(`PostgreSQL, ${whole(POINTS_AN_HOUR)} points`, url, [1], 1);
  } finally {
    await pool.end();
    await remove();
  }
}

const numberFrom = async (url: string, sql: string): Promise<number> => Number((await runSql(url, sql))[0]?.[0]);

/** The tables whose rows for an hour are those of another hour, moved. The server makes the days from the hours. */
const COPIED = ['entries', 'minutes', 'five_minutes', 'half_hours', 'hours'];

/** Copies the last hour, inside the engine, into each of the hours before it that `url` lacks. */
async function grow(url: string, seed: string, hours: number): Promise<void> {
  const store = new MetricClickHouseStore(url);
  if (!(await numberFrom(url, 'EXISTS meterkit_entries'))) {
    await store.append([{ timestamp: new Date(0), metric: { name: 'start', type: 'int' }, value: 0, attributes: {} }]);
    await runSql(url, `INSERT INTO meterkit_texts SELECT * FROM ${seed}.meterkit_texts`);
    for (const table of COPIED.slice(1)) await runSql(url, `DROP VIEW meterkit_into_${table}`);
  }
  const held = Math.floor((await numberFrom(url, 'SELECT count() FROM meterkit_entries')) / POINTS_AN_HOUR);
  for (let hour = held; hour < hours; hour++) {
    for (const table of COPIED) {
      const moved = ['slot', 'time', 'start', 'finish'].map((column) => `${column} - ${hour * HOUR} AS ${column}`);
      // Its upper half is a time.
      if (table !== 'entries')
        moved.push(`if(latest = 0, latest, latest - bitShiftLeft(toUInt256(${hour * HOUR}), 128)) AS latest`);
      const rows = `SELECT * REPLACE (${moved.join()}) FROM ${seed}.meterkit_${table}`;
      await runSql(url, `INSERT INTO meterkit_${table} ${rows} SETTINGS insert_deduplicate = 0`);
    }
  }
  while ((await numberFrom(url, 'SELECT count() FROM system.merges')) > 0) await sleep(1000);
  await checkTotal(store, hours);
}

async function printSizes(url: string, points: number): Promise<void> {
  const sql = `SELECT table, sum(bytes_on_disk) FROM system.parts WHERE active AND database = currentDatabase()
    GROUP BY table WITH ROLLUP ORDER BY 2 DESC LIMIT 7`;
  const sizes = await runSql<[string, number]>(url, sql);
  console.log(
    `Bytes a point: ${sizes.map(([table, bytes]) => `${table || 'all'} ${formatNumber(bytes / points)}`).join(', ')}\n`,
  );
}

/**
 * A fleet's data in ClickHouse, beside PostgreSQL. BENCH_DATA names a folder that keeps the engine's data, and
 * BENCH_PARTS chooses among PostgreSQL, writes, 10M and 100M.
 */
export async function run({ quick }: { quick: boolean }): Promise<void> {
  if (isChosen('BENCH_PARTS', 'PostgreSQL')) await measurePostgres();
  installEngine();
  const { BENCH_DATA } = process.env;
  const { url, stop } = await startClickHouse(BENCH_DATA && join(BENCH_DATA, 'clickhouse'));
  try {
    const seed = `${url}/test_hour`;
    if (isChosen('BENCH_PARTS', 'writes') || !(await numberFrom(seed, 'EXISTS meterkit_entries'))) {
      await runSql(url, 'DROP DATABASE IF EXISTS test_hour SYNC');
      await runSql(url, 'CREATE DATABASE test_hour');
      const store = new MetricClickHouseStore(seed);
      console.log(`ClickHouse: ${whole(await writeLastHour(store))} points a second`);
      await checkTotal(store, 1);
      await printSizes(seed, POINTS_AN_HOUR);
    }
    const sizes = { '10M': [6, [1, 6]], ...(!quick && { '100M': [56, [1, 6, 24, 56]] }) } as Record<
      string,
      [number, number[]]
    >;
    for (const [name, [hours, ranges]] of Object.entries(sizes).filter(([each]) => isChosen('BENCH_PARTS', each))) {
      const location = `${url}/test_${name}`;
      await grow(location, 'test_hour', hours);
      await printSizes(location, hours * POINTS_AN_HOUR);
      await timePages(`ClickHouse, ${whole(hours * POINTS_AN_HOUR)} points`, location, ranges, quick ? 1 : 3);
    }
  } finally {
    await stop();
  }
}
