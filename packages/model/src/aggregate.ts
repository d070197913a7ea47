import { Distribution } from './distribution.ts';
import { MAX_EXEMPLARS, type StoredExemplar, type Summary } from './summary.ts';

/** Folds samples and summaries into one summary. Queries and rollups share it, so their totals agree. */
export class Aggregate {
  count = 0;
  sum = 0;
  /** The extremes of the values whose extremes are known. */
  private min = Infinity;
  private max = -Infinity;
  /** What the other values are known not to pass. */
  private low = Infinity;
  private high = -Infinity;
  /** Whether `sum` lacks some of the values. */
  partialSum = false;
  last: number | undefined;
  lastTime = -Infinity;
  /** The start of the earliest span, and the earliest and latest timestamp. */
  start = Infinity;
  firstTime = Infinity;
  endTime = -Infinity;
  exemplars: StoredExemplar[] = [];
  readonly distribution: Distribution = new Distribution();

  /** The least and the greatest value, each where it is known. */
  get extremes(): [min: number | undefined, max: number | undefined] {
    const { min, max, low, high } = this;
    return [min <= low && min < Infinity ? min : undefined, max >= high && max > -Infinity ? max : undefined];
  }

  /** What no value is below, and above. */
  get bounds(): [low: number, high: number] {
    return [Math.min(this.min, this.low), Math.max(this.max, this.high)];
  }

  add(value: number, time: number): void {
    this.count++;
    this.sum += value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    if (time >= this.lastTime) {
      this.last = value;
      this.lastTime = time;
    }
    this.cover(time, time, time);
    this.distribution.add(value);
  }

  /** Adds all of a summary. */
  merge(summary: Summary, time: number): void {
    this.tally(summary, time, 1);
    const single = singleValue(summary);
    if (single === undefined) this.distribution.merge(summary);
    else this.distribution.add(single);
  }

  /** Adds a `share` of a summary, from 0 to 1, and leaves the distribution to the caller. */
  tally(summary: Summary, time: number, share: number): void {
    const single = singleValue(summary);
    const { count, min = single, max = single, last, lastTime = time, start = time, bounds, exemplars } = summary;
    this.count += count * share;
    this.sum += summary.sum * share;
    if (summary.partialSum) this.partialSum = true;
    if (min !== undefined) this.min = Math.min(this.min, min);
    else if (count > 0) this.low = Math.min(this.low, bounds?.[0] ?? -Number.MAX_VALUE);
    if (max !== undefined) this.max = Math.max(this.max, max);
    else if (count > 0) this.high = Math.max(this.high, bounds?.[1] ?? Number.MAX_VALUE);
    if (last !== undefined && lastTime >= this.lastTime) {
      this.last = last;
      this.lastTime = lastTime;
    }
    this.cover(start, time, lastTime);
    if (exemplars) this.exemplars = greatestExemplars([...this.exemplars, ...exemplars]);
  }

  /** The value of an entry whose timestamp is `firstTime`. */
  toSummary(): Summary {
    const summary: Summary = { count: this.count, sum: storable(this.sum) };
    const [min, max] = this.extremes;
    if (min !== undefined) summary.min = min;
    if (max !== undefined) summary.max = max;
    if (min === undefined || max === undefined) setBounds(summary, ...this.bounds);
    if (this.partialSum) summary.partialSum = true;
    if (this.last !== undefined) summary.last = this.last;
    if (this.endTime !== this.firstTime) summary.lastTime = this.endTime;
    if (this.start !== this.firstTime) summary.start = this.start;
    if (this.exemplars.length > 0) summary.exemplars = this.exemplars;
    return this.distribution.writeTo(summary);
  }

  private cover(start: number, time: number, end: number): void {
    if (start < this.start) this.start = start;
    if (time < this.firstTime) this.firstTime = time;
    if (end > this.endTime) this.endTime = end;
  }
}

/** The one value of a counter's or gauge's point, which spells out neither its bucket nor its extremes. */
export function singleValue({ count, last, min }: Summary): number | undefined {
  return count === 1 && min === undefined ? last : undefined;
}

/** A sum within the range of doubles: one that overflowed would be stored as null. */
export function storable(sum: number): number {
  return Math.max(-Number.MAX_VALUE, Math.min(sum, Number.MAX_VALUE));
}

/** The few that are kept: the greatest, whose traces people look for. Sorts in place. */
function greatestExemplars(exemplars: StoredExemplar[]): StoredExemplar[] {
  return exemplars.sort((a, b) => b.value - a.value || b.time - a.time).slice(0, MAX_EXEMPLARS);
}

/** Notes what a summary's values do not pass, if that says anything. */
export function setBounds(summary: Summary, low: number, high: number): void {
  const saysSomething = low <= high && (low > -Number.MAX_VALUE || high < Number.MAX_VALUE);
  if (saysSomething) summary.bounds = [storable(low), storable(high)];
}
