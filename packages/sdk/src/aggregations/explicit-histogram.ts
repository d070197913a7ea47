import { DataPointType, type Histogram } from '../metric-data.ts';
import type { Aggregation, Table } from '../series.ts';
import { MAX, MIN, type Reported, recordSumAndExtremes, SUM } from './histogram-cells.ts';

const DEFAULT_BOUNDARIES = [0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, 2500, 5000, 7500, 10000];
const COUNTS = 3;

export class ExplicitHistogramAggregation implements Aggregation {
  readonly dataPointType: DataPointType = DataPointType.HISTOGRAM;
  readonly emptyCells: number[];
  readonly exemplarCount: number;
  private readonly reported: Reported;
  private readonly boundaries: number[];
  /** The boundaries, padded with Infinity to a power of four. */
  private readonly padded: Float64Array;

  /** Sorts `given`, and leaves out repeated and non-finite boundaries, which OTLP forbids. */
  constructor(reported: Reported, given: number[] = DEFAULT_BOUNDARIES) {
    const boundaries = [...new Set(given)].filter(Number.isFinite).sort((a, b) => a - b);
    this.reported = reported;
    this.boundaries = boundaries;
    this.padded = new Float64Array(1 << ((33 - Math.clz32(boundaries.length)) & ~1)).fill(Infinity);
    this.padded.set(boundaries);
    this.emptyCells = [0, Infinity, -Infinity, 0, ...boundaries.map(() => 0)];
    this.exemplarCount = boundaries.length + 1;
  }

  bucketOf(value: number): number {
    const padded = this.padded;
    let bucket = 0;
    // A four-way search by arithmetic: branches on the value would be mispredicted, and three comparisons run at once.
    for (let step = padded.length >> 2; step > 0; step >>= 2) {
      const at = (bucket + step - 1) | 0;
      const below =
        +((padded[at] as number) < value) +
        +((padded[(at + step) | 0] as number) < value) +
        +((padded[(at + step + step) | 0] as number) < value);
      bucket = (bucket + Math.imul(below, step)) | 0;
    }
    return bucket;
  }

  record({ cells }: Table, row: number, value: number): void {
    recordSumAndExtremes(cells, row, value);
    (cells[row + COUNTS + this.bucketOf(value)] as number)++;
  }

  collect({ cells }: Table, row: number): Histogram {
    const { hasSum, hasMinMax } = this.reported;
    const counts = new Array<number>(this.exemplarCount);
    let count = 0;
    for (let i = 0; i < counts.length; i++) count += counts[i] = cells[row + COUNTS + i] as number;
    return {
      min: hasMinMax && count > 0 ? cells[row + MIN] : undefined,
      max: hasMinMax && count > 0 ? cells[row + MAX] : undefined,
      sum: hasSum ? cells[row + SUM] : undefined,
      buckets: { boundaries: this.boundaries, counts },
      count,
    };
  }
}
