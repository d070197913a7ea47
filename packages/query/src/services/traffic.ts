import { HOUR } from '@meterkit/base';
import { canonicalJson, type TimeRange } from '@meterkit/model';
import type { Where } from '../filters/where.ts';
import { areConvertible, expressedIn, isLike } from '../likeness.ts';
import type { Detail } from '../rows/plan.ts';
import { gatherRows, type LayoutOptions, type NamedRow } from '../rows/query.ts';
import type { QueryRow } from '../rows/shapes.ts';
import type { EntrySource } from '../source.ts';
import { type RequestMetric, SERVICE_KEY } from './conventions.ts';

/** For a shorter range one read is as fast as two. */
const APART_FROM_MILLIS = 3 * HOUR;

/** What to read of a service. */
export interface TrafficOptions extends TimeRange {
  readonly where?: Where;
  readonly percentiles?: readonly number[];
  readonly signal?: AbortSignal;
}

/** Some requests in figures. */
export interface Traffic {
  readonly count: number;
  /** A second. */
  readonly rate: number | null;
  /** From 0 to 1. */
  readonly errorShare: number | null;
  /** In seconds. */
  readonly p95: number | null;
}

/** Rows of requests in each of several layouts. They are in seconds, and their `share` is of errors. */
export async function requestRows(
  store: EntrySource,
  { metric, unit, errors }: RequestMetric,
  options: TrafficOptions,
  layouts: readonly LayoutOptions[],
): Promise<NamedRow[][]> {
  const read = async (detail: Detail, share?: readonly Where[]): Promise<NamedRow[][]> =>
    (await gatherRows(store, { ...options, metric, share, detail }, layouts)).map((rows) =>
      rows
        .filter((named) => isLike(named, { kind: 'histogram' }) && areConvertible(named.unit, 's'))
        .map((named) => expressedIn({ ...named, unit: named.unit || unit }, 's')),
    );
  const keys = [...Object.keys(options.where ?? {}), ...layouts.flatMap(({ groupBy = [] }) => groupBy)];
  const length = +(options.until ?? Date.now()) - +(options.from ?? 0);
  if (length < APART_FROM_MILLIS || keys.some((key) => key !== SERVICE_KEY)) return read('buckets', errors);
  // A store has the buckets of whole services added up already. Errors need each series, but none of its buckets.
  const [timed, counted] = [await read('buckets'), await read('totals', errors)];
  const keyOf = ({ row }: NamedRow): string => canonicalJson([+row.time, row.attributes]);
  return timed.map((rows, layout) => {
    const shares = new Map(counted[layout]?.map((named) => [keyOf(named), named.row.share]));
    return rows.map((named) => ({ ...named, row: { ...named.row, share: shares.get(keyOf(named)) ?? null } }));
  });
}

/** Of one of `requestRows`. */
export function trafficOf({ count, rate, share = null, p95 }: QueryRow): Traffic {
  return { count, rate, errorShare: share, p95 };
}

/** A row's method and its route or host, such as `GET /cart/:id`. The target is null where no route was known. */
export function routeOf({ attributes }: QueryRow, { keys }: RequestMetric): [method: string, target: string | null] {
  const [method, target] = keys.map((key) => attributes[key]);
  return [String(method ?? ''), target === undefined ? null : String(target)];
}
