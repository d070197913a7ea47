// What is known of one metric.

import type { JsonValue, StoredAttributes } from '@meterkit/model';
import { canonicalJson, entryOf } from '@meterkit/model';
import type { MetricListing } from '@meterkit/query';
import { areConvertible, catalogueOf, filterFor, readSeries, withFields } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { type Description, OVERFLOW, type Releases, SERVICE, type Shape, VERSION_KEYS } from '../protocol.ts';
import { type Question, rangeOf } from './question.ts';

const MAX_ATTRIBUTES = 100;
const MAX_SERVICES = 100;
const MAX_VERSIONS = 1000;
const MAX_UNITS = 8;

/** How a metric's numbers are to be shown. */
export function shapeOf({ type, kind }: MetricListing): Shape {
  if (type === 'snapshot') return 'snapshot';
  if (type === 'string' || (type === 'bool' && kind === 'counter')) return 'shares';
  if (!['double', 'int', 'bool'].includes(type)) return 'object';
  return kind === 'upDownCounter' ? 'level' : kind;
}

/** Collects the versions of each service. All are kept as their JSON. */
class Services {
  private readonly versions: Map<string, Map<string, Set<string>>> = new Map();

  add(attributes: StoredAttributes): void {
    for (const key of VERSION_KEYS) {
      if (attributes[key] === undefined) continue;
      const service = canonicalJson(attributes[SERVICE] ?? null);
      if (this.versions.size >= MAX_SERVICES && !this.versions.has(service)) return;
      const byKey = entryOf(this.versions, service, () => new Map<string, Set<string>>());
      const versions = entryOf(byKey, key, () => new Set<string>());
      if (versions.size < MAX_VERSIONS) versions.add(canonicalJson(attributes[key]));
    }
  }

  /** By service, each under the best key that has something to compare. */
  get releases(): Releases[] {
    const parse = (text: string): JsonValue => JSON.parse(text);
    return [...this.versions]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([service, byKey]) => {
        const present = VERSION_KEYS.filter((key) => byKey.has(key));
        const key = present.find((each) => (byKey.get(each)?.size ?? 0) > 1) ?? (present[0] as string);
        return { service: parse(service), key, versions: [...(byKey.get(key) ?? [])].sort().map(parse) };
      });
  }
}

/** One metric, or a number within an object, and its attributes; null when it has nothing in the period. */
export async function answerDescribe(
  store: MetricStore,
  question: Question,
  signal: AbortSignal,
): Promise<Description | null> {
  const { metric, where } = question;
  const range = rangeOf(question);
  const listing = withFields(await catalogueOf(store, { ...filterFor(metric, range), signal })).get(metric);
  if (!listing) return null;
  const services = new Services();
  const units = listing.unit ? [listing.unit] : [];
  const values = await readSeries(store, { metric, where, ...range, signal }, (attributes, unit) => {
    services.add(attributes);
    if (unit && units.length < MAX_UNITS && !units.some((each) => areConvertible(each, unit))) units.push(unit);
  });
  const all = values.toRecord();
  if (Object.keys(where).length > 0 && Object.keys(all).length === 0) return null;
  // A typed boolean or string that came through its instrument is a counter with a `value` attribute.
  const isShares = listing.kind === 'counter' && Object.hasOwn(all, 'value') && listing.meter;
  return {
    ...listing,
    unit: units[0],
    shape: isShares ? 'shares' : shapeOf(listing),
    attributes: Object.fromEntries(Object.entries(all).slice(0, MAX_ATTRIBUTES)),
    overflowed: Object.hasOwn(all, OVERFLOW),
    units,
    releases: services.releases,
  };
}
