import type { TimeRange } from '@meterkit/model';
import type { Where } from '../filters/where.ts';
import { areConvertible, expressedIn, isLike } from '../likeness.ts';
import { gatherRows, type LayoutOptions, type NamedRow } from '../rows/query.ts';
import type { QueryRow } from '../rows/shapes.ts';
import type { EntrySource } from '../source.ts';
import type { RequestMetric } from './conventions.ts';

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

/** Rows of requests in each of several layouts, from one read. They are in seconds, and their `share` is of errors. */
export async function requestRows(
  store: EntrySource,
  { metric, unit, errors }: RequestMetric,
  options: TrafficOptions,
  layouts: readonly LayoutOptions[],
): Promise<NamedRow[][]> {
  const answers = await gatherRows(store, { ...options, metric, share: errors, detail: 'buckets' }, layouts);
  return answers.map((rows) =>
    rows
      .filter((named) => isLike(named, { kind: 'histogram' }) && areConvertible(named.unit, 's'))
      .map((named) => expressedIn({ ...named, unit: named.unit || unit }, 's')),
  );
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
