// Attribute values and versions as text.
import type { JsonValue, StoredAttributes } from '@meterkit/model';
import type { Filters } from '../protocol.ts';

/** An attribute's value; absence and empty text get a name. */
export function valueLabel(value: JsonValue | undefined): string {
  if (value === undefined || value === null) return '(none)';
  return typeof value === 'string' ? value || '(empty)' : JSON.stringify(value);
}

const SIGNS: ReadonlyMap<string, string> = new Map(
  Object.entries({ gt: '>', gte: '≥', lt: '<', lte: '≤', not: '≠', matches: 'matches' }),
);

/** A filter in words, such as "region = eu or us" and "status ≥ 500". */
export function filterLabel(key: string, values: readonly JsonValue[]): string {
  const texts = values.map((value, at) => {
    const tests = typeof value === 'object' && value !== null ? Object.entries(value) : [];
    if (tests.length === 0 || !tests.every(([name]) => SIGNS.has(name)))
      return `${at > 0 ? '' : '= '}${valueLabel(value)}`;
    return tests.map(([name, operand]) => `${SIGNS.get(name)} ${valueLabel(operand)}`).join(' and ');
  });
  return `${key} ${texts.join(' or ')}`;
}

/** A group's value of one attribute, or null. */
export function valueIn(attributes: StoredAttributes, key: string): JsonValue {
  return Object.hasOwn(attributes, key) ? (attributes[key] as JsonValue) : null;
}

/** The name of a group. */
export function groupLabel(attributes: StoredAttributes, by: readonly string[]): string {
  return by.map((key) => valueLabel(valueIn(attributes, key))).join(' · ');
}

/** Attribute keys in the order of a menu: the metric's own, those of the resource, and last what never varies. */
export function choosableKeys(attributes: Filters): string[] {
  const rank = (key: string): number =>
    (/^(otel|telemetry|service|deployment|process|host|os)\./.test(key) ? 1 : 0) +
    (attributes[key]?.length === 1 ? 2 : 0);
  return Object.keys(attributes).sort((a, b) => rank(a) - rank(b));
}

/** Orders text with numbers in it, so that 1.10 follows 1.9, and 2.0.0 follows 2.0.0-rc.1. */
export function compareVersions(a: string, b: string): number {
  if (a.startsWith(`${b}-`)) return -1;
  if (b.startsWith(`${a}-`)) return 1;
  return a.localeCompare(b, 'en', { numeric: true });
}
