import { HOUR } from '@meterkit/base';
import type { MetricInfo, TimeRange } from '@meterkit/model';
import { BRIDGE_MILLIS, boundsOf, hasIdentity, isLevel, isRecord, MAX_HOLD_MILLIS, MAX_TIME } from '@meterkit/model';
import { type Sieve, sieveOf } from '../filters/sieve.ts';
import { anyMatcher, type Matcher, type Where, whereMatcher } from '../filters/where.ts';
import { namesFor } from '../selection.ts';
import type { Grid } from './grid.ts';
import type { DatedOptions, QueryOptions } from './shapes.ts';

/** What lies further in the future comes from a wrong clock. */
export const MAX_AHEAD_MILLIS: number = HOUR;

/** How much of their values' distribution rows need: nothing, buckets, exactness for this many values, or for all. */
export type Detail = 'totals' | 'buckets' | number | 'exact';

/** One way to lay out what a query reads. */
export interface Layout {
  readonly groupBy: readonly string[];
  readonly grid: Grid;
}

/** A query, checked. */
export interface Plan {
  /** Undefined for every metric, each in groups of its own. */
  readonly metric: string | undefined;
  readonly where: Where;
  readonly matches: Matcher;
  readonly sieve: Sieve | undefined;
  /** Whether a series counts towards its row's `share`. */
  readonly isShared: Matcher | undefined;
  readonly range: TimeRange;
  /** Instants count up to and including `until`, and spans up to `end`. */
  readonly from: number;
  readonly until: number;
  readonly end: number;
  readonly now: number;
  readonly percentiles: readonly number[];
  readonly buckets: boolean;
  readonly detail: Detail;
  readonly signal: AbortSignal | undefined;
}

/** What our own views ask besides `QueryOptions`. */
export interface ReadOptions {
  /** Default: `exact`. */
  readonly detail?: Detail;
  /** Where spans stop counting, for periods that must follow each other with no gap. Default: at `until`. */
  readonly end?: number;
  readonly signal?: AbortSignal;
}

const OPTIONS = ['metric', 'from', 'until', 'where', 'share', 'groupBy', 'step', 'timeZone', 'percentiles', 'buckets'];

/** Throws unless these are options of a query. */
export function checkOptions(options: QueryOptions): void {
  if (!isRecord(options)) throw new TypeError('query takes a store and options, such as { metric: "app.startup_ms" }');
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown) throw new TypeError(`query has no option "${unknown}": use ${OPTIONS.join(', ')}`);
  const { metric, groupBy = [], percentiles = [] } = options;
  if (!Array.isArray(groupBy) || groupBy.some((key) => typeof key !== 'string')) {
    throw new TypeError('groupBy must be an array of attribute names');
  }
  if (
    !Array.isArray(percentiles) ||
    !percentiles.every((each) => typeof each === 'number' && each >= 0 && each <= 100)
  ) {
    throw new RangeError('percentiles must be an array of numbers from 0 to 100');
  }
  namesFor(metric);
}

/** Call it once the source is flushed, so that nothing recorded before lies in the plan's future. */
export function planOf(options: Partial<DatedOptions> & ReadOptions): Plan {
  const [from, until] = boundsOf(options);
  if (from > until) throw new RangeError('from must not be later than until');
  const where = options.where ?? {};
  return {
    metric: options.metric,
    where,
    matches: whereMatcher(where),
    sieve: sieveOf(where),
    isShared: options.share === undefined ? undefined : anyMatcher([options.share].flat(), 'share'),
    range: { from: options.from, until: options.until },
    from,
    until,
    // The last millisecond of a second is how an inclusive range ends on that second.
    end: options.end ?? ((until + 1) % 1000 === 0 ? until + 1 : until),
    now: Date.now(),
    percentiles: [...new Set([50, 90, 95, 99, ...(options.percentiles ?? [])])],
    buckets: options.buckets === true,
    detail: options.detail ?? 'exact',
    signal: options.signal,
  };
}

/** With nothing to tell its processes apart, a typed up-down counter's level is the sum of all its changes. */
export function isEndless({ kind, meter, resource }: MetricInfo): boolean {
  return kind === 'upDownCounter' && meter === undefined && !hasIdentity(resource);
}

/** The range in which a metric's entries matter. A level may have been measured before it, and just after. */
export function rangeOf({ from, until }: Plan, metric: MetricInfo): readonly [from: number, until: number] {
  if (!isLevel(metric)) return [from, until];
  const since = isEndless(metric) ? -MAX_TIME : Math.max(from - MAX_HOLD_MILLIS, -MAX_TIME);
  return [since, Math.min(until + BRIDGE_MILLIS, MAX_TIME)];
}
