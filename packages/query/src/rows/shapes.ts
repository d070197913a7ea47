import type { Duration } from '@meterkit/base';
import type { StoredAttributes, StoredExemplar, TimeRange, ValueRange } from '@meterkit/model';
import type { Where } from '../filters/where.ts';
import type { QueryRange } from '../range.ts';

/** What to ask a store. */
export interface QueryOptions extends QueryRange {
  /** `bucket.name`, an instrument's name, or `bucket.name.field` for a number in an object. */
  readonly metric: string;
  /** What attributes or resource attributes must be. */
  readonly where?: Where;
  /** Adds `share` to each row: the part of it that passes this filter, or any of these. */
  readonly share?: Where | readonly Where[];
  /** One row for each combination of these attributes or resource attributes. */
  readonly groupBy?: readonly string[];
  /** One row for each slot of this length; `'auto'` picks one that gives at most 200. Default: the whole range. */
  readonly step?: Duration;
  /** The zone, such as `Europe/Oslo`, at whose midnights steps of a day or more begin. Default: UTC. */
  readonly timeZone?: string;
  /** Further percentiles, from 0 to 100: `[99.9]` adds `row['p99.9']`. */
  readonly percentiles?: readonly number[];
  /** Adds `buckets` to each row. */
  readonly buckets?: boolean;
}

/** A query whose ages have become dates. */
export type DatedOptions = Omit<QueryOptions, keyof QueryRange> & TimeRange;

/** One group in one step. What cannot be known is null. */
export interface QueryRow {
  /** The start of the step; with no step, `from` or else the time of the first entry. */
  time: Date;
  /** The milliseconds that the row stands for: the step, or more where only coarser data is left. */
  span: number;
  /** The `groupBy` attributes that the group has. */
  attributes: StoredAttributes;
  /** Only where the metric has units that cannot be converted, each of which has rows of its own. */
  unit?: string;
  /** Measurements; for the points of a counter or gauge, points. One whose span lies partly in the row counts in part. */
  count: number;
  /** For a counter, its increase. */
  sum: number;
  min: number | null;
  max: number | null;
  avg: number | null;
  /** The latest value; for an up-down counter, the level of all its living series together. */
  last: number | null;
  /** Only for gauges and up-down counters: the values of the living series, added up. */
  total?: number | null;
  /** Per second that the data covers: a counter's increase, or else measurements. Null for gauges and up-down counters. */
  rate: number | null;
  /** From 0 to 1: the part of the measurements, of a counter's increase or of a level's total that passes `share`. */
  share?: number | null;
  p50: number | null;
  p90: number | null;
  p95: number | null;
  p99: number | null;
  [percentile: `p${number}`]: number | null;
  /** Of the percentiles: `exact`, `approximate` (within 2%), or `interpolated` within wide buckets. */
  accuracy: 'exact' | 'approximate' | 'interpolated';
  /** The greatest few, if there are any. */
  exemplars?: StoredExemplar[];
  /** The distribution of the values, lowest first. */
  buckets?: ValueRange[];
}
