import { Aggregate, singleValue } from '@meterkit/model';
import type { Part } from '../source.ts';
import { rankValues } from './ranks.ts';

const NO_VALUES = new Float64Array(0);

/** What a query has gathered for one group in one step. */
export class Row {
  readonly aggregate: Aggregate = new Aggregate();
  /** What its rate is of: a counter's increase, or else measurements; and how much of that lies in the future. */
  amount = 0;
  ahead = 0;
  /** How much of `amount` passes the query's `share`. */
  shared = 0;
  /** Whether the store holds each of its values singly. */
  exact = true;
  /** Whether some of its values are in no bucket, so that it has no percentiles. */
  unplaced = false;
  /** The wider row that took it in. */
  into: Row | undefined;
  /** For a level: the series that count at its end, and their values. */
  living: readonly LivingValue[] | undefined;
  /** Single values that are not in the distribution yet; undefined once they go straight there. */
  private values: Float64Array | undefined = NO_VALUES;
  /** How many single values it was given. */
  singles = 0;

  constructor(
    readonly start: number,
    public end: number,
  ) {}

  get holdsValues(): boolean {
    return this.values !== undefined;
  }

  /** Adds a `share` of a part. A value that lies across rows ranks in each of them. */
  add(part: Part, share: number, withDistribution: boolean): void {
    const { summary } = part;
    const { distribution } = this.aggregate;
    this.aggregate.tally(summary, part.time, share);
    const values = withDistribution && valuesOf(part);
    if (values) {
      this.addValues(values);
      return;
    }
    const before = distribution.count;
    if (withDistribution) distribution.merge(summary, share);
    if (withDistribution && part.positive) distribution.addDense(part.positive, share);
    this.exact = false;
    if (distribution.count - before < summary.count * share * (1 - 1e-6)) this.unplaced = true;
  }

  /** Takes in a row that lies within it. */
  absorb(row: Row): void {
    const summary = row.aggregate.toSummary();
    this.aggregate.tally(summary, row.aggregate.firstTime, 1);
    this.aggregate.distribution.merge(summary);
    if (row.values) this.addValues(row.values.subarray(0, row.singles));
    this.end = Math.max(this.end, row.end);
    this.amount += row.amount;
    this.ahead += row.ahead;
    this.shared += row.shared;
    this.exact &&= row.exact && row.holdsValues;
    this.unplaced ||= row.unplaced;
    row.into = this;
  }

  /** Moves the single values into the distribution. */
  spill(): void {
    for (const value of this.values?.subarray(0, this.singles) ?? []) this.aggregate.distribution.add(value);
    this.values = undefined;
  }

  /** Exact percentiles, if they can be had from what is in memory. */
  knownPercentiles(percentiles: readonly number[]): number[] | undefined {
    if (!this.exact) return undefined;
    const [min, max] = this.aggregate.extremes;
    if (min !== undefined && min === max) return percentiles.map(() => min);
    return this.values && rankValues(this.values.subarray(0, this.singles), percentiles);
  }

  private addValues(added: ArrayLike<number>): void {
    const at = this.singles;
    this.singles += added.length;
    if (!this.values) {
      for (let index = 0; index < added.length; index++) this.aggregate.distribution.add(added[index] as number);
      return;
    }
    if (this.singles > this.values.length) {
      const held = this.values.subarray(0, at);
      this.values = new Float64Array(Math.max(this.singles, 2 * at, 8));
      this.values.set(held);
    }
    this.values.set(added, at);
  }
}

/** A series that is alive at the end of a row. */
export interface LivingValue {
  readonly value: number;
  /** When it was measured. */
  readonly time: number;
  readonly endedAt: number;
  readonly isShared: boolean;
  /** The last moment at which it holds. */
  readonly holdsUntil: number;
}

/** A part's values, if it has them singly. */
export function valuesOf({ summary, values }: Part): ArrayLike<number> | undefined {
  const single = values ? undefined : singleValue(summary);
  return single === undefined ? values : [single];
}
