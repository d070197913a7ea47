import { listMetrics, type MetricListing, withFields } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { distance } from 'fastest-levenshtein';

export const ON_ITS_WAY =
  'if an application has just started, its data is on its way: the first export comes after 10 s';

/** For a store that is there and empty. */
export const NO_DATA_YET: string = `The store has no metrics yet; ${ON_ITS_WAY}.`;

/** The words " Did you mean …?" with up to three of the names that are near `wanted` or contain it, or nothing. */
export function suggestion(wanted: string, names: readonly string[]): string {
  const plain = (name: string): string => name.slice(0, 255).toLowerCase().replace(/[_-]/g, '.');
  const target = plain(wanted);
  const scored = names.map((name) => {
    const words = plain(name).split('.');
    // People leave out the bucket, so each ending of a name is a candidate too.
    const endings = words.map((_, index) => distance(target, words.slice(index).join('.')) + (index && 0.5));
    return { name, score: Math.min(...endings, plain(name).includes(target) ? 2 : Infinity) };
  });
  const near = scored.filter(({ score }) => score <= Math.max(2, target.length / 4)).sort((a, b) => a.score - b.score);
  const best = near.filter(({ score }) => score <= (near[0]?.score ?? 0) + 1).slice(0, 3);
  return best.length > 0 ? ` Did you mean ${best.map(({ name }) => `"${name}"`).join(' or ')}?` : '';
}

/** The metrics of a store by name; with `fields`, also each number in an object, under the name that `query` takes. */
export async function metricsByName(store: MetricStore, fields: boolean): Promise<Map<string, MetricListing>> {
  const metrics = await listMetrics(store);
  return fields ? withFields(metrics) : new Map(metrics.map((metric) => [metric.name, metric]));
}

/** Says that there is no such metric, and what may have been meant. */
export function unknownMetric(name: string, metrics: ReadonlyMap<string, MetricListing>): string {
  if (metrics.size === 0) return `the store has no metric "${name}". ${NO_DATA_YET}`;
  const hint = suggestion(name, [...metrics.keys()]) || ' "meterkit list" shows what there is.';
  return `the store has no metric "${name}".${hint}`;
}

/** Throws unless the store has each of the metrics. */
export async function checkMetrics(store: MetricStore, names: readonly string[] | undefined): Promise<void> {
  if (!names) return;
  const metrics = await metricsByName(store, false);
  for (const name of names) if (!metrics.has(name)) throw new Error(unknownMetric(name, metrics));
}
