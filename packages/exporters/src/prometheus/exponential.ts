import type { ExponentialHistogram, Histogram } from '@meterkit/sdk';

type Buckets = ExponentialHistogram['positive'];

/** Four buckets per doubling, each 19% wider than the last. It is fixed so that all processes share their bounds. */
const CLASSIC_SCALE = 2;
/** The range grows by this many buckets at a time (a factor of 16), so that `le` series seldom appear. */
const RANGE_STEP = 16;
/** Past this many buckets (a range of 10^12), the scale falls. */
const MAX_CLASSIC_BUCKETS = 160;

/** Tells the two kinds of histogram value apart. */
export function isExponential(value: number | Histogram | ExponentialHistogram): value is ExponentialHistogram {
  return typeof value === 'object' && 'scale' in value;
}

/** Adds runs of buckets together, each after lowering its scale by its own number of steps. */
export function combineBuckets(runs: [buckets: Buckets, steps: number][]): Buckets {
  const filled = runs.filter(([buckets]) => buckets.bucketCounts.some(Boolean));
  if (filled.length === 0) return { offset: 0, bucketCounts: [] };
  const offset = Math.min(...filled.map(([buckets, steps]) => buckets.offset >> steps));
  const last = Math.max(
    ...filled.map(([{ offset, bucketCounts }, steps]) => (offset + bucketCounts.length - 1) >> steps),
  );
  const bucketCounts = new Array<number>(last - offset + 1).fill(0);
  for (const [buckets, steps] of filled) addCounts(buckets, steps, bucketCounts, (index) => index - offset);
  return { offset, bucketCounts };
}

function addCounts(buckets: Buckets, steps: number, into: number[], placeOf: (index: number) => number): void {
  buckets.bucketCounts.forEach((count, i) => {
    if (count > 0) (into[placeOf((buckets.offset + i) >> steps)] as number) += count;
  });
}

/** The indexes from `first` up to, and without, `end`. */
interface Range {
  first: number;
  end: number;
}

/**
 * One set of explicit bounds for all exponential points of a family: `sum by (le)` is right only when every series
 * has the same ones.
 */
export class ClassicLayout {
  #scale: number = CLASSIC_SCALE;
  /** What holds counts, at the present scale. */
  readonly #used: Record<'positive' | 'negative', Range> = {
    positive: { first: Infinity, end: -Infinity },
    negative: { first: Infinity, end: -Infinity },
  };
  #boundaries: number[] | undefined;

  /** Makes room for a point. Call it for every point before `convert`. */
  include(histogram: ExponentialHistogram): void {
    // With no buckets it has the scale 0, which would coarsen every other series.
    if (histogram.count === histogram.zeroCount) return;
    while (this.#scale > histogram.scale) this.#lowerScale();
    const steps = histogram.scale - this.#scale;
    for (const sign of ['positive', 'negative'] as const) {
      const { offset, bucketCounts } = histogram[sign];
      const first = bucketCounts.findIndex(Boolean);
      if (first < 0) continue;
      const used = this.#used[sign];
      used.first = Math.min(used.first, (offset + first) >> steps);
      used.end = Math.max(used.end, ((offset + bucketCounts.findLastIndex(Boolean)) >> steps) + 1);
    }
    while (this.#width('positive') + this.#width('negative') > MAX_CLASSIC_BUCKETS) this.#lowerScale();
  }

  /** The point in explicit buckets. At the limits of doubles, bounds may repeat or be infinite. */
  convert(histogram: ExponentialHistogram): Histogram {
    this.#boundaries ??= this.#computeBoundaries();
    const counts = new Array<number>(this.#boundaries.length + 1).fill(0);
    const steps = histogram.scale - this.#scale;
    const { first } = this.#range('positive');
    const { end } = this.#range('negative');
    const zero = this.#width('negative');
    addCounts(histogram.negative, steps, counts, (index) => end - 1 - index);
    counts[zero] = histogram.zeroCount;
    addCounts(histogram.positive, steps, counts, (index) => zero + 2 + index - first);
    const { count, sum, min } = histogram;
    return { count, sum, min, buckets: { boundaries: this.#boundaries, counts } };
  }

  #computeBoundaries(): number[] {
    const lowerBounds = (first: number, length: number): number[] =>
      Array.from({ length }, (_, i) => 2 ** ((first + i) * 2 ** -this.#scale));
    const negative = lowerBounds(this.#range('negative').first, this.#width('negative'));
    // The first positive bound closes an empty bucket, so that no quantile is interpolated from zero.
    const width = this.#width('positive');
    const positive = lowerBounds(this.#range('positive').first, width && width + 1);
    return [...negative.reverse().map((bound) => -bound), 0, ...positive];
  }

  #range(sign: 'positive' | 'negative'): Range {
    const { first, end } = this.#used[sign];
    if (first > end) return { first: 0, end: 0 };
    const step = Math.max(1, RANGE_STEP * 2 ** (this.#scale - CLASSIC_SCALE));
    return { first: Math.floor(first / step) * step, end: Math.ceil(end / step) * step };
  }

  #width(sign: 'positive' | 'negative'): number {
    const { first, end } = this.#range(sign);
    return end - first;
  }

  #lowerScale(): void {
    this.#scale--;
    for (const used of Object.values(this.#used)) {
      used.first = Math.floor(used.first / 2);
      used.end = Math.ceil(used.end / 2);
    }
  }
}
