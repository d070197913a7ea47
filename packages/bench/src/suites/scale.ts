import { fork } from 'node:child_process';
import { once } from 'node:events';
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
import { END, HOUR, POINTS_AN_HOUR, REQUESTS, REQUESTS_AN_HOUR, SERVICES, write } from '../scale/fleet.ts';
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
    const rate = await write(store, END - HOUR, END).finally(() => store.close());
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

/** The database with the last hour. */
const SEED = 'test_hour';

/** The tables whose rows for an hour are those of another hour, moved. The server makes the days from the hours. */
const COPIED = ['entries', 'minutes', 'five_minutes', 'half_hours', 'hours'];

/** Copies the last hour, inside the engine, into that hour and those before it. */
async function grow(store: MetricStore, url: string, hours: number): Promise<void> {
  const switchViews = async (verb: string): Promise<void> => {
    for (const table of COPIED.slice(1)) await runSql(url, `${verb} TABLE meterkit_into_${table}`);
  };
  // The first write makes the tables.
  await store.append([{ timestamp: new Date(0), metric: { name: 'start', type: 'int' }, value: 0, attributes: {} }]);
  await runSql(url, `INSERT INTO meterkit_texts SELECT * FROM ${SEED}.meterkit_texts`);
  await switchViews('DETACH');
  for (let hour = 0; hour < hours; hour++) {
    for (const table of COPIED) {
      const moved = ['slot', 'time', 'start', 'finish'].map((column) => `${column} - ${hour * HOUR} AS ${column}`);
      // Its upper half is a time.
      const latest = `if(latest = 0, latest, latest - bitShiftLeft(toUInt256(${hour * HOUR}), 128)) AS latest`;
      const rows = `SELECT * REPLACE (${table === 'entries' ? moved : [...moved, latest]}) FROM ${SEED}.meterkit_${table}`;
      await runSql(url, `INSERT INTO meterkit_${table} ${rows} SETTINGS deduplicate_insert_select = 'disable'`);
    }
  }
  await switchViews('ATTACH');
  while ((await runSql(url, 'SELECT 1 FROM system.merges')).length > 0) await sleep(1000);
  check('the rows', (await runSql(url, 'SELECT count() FROM meterkit_entries'))[0]?.[0], hours * POINTS_AN_HOUR + 1);
}

async function printSizes(url: string, points: number): Promise<void> {
  const sql = `SELECT table, sum(bytes_on_disk) FROM system.parts WHERE active AND database = currentDatabase()
    GROUP BY table WITH ROLLUP ORDER BY 2 DESC LIMIT 7`;
  const sizes = await runSql<[string, number]>(url, sql);
  console.log(
    `Bytes a point: ${sizes.map(([table, bytes]) => `${table || 'all'} ${formatNumber(bytes / points)}`).join(', ')}\n`,
  );
}

async function measureSize(url: string, ranges: readonly number[], rounds: number): Promise<void> {
  const [store, hours] = [new MetricClickHouseStore(url), Math.max(...ranges)];
  const title = `ClickHouse, ${whole(hours * POINTS_AN_HOUR)} points`;
  await grow(store, url, hours);
  await checkTotal(store, hours);
  await printSizes(url, hours * POINTS_AN_HOUR);
  await timePages(title, url, ranges, rounds);
  console.log(`${title}: ${whole(await write(store, END, END + HOUR / 4))} more points a second\n`);
  await checkTotal(store, hours + 1 / 4);
  await store.close();
}

/** A fleet's data in ClickHouse, beside PostgreSQL. BENCH_PARTS chooses among PostgreSQL, 10M and 100M. */
export async function run({ quick }: { quick: boolean }): Promise<void> {
  if (isChosen('BENCH_PARTS', 'PostgreSQL')) await measurePostgres();
  installEngine();
  const { url, stop } = await startClickHouse();
  try {
    const store = new MetricClickHouseStore(`${url}/${SEED}`);
    console.log(`ClickHouse: ${whole(await write(store, END - HOUR, END))} points a second`);
    await checkTotal(store, 1);
    await store.close();
    await printSizes(`${url}/${SEED}`, POINTS_AN_HOUR);
    // Its parts are merged once here, rather than in each copy.
    for (const table of COPIED) await runSql(`${url}/${SEED}`, `OPTIMIZE TABLE meterkit_${table} FINAL`);
    if (isChosen('BENCH_PARTS', '10M')) await measureSize(`${url}/test_10M`, [1, 6], quick ? 1 : 3);
    if (isChosen('BENCH_PARTS', '100M') && !quick) await measureSize(`${url}/test_100M`, [1, 6, 24, 56], 3);
  } finally {
    await stop();
  }
}
