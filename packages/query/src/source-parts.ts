import type { MetricInfo } from '@meterkit/model';
import { canonicalJson, fullName, isLevel, perObject } from '@meterkit/model';
import { narrowed } from './catalogue.ts';
import { sourceSieve } from './filters/sieve.ts';
import { cellAmong } from './rows/grid.ts';
import { planOf } from './rows/plan.ts';
import { Reading } from './rows/reading.ts';
import { type EntrySource, type Part, shortcutsOf } from './source.ts';

/** What `partsOfSources` reads. */
export interface Stretch {
  /** Entries whose extent touches this range. */
  readonly range: readonly [from: number, until: number];
  /** No part is merged across one of these moments. */
  readonly edges: readonly number[];
  readonly signal: AbortSignal | undefined;
}

/** The parts of some stored metrics, each with its resource, from one read. They have no distribution. */
export async function* partsOfSources(
  store: EntrySource,
  sources: readonly MetricInfo[],
  { range, edges, signal }: Stretch,
): AsyncIterable<readonly Part[]> {
  if (sources.length === 0) return;
  const keys = new Set(sources.map(canonicalJson));
  const isWanted = perObject((metric: MetricInfo) => keys.has(canonicalJson(metric)));
  const metrics = [...new Set(sources.map(fullName))];
  const source = narrowed(store, metrics);
  const plan = { ...planOf({}), from: range[0], sieve: sourceSieve(isWanted) };
  const batches = (await Reading.open(source, await shortcutsOf(source), plan)).parts({
    metrics,
    rangeOf: () => range,
    poolOf: (metric, attributes) => (isWanted(metric) ? canonicalJson(isLevel(metric) && attributes) : undefined),
    isOnePool: () => false,
    cellOf: (moment) => cellAmong(edges, moment),
    distribution: false,
    maxValues: 0,
  });
  for await (const parts of batches) {
    yield parts.filter(({ metric }) => isWanted(metric));
    signal?.throwIfAborted();
  }
}
