// Reads the client's own classes through their fields. `get()` gives a promise, which never settles once the process
// is exiting, and copies, which cannot show that a series was reset and has since passed its old value.
import type { Figures, Labels, PromExemplar, PromMetric, Row, Snapshot } from './registry.ts';

interface Digest {
  size(): number;
  compress(): void;
  percentile(share: number): number | undefined;
}

/** A series, with the fields of its metric's type. `@prometheus-io/client` has those of a summary in `value`. */
interface Entry {
  labels: Labels;
  value: number | Entry;
  count: number;
  sum: number;
  bucketValues: Record<number, number>;
  td: Digest;
  exemplar?: PromExemplar;
  bucketExemplars?: Record<number, PromExemplar | null>;
}

interface Fields extends PromMetric {
  /** `prom-client` has the first, and its successors the second. */
  hashMap?: Record<string, Entry>;
  store?: { values?(): Iterable<Entry> };
  upperBounds?: number[];
  percentiles?: number[];
}

/** What holds a metric's series, which `reset()` replaces. Undefined if only `get()` knows them. */
export function containerOf(metric: PromMetric): object | undefined {
  const { hashMap, store, type, upperBounds, percentiles } = metric as Fields;
  const isKnown = type === 'histogram' ? upperBounds : type === 'summary' ? percentiles : type;
  let owner: object | null = metric;
  while (owner && !Object.hasOwn(owner, 'get')) owner = Object.getPrototypeOf(owner);
  // A subclass with a `get()` of its own may show other figures than it holds.
  if (!isKnown || !owner || !Object.hasOwn(owner, 'remove')) return undefined;
  return hashMap ?? (store?.values && store);
}

/** A value goes to the first bound that holds it, so one that is no higher than an earlier one stays empty. */
function risingBounds(given: readonly number[]): number[] {
  const bounds: number[] = [];
  for (const bound of given.map(Number))
    if (Number.isFinite(bound) && bound > (bounds.at(-1) ?? -Infinity)) bounds.push(bound);
  return bounds;
}

function quantilesOf({ td }: Entry, percentiles: readonly number[]): Row['quantiles'] {
  td.compress();
  return percentiles.map((share) => [String(share), td.size() > 0 ? td.percentile(share) : undefined]);
}

const unwrap = (entry: Entry): Entry => (typeof entry.value === 'object' ? entry.value : entry);

/** A metric as it stands, without its `collect()`. It must have a container. */
export function readLive(metric: PromMetric): Snapshot {
  const { name, help, type, hashMap, store, upperBounds = [], percentiles = [] } = metric as Fields;
  const bounds = risingBounds(upperBounds);
  const figuresOf = (entry: Entry): Figures => {
    if (type !== 'summary' && type !== 'histogram') return [entry.value as number];
    const { count, sum, bucketValues } = unwrap(entry);
    if (type === 'summary') return [count, sum];
    const counts = bounds.map((bound) => bucketValues[bound] as number);
    return [count, sum, ...counts, counts.reduce((left, each) => left - each, count)];
  };
  const rows = Array.from(hashMap ? Object.values(hashMap) : (store?.values?.() ?? []), (entry): Row => {
    const { labels = {}, exemplar, bucketExemplars } = entry;
    return {
      labels,
      entry,
      figures: figuresOf(entry),
      quantiles: type === 'summary' ? quantilesOf(unwrap(entry), percentiles) : undefined,
      exemplars: exemplar ? [exemplar] : bucketExemplars && Object.values(bucketExemplars).filter((each) => !!each),
    };
  });
  return { name, help, type, bounds, rows, figuresOf };
}
