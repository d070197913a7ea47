import { SCALE, type Summary, type ValueRange } from './summary.ts';

const PER_OCTAVE = 2 ** SCALE;
// Past the index of any double, so that one signed key orders negative buckets, zero and positive buckets.
const BIAS = 40_000;

/** Keeps a value that lies on a bucket's edge in that bucket, however a logarithm rounds. */
export const EDGE_SLACK = 1e-9;

/** The key of the bucket that holds a value. */
export function bucketKey(value: number): number {
  if (value === 0) return 0;
  const key = Math.ceil(Math.log2(Math.abs(value)) * PER_OCTAVE - EDGE_SLACK) - 1 + BIAS;
  return value > 0 ? key : -key;
}

/** The value at `fraction` of the way through a bucket, away from zero. */
function valueIn(key: number, fraction: number): number {
  return Math.sign(key) * Math.min(2 ** ((Math.abs(key) - BIAS + fraction) / PER_OCTAVE), Number.MAX_VALUE);
}

/** The edges of a bucket. */
export function bucketRange(key: number): [low: number, high: number] {
  return key < 0 ? [valueIn(key, 1), valueIn(key, 0)] : [valueIn(key, 0), valueIn(key, 1)];
}

/** Whether a bucket's edge stands for no edge at all. */
function isOpenEdge(edge: number): boolean {
  return Math.abs(edge) >= Number.MAX_VALUE;
}

/** An edge in another unit. */
export function scaleEdge(edge: number, factor: number): number {
  return isOpenEdge(edge) ? edge : edge * factor;
}

/** The 1-based place of a percentile among `count` sorted values (nearest rank). */
export function rankOf(percentile: number, count: number): number {
  // The small term keeps a product such as 99.9 × 1000 / 100 from rounding up a whole place.
  return Math.max(1, Math.ceil((percentile * count) / 100 - 1e-9));
}

/** Counts of positive values, for each index from `offset` on. Many of them add up far faster than a summary's. */
export interface DenseCounts {
  readonly offset: number;
  readonly values: Float64Array;
}

/** Counts of values by bucket. Merging two loses nothing, and the size is bounded by the range of doubles. */
export class Distribution {
  private readonly sparse: Map<number, number> = new Map();
  /** Counts that are not in `sparse` yet. */
  private dense: DenseCounts | undefined;
  private ranges: Map<string, ValueRange> | undefined;
  /** How many values it holds. */
  count = 0;

  /** Whether some values are known only by wide buckets. */
  get coarse(): boolean {
    return this.ranges !== undefined;
  }

  add(value: number, count = 1): void {
    this.addToBucket(bucketKey(value), count);
  }

  /** Adds a `share` of a summary's buckets, with their values multiplied by `factor`. */
  merge({ positive, negative, zero, ranges }: Summary, share = 1, factor = 1): void {
    const offset = BIAS + Math.round(Math.log2(factor) * PER_OCTAVE);
    for (const index in positive) this.addToBucket(Number(index) + offset, (positive[index] as number) * share);
    for (const index in negative) this.addToBucket(-Number(index) - offset, (negative[index] as number) * share);
    if (zero) this.addToBucket(0, zero * share);
    for (const [from, to, count] of ranges ?? []) {
      const [low, high] = [scaleEdge(from, factor), scaleEdge(to, factor)];
      const key = `${low} ${high}`;
      this.ranges ??= new Map();
      this.ranges.set(key, [low, high, (this.ranges.get(key)?.[2] ?? 0) + count * share]);
      this.count += count * share;
    }
  }

  /** Adds a `share` of some counts. */
  addDense({ offset, values }: DenseCounts, share: number): void {
    let { dense } = this;
    const low = Math.min(offset, dense?.offset ?? Infinity);
    const high = Math.max(offset + values.length, dense ? dense.offset + dense.values.length : -Infinity);
    if (dense?.values.length !== high - low) {
      const wider = { offset: low - 16, values: new Float64Array(high - low + 32) };
      if (dense) wider.values.set(dense.values, dense.offset - wider.offset);
      dense = this.dense = wider;
    }
    const [sums, shift] = [dense.values, offset - dense.offset];
    let total = 0;
    for (let at = 0; at < values.length; at++) {
      sums[shift + at] = (sums[shift + at] as number) + (values[at] as number) * share;
      total += values[at] as number;
    }
    this.count += total * share;
  }

