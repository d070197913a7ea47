// What all of MetricKit's documents have in common: a sender, a period, and fields that become points.

import { DAY, messageOf, readDate } from '@meterkit/base';
import type { MetricEntry, StoredAttributes, Summary, ValueRange } from '@meterkit/model';
import { canonicalJson, isRecord, SWIFT_EPOCH_SECONDS } from '@meterkit/model';
import { VITALS_METER } from '@meterkit/node/vital-names';
import { type Delivery, entriesDelivery } from '../delivery.ts';
import { quote, Refusal } from '../refusal.ts';
import { unitNamed } from './local-units.ts';
import { type Custom, type Measurement, parseMeasurement } from './measurement.ts';
import type { Target } from './names.ts';

/** A real document has a few hundred. */
const MAX_VALUES = 20_000;
const MAX_LABEL_LENGTH = 256;

export type Fields = Readonly<Record<string, unknown>>;

/** The app and the device that a measurement is of. */
export interface Sender {
  readonly resource: StoredAttributes;
  readonly device: StoredAttributes;
}

/** A field of a document that holds one measurement or histogram. */
export interface Field {
  /** For messages. */
  readonly path: readonly string[];
  readonly value: unknown;
  readonly target: Target;
  readonly sender: Sender;
  readonly custom: Custom;
  readonly attributes?: StoredAttributes;
}

/** A document, taken apart. */
export interface Reading {
  readonly type: string;
  readonly sender: Sender;
  readonly fields: readonly Field[];
  /** Its own words for when it begins and ends, under the name of the latter. */
  readonly period: readonly [begin: unknown, end: unknown, name: string];
  /** What it holds that is of no known kind. */
  readonly unknown: readonly string[];
}

/** An object's fields; none for anything else. */
export function fieldsOf(value: unknown): Fields {
  return isRecord(value) ? value : {};
}

/** The fields whose values are text, as attributes. Each is cut short, since every point of a report repeats it. */
export function textFields(fields: Fields): StoredAttributes {
  const texts = Object.entries(fields).filter(([, value]) => value && typeof value === 'string');
  return Object.fromEntries(texts.map(([key, text]) => [key, (text as string).slice(0, MAX_LABEL_LENGTH)]));
}

/** All that a value holds, except under the `skipped` keys. Refuses too many. */
export function valuesIn(value: unknown, skipped: readonly string[], found: unknown[] = []): unknown[] {
  if (found.push(value) > MAX_VALUES) throw new Refusal(413, `a payload has more than ${MAX_VALUES} values`);
  if (typeof value !== 'object' || value === null) return found;
  for (const [key, each] of Object.entries(value)) if (!skipped.includes(key)) valuesIn(each, skipped, found);
  return found;
}

/** From a payload's `metaData`, a diagnostic's, or a report's `environment`. */
export function senderOf(meta: Fields): Sender {
  const { platform, number, buildNumber } = fieldsOf(meta.osVersion);
  const os = Object.values(
    textFields({ platform, number, build: typeof buildNumber === 'string' && `(${buildNumber})` }),
  );
  return {
    resource: textFields({
      'service.name': meta.bundleIdentifier,
      'service.version': meta.appVersion ?? meta.latestApplicationVersion ?? meta.applicationVersion,
      'app.build_id': meta.appBuildVersion ?? meta.applicationBuildVersion,
    }),
    device: textFields({
      'device.model.identifier': meta.deviceType,
      'device.region': meta.regionFormat,
      'os.description': os.join(' ') || meta.osVersion,
    }),
  };
}

const isAmount = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && value <= Number.MAX_SAFE_INTEGER;

/** A number, text in the device's language, or `{ value, unit }`. */
export function measure(given: unknown, custom: Custom): Measurement {
  try {
    if (isAmount(given)) return { value: given, unit: '' };
    const { value, unit } = fieldsOf(given);
    if (!isAmount(value)) return parseMeasurement(typeof given === 'string' ? given : '', custom);
    const symbol = fieldsOf(unit).symbol ?? unit;
    const known = typeof symbol === 'string' && symbol.length < 100 && unitNamed(symbol);
    if (!known) throw new Error('its unit is not known');
    return { value: Number((value * known[1]).toPrecision(15)), unit: known[0] };
  } catch (error) {
    throw new Error(`${quote(given)} was not read: ${messageOf(error)}`);
  }
}

/** Whether a value is a histogram, in either shape. */
export function isHistogram(value: unknown): value is Fields {
  return isRecord(value) && ['histogramValue', 'histogramNumBuckets', 'buckets'].some((key) => key in value);
}

