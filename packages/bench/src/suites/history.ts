import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { importHistory, launchPrometheus } from '@meterkit/rig/prometheus-server';
import { type MetricEntry, type MetricInfo, query } from 'meterkit';
import { MetricSqliteStore } from 'meterkit/stores/sqlite';
import { bytesIn } from '../disk.ts';
import { formatNumber, printTable } from '../report.ts';
import { durations, random, summaryOf } from '../stores/traffic.ts';
import { check, interleave, median, timed } from '../trials.ts';

const INTERVAL = 10_000;
const EXPORTS = 720;
// Within one of Prometheus' blocks of two hours, and off the edges of the steps as real exports are.
const BEGIN = Date.UTC(2026, 0, 1);
const FIRST = BEGIN + 4321;
const END = BEGIN + EXPORTS * INTERVAL;
const BOUNDS = [0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, 2500, 5000, 7500, Infinity];
const ROUNDS = { warming: 5, timed: 15 };
const QUESTIONS = {
  counter: 'sum(rate(counter_total[1m]))',
  histogram: 'histogram_quantile(0.95, sum by (le) (rate(histogram_bucket[1m])))',
};

type Kind = keyof typeof QUESTIONS;

/** By series and export: a histogram's values, or a counter's increase. */
type Traffic = number[][][];

async function fillStore(path: string, kind: Kind, traffic: Traffic): Promise<void> {
  const resource = { 'service.name': 'shop' };
  const metric: MetricInfo = { name: kind, type: 'double', kind, meter: 'shop', resolution: 'point', resource };
  const store = new MetricSqliteStore(path);
  for (let at = 0; at < EXPORTS; at++) {
    const time = FIRST + at * INTERVAL;
    const entries = traffic.map((exports, series): MetricEntry => {
      const values = exports[at] as number[];
      const value = kind === 'histogram' ? summaryOf(values) : { count: 1, sum: values[0], last: values[0] };
      const attributes = { route: `/route/${series}` };
      return { timestamp: new Date(time), metric, value: { ...value, start: time - INTERVAL }, attributes };
    });
    await store.append(entries);
  }
  await store.close();
}

function openMetricsOf(kind: Kind, traffic: Traffic): string {
  const lines = [`# TYPE ${kind} ${kind}`];
  for (const [series, exports] of traffic.entries()) {
    const counts = BOUNDS.map(() => 0);
    let sum = 0;
    for (const [at, values] of exports.entries()) {
      const add = (suffix: string, value: number, label = ''): number =>
        lines.push(`${kind}_${suffix}{route="/route/${series}"${label}} ${value} ${(FIRST + at * INTERVAL) / 1000}`);
      for (const value of values) sum += value;
      add(kind === 'counter' ? 'total' : 'sum', sum);
      if (kind === 'counter') continue;
      add('count', (at + 1) * values.length);
      for (const [place, bound] of BOUNDS.entries()) {
        counts[place] = (counts[place] as number) + values.filter((value) => value <= bound).length;
        add('bucket', counts[place], `,le="${bound === Infinity ? '+Inf' : bound}"`);
      }
    }
  }
  return `${lines.join('\n')}\n# EOF\n`;
}

async function measure(parent: string, kind: Kind, series: number): Promise<string[]> {
  const valuesOf = (): number[] => (kind === 'histogram' ? durations(10) : [1 + Math.floor(random() * 19)]);
  const traffic = Array.from({ length: series }, () => Array.from({ length: EXPORTS }, valuesOf));
  const folder = mkdtempSync(join(parent, kind));
  const path = join(folder, 'metrics.db');
  await fillStore(path, kind, traffic);
  const data = importHistory(folder, openMetricsOf(kind, traffic));
  const bytes = [statSync(path).size, bytesIn(data)].map((size) => size / series / EXPORTS);
  const total = traffic.flat(2).reduce((sum, value) => sum + value);
  traffic.length = 0;

  const store = new MetricSqliteStore(path, { readOnly: true });
  const prometheus = await launchPrometheus(folder);
  const range = { query: QUESTIONS[kind], start: `${BEGIN / 1000 + 60}`, end: `${END / 1000}`, step: '60' };
  const askers = [
    async () =>
      (await query(store, { metric: kind, from: new Date(BEGIN), until: new Date(END - 1), step: '1m' })).length,
    async () => (await prometheus.ask('query_range', range)).result[0].values.length,
  ];
  try {
    check('the stored sum', (await query(store, { metric: kind }))[0]?.sum.toPrecision(9), total.toPrecision(9));
    const ask = (asker: () => Promise<number>): Promise<number> =>
      timed(async () => check('the steps', await asker(), 120));
    await interleave(askers, ROUNDS.warming, ask);
    const millis = [...(await interleave(askers, ROUNDS.timed, ask)).values()].map(median);
    return [
      kind === 'counter' ? 'Counter: rate' : 'Histogram: percentiles',
      ...[...bytes, ...millis].map(formatNumber),
    ];
  } finally {
    await prometheus.stop();
    await store.close();
  }
}

/** Two hours of 200 series in SQLite, beside Prometheus holding the same traffic. Needs `prometheus` and `promtool`. */
export async function run({ quick }: { quick: boolean }): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'meterkit-bench-'));
  try {
    const rows: string[][] = [];
    for (const kind of ['counter', 'histogram'] as const) rows.push(await measure(folder, kind, quick ? 40 : 200));
    printTable(['Chart of 1-minute steps', 'Bytes a point', 'Prometheus', 'Query, ms', 'Prometheus'], rows);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
