// The figures of a row, from what was gathered for it.

import type { MetricInfo } from '@meterkit/model';
import { rankOf } from '@meterkit/model';
import type { Cover } from './coverage.ts';
import { rateOf } from './coverage.ts';
import type { Group } from './group.ts';
import type { Plan } from './plan.ts';
import { rankValues } from './ranks.ts';
import type { LivingValue, Row } from './row.ts';
import type { QueryRow } from './shapes.ts';

type Percentiles = readonly (number | null)[];

/** The time that a row stands for. With no step, that is the range, whose open ends are the data's own. */
function spanOfRow({ start, end, aggregate, living }: Row, plan: Plan): { time: number; from: number; to: number } {
  if (start > -Infinity) return { time: start, from: start, to: end };
  const held = living?.[0]?.time ?? plan.now;
  const {
    firstTime,
    start: first,
    endTime,
  } = aggregate.count > 0 ? aggregate : { firstTime: held, start: held, endTime: plan.now };
  const to = plan.range.until === undefined ? endTime : plan.until;
  if (plan.range.from !== undefined) return { time: plan.from, from: plan.from, to };
  return { time: Math.min(firstTime, plan.until), from: first, to };
}

function estimate({ aggregate, unplaced }: Row, plan: Plan): Percentiles {
  const { distribution, extremes, count } = aggregate;
  const [min, max] = extremes;
  const placed = !unplaced && distribution.count > 0;
  const estimates = placed ? distribution.percentiles(plan.percentiles, ...aggregate.bounds) : [];
  return plan.percentiles.map((percentile, index) => {
    if (plan.detail === 'totals') return null;
    if (min !== undefined && (min === max || percentile === 0)) return min;
    if (max !== undefined && percentile === 100) return max;
    // The first and the last of a whole number of values are the extremes.
    const rank = Number.isInteger(count) && !distribution.coarse ? rankOf(percentile, count) : 0;
    return (rank === 1 ? min : rank === count ? max : undefined) ?? estimates[index] ?? null;
  });
}

/** Of the values that a level's series hold, for a step in which none of them was measured. */
function heldFigures(living: readonly LivingValue[], plan: Plan): [min: number, max: number, avg: number, Percentiles] {
  const values = Float64Array.from(living, ({ value }) => value);
  const [min, max, ...percentiles] = rankValues(values, [0, 100, ...plan.percentiles]) as [number, number, ...number[]];
  return [min, max, totalOf(living) / living.length, percentiles];
}

function totalOf(living: readonly LivingValue[]): number {
  return living.reduce((sum, { value }) => sum + value, 0);
}

function levelFigures({ living = [], aggregate }: Row, { kind }: MetricInfo): Pick<QueryRow, 'last' | 'total'> {
  if (living.length === 0) return { last: null, total: null };
  const total = totalOf(living);
  if (kind !== 'gauge') return { last: total, total };
  const time = living.reduce((latest, each) => Math.max(latest, each.time), -Infinity);
  const newest = living.filter((each) => each.time === time).map(({ value }) => value);
  // Of several in one millisecond, the one that was written last.
  return { last: newest.find((value) => value === aggregate.last) ?? newest.reduce((a, b) => Math.max(a, b)), total };
}

/** Nothing has no parts, and nor has a sum of both signs. */
function shareOf({ living, amount, shared }: Row): number | null {
  const share = living ? totalOf(living.filter(({ isShared }) => isShared)) / totalOf(living) : shared / amount;
  return share >= 0 && share <= 1 ? Math.abs(share) : null;
}

/** `exact` are its percentiles, if they are known exactly. `cover` is undefined for a level. */
export function figuresOf(row: Row, group: Group, plan: Plan, cover: Cover | undefined, exact?: Percentiles): QueryRow {
  const { aggregate } = row;
  const { count, sum, distribution, exemplars } = aggregate;
  if (!exact || plan.buckets) row.spill();
  const [min = null, max = null, mean, percentiles] =
    count > 0 || !row.living
      ? [...aggregate.extremes, sum / count, exact ?? estimate(row, plan)]
      : heldFigures(row.living, plan);
  const { time, from, to } = spanOfRow(row, plan);
  // A burst covers no time of its own.
  const [start, end] = cover?.first === -Infinity ? [from, to] : [row.start, row.end];
  const window = [Math.max(start, plan.from), Math.min(end, plan.end)] as const;
  return {
    time: new Date(time),
    span: Math.max(to - from, 0),
    attributes: group.attributes,
    ...(group.family.isOneOfMany && { unit: group.family.unit }),
    count,
    sum,
    min,
    max,
    // Rounding must not take it past the extremes.
    avg: aggregate.partialSum ? null : Math.min(Math.max(mean, min ?? -Infinity), max ?? Infinity),
    ...(cover ? { last: aggregate.last ?? null } : levelFigures(row, group.metric)),
    rate: cover ? rateOf(row, window, cover, plan.now) : null,
    ...(plan.isShared && { share: cover || row.living ? shareOf(row) : null }),
    ...(Object.fromEntries(plan.percentiles.map((each, index) => [`p${each}`, percentiles[index]])) as Pick<
      QueryRow,
      'p50' | 'p90' | 'p95' | 'p99'
    >),
    accuracy: exact || count === 0 ? 'exact' : distribution.coarse ? 'interpolated' : 'approximate',
    ...(exemplars.length > 0 && { exemplars }),
    ...(plan.buckets && { buckets: distribution.toRanges() }),
  };
}
