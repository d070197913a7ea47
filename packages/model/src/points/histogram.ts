import type { ExponentialHistogram, Histogram, PackedBuckets } from '@meterkit/sdk';
import { setBounds } from '../aggregate.ts';
import { Distribution } from '../distribution.ts';
import { SCALE, type Summary, type ValueRange } from '../summary.ts';
import { PackedSummary } from './packed-summary.ts';

/** The value of either kind of histogram point. */
export type HistogramValue = Histogram | ExponentialHistogram;

type Side = ExponentialHistogram['positive'];

function isExplicit(value: HistogramValue): value is Histogram {
  return 'buckets' in value;
}

function packedOf(value: HistogramValue): PackedBuckets | undefined {
  return !isExplicit(value) && 'runs' in value.positive ? (value.positive as PackedBuckets) : undefined;
}

function isCount(count: number): boolean {
  return Number.isFinite(count) && count >= 0;
}

function total(counts: readonly number[]): number {
  let sum = 0;
  for (let at = 0; at < counts.length; at++) sum += isCount(counts[at] as number) ? (counts[at] as number) : Number.NaN;
  return sum;
}

/** How many values a histogram's buckets hold: NaN when they are malformed, and undefined when it has none. */
function countInBuckets(value: HistogramValue): number | undefined {
  if (isExplicit(value)) {
    const { boundaries, counts } = value.buckets;
    const rising = boundaries.every((bound, index) => index === 0 || bound > (boundaries[index - 1] as number));
    if (!rising || counts.length > boundaries.length + 1) return Number.NaN;
    return counts.length > 0 ? total(counts) : undefined;
  }
  const { scale, zeroCount, positive, negative } = value;
  if (![scale, positive.offset, negative.offset].every(Number.isInteger) || Math.abs(scale) > 64) return Number.NaN;
  if (zeroCount === 0 && positive.bucketCounts.length + negative.bucketCounts.length === 0) return undefined;
  return total([zeroCount]) + total(positive.bucketCounts) + total(negative.bucketCounts);
}

/** What is wrong with a histogram, if anything. */
export function histogramFault(value: HistogramValue): string | undefined {
  const inBuckets = packedOf(value) ? value.count : (countInBuckets(value) ?? value.count);
  if (!isCount(value.count) || Number.isNaN(inBuckets) || !Number.isFinite(value.sum ?? 0)) {
    return 'its histogram is malformed, or its sum is not finite';
  }
  const addsUp = Math.abs(inBuckets - value.count) <= value.count * 1e-12;
  return addsUp ? undefined : `its buckets hold ${inBuckets} values, but its count is ${value.count}`;
}

/** Counts by bucket index, `steps` scales lower. */
function downscale({ offset, bucketCounts }: Side, steps: number): Map<number, number> {
  const counts = new Map<number, number>();
  bucketCounts.forEach((count, position) => {
    const index = Math.floor((offset + position) / 2 ** steps);
    if (count > 0) counts.set(index, (counts.get(index) ?? 0) + count);
  });
  return counts;
}

function subtractSide(now: Side, before: Side, steps: number): Side | undefined {
  const bucketCounts = [...now.bucketCounts];
  for (const [index, count] of downscale(before, steps)) {
    const left = (bucketCounts[index - now.offset] ?? 0) - count;
    if (left < 0) return undefined;
    bucketCounts[index - now.offset] = left;
  }
  return { offset: now.offset, bucketCounts };
}

/** JSON, in which a state may have been kept, has an infinite edge as null. */
function areSameEdges(before: readonly number[], now: readonly number[]): boolean {
  return (
    before === now || (before.length === now.length && now.every((edge, at) => finite(edge) === finite(before[at])))
  );
}

/** What a cumulative histogram gained since `before`; undefined when it must have been reset in between. */
export function subtract(now: HistogramValue, before: HistogramValue): HistogramValue | undefined {
  const count = now.count - before.count;
  if (!(count >= 0)) return undefined;
  const sum = now.sum === undefined ? undefined : now.sum - (before.sum ?? 0);
  if (isExplicit(now)) {
    const { boundaries } = now.buckets;
    if (!isExplicit(before) || !areSameEdges(before.buckets.boundaries, boundaries)) return undefined;
    const counts = now.buckets.counts.map((each, index) => each - (before.buckets.counts[index] ?? 0));
    return counts.every(isCount)
      ? { count, sum, min: now.min, max: now.max, buckets: { boundaries, counts } }
      : undefined;
  }
  if (isExplicit(before)) return undefined;
  // A series' scale only ever falls, except that one with no buckets yet may report any.
  const steps = before.scale - now.scale;
  if (steps < 0 && before.count > before.zeroCount) return undefined;
  const positive = subtractSide(now.positive, before.positive, steps);
  const negative = subtractSide(now.negative, before.negative, steps);
  const zeroCount = now.zeroCount - before.zeroCount;
  return positive && negative && zeroCount >= 0 ? { ...now, count, sum, zeroCount, positive, negative } : undefined;
}

