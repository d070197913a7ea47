// A store counts a value that is no number as 1, so one that another program wrote as text must not reach it as such.
import { quote } from '@meterkit/collector';
import type { JsonValue, MetricEntry } from '@meterkit/model';

const TYPES: ReadonlyMap<string, string> = new Map([
  ['double', 'number'],
  ['int', 'number'],
  ['bool', 'boolean'],
  ['string', 'string'],
]);

function convert(value: unknown, type: string): JsonValue | undefined {
  if (typeof value === 'object') return undefined;
  const text = String(value).trim();
  if (type === 'string') return text;
  if (type === 'boolean') return /^(true|false|1|0)$/i.test(text) ? /^[t1]/i.test(text) : undefined;
  return /^[-+.\de]+$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** An entry with its value in the type that its metric declares; or why it cannot be. */
export function inDeclaredType(entry: MetricEntry): MetricEntry | string {
  const { metric, value: given } = entry;
  const type = metric.resolution ? undefined : TYPES.get(metric.type);
  if (type === undefined || typeof given === type) return entry;
  const value = convert(given, type);
  if (value !== undefined) return { ...entry, value };
  return `the value of ${quote(metric.name)} must be a ${type}, not ${quote(given)}`;
}
