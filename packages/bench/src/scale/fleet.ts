// Forty processes of four services. Each exports 125 series every 10 s, at a moment of its own.
import type { MetricEntry, MetricInfo, MetricStore, Summary } from 'meterkit';
import { durations, random, summaryOf } from '../stores/traffic.ts';
import { timed } from '../trials.ts';

export const HOUR = 3_600_000;
const INTERVAL = 10_000;
/** The data ends just before this moment. */
export const END = Date.UTC(2026, 0, 15, 13, 20);
export const REQUESTS = 'http.server.request.duration';
export const SERVICES = ['shop', 'billing', 'search', 'mailer'];
const PROCESSES = 40;

type Attributes = MetricEntry['attributes'];

const many = (length: number, of: (at: number) => Attributes): Attributes[] =>
  Array.from({ length }, (_, at) => of(at));
const requests = (length: number, key: string, prefix: string): Attributes[] =>
  many(length, (at) => ({
    'http.request.method': 'GET',
    [key]: `${prefix}${Math.floor(at / 3)}`,
    'http.response.status_code': [200, 404, 500][at % 3] as number,
  }));
const routes = (length: number): Attributes[] => many(length, (at) => ({ route: `/route/${at}` }));

const METRICS: readonly (readonly [Pick<MetricInfo, 'name' | 'kind' | 'unit'>, Attributes[]])[] = [
  [{ name: REQUESTS, kind: 'histogram', unit: 's' }, requests(30, 'http.route', '/route/')],
  [{ name: 'http.client.request.duration', kind: 'histogram', unit: 's' }, requests(6, 'server.address', 'host-')],
  [{ name: 'process.cpu.time', kind: 'counter', unit: 's' }, [{ 'cpu.mode': 'user' }, { 'cpu.mode': 'system' }]],
  [{ name: 'process.memory.usage', kind: 'upDownCounter', unit: 'By' }, [{}]],
  [{ name: 'queue.length', kind: 'gauge' }, many(6, (at) => ({ queue: `queue-${at}` }))],
  ...[1, 2, 3, 4].map((at) => [{ name: `counter_${at}`, kind: 'counter' }, routes(20)] as const),
];

const SERIES = Array.from({ length: PROCESSES }, (_, at) => {
  const resource = {
    'service.name': SERVICES[at % SERVICES.length] as string,
    'service.version': '1.0.0',
    'service.instance.id': `host-${at}`,
  };
  return METRICS.flatMap(([info, sets]) => {
    const metric: MetricInfo = { ...info, type: 'double', meter: 'shop', resolution: 'point', resource };
    return sets.map((attributes) => ({ metric, attributes, phase: 1 + at * 241 }));
  });
}).flat();

export const POINTS_AN_HOUR: number = (SERIES.length * HOUR) / INTERVAL;
/** Each histogram's point has this many values. */
const VALUES = 10;
export const REQUESTS_AN_HOUR: number = (PROCESSES * 30 * VALUES * HOUR) / INTERVAL;

function summaryAt({ kind, unit }: MetricInfo, time: number): Summary {
  const start = time - INTERVAL;
  if (kind === 'histogram')
    return Object.assign(summaryOf(durations(VALUES).map((millis) => millis / 1000)), { start });
  const last = unit === 's' ? random() : Math.floor(random() * (unit ? 2e8 : 20)) + 1;
  return kind === 'counter' ? { count: 1, sum: last, last, start } : { count: 1, sum: last, last, interval: INTERVAL };
}

/** Writes some minutes through `append`, a minute of the whole fleet at a time. Gives their points a second. */
export async function write(store: MetricStore, from: number, until: number): Promise<number> {
  const exportAt = (since: number): MetricEntry[] =>
    SERIES.map(({ metric, attributes, phase }) => {
      return { timestamp: new Date(since + phase), metric, value: summaryAt(metric, since + phase), attributes };
    });
  let millis = 0;
  for (let minute = from; minute < until; minute += 6 * INTERVAL) {
    const entries = [0, 1, 2, 3, 4, 5].flatMap((at) => exportAt(minute + at * INTERVAL));
    millis += await timed(() => store.append(entries));
  }
  return (1000 * POINTS_AN_HOUR * (until - from)) / HOUR / millis;
}