function finite(value: number | undefined): number | undefined {
  return Number.isFinite(value) ? value : undefined;
}

function powerOfTwo(exponent: number): number {
  return Math.min(2 ** exponent, Number.MAX_VALUE);
}

/** The next power of two away from zero: an open bucket's far edge, coarse so that such buckets merge. */
function outward(value: number): number {
  return Math.sign(value) * powerOfTwo(Math.ceil(Math.log2(Math.abs(value))));
}

function explicitRanges({ buckets: { boundaries, counts }, min, max, sum }: Histogram): ValueRange[] {
  const ranges: ValueRange[] = [];
  counts.forEach((count, index) => {
    if (count === 0) return;
    const [below, above] = [finite(boundaries[index - 1]), finite(boundaries[index])];
    if (below === undefined && above === undefined) return;
    // OTLP has a sum only where no value is negative.
    const least = finite(min) ?? (sum !== undefined && sum >= 0 && (above as number) >= 0 ? 0 : -Infinity);
    const greatest = finite(max) ?? Infinity;
    const low = below ?? (least >= 0 ? 0 : outward(least));
    const high = above ?? (greatest <= low ? low : greatest <= 0 ? 0 : outward(greatest));
    ranges.push([Math.min(low, high), high, count]);
  });
  return ranges;
}

function addSide(summary: Summary, side: 'positive' | 'negative', buckets: Side, scale: number): void {
  const { offset, bucketCounts } = buckets;
  if (bucketCounts.length === 0) return;
  const width = 2 ** (scale - SCALE);
  if (scale >= SCALE && (Math.abs(offset) + bucketCounts.length) / width < 35_000) {
    const counts: Record<number, number> = {};
    for (let position = 0; position < bucketCounts.length; position++) {
      const count = bucketCounts[position] as number;
      if (count === 0) continue;
      const index = Math.floor((offset + position) / width);
      counts[index] = (counts[index] ?? 0) + count;
      summary[side] = counts;
    }
    return;
  }
  const kept = Math.min(scale, SCALE);
  for (const [index, count] of downscale(buckets, scale - kept)) {
    const [inner, outer] = [powerOfTwo(index / 2 ** kept), powerOfTwo((index + 1) / 2 ** kept)];
    summary.ranges ??= [];
    summary.ranges.push(side === 'positive' ? [inner, outer, count] : [-outer, -inner, count]);
  }
}

/** Every bucket, lowest first. */
function rangesOf(summary: Summary): ValueRange[] {
  const distribution = new Distribution();
  distribution.merge(summary);
  return distribution.toRanges();
}

/** Whether a histogram's extremes contradict neither each other nor its mean. */
function hasSoundExtremes({ count, sum }: HistogramValue, min: number | undefined, max: number | undefined): boolean {
  const mean = sum === undefined ? (min ?? max ?? 0) : sum / count;
  const slack = 1e-6 * Math.max(Math.abs(min ?? 0), Math.abs(max ?? 0));
  return (min ?? mean) <= mean + slack && (max ?? mean) >= mean - slack;
}

/**
 * A delta histogram as a summary. Where it is what a cumulative one gained since `before`, its extremes are those of
 * the series' whole life: they are its own only if they are new, and otherwise just bound its values.
 */
export function summarize(value: HistogramValue, before?: HistogramValue): Summary {
  const { count, sum = 0 } = value;
  const packed = (value as ExponentialHistogram).scale === SCALE ? packedOf(value) : undefined;
  const summary: Summary = packed ? new PackedSummary(count, sum, packed) : { count, sum };
  if (value.sum === undefined) summary.partialSum = true;
  if (isExplicit(value)) {
    const ranges = explicitRanges(value);
    if (ranges.length > 0) summary.ranges = ranges;
  } else {
    if (value.zeroCount > 0) summary.zero = value.zeroCount;
    if (!packed) addSide(summary, 'positive', value.positive, value.scale);
    addSide(summary, 'negative', value.negative, value.scale);
  }
  const isSound = hasSoundExtremes(value, finite(value.min), finite(value.max));
  const min = isSound ? finite(value.min) : undefined;
  const max = isSound ? finite(value.max) : undefined;
  const isFirst = !before?.count;
  if (min !== undefined && (isFirst || min < (before.min ?? -Infinity))) summary.min = min;
  if (max !== undefined && (isFirst || max > (before.max ?? Infinity))) summary.max = max;
  if (summary.min !== undefined && summary.max !== undefined) return summary;
  const ranges = isExplicit(value) ? (summary.ranges ?? []) : rangesOf(summary);
  const low = Math.max(min ?? -Infinity, ranges[0]?.[0] ?? -Infinity);
  setBounds(summary, low, Math.min(max ?? Infinity, ranges.at(-1)?.[1] ?? Infinity));
  return summary;
}
