// From the running totals of counters and histograms to increases, each of which counts once.

import { MINUTE } from '@meterkit/base';
import type { HistogramValue } from './histogram.ts';
import { subtract } from './histogram.ts';

/** A counter's or a histogram's value. */
export type Total = number | HistogramValue;

/** A cumulative point. Times are milliseconds since 1970. */
export interface Reading {
  readonly total: Total;
  readonly time: number;
  /** When its series began to count, if its sender knew. */
  readonly start: number | undefined;
}

/**
 * Where a series stood. `leftAt` is the latest time before its sender's clock went back, `wasReset` says that it fell
 * once without a new start, so that a higher total may be an older one, and `isFirst` that it has had only one point.
 */
export type Standing = [time: number, total: Total, leftAt?: number | null, wasReset?: boolean, isFirst?: boolean];

/** What a reading adds. */
export interface Gain {
  readonly standing: Standing;
  /** Absent for a baseline, and for a fall that is no restart. */
  readonly amount?: Total;
  /** The total that `amount` is counted from. */
  readonly before?: Total;
  /** When the span of `amount` began, if that is known. */
  readonly since?: number;
  readonly warning?: string;
}

/** A fall by less than this share is rounding. */
const ROUNDING = 1e-6;
/** Batches are seldom out of order by more, so a longer way back is a clock that was set. */
const LATE_MILLIS = 10 * MINUTE;

/** A total as one number. */
export function sizeOf(total: Total): number {
  return typeof total === 'number' ? total : total.count;
}

function difference(total: Total, before: Total): Total | undefined {
  if (typeof total !== 'number') return typeof before === 'number' ? undefined : subtract(total, before);
  return typeof before === 'number' && total >= before ? total - before : undefined;
}

/** The gain of a series' first point. What it had counted at no known time is a baseline. */
export function firstGain({ total, time, start }: Reading): Gain {
  return { standing: [time, total], ...(start !== undefined && { amount: total, since: start }) };
}

/** The gain of a later point; undefined when it is a repeat or comes late, as a later one has counted it. */
export function nextGain({ total, time, start }: Reading, standing: Standing): Gain | undefined {
  const [since, before, leftAt, wasReset] = standing;
  const amount = difference(total, before);
  const next: Standing = leftAt || wasReset ? [time, total, leftAt, wasReset] : [time, total];
  if (time < since) {
    const onlyRises = start !== undefined && !wasReset;
    if (amount === undefined || sizeOf(amount) === 0 || !(onlyRises || since - time > LATE_MILLIS)) return undefined;
    const warning = `its sender's clock went back by ${Math.round((since - time) / 1000)} s; it counts at its own time`;
    return { standing: [time, total, Math.max(since, leftAt ?? since), wasReset], amount, before, warning };
  }
  if (amount !== undefined) return { standing: next, amount, before, since };
  const isFromBeforeTheStep = time <= (leftAt ?? -Infinity) && (start !== undefined || time - since > LATE_MILLIS);
  if (time === since || isFromBeforeTheStep) return undefined;
  if (typeof total === 'number' && typeof before === 'number') {
    if (before - total <= before * ROUNDING) {
      return { standing: [time, before, leftAt, wasReset], amount: 0, before, since };
    }
    // A restart begins at zero. This is one of several sources that were added up, and went away.
    if (start !== undefined && total > before / 2) {
      return { standing: next, warning: `it fell from ${before} to ${total} with no restart; it counts on from there` };
    }
  }
  return { standing: [time, total, leftAt, true], amount: total, since };
}
