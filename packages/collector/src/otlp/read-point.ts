// The order of the keys made here goes into a batch's stored id, and so must never change.
import type { HrTime } from '@opentelemetry/api';
import { quote } from '../refusal.ts';
import { type Fields, isSet, item, list, message, number, numbers, text, time } from './fields.ts';
import type { Ledger } from './ledger.ts';
import { readAttributes } from './read-attributes.ts';

const NO_RECORDED_VALUE = 1;
/** Room for every finite number of either sign, at the scale that a store keeps. */
const MAX_BUCKETS = 140_000;
const MAX_ATTRIBUTES = 1024;
const LISTS = ['attributes', 'labels', 'exemplars', 'bucketCounts', 'explicitBounds', 'quantileValues'];
const NO_EXEMPLARS: readonly object[] = [];

/** A data point of the SDK, or the end of its series. */
export interface Point {
  readonly attributes: object;
  readonly startTime: HrTime;
  readonly endTime: HrTime;
  readonly ended?: true;
  readonly value?: number | object;
  readonly exemplars: readonly object[];
}

/** A point's value, or as text why it cannot be used. */
export type ValueReader = (point: Fields, ledger: Ledger) => number | object | string;

/** Whether a point only says that its series has ended. */
export function hasEnded(point: Fields): boolean {
  return ((number(point.flags, 'flags') ?? 0) & NO_RECORDED_VALUE) !== 0;
}

function numberOf(point: Fields): number | undefined {
  return number(point.asDouble, 'asDouble') ?? number(point.asInt, 'asInt');
}

function histogramFault(point: Fields, buckets: number, ledger: Ledger): string | undefined {
  ledger.count('buckets', buckets);
  if (buckets > MAX_BUCKETS) return `it has ${buckets} buckets, and the limit is ${MAX_BUCKETS}`;
  return !number(point.count, 'count') && number(point.sum, 'sum') ? 'it has a sum but no count' : undefined;
}

export const readNumber: ValueReader = (point) => numberOf(point) ?? 'it has no value';

export const readHistogram: ValueReader = (point, ledger) => {
  const counts = list(point.bucketCounts, 'bucketCounts');
  const bounds = list(point.explicitBounds, 'explicitBounds');
  ledger.count('bounds', bounds.length);
  const fault = histogramFault(point, Math.max(counts.length, bounds.length), ledger);
  if (fault) return fault;
  if (counts.length > 0 && counts.length !== bounds.length + 1) {
    return `it has ${counts.length} buckets for ${bounds.length} bounds`;
  }
  return {
    count: number(point.count, 'count') ?? 0,
    sum: number(point.sum, 'sum'),
    min: number(point.min, 'min'),
    max: number(point.max, 'max'),
    buckets: { boundaries: numbers(bounds, 'explicitBounds'), counts: numbers(counts, 'bucketCounts') },
  };
};

export const readExponential: ValueReader = (point, ledger) => {
  const positive = message(point.positive, 'positive');
  const negative = message(point.negative, 'negative');
  const above = list(positive.bucketCounts, 'bucketCounts');
  const below = list(negative.bucketCounts, 'bucketCounts');
  return (
    histogramFault(point, above.length + below.length, ledger) ?? {
      count: number(point.count, 'count') ?? 0,
      sum: number(point.sum, 'sum'),
      min: number(point.min, 'min'),
      max: number(point.max, 'max'),
      scale: number(point.scale, 'scale') ?? 0,
      zeroCount: number(point.zeroCount, 'zeroCount') ?? 0,
      positive: { offset: number(positive.offset, 'offset') ?? 0, bucketCounts: numbers(above, 'bucketCounts') },
      negative: { offset: number(negative.offset, 'offset') ?? 0, bucketCounts: numbers(below, 'bucketCounts') },
    }
  );
};

/** OTLP writes an id in hex, but protobuf's JSON printers write base64, which at these lengths is always padded. */
function idOf(value: unknown, name: string): string | undefined {
  const id = text(value, name);
  return (id.endsWith('=') ? Buffer.from(id, 'base64').toString('hex') : id.toLowerCase()) || undefined;
}

function readExemplars(given: unknown, ledger: Ledger): readonly object[] {
  const all = list(given, 'exemplars');
  if (all.length === 0) return NO_EXEMPLARS;
  ledger.count('exemplars', all.length);
  return all.map((each) => {
    const exemplar = item(each, 'exemplars');
    return {
      timestamp: time(exemplar.timeUnixNano, 'timeUnixNano'),
      value: numberOf(exemplar),
      traceId: idOf(exemplar.traceId, 'traceId'),
      spanId: idOf(exemplar.spanId, 'spanId'),
      filteredAttributes: readAttributes(exemplar.filteredAttributes, ledger),
    };
  });
}

/** Names an unknown list in a point that has nothing in the list `name`. */
export function noteStrayList(point: Fields, name: string, metric: string, ledger: Ledger): void {
  if (list(point[name], name).length > 0) return;
  for (const key in point) {
    const value = point[key];
    if (!Array.isArray(value) || value.length === 0 || LISTS.includes(key)) continue;
    ledger.reject(0, `a point of ${quote(metric)} has no ${name}, but the unknown ${quote(key)}`);
    return;
  }
}

/** A point as the SDK has it; undefined when it is left out, which `ledger` is told. */
export function readPoint(point: Fields, metric: string, read: ValueReader, ledger: Ledger): Point | undefined {
  const ended = hasEnded(point);
  const endTime = time(point.timeUnixNano, 'timeUnixNano');
  const pairs = list(point.attributes, 'attributes').length;
  let value: ReturnType<ValueReader> | undefined;
  if (endTime[0] === 0 && endTime[1] === 0) value = 'it has no timeUnixNano';
  else if (pairs > MAX_ATTRIBUTES) value = `it has ${pairs} attributes, and the limit is ${MAX_ATTRIBUTES}`;
  else if (!ended) value = read(point, ledger);
  if (typeof value === 'string') return void ledger.reject(1, `a point of ${quote(metric)} was dropped: ${value}`);
  if (pairs === 0) noteStrayList(point, 'attributes', metric, ledger);
  else if (read === readHistogram) noteStrayList(point, 'bucketCounts', metric, ledger);
  const attributes = readAttributes(point.attributes, ledger);
  const startTime = time(point.startTimeUnixNano, 'startTimeUnixNano');
  const exemplars = readExemplars(point.exemplars, ledger);
  return ended
    ? { attributes, startTime, endTime, ended, exemplars }
    : { attributes, startTime, endTime, value, exemplars };
}

/** Whether a point leaves its metric one of whole numbers. */
export function isInteger(point: Fields): boolean {
  return isSet(point.asInt) || (hasEnded(point) && !isSet(point.asDouble));
}
