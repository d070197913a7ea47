import { createPacer, DAY } from '@meterkit/base';
import type { MetricEntry, MetricInfo, MetricKind, ScanFilter } from '@meterkit/model';
import { boundsOf, forEachField, fullName, isLevel, isNote, MAX_HOLD_MILLIS, MAX_TIME } from '@meterkit/model';
import { lifetimesOf } from './lifetimes.ts';
import { type QueryRange, withDates } from './range.ts';
import type { ReadOptions } from './rows/plan.ts';
import { planOf, rangeOf } from './rows/plan.ts';
import type { NamedRow } from './rows/query.ts';
import { gatherRows } from './rows/query.ts';
import type { EntrySource, Shortcuts } from './source.ts';
import { readVia, SHORTCUTS, shortcutsOf } from './source.ts';

/** A metric that a store holds, as its latest entry describes it. */
export interface MetricListing {
  /** The name that `query` takes. */
  name: string;
  kind: MetricKind;
  type: string;
  unit?: string;
  description?: string;
  bucket?: string;
  meter?: string;
  /** The numeric fields of an object sample; `query` takes each as `name.field`. */
  fields: string[];
}

/** Which metrics to list. */
export type CatalogueOptions = ScanFilter & Pick<ReadOptions, 'signal'>;

function listingOf(metric: MetricInfo, value?: unknown): MetricListing {
  const { type, unit, description, bucket, meter, resolution } = metric;
  const fields: string[] = [];
  if (!resolution) forEachField(value, (path) => fields.push(path));
  const numeric = resolution || value === undefined ? type === 'double' || type === 'int' : typeof value === 'number';
  const known = Object.entries({ unit, description, bucket, meter }).filter(([, text]) => text);
  const kind = metric.kind ?? (numeric ? 'histogram' : 'counter');
  return { name: fullName(metric), kind, type, ...Object.fromEntries(known), fields: fields.sort() };
}

/** The metrics whose latest entry in a range is a measurement; with `notes`, also those where it is a note. */
export async function latestListings(
  store: EntrySource,
  { signal, ...filter }: CatalogueOptions,
  notes = false,
): Promise<Map<string, MetricListing>> {
  const pace = createPacer();
  const latest = new Map<string, MetricEntry>();
  // A typed metric says more about itself than the points of its instrument do.
  const standing = (entry: MetricEntry): number => (isNote(entry) ? 0 : entry.metric.meter === undefined ? 2 : 1);
  for await (const batch of readVia(store, filter, (shortcuts) => shortcuts.latest?.(filter, 1))) {
    for (const entry of batch) {
      if (!notes && isNote(entry)) continue;
      const name = fullName(entry.metric);
      const rival = latest.get(name);
      if (!rival || (standing(entry) - standing(rival) || +entry.timestamp - +rival.timestamp) >= 0) {
        latest.set(name, entry);
      }
    }
    await pace();
    signal?.throwIfAborted();
  }
  const listings = new Map<string, MetricListing>();
  for (const [name, { metric, value }] of latest) {
    if (listings.set(name, listingOf(metric, value)).size % 100 === 0) await pace();
  }
  return listings;
}

/** Adds the listings of rows whose metric has no measurement in their range: a level that holds, or a long span. */
export async function addListings(
  listings: Map<string, MetricListing>,
  store: EntrySource,
  rows: readonly NamedRow[],
  { until, signal }: CatalogueOptions,
): Promise<void> {
  const unlisted = rows.filter(({ metric }) => !listings.has(fullName(metric)));
  // Only a sample tells an object's fields.
  const metrics = unlisted.flatMap(({ metric }) => (metric.resolution ? [] : fullName(metric)));
  const earlier = metrics.length > 0 ? await latestListings(store, { until, metrics, signal }) : undefined;
  for (const { metric, unit } of unlisted) {
    listings.set(fullName(metric), earlier?.get(fullName(metric)) ?? listingOf({ ...metric, unit }));
  }
}

/** The names, other than the `listed`, that have an entry near enough to a range to give it a row. */
async function namesNear(
  store: EntrySource,
  { metrics, ...options }: CatalogueOptions,
  listed: ReadonlyMap<string, unknown>,
): Promise<string[]> {
  const unlisted = metrics?.filter((name) => !listed.has(name));
  if (unlisted?.length === 0) return [];
  const plan = planOf(options);
  // A rollup's timestamp may lie a day before its end, and a span of any later time may have begun in the range.
  const from = new Date(Math.max(plan.from - DAY - MAX_HOLD_MILLIS, -MAX_TIME));
  const names = new Set<string>();
  const asked = { metrics: unlisted, from, focus: { from: plan.until }, signal: plan.signal };
  for (const { metric, first, last } of await lifetimesOf(store, asked)) {
    const [start, end] = rangeOf(plan, metric);
    if (last >= start && first <= end && !listed.has(fullName(metric))) names.add(fullName(metric));
  }
  return [...names];
}

/** A source with only some of its metrics, so that one query of all metrics reads just those. */
export function narrowed(store: EntrySource, metrics: readonly string[]): EntrySource {
  const shortcuts = async (): Promise<Shortcuts> => {
    const { lifetimes, condense } = await shortcutsOf(store);
    if (!lifetimes || !condense) return {};
    return {
      lifetimes: (_, focus) => lifetimes(metrics, focus),
      condense: (question) => condense({ ...question, metrics }),
    };
  };
  return Object.assign(
    { scan: (filter?: ScanFilter) => store.scan({ ...filter, metrics }) },
    { [SHORTCUTS]: shortcuts },
  );
}

/** As `listMetrics`, for our own views. */
export async function catalogueOf(store: EntrySource, options: CatalogueOptions): Promise<MetricListing[]> {
  const { from, until, signal } = options;
  const [start, end] = boundsOf(options);
  const isOpen = from === undefined && until === undefined;
  const listings = await latestListings(store, options, isOpen);
  const near = isOpen || start > end ? [] : await namesNear(store, options, listings);
  if (near.length > 0) {
    const [rows = []] = await gatherRows(narrowed(store, near), { from, until, signal, detail: 'totals' }, [{}]);
    await addListings(listings, store, rows, options);
  }
  return [...listings.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** The metrics that have measurements or rows in a range, by name. */
export async function listMetrics(store: EntrySource, { from, until }: QueryRange = {}): Promise<MetricListing[]> {
  return catalogueOf(store, withDates({ from, until }));
}

/** Some metrics and the numbers in their objects, by the names that `query` takes. */
export function withFields(listings: readonly MetricListing[]): Map<string, MetricListing> {
  const fields = listings.flatMap((owner) =>
    owner.fields.map((field): MetricListing => {
      const kind = isLevel(owner) ? owner.kind : 'histogram';
      return { ...owner, name: `${owner.name}.${field}`, kind, type: 'double', fields: [] };
    }),
  );
  // Once it is rolled up, a field is also a metric of its own.
  const own = new Set(listings.map(({ name }) => name));
  return new Map([...listings, ...fields.filter(({ name }) => !own.has(name))].map((each) => [each.name, each]));
}
