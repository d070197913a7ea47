import { createPacer } from '@meterkit/base';
import type { JsonValue, MetricInfo, StoredAttributes, TimeRange } from '@meterkit/model';
import { boundsOf, canonicalJson, labelsOf, perObject } from '@meterkit/model';
import { sieveOf } from './filters/sieve.ts';
import { type Where, whereMatcher } from './filters/where.ts';
import { type QueryRange, withDates } from './range.ts';
import type { ReadOptions } from './rows/plan.ts';
import { planOf, rangeOf } from './rows/plan.ts';
import { gatherRows } from './rows/query.ts';
import { Reading } from './rows/reading.ts';
import { filterFor, METER_KEY, viewAs } from './selection.ts';
import type { EntrySource, Question } from './source.ts';
import { readVia, shortcutsOf } from './source.ts';

/** Whose attributes to list. */
export interface AttributeListOptions extends QueryRange {
  readonly metric: string;
}

/** Hears of a series: all that it can be filtered by, and its unit. */
export type SeriesVisitor = (attributes: StoredAttributes, unit: string | undefined) => void;

type SeriesOptions = { readonly metric: string; readonly where?: Where } & TimeRange & Pick<ReadOptions, 'signal'>;

const MAX_LISTED = 1000;

/** The values that attributes have: at most 1,000 keys, with 1,000 values each. */
export class AttributeValues {
  private readonly keys: Map<string, Map<string, JsonValue>> = new Map();

  add(attributes: StoredAttributes): void {
    const { keys } = this;
    for (const [key, value] of Object.entries(attributes)) {
      if (!keys.has(key) && keys.size < MAX_LISTED) keys.set(key, new Map());
      const values = keys.get(key);
      if (values && values.size < MAX_LISTED) values.set(canonicalJson(value), value);
    }
  }

  /** Whether adding these would change nothing. */
  has(attributes: StoredAttributes): boolean {
    return Object.entries(attributes).every(([key, value]) => {
      const values = this.keys.get(key);
      return values ? values.size >= MAX_LISTED || values.has(canonicalJson(value)) : this.keys.size >= MAX_LISTED;
    });
  }

  /** Keys and values in order. */
  toRecord(): Record<string, JsonValue[]> {
    const sorted = <T>(map: Map<string, T>): [string, T][] => [...map].sort(([a], [b]) => (a < b ? -1 : 1));
    return Object.fromEntries(
      sorted(this.keys).map(([key, values]) => [key, sorted(values).map(([, value]) => value)]),
    );
  }
}

function attributesOf({ meter, resource }: MetricInfo, labels: StoredAttributes): StoredAttributes {
  return { ...(meter && { [METER_KEY]: meter }), ...resource, ...labels };
}

/** The keys of the series that may have a row in a range, and have a value that is not `known`. */
async function keysNear(store: EntrySource, options: SeriesOptions, known: AttributeValues): Promise<string[]> {
  const plan = planOf(options);
  const question: Question = {
    metrics: [options.metric],
    rangeOf: (metric) => rangeOf(plan, metric),
    poolOf: (metric, attributes) => (plan.matches(metric, attributes) ? canonicalJson(attributes) : undefined),
    isOnePool: () => false,
    cellOf: () => [-Infinity, Infinity],
    distribution: false,
    maxValues: 0,
  };
  const keys = new Set<string>();
  const pace = createPacer();
  for await (const parts of (await Reading.open(store, await shortcutsOf(store), plan)).parts(question)) {
    for (const [index, part] of parts.entries()) {
      const attributes = attributesOf(part.metric, part.attributes);
      if (!known.has(attributes)) for (const key of Object.keys(attributes)) keys.add(key);
      if (index % 50 === 49) await pace();
    }
    await pace();
    options.signal?.throwIfAborted();
  }
  return [...keys].slice(0, MAX_LISTED);
}

/** Reads the series that have entries or rows in a range. `visit` may hear of one many times. */
export async function readSeries(
  store: EntrySource,
  options: SeriesOptions,
  visit?: SeriesVisitor,
): Promise<AttributeValues> {
  const filter = filterFor(options?.metric, options ?? {});
  const { metric, where, signal } = options;
  const matches = whereMatcher(where);
  const values = new AttributeValues();
  const add: SeriesVisitor = (attributes, unit) => {
    values.add(attributes);
    visit?.(attributes, unit);
  };
  // A scan hands out the same objects for each point of a series.
  const seenIn = perObject((_: MetricInfo) => new WeakSet<StoredAttributes>());
  const pace = createPacer();
  for await (const batch of readVia(store, filter, (shortcuts) =>
    shortcuts.representatives?.(filter, sieveOf(where)),
  )) {
    for (const [index, stored] of batch.entries()) {
      if (index % 50 === 49) await pace();
      const entry = viewAs(metric, stored);
      const labels = entry && labelsOf(entry);
      if (!labels || seenIn(entry.metric).has(labels)) continue;
      seenIn(entry.metric).add(labels);
      if (matches(entry.metric, labels)) add(attributesOf(entry.metric, labels), entry.metric.unit);
    }
    signal?.throwIfAborted();
  }
  // A series with a row in a range but no entry has one at an end of it: a level that holds, or a span that crosses.
  const [from, until] = boundsOf(options);
  const ends = [
    ...(options.from === undefined ? [] : [[from, Math.min(from + 1, until)] as const]),
    ...(options.until === undefined ? [] : [[Math.max(until - 1, from), until] as const]),
  ];
  for (const [start, end] of from <= until ? ends : []) {
    const atEnd = { metric, where, signal, from: new Date(start), until: new Date(end) };
    const groupBy = await keysNear(store, atEnd, values);
    const [rows = []] =
      groupBy.length > 0 ? await gatherRows(store, { ...atEnd, detail: 'totals' }, [{ groupBy }]) : [];
    for (const { row, unit } of rows) add(row.attributes, unit);
  }
  return values;
}

/** The values by which a metric can be filtered and grouped: at most 1,000 keys, with 1,000 values each. */
export async function listAttributes(
  store: EntrySource,
  options: AttributeListOptions,
): Promise<Record<string, JsonValue[]>> {
  const { metric, from, until } = withDates(options);
  return (await readSeries(store, { metric, from, until })).toRecord();
}
