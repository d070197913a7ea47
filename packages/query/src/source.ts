import type { DenseCounts, MetricEntry, MetricInfo, ScanFilter, StoredAttributes, Summary } from '@meterkit/model';
import { sortByTime } from '@meterkit/model';
import type { Sieve } from './filters/sieve.ts';

/** One entry as a query takes it, or several that a back end has merged. */
export interface Part {
  /** As it is stored, with its resource and resolution. Share one object between the parts of a metric. */
  readonly metric: MetricInfo;
  /** Of any one of its series; with `value`, for boolean and string samples (`labelsOf`). */
  readonly attributes: StoredAttributes;
  /** The earliest timestamp. */
  readonly time: number;
  /** As `summaryOf` or `Aggregate` gives it; for a level, with the `levels` that `Levels` gives if it is merged. */
  readonly summary: Summary;
  /** All of its values, in place of the summary's buckets, where each of its entries has just one (`singleValue`). */
  readonly values?: ArrayLike<number>;
  /** Buckets besides those of the summary. */
  readonly positive?: DenseCounts;
}

/**
 * What a query asks a back end for. Entries may be merged if they have the same `MetricInfo` and pool, either all or
 * none are notes, and their extents (`extentOf`) are equal or lie within one cell. Merging is optional, and changes
 * no answer. So is leaving out what is not asked for.
 */
export interface Question {
  /** Full names. Default: every metric. */
  readonly metrics: readonly string[] | undefined;
  /** An entry is wanted if its extent touches this range, whatever its timestamp. It is wider for levels. */
  rangeOf(metric: MetricInfo): readonly [from: number, until: number];
  /** Series with no pool are not wanted. `attributes` are as in a `Part`. */
  poolOf(metric: MetricInfo, attributes: StoredAttributes): string | undefined;
  /** What it rules out has no pool. */
  readonly sieve?: Sieve;
  /** Whether every series of a metric is wanted and in one pool, so that their attributes need not be read. */
  isOnePool(metric: MetricInfo): boolean;
  /** The attributes on which a pool depends, unless it is a level's. Series that have none of them differ by resource alone. */
  readonly keys?: readonly string[];
  /** The cell that holds a moment. An extent lies within the cell of its `lastMoment` if it starts no earlier. */
  cellOf(moment: number): readonly [start: number, end: number];
  /**
   * Increases that end by `until` may also merge across resources. Where a metric has only spans, such a one may be
   * cut into shares at the edges of cells after `from`, if parts come in the order of their latest entries.
   */
  readonly history?: readonly [from: number, until: number];
  /** Without it, parts need neither buckets nor `values`. */
  readonly distribution: boolean;
  /** Parts must have `values` rather than buckets, unless there are more than about this many in all. */
  readonly maxValues: number;
}

/** When the entries of a stored `MetricInfo`, with its resource, begin and end: the hull of their extents. */
export interface Lifetime {
  readonly metric: MetricInfo;
  readonly first: number;
  readonly last: number;
  /** The span of any one entry with the timestamp `last`, where a back end has it at hand. */
  readonly lastSpan?: number;
}

/** What a back end may spare itself when it tells lifetimes. */
export interface Focus {
  /** A `first` before this need not be exact. */
  readonly from?: number;
  /** A source of which it lets no series pass may be left out. */
  readonly sieve?: Sieve;
  /** Where a resource names its process, each series may be taken to have one writer, whose entries never overlap. */
  readonly isOfProcesses?: boolean;
}

/** Shortcuts that our own back ends offer. Without one, or when it gives undefined, `scan` does the job. */
export interface Shortcuts {
  /** Of the metrics with these full names, or of all. Needed for `condense`. */
  lifetimes?(metrics: readonly string[] | undefined, focus?: Focus): Promise<Lifetime[] | undefined>;
  /** Batches of a few milliseconds' work each, from one moment of the store. Ties in time keep the order of writing. */
  condense?(question: Question): AsyncIterable<readonly Part[]>;
  /** The latest `limit` entries of each stored `MetricInfo` (not counting its resource), oldest first. */
  latest?(filter: ScanFilter, limit: number): Promise<MetricEntry[]>;
  /** Entries that show each series, and each boolean or string value, at least once. Their numbers mean nothing. */
  representatives?(filter: ScanFilter, sieve?: Sieve): Promise<MetricEntry[] | undefined>;
  /** Notes where the store ends now, and gives a function that reads on from there at each call. */
  follow?(): Promise<() => AsyncIterable<readonly MetricEntry[]>>;
}

/** What queries read: any store. */
export interface EntrySource {
  /** Streams entries in batches, in no promised order. */
  scan(filter?: ScanFilter): AsyncIterable<readonly MetricEntry[]>;
}

/** On a source: a function that writes what it has buffered, and then resolves to its `Shortcuts`. */
export const SHORTCUTS: unique symbol = /* @__PURE__ */ Symbol.for('meterkit.shortcuts');

/** A source's shortcuts, once they see everything that was recorded. Rejects when it is given something else. */
export async function shortcutsOf(source: EntrySource): Promise<Shortcuts> {
  if (typeof source?.scan !== 'function') {
    throw new TypeError('expected a store: an instance of a class that extends MetricStore');
  }
  return (source as { [SHORTCUTS]?: () => Promise<Shortcuts> })[SHORTCUTS]?.() ?? {};
}

/** The entries that a shortcut gives, or else all that pass the filter. */
export async function* readVia(
  source: EntrySource,
  filter: ScanFilter,
  shortcut: (shortcuts: Shortcuts) => Promise<MetricEntry[] | undefined> | undefined,
): AsyncIterable<readonly MetricEntry[]> {
  const entries = await shortcut(await shortcutsOf(source));
  if (entries) yield entries;
  else yield* source.scan(filter);
}

/** The entries that pass a filter, oldest first. */
export async function readAll(source: EntrySource, filter: ScanFilter): Promise<MetricEntry[]> {
  const entries: MetricEntry[] = [];
  for await (const batch of source.scan(filter)) for (const entry of batch) entries.push(entry);
  return sortByTime(entries);
}
