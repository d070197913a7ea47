import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { installEngine, startClickHouse } from '@meterkit/rig/clickhouse-server';
import { startPostgres } from '@meterkit/rig/postgres-server';
import { type MetricStore, query } from 'meterkit';
import { MetricClickHouseStore } from 'meterkit/stores/clickhouse';
import { MetricPostgresStore } from 'meterkit/stores/postgres';
import { MetricSqliteStore } from 'meterkit/stores/sqlite';
import { ENCODINGS, type Encoding, GAIN, type Request, requestsOf, SERIES } from '../collector/requests.ts';
import { printHeader, printRow, whole } from '../report.ts';
import { check, isChosen, median, timed } from '../trials.ts';

const CLI = fileURLToPath(new URL('../../../../dist/cli.mjs', import.meta.url));
const SERVICES = 20;
const POINTS = 2 * SERIES;
const CHART = { metric: 'requests', service: 'service-0' };
const agent: Agent = new Agent({ keepAlive: true });

interface Place {
  readonly location: string;
  readonly store: MetricStore;
  remove(): Promise<void> | void;
}

const STORES: Readonly<Record<string, () => Promise<Place>>> = {
  async SQLite() {
    const folder = mkdtempSync(join(tmpdir(), 'meterkit-bench-'));
    const location = join(folder, 'fleet.db');
    return { location, store: new MetricSqliteStore(location), remove: () => rmSync(folder, { recursive: true }) };
  },
  async PostgreSQL() {
    const { url, remove } = await startPostgres({ syncs: true });
    return { location: url, store: new MetricPostgresStore(url), remove };
  },
  async ClickHouse() {
    installEngine();
    const { url, stop } = await startClickHouse();
    return { location: url, store: new MetricClickHouseStore(url), remove: stop };
  },
};

/** Posts until it is acknowledged. A sender that is told to come back does so at once, to keep the collector busy. */
async function post(url: string, type: string, parts: readonly Buffer[]): Promise<void> {
  const headers = { 'content-type': type, 'content-length': parts.reduce((sum, part) => sum + part.length, 0) };
  for (; ; await sleep(250)) {
    const sent = request(`${url}/v1/metrics`, { method: 'POST', agent, headers });
    for (const part of parts) sent.write(part);
    const [response] = await once(sent.end(), 'response');
    const answer = await text(response);
    if (response.statusCode === 503) continue;
    return check('the answer', `${response.statusCode} ${answer.replace('{}', '')}`, '200 ');
  }
}

/** Points a second that `JSON.parse` alone takes. */
function parseRate(): number {
  const bodies = requestsOf(0, 10, 'JSON').map((each) => Buffer.concat(each(0)).toString());
  const times = Array.from({ length: 15 }, () => {
    const start = performance.now();
    for (const body of bodies) JSON.parse(body);
    return performance.now() - start;
  });
  return (1000 * bodies.length * POINTS) / median(times);
}

/** The milliseconds of the slowest answer to one of the dashboard's questions, asked every 3 s as by a live page. */
async function watch(url: string, ask: string, question: object, signal: AbortSignal): Promise<number> {
  let slowest = 0;
  while (!signal.aborted) {
    const until = Date.now();
    const q = JSON.stringify({ ...question, from: until - 3_600_000, until });
    const millis = await timed(async () => {
      const response = await fetch(`${url}/?${new URLSearchParams({ ask, q })}`);
      const answer = await response.text();
      // The dashboard gives up after 20 s.
      if (response.status === 504) slowest = Infinity;
      else check(`the status of ${ask}`, response.ok || answer, true);
    });
    slowest = Math.max(slowest, millis);
    await sleep(3000, undefined, { signal }).catch(() => {});
  }
  return slowest;
}

async function measure(place: Place, encoding: Encoding, senders: number, rounds: number): Promise<string[]> {
  const services = Array.from({ length: SERVICES }, (_, service) => requestsOf(service, rounds, encoding));
  const flags = process.env.BENCH_NODE_FLAGS?.split(' ') ?? [];
  const collector = spawn(process.execPath, [...flags, CLI, 'serve', '--store', place.location, '--port', '0'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    const url = /http:\S+/.exec(String((await once(collector.stdout, 'data'))[0]))?.[0] as string;
    const send = async (first: number, end: number): Promise<number> => {
      const sendOwn = async (_: unknown, sender: number): Promise<void> => {
        for (const each of (services[sender % SERVICES] as Request[]).slice(first, end)) {
          await post(url, ENCODINGS[encoding].type, each(sender));
        }
      };
      const millis = await timed(() => Promise.all(Array.from({ length: senders }, sendOwn)));
      return (1000 * senders * (end - first) * POINTS) / millis;
    };
    const [before, first] = [parseRate(), await send(0, 1)];
    const watchedFrom = Math.round((2 * rounds) / 3);
    const rate = await send(1, watchedFrom);
    const stopper = new AbortController();
    const watched = Promise.all([
      watch(url, 'timeline', CHART, stopper.signal),
      watch(url, 'frame', {}, stopper.signal),
    ]);
    const watchedRate = await send(watchedFrom, rounds).finally(() => stopper.abort());
    const waits = await watched;
    const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${collector.pid}/status`, 'utf8'))?.[1];
    // Whatever was acknowledged must be there without a clean end.
    collector.kill(flags.length > 0 ? 'SIGTERM' : 'SIGKILL');
    await once(collector, 'exit');
    const parsed = (before + parseRate()) / 2;
    const [[counter], [histogram]] = await Promise.all([
      query(place.store, { metric: 'requests' }),
      query(place.store, { metric: 'duration' }),
    ]);
    for (const total of [counter?.sum, histogram?.count]) check('a total', total, senders * rounds * SERIES * GAIN);
    const ratio = `1/${(parsed / rate).toFixed(1)}`;
    const others = [first, watchedRate, ...waits, Number(peak) / 1024];
    return [whole(rate), whole(parsed), ratio, ...others.map(whole)];
  } finally {
    collector.kill('SIGKILL');
    await place.store.close();
    await place.remove();
  }
}

/** Points a second through `meterkit serve`. BENCH_STORES, BENCH_ENCODINGS and BENCH_SENDERS choose rows. */
export async function run({ quick }: { quick: boolean }): Promise<void> {
  const columns = [
    'Points a second',
    'JSON.parse',
    'Ratio',
    'New series',
    'While watched',
    'Slowest chart, ms',
    'Slowest list of services, ms',
    'Peak MB',
  ];
  printHeader(['Store, encoding, senders', ...columns]);
  for (const [store, create] of Object.entries(STORES).filter(([name]) => isChosen('BENCH_STORES', name))) {
    for (const encoding of (['JSON', 'protobuf'] as const).filter((name) => isChosen('BENCH_ENCODINGS', name))) {
      for (const senders of (quick ? [20] : [20, 200]).filter((count) => isChosen('BENCH_SENDERS', `${count}`))) {
        const rounds = quick ? 6 : senders > 20 ? 6 : 36;
        printRow([`${store}, ${encoding}, ${senders}`, ...(await measure(await create(), encoding, senders, rounds))]);
      }
    }
  }
  agent.destroy();
}
