import { pause } from '@meterkit/base';
import type { MetricEntry, MetricInfo, ScanFilter } from '@meterkit/model';
import { canonicalJson, entryOf, isNote, labelsOf, matcher, perObject, sortByTime, spanOf } from '@meterkit/model';
import { type Where, whereMatcher } from './filters/where.ts';
import type { EntrySource, Shortcuts } from './source.ts';
import { readVia, shortcutsOf } from './source.ts';

/** Which entries `latestEntries` is after. */
export interface LatestOptions extends ScanFilter {
  /** Short for `metrics` with one name. */
  readonly metric?: string;
  /** Default: 20. */
  readonly limit?: number;
  readonly where?: Where;
}

function isMeasurement(entry: MetricEntry): boolean {
  return !spanOf(entry.metric) && !isNote(entry);
}

const shelfOf: (metric: MetricInfo) => string = /* @__PURE__ */ perObject((metric: MetricInfo) =>
  canonicalJson({ ...metric, resource: undefined }),
);

/** A back end counts notes among a metric's latest entries, so it is asked for more while they may hide any. */
async function latestPastNotes(
  latest: NonNullable<Shortcuts['latest']>,
  filter: ScanFilter,
  limit: number,
): Promise<MetricEntry[]> {
  for (let asked = limit; ; asked *= 8) {
    const entries = await latest(filter, asked);
    const oldestWanted = entries.filter(isMeasurement).at(-limit)?.timestamp ?? -Infinity;
    const shelves = new Map<string, MetricEntry[]>();
    for (const entry of entries) entryOf(shelves, shelfOf(entry.metric), () => []).push(entry);
    const mayHide = (shelf: MetricEntry[]): boolean =>
      shelf.length >= asked && shelf.some(isNote) && +(shelf[0] as MetricEntry).timestamp > +oldestWanted;
    if (![...shelves.values()].some(mayHide)) return entries;
  }
}

/** The latest samples and points (no rollups or notes), newest first. */
export async function latestEntries(store: EntrySource, options: LatestOptions): Promise<MetricEntry[]> {
  const { metric, metrics = metric === undefined ? undefined : [metric], limit = 20, where, from, until } = options;
  if (limit === 0) return [];
  const filter = { from, until, metrics };
  const matches = whereMatcher(where);
  const unfiltered = matches.keys.length === 0;
  let found: MetricEntry[] = [];
  const shortcut = ({ latest }: Shortcuts) =>
    unfiltered && latest ? latestPastNotes(latest, filter, limit) : undefined;
  for await (const batch of readVia(store, filter, shortcut)) {
    const fresh = batch.filter((entry) => isMeasurement(entry) && matches(entry.metric, labelsOf(entry)));
    found = sortByTime(found.concat(fresh)).slice(-limit);
  }
  matches.verify();
  return found.reverse();
}

/**
 * Resolves once it has noted where the store ends, to the batches of samples and points that any process adds from
 * then on. They end when `signal` aborts. Default interval: 250 ms.
 */
export async function tail(
  store: EntrySource,
  { signal, intervalMillis = 250, ...filter }: ScanFilter & { signal?: AbortSignal; intervalMillis?: number } = {},
): Promise<AsyncIterable<MetricEntry[]>> {
  const readOn = await (await shortcutsOf(store)).follow?.();
  if (!readOn) throw new TypeError('only a file or a database can be followed');
  const matches = matcher(filter);
  return (async function* () {
    while (!signal?.aborted) {
      for await (const batch of readOn()) {
        const fresh = batch.filter((entry) => isMeasurement(entry) && matches(entry));
        if (fresh.length > 0) yield fresh;
      }
      if (!signal?.aborted) await pause(intervalMillis);
    }
  })();
}
