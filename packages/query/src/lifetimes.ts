import { createPacer } from '@meterkit/base';
import type { MetricEntry, MetricInfo } from '@meterkit/model';
import { canonicalJson, entryOf, extentOf, perObject, summaryOf } from '@meterkit/model';
import { sameValue } from '@meterkit/sdk';
import type { EntrySource, Focus, Lifetime } from './source.ts';
import { shortcutsOf } from './source.ts';

type Growing = { -readonly [Field in keyof Lifetime]: Lifetime[Field] };

/** The lifetimes of the entries that it is shown. */
export class Lifetimes {
  private readonly byMetric: Map<string, Growing> = new Map();
  private readonly keyOf: (metric: MetricInfo) => string = perObject(canonicalJson);
  /** A file gives each entry a metric of its own. A key for each would take half of a query's time. */
  private readonly latestByName: Map<string, Growing> = new Map();

  /** Gives the one object that stands for all metrics equal to this one. */
  add(metric: MetricInfo, [start, end]: readonly [number, number]): MetricInfo {
    let lifetime = this.latestByName.get(metric.name);
    if (!lifetime || (lifetime.metric !== metric && !sameValue(lifetime.metric, metric))) {
      lifetime = entryOf(this.byMetric, this.keyOf(metric), () => ({ metric, first: start, last: end }));
      this.latestByName.set(metric.name, lifetime);
    }
    lifetime.first = Math.min(lifetime.first, start);
    lifetime.last = Math.max(lifetime.last, end);
    return lifetime.metric;
  }

  get all(): Lifetime[] {
    return [...this.byMetric.values()];
  }
}

const extentOfEntry = (entry: MetricEntry): [number, number] => extentOf(summaryOf(entry), +entry.timestamp);

/** Of some metrics or of all. A back end with no shortcut is scanned, and only from `from` on. */
export async function lifetimesOf(
  store: EntrySource,
  { metrics, from, focus, signal }: { metrics?: readonly string[]; from?: Date; focus?: Focus; signal?: AbortSignal },
): Promise<Lifetime[]> {
  const told = await (await shortcutsOf(store)).lifetimes?.(metrics, focus);
  if (told) return told;
  const lifetimes = new Lifetimes();
  const pace = createPacer();
  for await (const batch of store.scan({ from, metrics })) {
    for (const [index, entry] of batch.entries()) {
      lifetimes.add(entry.metric, extentOfEntry(entry));
      if (index % 500 === 499) await pace();
    }
    await pace();
    signal?.throwIfAborted();
  }
  return lifetimes.all;
}
