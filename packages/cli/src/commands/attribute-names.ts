// What people type for an attribute, against what the store has.

import { labelsOf, type MetricEntry } from '@meterkit/model';
import { listAttributes, namesFor, readVia } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { note, warn } from '../terminal/output.ts';
import { textOf } from '../terminal/text.ts';
import { suggestion } from './suggest.ts';

/** Each stands for the first of its attributes that the data has, unless the data has the short name itself. */
const SHORT_NAMES: ReadonlyMap<string, readonly string[]> = new Map([
  ['service', ['service.name']],
  ['version', ['service.version']],
  ['route', ['http.route']],
  ['method', ['http.request.method', 'http.method']],
  ['status', ['http.response.status_code', 'http.status_code', 'status_code']],
]);

/** Of attributes and resources alike. */
function keysIn(entries: readonly MetricEntry[]): string[] {
  return entries.flatMap((entry) => Object.keys({ ...entry.metric.resource, ...labelsOf(entry) }));
}

async function keysOf(store: MetricStore, names: readonly string[] | undefined): Promise<Set<string>> {
  const filter = { metrics: names?.flatMap(namesFor) };
  const keys = new Set<string>();
  for await (const batch of readVia(store, filter, (shortcuts) => shortcuts.representatives?.(filter))) {
    for (const key of keysIn(batch)) keys.add(key);
  }
  return keys;
}

/**
 * Makes the function that gives the attribute which one of `typed` means in some metrics, or in all. Where the store
 * did not tell, the first `fresh` entries that do settle it.
 */
export async function renamer(
  store: MetricStore,
  metrics: readonly string[] | undefined,
  typed: readonly string[],
): Promise<(key: string, fresh?: readonly MetricEntry[]) => string> {
  const known = typed.some((key) => SHORT_NAMES.has(key)) ? await keysOf(store, metrics) : new Set();
  return (key, fresh = []) => {
    const names = [key, ...(SHORT_NAMES.get(key) ?? [])];
    const meant = (): string | undefined => names.find((each) => known.has(each));
    if (names.length > 1 && !meant()) for (const each of keysIn(fresh)) if (names.includes(each)) known.add(each);
    return meant() ?? key;
  };
}

function someOf(names: readonly string[]): string {
  return `${names.slice(0, 10).join(', ')}${names.length > 10 ? ' and more' : ''}`;
}

/**
 * A misspelt attribute is no error to a query: it matches nothing or everything, or makes one group of all. So this
 * warns of those `keys` that a metric never had. With `showValues` it tells the values of the others.
 */
export async function warnOfAttributes(
  store: MetricStore,
  metric: string,
  keys: readonly string[],
  showValues = false,
): Promise<void> {
  if (keys.length === 0) return;
  const values = await listAttributes(store, { metric });
  const known = Object.keys(values);
  const offer = known.length > 0 ? ` It has ${someOf(known)}.` : '';
  for (const key of new Set(keys)) {
    if (!known.includes(key)) warn(`${metric} has no attribute "${key}".${suggestion(key, known) || offer}`);
    else if (showValues) note(`Values of ${key}: ${someOf((values[key] ?? []).map(textOf))}.`);
  }
}
