import { canonicalJson, entryOf } from '@meterkit/model';
import { type Exposed, isTotal, type Labels, type Row, type Snapshot } from './registry.ts';

/** The samples of one label set of a histogram or summary. */
interface Lines {
  readonly labels: Labels;
  count: number;
  sum: number;
  /** By `le` or `quantile`. */
  readonly parts: Map<number, number>;
}

function bucketCounts({ parts, count }: Lines, bounds: readonly number[]): number[] {
  let below = 0;
  return [...bounds, Infinity].map((bound) => {
    const own = (bound === Infinity ? count : (parts.get(bound) ?? below)) - below;
    below += own;
    return own;
  });
}

/** Reads what `get()` gave, for a metric that is none of the client's own, such as those of an aggregated registry. */
export function readExposed({ name, help, type, values = [] }: Exposed): Snapshot {
  if (type === 'counter' || !isTotal({ type })) {
    return {
      name,
      help,
      type,
      bounds: [],
      rows: values.map(({ labels, value }) => ({ labels: labels ?? {}, figures: [Number(value)] })),
    };
  }
  const isHistogram = type === 'histogram';
  const sets = new Map<string, Lines>();
  for (const { metricName, labels: all, value } of values) {
    const { [isHistogram ? 'le' : 'quantile']: part, ...labels } = all ?? {};
    const lines = entryOf(sets, canonicalJson(labels), () => ({ labels, count: 0, sum: 0, parts: new Map() }));
    if (metricName === `${name}_count`) lines.count = value;
    else if (metricName === `${name}_sum`) lines.sum = value;
    else lines.parts.set(Number(part), value);
  }
  const given = isHistogram ? [...sets.values()].flatMap(({ parts }) => [...parts.keys()]) : [];
  const bounds = [...new Set(given)].filter(Number.isFinite).sort((a, b) => a - b);
  const rows = Array.from(sets.values(), (lines): Row => {
    const { labels, count, sum, parts } = lines;
    if (isHistogram) return { labels, figures: [count, sum, ...bucketCounts(lines, bounds)] };
    const quantiles: Row['quantiles'] = [...parts].map(([share, value]) => [`${share}`, count > 0 ? value : undefined]);
    return { labels, figures: [count, sum], quantiles };
  });
  return { name, help, type, bounds, rows };
}