/** Only the buckets are known: there is no sum, and their edges merely bound the extremes. */
function readHistogram(histogram: Fields, custom: Custom): [Summary, string] {
  const buckets = histogram.histogramValue ?? histogram.buckets ?? {};
  if (typeof buckets !== 'object') throw new Error('histogramValue must hold buckets');
  const summary = { count: 0, sum: 0, partialSum: true, ranges: [] as ValueRange[] };
  let [least, greatest] = [Infinity, -Infinity];
  let unit: string | undefined;
  for (const bucket of Object.values(buckets)) {
    const { count: amount, lowerBound, upperBound } = fieldsOf(bucket);
    const { bucketCount = amount, bucketStart = lowerBound, bucketEnd = upperBound } = fieldsOf(bucket);
    const { value: count, unit: countUnit } = measure(bucketCount, custom);
    const [low, high] = [measure(bucketStart, custom), measure(bucketEnd, custom)];
    unit ??= low.unit;
    if (countUnit || low.unit !== unit || high.unit !== unit || low.value > high.value) {
      throw new Error(`the bucket ${quote(bucket)} is malformed`);
    }
    if (count === 0) continue;
    summary.count += count;
    [least, greatest] = [Math.min(least, low.value), Math.max(greatest, high.value)];
    summary.ranges.push([low.value, high.value, count]);
  }
  return [{ ...summary, bounds: [least, greatest] }, unit ?? ''];
}

function readField({ value, target, sender, custom, attributes }: Field): Omit<MetricEntry, 'timestamp'> | undefined {
  const { name, kind, unit: wanted } = target;
  const single = isHistogram(value) ? undefined : measure(value, custom);
  const [summary, unit] = single
    ? [{ count: 1, sum: single.value, last: single.value }, single.unit]
    : readHistogram(value as Fields, custom);
  if (summary.count === 0) return undefined;
  if (wanted !== undefined && unit !== wanted) {
    const needed = { s: 'a unit of time', By: 'a unit of size' }[wanted] ?? 'no unit';
    throw new Error(`${quote(value)} was not read: it needs ${needed}`);
  }
  const [meter, { resource, device }] = [name.startsWith('metrickit.') ? 'metrickit' : VITALS_METER, sender];
  const metric = { name, type: 'double', ...(unit && { unit }), kind, meter, resolution: 'point', resource } as const;
  return { metric, value: summary, attributes: { ...device, ...attributes, ...target.attributes } };
}

/** Swift's encoder counts seconds from 2001 unless it is told to count seconds or milliseconds from 1970. */
function millisOf(stamp: number): number {
  return Math.round(stamp > 1e11 ? stamp : 1000 * (stamp > 1.5e9 ? stamp : stamp + SWIFT_EPOCH_SECONDS));
}

/** NaN for a time in another calendar, such as the Buddhist year 2569, which would be stored centuries off. */
function readStamp(stamp: unknown, now: number): number {
  const time = isAmount(stamp)
    ? millisOf(stamp)
    : readDate(typeof stamp === 'string' ? stamp.trim() : '', 'start', true);
  return time > 0 && time < now + 366 * DAY ? time : Number.NaN;
}

const placeOf = (path: readonly string[]): string => path.map((key) => key.slice(0, 100)).join('.');

/** A document whole, and a point for each of its fields. One that cannot be read is reported and left out. */
export function deliveryOf(
  document: Fields,
  { type, sender, fields, period, unknown }: Reading,
  now: number,
): Delivery {
  const [start, end] = [readStamp(period[0], now), readStamp(period[1], now)];
  const problems = unknown.map((key) => `${placeOf([key])} is of no known kind, and is only kept whole`);
  if (!end) problems.push(`${period[2]}: ${quote(period[1])} was not read, so the time of arrival is used`);
  else if (!start && period[0] !== undefined) problems.push(`the period's start, ${quote(period[0])}, was not read`);
  const timestamp = new Date(end || now);
  const whole = { name: 'payload', bucket: 'metrickit', type, resource: sender.resource, keepWhole: true };
  const entries: MetricEntry[] = [{ timestamp, metric: whole, value: document, attributes: sender.device }];
  for (const field of fields) {
    try {
      const entry = readField(field);
      if (!entry) continue;
      if (start < end && entry.metric.kind !== 'gauge' && !field.target.isEvent) (entry.value as Summary).start = start;
      entries.push({ ...entry, timestamp });
    } catch (error) {
      problems.push(`${placeOf(field.path)}: ${messageOf(error)}`);
    }
  }
  return entriesDelivery(`metrickit ${canonicalJson(document)}`, entries, problems);
}