  /** Sets a summary's buckets. */
  writeTo(summary: Summary): Summary {
    for (const [key, count] of this.buckets) {
      if (count <= 0) continue;
      if (key === 0) summary.zero = count;
      else {
        const side = key > 0 ? 'positive' : 'negative';
        const counts = summary[side] ?? {};
        counts[Math.abs(key) - BIAS] = count;
        summary[side] = counts;
      }
    }
    const ranges = [...(this.ranges?.values() ?? [])].filter(([, , count]) => count > 0);
    if (ranges.length > 0) summary.ranges = ranges;
    return summary;
  }

  /** Every bucket, lowest first. Wide ones may overlap others. */
  toRanges(): ValueRange[] {
    const fine = [...this.buckets].map(([key, count]): ValueRange => [...bucketRange(key), count]);
    return [...fine, ...(this.ranges?.values() ?? [])].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  }

  /** The key of the fine bucket that holds the value of a rank, and how many values lie below and in it. */
  locate(rank: number): { key: number; below: number; count: number } {
    const [keys, counts] = this.runningCounts();
    const at = counts.findIndex((count) => count >= rank);
    const below = (at < 0 ? counts.at(-1) : counts[at - 1]) ?? 0;
    return { key: keys[at] ?? 0, below, count: (counts[at] ?? below) - below };
  }

  /** Estimates percentiles, given what no value is below and above. One that lies in an open bucket is null. */
  percentiles(percentiles: readonly number[], low: number, high: number): (number | null)[] {
    const clamp = (value: number): number => Math.min(Math.max(value, low), high);
    // A hair less, so that a whole rank stays in its bucket, as by `rankOf`.
    const targets = percentiles.map((percentile) => (percentile * this.count) / 100 - this.count * 1e-12);
    if (this.coarse) {
      const ranges = this.toRanges().map(([from, to, count]): ValueRange => [clamp(from), clamp(to), count]);
      return percentiles.map((percentile) => interpolate(ranges, (percentile * this.count) / 100));
    }
    const [keys, counts] = this.runningCounts();
    return targets.map((target) =>
      clamp(valueIn(keys.at(counts.findIndex((count) => count >= target)) as number, 0.5)),
    );
  }

  /** The keys of the fine buckets in order, and how many values lie in or below each. */
  private runningCounts(): [keys: number[], counts: number[]] {
    const [keys, counts]: [number[], number[]] = [[], []];
    let total = 0;
    const add = (key: number, count: number): void => {
      total += count;
      keys.push(key);
      counts.push(total);
    };
    const { dense, sparse } = this;
    if (dense && sparse.size === 0) {
      // In order already, and a map of them would cost a tenth of a chart.
      for (let at = 0; at < dense.values.length; at++) {
        if (dense.values[at] !== 0) add(BIAS + dense.offset + at, dense.values[at] as number);
      }
    } else for (const key of Int32Array.from(this.buckets.keys()).sort()) add(key, sparse.get(key) as number);
    return [keys, counts];
  }

  private get buckets(): Map<number, number> {
    const { dense, sparse } = this;
    this.dense = undefined;
    dense?.values.forEach((count, at) => {
      const key = BIAS + dense.offset + at;
      if (count !== 0) sparse.set(key, (sparse.get(key) ?? 0) + count);
    });
    return sparse;
  }

  private addToBucket(key: number, count: number): void {
    this.sparse.set(key, (this.sparse.get(key) ?? 0) + count);
    this.count += count;
  }
}

/** Bisects for the value with `target` values below it, taking each range's values as evenly spread. */
function interpolate(ranges: readonly ValueRange[], target: number): number | null {
  const countUpTo = (value: number): number =>
    ranges.reduce((total, [low, high, count]) => {
      if (value >= high) return total + count;
      return value > low ? total + (count * (value - low)) / (high - low) : total;
    }, 0);
  const edges = Float64Array.from(ranges.flatMap((range) => range.slice(0, 2))).sort();
  let [first, last] = [0, edges.length - 1];
  while (first < last) {
    const middle = (first + last) >> 1;
    if (countUpTo(edges[middle] as number) >= target) last = middle;
    else first = middle + 1;
  }
  const high = edges[first] as number;
  const low = edges[first - 1] ?? high;
  if (isOpenEdge(low) || isOpenEdge(high)) return null;
  // Between two edges the count grows in a line; a range of no width then adds a jump at the upper edge.
  const below = countUpTo(low);
  const growth = 2 * (countUpTo(low / 2 + high / 2) - below);
  return growth > 0 ? Math.min(high, low + ((high - low) * (target - below)) / growth) : high;
}
