// An entry from a clock that was far ahead must not make its process look as if it still reported.
import { canonicalJson, extentOf, fullName, type MetricInfo, perObject } from '@meterkit/model';
import { narrowed } from './catalogue.ts';
import { Lifetimes, lifetimesOf } from './lifetimes.ts';
import { MAX_AHEAD_MILLIS, planOf } from './rows/plan.ts';
import { Reading } from './rows/reading.ts';
import { type EntrySource, type Lifetime, shortcutsOf } from './source.ts';

/** As `lifetimesOf`, without what ends far in the future. Only a lifetime that has entries of both sorts costs a read. */
export async function pastLifetimesOf(
  store: EntrySource,
  options: Parameters<typeof lifetimesOf>[1],
): Promise<Lifetime[]> {
  const all = await lifetimesOf(store, options);
  const horizon = Date.now() + MAX_AHEAD_MILLIS;
  const sound = all.filter(({ last }) => last < horizon);
  const mixed = all.filter(({ first, last }) => first < horizon && last >= horizon).map(({ metric }) => metric);
  if (mixed.length === 0) return sound;

  const keys = new Set(mixed.map(canonicalJson));
  const isMixed = perObject((metric: MetricInfo) => keys.has(canonicalJson(metric)));
  const metrics = [...new Set(mixed.map(fullName))];
  const [source, plan] = [narrowed(store, metrics), planOf({ from: options.from })];
  const batches = (await Reading.open(source, await shortcutsOf(source), plan)).parts({
    metrics,
    rangeOf: () => [plan.from, horizon],
    poolOf: (metric, attributes) => (isMixed(metric) ? canonicalJson(attributes) : undefined),
    isOnePool: () => false,
    cellOf: (moment) => (moment < horizon ? [-Infinity, horizon] : [horizon, Infinity]),
    distribution: false,
    maxValues: 0,
  });
  const found = new Lifetimes();
  for await (const parts of batches) {
    for (const { metric, summary, time } of parts) {
      const extent = extentOf(summary, time);
      if (isMixed(metric) && extent[1] <= horizon) found.add(metric, extent);
    }
    options.signal?.throwIfAborted();
  }
  return sound.concat(found.all);
}
