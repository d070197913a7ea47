// Groups and versions as text.
import type { JsonValue, StoredAttributes } from '@meterkit/model';
import { valueLabel } from '../format.ts';
import type { Filters } from '../protocol.ts';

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
