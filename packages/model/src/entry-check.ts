import { MAX_TIME, type MetricEntry } from './entry.ts';
import { isRecord } from './json.ts';

const KINDS: readonly unknown[] = [undefined, 'counter', 'upDownCounter', 'gauge', 'histogram'];
const RESOLUTIONS: readonly unknown[] = [undefined, 'point', 'minute', 'hour', 'day'];

function isText(value: unknown): boolean {
  return value === undefined || typeof value === 'string';
}

function isNumber(value: unknown): boolean {
  return value === undefined || Number.isFinite(value);
}

function isTime(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value) <= MAX_TIME;
}

function isBuckets(value: unknown): boolean {
  if (value === undefined) return true;
  if (!isRecord(value)) return false;
  for (const index in value)
    if (!/^(0|-?[1-9]\d{0,4})$/.test(index) || Math.abs(+index) > 35_000 || !Number.isFinite(value[index]))
      return false;
  return true;
}

function isListOf(value: unknown, check: (item: unknown) => boolean): boolean {
  return value === undefined || (Array.isArray(value) && value.every(check));
}

function isLife(life: unknown): boolean {
  return isRecord(life) && isNumber(life.interval) && isTime(life.previous ?? 0) && isTime(life.end ?? 0);
}

function isLevel(level: unknown): boolean {
  if (!Array.isArray(level)) return false;
  return typeof level[0] === 'string' && Number.isFinite(level[1]) && isTime(level[2]) && isLife(level[3] ?? {});
}

function isNumbers(value: unknown, length: number): boolean {
  if (!Array.isArray(value) || value.length !== length) return false;
  for (let at = 0; at < length; at++) if (!Number.isFinite(value[at])) return false;
  return true;
}

function isRange(value: unknown): boolean {
  return isNumbers(value, 3);
}

function isSummary(value: unknown): boolean {
  return (
    isRecord(value) &&
    Number.isFinite(value.count) &&
    Number.isFinite(value.sum) &&
    isNumber(value.min) &&
    isNumber(value.max) &&
    isNumber(value.last) &&
    isNumber(value.zero) &&
    isTime(value.start ?? 0) &&
    isTime(value.lastTime ?? 0) &&
    isBuckets(value.positive) &&
    isBuckets(value.negative) &&
    isListOf(value.ranges, isRange) &&
    (value.bounds === undefined || isNumbers(value.bounds, 2)) &&
    isLife(value) &&
    isText(value.run) &&
    isListOf(value.levels, isLevel) &&
    isListOf(value.exemplars, (each) => isRecord(each) && Number.isFinite(each.value) && isTime(each.time))
  );
}

function isMetric(metric: unknown): boolean {
  return (
    isRecord(metric) &&
    typeof metric.name === 'string' &&
    typeof metric.type === 'string' &&
    isText(metric.bucket) &&
    isText(metric.unit) &&
    isText(metric.description) &&
    isText(metric.meter) &&
    isText(metric.origin) &&
    typeof (metric.keepWhole ?? false) === 'boolean' &&
    KINDS.includes(metric.kind) &&
    RESOLUTIONS.includes(metric.resolution) &&
    (metric.resource === undefined || isRecord(metric.resource))
  );
}

/** What is wrong with an entry from outside, if anything. */
export function faultOf({ timestamp, metric, value, attributes }: MetricEntry): string | undefined {
  if (!isTime(timestamp?.getTime?.())) return 'its timestamp is not a valid date';
  if (!isMetric(metric)) return 'its metric is malformed, or lacks a name or type';
  if (!isRecord(attributes)) return 'its attributes are not an object';
  if (metric.resolution) return isSummary(value) ? undefined : 'its summary is malformed';
  const storable =
    typeof value === 'number' ? Number.isFinite(value) : ['string', 'boolean', 'object'].includes(typeof value);
  return storable ? undefined : 'its value is not JSON';
}

/** Throws when one of the entries could not be read back. */
export function checkEntries(entries: readonly MetricEntry[]): void {
  for (const [index, entry] of entries.entries()) {
    const fault = faultOf(entry);
    if (fault) throw Object.assign(new TypeError(`entry ${index} cannot be stored: ${fault}`), { retryable: false });
  }
}
