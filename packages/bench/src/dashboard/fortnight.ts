import type { MetricEntry, MetricInfo, Summary } from 'meterkit';
import { MetricSqliteStore } from 'meterkit/stores/sqlite';
import { durations, random, summaryOf } from '../stores/traffic.ts';

const [INTERVAL, MINUTE, HOUR] = [10_000, 60_000, 3_600_000];
/** The database holds the 14 days before this moment. */
export const END = Date.UTC(2026, 0, 15, 13, 20);
export const REQUESTS = 'http.server.request.duration';
/** `share` is of the series of requests. Each deploy starts new processes, and so new series. */
export const SERVICES = [
  { name: 'shop', share: 0.6, instances: 2, deployHours: 24 },
  { name: 'billing', share: 0.2, instances: 2, deployHours: 72 },
  { name: 'search', share: 0.12, instances: 1, deployHours: 48 },
  { name: 'mailer', share: 0.08, instances: 1, deployHours: 168 },
] as const;
/** Between two ages in hours, about as a store with a `maxSize` has them. */
const TIERS = [
  { resolution: 'hour', span: HOUR, ages: [336, 30] },
  { resolution: 'minute', span: MINUTE, ages: [30, 6] },
  { resolution: 'point', span: INTERVAL, ages: [6, 0] },
] as const;
// Drawn once and used in turn: making values would take longer than storing them.
const VARIANTS = 211;

type Service = (typeof SERVICES)[number];
type Attributes = MetricEntry['attributes'];

/** One metric. Without `of`, all its series are of one process of the shop that is never deployed. */
interface Recipe extends Pick<MetricInfo, 'name' | 'kind' | 'unit'> {
  readonly of?: (service: Service) => Attributes[];
}

function summariesOf({ kind, unit }: Recipe, exports: number): Summary[] {
  return Array.from({ length: VARIANTS }, () => {
    if (kind === 'histogram')
      return summaryOf(durations(10 * exports).map((millis) => (unit ? millis / 1000 : millis)));
    const size = kind === 'upDownCounter' ? 2e7 : unit ? 0.1 : 1;
    const values = Array.from({ length: exports }, () => size * (1 + Math.floor(random() * 19)));
    const [last = 0] = values;
    return exports === 1 ? { count: 1, sum: last, last } : { ...summaryOf(values), last };
  });
}

function requestsOf(count: number, key: string, prefix: string): Attributes[] {
  return Array.from({ length: Math.ceil(count) }, (_, at) => ({
    'http.request.method': 'GET',
    [key]: `${prefix}${Math.floor(at / 3)}`,
    'http.response.status_code': [200, 404, 500][at % 3] as number,
  }));
}

function recipesOf(series: number): Recipe[] {
  return [
    {
      name: REQUESTS,
      kind: 'histogram',
      unit: 's',
      of: ({ share, instances }) => requestsOf((series * share) / instances, 'http.route', '/route/'),
    },
    {
      name: 'http.client.request.duration',
      kind: 'histogram',
      unit: 's',
      of: () => requestsOf(6, 'server.address', 'host-'),
    },
    {
      name: 'process.cpu.time',
      kind: 'counter',
      unit: 's',
      of: () => [{ 'cpu.mode': 'user' }, { 'cpu.mode': 'system' }],
    },
    { name: 'process.memory.usage', kind: 'upDownCounter', unit: 'By', of: () => [{}] },
    { name: 'histogram_1', kind: 'histogram' },
    { name: 'counter_1', kind: 'counter' },
    { name: 'counter_2', kind: 'counter' },
  ];
}

/** The processes of a service at a time. The last deploy was about 20 hours before the end. */
function resourcesOf({ name, instances, deployHours }: Service, time: number): Attributes[] {
  const release = 20 + Math.floor((time / HOUR - Math.floor(END / HOUR) + 20) / deployHours);
  return Array.from({ length: instances }, (_, at) => ({
    'service.name': name,
    'service.version': `1.${release}.0`,
    'service.instance.id': `${name}-${release}-${at}`,
  }));
}

async function write(store: MetricSqliteStore, recipe: Recipe, series: number): Promise<void> {
  const { of, ...info } = recipe;
  const plain = Array.from({ length: series }, (_, at) => ({
    route: `/route/${at % 100}`,
    status: 200 + Math.floor(at / 100),
  }));
  const senders = SERVICES.map((service) => ({ service, attributes: of?.(service) ?? [] }));
  const single = summariesOf(recipe, 1);
  const isLevel = recipe.kind === 'upDownCounter';
  for (const { resolution, span, ages } of TIERS) {
    const merged = span > INTERVAL ? summariesOf(recipe, span / INTERVAL - 1) : [];
    const add = (summaries: readonly Summary[], time: number, start: number, lastTime?: number): Promise<void> => {
      const entriesOf = (resource: Attributes, attributes: readonly Attributes[]): MetricEntry[] => {
        const metric: MetricInfo = { ...info, type: 'double', meter: 'shop', resolution, resource };
        const shift = Math.floor(random() * VARIANTS);
        return attributes.map((each, at) => {
          const { count, sum, min, max, last, positive } = summaries[(at + shift) % VARIANTS] as Summary;
          const value = isLevel
            ? { count, sum, min, max, last, positive, lastTime, interval: INTERVAL }
            : { count, sum, min, max, last, positive, start, lastTime };
          return { timestamp: new Date(time), metric, value, attributes: each };
        });
      };
      if (!of) return store.append(entriesOf({ 'service.name': 'shop' }, plain));
      return store.append(
        senders.flatMap(({ service, attributes }) =>
          resourcesOf(service, time).flatMap((resource) => entriesOf(resource, attributes)),
        ),
      );
    };
    const [from, end] = ages.map((hours) => (hours > 0 ? Math.floor(END / HOUR - hours) * HOUR : END)) as [
      number,
      number,
    ];
    for (let slot = from; slot < end; slot += span) {
      // An export lies across the edge of each slot, and a rollup keeps it apart.
      const first = slot + 4321;
      await add(single, first, first - INTERVAL);
      if (span > INTERVAL) await add(merged, first + INTERVAL, first, first + span - INTERVAL);
    }
  }
}

/**
 * Four services with `series` series of requests between them, their calls, CPU and memory; and a histogram and two
 * counters of `series` series each. All are exported every 10 s, and written through the store's own `append`.
 */
export async function buildFortnight(path: string, series: number): Promise<void> {
  for (const recipe of recipesOf(series)) {
    const store = new MetricSqliteStore(path);
    await write(store, recipe, series);
    await store.close();
  }
}
