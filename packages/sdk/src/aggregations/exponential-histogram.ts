import type { ExponentialHistogramOptions } from '../aggregation-option.ts';
import { DataPointType, type ExponentialHistogram } from '../metric-data.ts';
import type { Aggregation, Series, Table } from '../series.ts';
import { FINEST_SCALE, MAX_WAITING, Side } from './exponential-side.ts';
import { MAX, MIN, type Reported, recordSumAndExtremes, SUM } from './histogram-cells.ts';

const COARSEST_SCALE = -10;
const COUNT = 3;
const ZERO_COUNT = 4;
const SCALE = 5;
// The latest values stay in the row. Their buckets lie five pointers away, which a busy service has seldom in cache.
const HELD_COUNT = 6;
const HELD = 7;
const MAX_HELD = 15;
/** For a store, which only reads. */
const NO_BUCKETS: ExponentialHistogram['negative'] = { offset: 0, bucketCounts: [] };

/** The bucket of a positive value at the finest scale. Shifting it right gives the bucket at any other. */
function finestIndex(magnitude: number): number {
  // Subnormal values count as the smallest normal one, so that two buckets can always hold everything.
  return (Math.ceil(Math.max(Math.log2(magnitude), -1022) * 2 ** FINEST_SCALE) - 1) | 0;
}

export class ExponentialHistogramAggregation implements Aggregation {
  readonly dataPointType: DataPointType = DataPointType.EXPONENTIAL_HISTOGRAM;
  readonly emptyCells: number[];
  readonly exemplarCount: number;
  private readonly reported: Reported;
  private readonly maxSize: number;
  readonly #packs: boolean;

  constructor(reported: Reported, options: ExponentialHistogramOptions | undefined, packs: boolean) {
    const maxScale = Math.trunc(options?.maxScale ?? FINEST_SCALE) || 0;
    this.reported = reported;
    this.#packs = packs;
    this.maxSize = Math.max(2, Math.trunc(options?.maxSize ?? 160) || 0);
    const scale = Math.max(COARSEST_SCALE, Math.min(FINEST_SCALE, maxScale));
    this.emptyCells = [0, Infinity, -Infinity, 0, 0, scale, 0, ...new Array<number>(MAX_HELD).fill(0)];
    this.exemplarCount = Math.min(20, this.maxSize);
  }

  record(table: Table, row: number, value: number): void {
    const { cells } = table;
    recordSumAndExtremes(cells, row, value);
    const held = (cells[row + HELD_COUNT] as number) | 0;
    cells[row + HELD + held] = value;
    cells[row + HELD_COUNT] = held + 1;
    if (held + 1 === MAX_HELD) this.placeHeld(table, row);
  }

  collect(table: Table, row: number, reset: boolean): ExponentialHistogram {
    const { cells } = table;
    const { hasSum, hasMinMax } = this.reported;
    const positive = this.placeHeld(table, row);
    const before = (cells[row + SCALE] as number) | 0;
    const fits = this.#packs && reset && !positive.negative && positive.fit(before, this.maxSize) === before;
    const packed = fits ? positive.takeWaiting(before) : undefined;
    const scale = packed ? before : this.settle(cells, row, positive);
    const count = cells[row + COUNT] as number;
    const zeroCount = cells[row + ZERO_COUNT] as number;
    return {
      min: hasMinMax && count > 0 ? cells[row + MIN] : undefined,
      max: hasMinMax && count > 0 ? cells[row + MAX] : undefined,
      sum: hasSum ? cells[row + SUM] : undefined,
      positive: packed ?? positive.collect(reset),
      negative: packed ? NO_BUCKETS : (positive.negative?.collect(reset) ?? { offset: 0, bucketCounts: [] }),
      count,
      scale: count === zeroCount ? 0 : scale,
      zeroCount,
    };
  }

  /** Moves the row's held values to their sides. Returns the positive one. */
  private placeHeld(table: Table, row: number): Side {
    const { cells } = table;
    const series = table.entryAt(row) as Series;
    series.extra ??= new Side();
    const positive = series.extra as Side;
    const held = cells[row + HELD_COUNT] as number;
    cells[row + HELD_COUNT] = 0;
    (cells[row + COUNT] as number) += held;
    for (let i = 0; i < held; i++) {
      const value = cells[row + HELD + i] as number;
      if (value === 0) {
        (cells[row + ZERO_COUNT] as number)++;
        continue;
      }
      if (value < 0) positive.negative ??= new Side();
      const side = value > 0 ? positive : (positive.negative as Side);
      const index = finestIndex(Math.abs(value));
      const at = (index >> (FINEST_SCALE - (cells[row + SCALE] as number))) - side.offset;
      if (at >= 0 && at < side.counts.length) (side.counts[at] as number)++;
      else {
        side.waiting[side.waitingCount++] = index;
        if (side.waitingCount === MAX_WAITING) this.settle(cells, row, positive);
      }
    }
    return positive;
  }

  /** Puts the waiting values into buckets, lowering the scale as far as that needs. Returns the scale. */
  private settle(cells: Float64Array, row: number, positive: Side): number {
    const { negative } = positive;
    const before = (cells[row + SCALE] as number) | 0;
    const scale = positive.fit(negative?.fit(before, this.maxSize) ?? before, this.maxSize);
    positive.settle(before, scale);
    negative?.settle(before, scale);
    cells[row + SCALE] = scale;
    return scale;
  }
}
