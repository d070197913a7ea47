// An entry from a clock that was far ahead must not make its process look as if it still reported.
import { boundsOf, extentOf } from '@meterkit/model';
import { Lifetimes, lifetimesOf } from './lifetimes.ts';
import { MAX_AHEAD_MILLIS } from './rows/plan.ts';
import type { EntrySource, Lifetime } from './source.ts';
import { partsOfSources } from './source-parts.ts';

/** As `lifetimesOf`, without what ends far in the future. Only a lifetime that has entries of both sorts costs a read. */
export async function pastLifetimesOf(
  store: EntrySource,
  options: Parameters<typeof lifetimesOf>[1],
): Promise<Lifetime[]> {
  const all = await lifetimesOf(store, options);
  const horizon = Date.now() + MAX_AHEAD_MILLIS;
  const sound = all.filter(({ last }) => last < horizon);
  const mixed = all.filter(({ first, last }) => first < horizon && last >= horizon).map(({ metric }) => metric);
  const [from] = boundsOf(options);
  const found = new Lifetimes();
  const stretch = { range: [from, horizon], edges: [horizon], signal: options.signal } as const;
  for await (const parts of partsOfSources(store, mixed, stretch)) {
    for (const { metric, summary, time } of parts) {
      const extent = extentOf(summary, time);
      if (extent[1] <= horizon) found.add(metric, extent);
    }
  }
  return sound.concat(found.all);
}
