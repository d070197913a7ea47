// What a deploy changed, and whether there is enough data to tell.

import { DAY } from '@meterkit/base';
import { canonicalJson } from '@meterkit/model';
import type { QueryRow } from '../rows/shapes.ts';
import type { EntrySource } from '../source.ts';
import { type RequestMetric, SERVICE_KEY, VERSION_KEY } from './conventions.ts';
import type { Release, Service } from './services.ts';
import { requestRows, routeOf, type Traffic, trafficOf } from './traffic.ts';

/** With fewer requests on either side, only a glaring change of errors shows. */
export const MIN_REQUESTS = 30;
/** Standard errors. Two such intervals that do not meet happen by chance about once in 200 routes. */
const Z = 2;
const MIN_FAILURES = 3;
/** Less is no news, however sure it is. */
const MIN_RATIO = 1.1;
const MIN_ERROR_CHANGE = 0.005;
/** For the order: a change of errors by this much is like a doubling of the p95. */
const ERRORS_PER_DOUBLING = 0.1;
/** Where the ends of a p95's interval may be read. */
const PERCENTILES = [80, 85, 88, 90, 92, 93, 94, 94.5, 95.5, 96, 97, 98, 99, 100];

/** Of one figure. It is `unknown` where there is too little data to tell. */
export type Verdict = 'worse' | 'better' | 'same' | 'unknown';

/** One route in two versions. A side is null if that version did not serve it. */
export interface RouteChange {
  readonly method: string;
  readonly route: string | null;
  readonly before: Traffic | null;
  readonly after: Traffic | null;
  readonly errors: Verdict;
  readonly latency: Verdict;
}

/** The newest version of a service against the one before. */
export interface Changes {
  readonly before: Release;
  readonly after: Release;
  /** The largest change first; then those with none, and last those with too little data. */
  readonly routes: readonly RouteChange[];
}

type Interval = readonly [low: number, high: number];

/** Wilson's, which holds for small counts too. */
function errorInterval({ count, share }: QueryRow): Interval {
  const [part, weight] = [share ?? 0, Z ** 2 / count];
  const spread = Z * Math.sqrt((part * (1 - part) + weight / 4) / count);
  return [(part + weight / 2 - spread) / (1 + weight), (part + weight / 2 + spread) / (1 + weight)];
}

/** By ranks, so it assumes nothing of how the durations are spread. */
function latencyInterval(row: QueryRow): Interval {
  const spread = 100 * Z * Math.sqrt((0.95 * 0.05) / row.count);
  const low = PERCENTILES.findLast((each) => each <= 95 - spread);
  const high = PERCENTILES.find((each) => each >= 95 + spread) ?? 100;
  return [(low && row[`p${low}`]) ?? 0, row[`p${high}`] ?? Infinity];
}

function verdictOf(before: Interval, after: Interval, isLarge: boolean, isEnough: boolean): Verdict {
  if (isLarge && after[0] > before[1]) return 'worse';
  if (isLarge && after[1] < before[0]) return 'better';
  return isEnough ? 'same' : 'unknown';
}

/** The verdicts on errors and on latency, and how large the changes are that they tell of. */
function judge(before: QueryRow, after: QueryRow): [errors: Verdict, latency: Verdict, size: number] {
  const isEnough = Math.min(before.count, after.count) >= MIN_REQUESTS;
  const errorChange = Math.abs((after.share ?? 0) - (before.share ?? 0));
  const failures = Math.max(before.count * (before.share ?? 0), after.count * (after.share ?? 0));
  const hasErrorChange = errorChange >= MIN_ERROR_CHANGE && Math.round(failures) >= MIN_FAILURES;
  const errors = verdictOf(errorInterval(before), errorInterval(after), hasErrorChange, isEnough);
  const doublings = before.p95 && after.p95 ? Math.abs(Math.log2(after.p95 / before.p95)) : undefined;
  const latency =
    isEnough && doublings !== undefined
      ? verdictOf(latencyInterval(before), latencyInterval(after), doublings >= Math.log2(MIN_RATIO), true)
      : 'unknown';
  const sizeOf = (verdict: Verdict, size: number): number => (verdict === 'worse' || verdict === 'better' ? size : 0);
  const size = Math.max(sizeOf(errors, errorChange / ERRORS_PER_DOUBLING), sizeOf(latency, doublings ?? 0));
  return [errors, latency, size || (isEnough ? 0 : -1)];
}

async function routesIn(
  store: EntrySource,
  { name, served }: Service & { served: RequestMetric },
  { version, first, last }: Release,
  signal: AbortSignal | undefined,
): Promise<Map<string, QueryRow>> {
  const range = { from: new Date(Math.min(Math.max(first, last - DAY), last)), until: new Date(last) };
  const where = { [SERVICE_KEY]: name, [VERSION_KEY]: version };
  const options = { ...range, where, percentiles: PERCENTILES, signal };
  const [rows = []] = await requestRows(store, served, options, [{ groupBy: served.keys }]);
  return new Map(rows.map(({ row }) => [canonicalJson(row.attributes), row]));
}

/** Sets each version's last day against the other's. Undefined unless a service has requests and two versions. */
export async function changesOf(
  store: EntrySource,
  service: Service,
  signal?: AbortSignal,
): Promise<Changes | undefined> {
  const { releases, served } = service;
  const [before, after] = releases.slice(-2);
  if (!served || !before || !after) return undefined;
  const earlier = await routesIn(store, { ...service, served }, before, signal);
  const later = await routesIn(store, { ...service, served }, after, signal);
  const judged = [...new Map([...earlier, ...later])].map(([key, row]) => {
    const [old, current] = [earlier.get(key), later.get(key)];
    const [errors, latency, size] = old && current ? judge(old, current) : (['unknown', 'unknown', -1] as const);
    const [method, route] = routeOf(row, served);
    const sides = { before: old ? trafficOf(old) : null, after: current ? trafficOf(current) : null };
    return { size, count: row.count, change: { method, route, ...sides, errors, latency } };
  });
  return {
    before,
    after,
    routes: judged.sort((a, b) => b.size - a.size || b.count - a.count).map(({ change }) => change),
  };
}
