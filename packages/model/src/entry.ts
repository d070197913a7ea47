import type { JsonValue } from './json.ts';

/** Attributes as a store keeps them. */
export type StoredAttributes = Readonly<Record<string, JsonValue>>;

/** How a metric's numbers are to be read. */
export type MetricKind = 'counter' | 'upDownCounter' | 'gauge' | 'histogram';

/** What a summary covers: one export of an instrument, or a rollup's slot of time. */
export type Resolution = 'point' | 'minute' | 'hour' | 'day';

/** The metric that an entry belongs to. Plain JSON, shared between entries and never changed. */
export interface MetricInfo {
  /** Without the bucket. */
  readonly name: string;
  readonly bucket?: string;
  /** `double`, `int`, `bool`, `string`, or the name of an object type. */
  readonly type: string;
  readonly unit?: string;
  readonly description?: string;
  /** Default: `histogram` for numbers, otherwise `counter`. */
  readonly kind?: MetricKind;
  /** The meter's name, on what came from an OpenTelemetry instrument. */
  readonly meter?: string;
  /** Absent on a raw sample. Where it is present, the entry's value is a `Summary`. */
  readonly resolution?: Resolution;
  /** The attributes of the process that measured, such as `service.version`. */
  readonly resource?: StoredAttributes;
  /** Its entries never fold into rollups, as documents must not. They stay until they are deleted. */
  readonly keepWhole?: boolean;
  /** On the rollups of an object and of its fields: the full name of the object's metric. */
  readonly origin?: string;
}

/** One stored sample, point or rollup. Apart from the `Date`, plain JSON. */
export interface MetricEntry {
  readonly timestamp: Date;
  readonly metric: MetricInfo;
  readonly value: unknown;
  readonly attributes: StoredAttributes;
}

/** A span of time. Both ends are inclusive, and an absent one is open. */
export interface TimeRange {
  readonly from?: Date;
  readonly until?: Date;
}

/** Which entries a scan is after. */
export interface ScanFilter extends TimeRange {
  /** Full names (`bucket.name`). Default: every metric. */
  readonly metrics?: readonly string[];
}

/** The furthest that a `Date` reaches on either side of 1970, in milliseconds. */
export const MAX_TIME = 8.64e15;

/** The name under which a metric is queried: `bucket.name`. */
export function fullName(metric: { readonly name: string; readonly bucket?: string }): string {
  return metric.bucket ? `${metric.bucket}.${metric.name}` : metric.name;
}

/** Whether a metric's samples are objects, or were before they were rolled up. */
export function isOfObjects({ type }: MetricInfo): boolean {
  return !['double', 'int', 'bool', 'string'].includes(type);
}

/** A `Date`, or what `new Date` takes, in milliseconds. Throws, naming `label`, when it is no time. */
export function toMillis(time: Date | number | string, label: string): number {
  const millis = time === null ? Number.NaN : new Date(time).getTime();
  if (Number.isNaN(millis)) throw new TypeError(`${label} must be a valid date, not ${String(time)}`);
  return millis;
}

/** Both ends of a range in milliseconds. */
export function boundsOf(range: TimeRange = {}): [from: number, until: number] {
  return [
    range.from === undefined ? -MAX_TIME : toMillis(range.from, 'from'),
    range.until === undefined ? MAX_TIME : toMillis(range.until, 'until'),
  ];
}

/** Makes the test for whether an entry passes a filter. */
export function matcher(filter: ScanFilter = {}): (entry: MetricEntry) => boolean {
  const [from, until] = boundsOf(filter);
  const names = filter.metrics && new Set(filter.metrics);
  return ({ timestamp, metric }) => {
    const time = timestamp.getTime();
    return time >= from && time <= until && (!names || names.has(fullName(metric)));
  };
}

/** Sorts in place, oldest first. Entries of one millisecond keep their order. */
export function sortByTime(entries: MetricEntry[]): MetricEntry[] {
  return entries.sort((a, b) => a.timestamp.getTime() - b.timestamp.getTime());
}
