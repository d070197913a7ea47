// Every entry is in each tier: as it came, and merged within slots by the server. Which tier a stretch of time is
// read from is decided here. So a rollup moves no data: it only says from which tier on the stretch is shown.

import { DAY, floorTo, HOUR, MINUTE } from '@meterkit/base';
import { MAX_TIME, type Resolution } from '@meterkit/model';

/** A table, and the length of its slots. */
export interface Tier {
  readonly table: string;
  readonly span: number;
  /** Where retention can end at it. */
  readonly resolution?: Resolution;
}

export const ENTRIES: Tier = { table: 'entries', span: 1 };

/** Finest first. Each is made from the one before it. */
export const TIERS: readonly Tier[] = [
  ENTRIES,
  { table: 'minutes', span: MINUTE, resolution: 'minute' },
  { table: 'five_minutes', span: 5 * MINUTE },
  { table: 'half_hours', span: 30 * MINUTE },
  { table: 'hours', span: HOUR, resolution: 'hour' },
  { table: 'days', span: DAY, resolution: 'day' },
];

/** Beyond every time, and on the edge of a slot in each tier. */
export const FAR: number = MAX_TIME + DAY;

/** From a time, up to but not including another. */
export type Stretch = readonly [from: number, to: number];

/** What retention and `prune` have done. */
export interface Horizons {
  /** By table: before this time, nothing finer is shown. */
  readonly folds: Readonly<Record<string, number>>;
  /** Where `prune` has deleted a part of a slot. A slot that has one of these inside it is void. In order. */
  readonly cuts: readonly number[];
}

/** Stretches that are read from the table of `tier`, and shown at the resolution of `shown`. */
export interface Region {
  readonly tier: Tier;
  readonly shown: Tier;
  readonly stretches: readonly Stretch[];
  /** Its slots have an edge inside them, and nothing finer may be shown. */
  readonly isCut?: boolean;
}

// More make a statement slow to plan, and each would spare little.
const MAX_STRETCHES = 100;

function extend(stretches: Stretch[], from: number, to: number): void {
  const last = stretches.at(-1);
  if (from >= to) return;
  if (last?.[1] === from) stretches[stretches.length - 1] = [last[0], to];
  else stretches.push([from, to]);
}

/** The whole slots before `limit` that have none of the sorted edges inside them, and what is left. */
function split(all: readonly Stretch[], edges: readonly number[], span: number, limit = FAR): [Stretch[], Stretch[]] {
  const [taken, left]: [Stretch[], Stretch[]] = [[], []];
  let next = 0;
  for (const [from, to] of all) {
    for (let start = from; start < to; ) {
      while ((edges[next] ?? FAR) <= start) next++;
      const end = Math.min(edges[next] ?? FAR, to);
      const [low, high] = [floorTo(start + span - 1, span), floorTo(Math.min(end, limit), span)];
      extend(taken, low, high);
      extend(left, start, low < high ? low : end);
      if (low < high) extend(left, high, end);
      start = end;
    }
  }
  return [taken, left];
}

/** All of time, each stretch in the tier that it is shown in. Coarsest first. */
export function shownRegions({ folds, cuts }: Horizons): Region[] {
  const regions: Region[] = [];
  let left: Stretch[] = [[-FAR, FAR]];
  for (const tier of TIERS.toReversed()) {
    const [stretches, rest] = tier === ENTRIES ? [left, []] : split(left, cuts, tier.span, folds[tier.table] ?? -FAR);
    if (stretches.length > 0) regions.push({ tier, shown: tier, stretches });
    left = rest;
  }
  return regions;
}

/**
 * All of time, each stretch in the coarsest tier whose slots have no edge inside them. With `isExact`, what is not
 * rolled up is read entry by entry.
 */
export function coarsestRegions(horizons: Horizons, edges: readonly number[] = [], isExact = false): Region[] {
  const all = [...edges, ...horizons.cuts].sort((a, b) => a - b);
  return shownRegions(horizons).flatMap((region) => {
    const { shown } = region;
    if (shown === ENTRIES && isExact) return [region];
    const regions: Region[] = [];
    let left = region.stretches;
    for (const tier of TIERS.slice(Math.max(TIERS.indexOf(shown), 1)).reverse()) {
      const [stretches, rest] = split(left, all, tier.span);
      if (stretches.length === 0 || stretches.length > MAX_STRETCHES) continue;
      regions.push({ tier, shown, stretches });
      left = rest;
    }
    return left.length > 0 ? [...regions, { tier: shown, shown, stretches: left, isCut: shown !== ENTRIES }] : regions;
  });
}

// Planning the read of one more table takes as long as reading this many rows.
const ROWS_OF_A_TABLE = 20_000;

/**
 * The regions that have slots in `hull`, in fewer tables: where a tier spares few rows of `series` series, a finer one
 * that is read anyway takes its place.
 */
export function thinned(regions: readonly Region[], [low, high]: Stretch, series: number): Region[] {
  const left = regions
    .map((region) => ({ ...region, stretches: region.stretches.filter(([from, to]) => to > low && from < high) }))
    .filter(({ stretches }) => stretches.length > 0);
  const thin: Region[] = [];
  for (const [index, region] of left.entries()) {
    const finer = left[index + 1];
    const length = region.stretches.reduce((sum, [from, to]) => sum + Math.min(to, high) - Math.max(from, low), 0);
    const mayTake = finer && finer.shown === region.shown && finer.tier !== ENTRIES && !finer.isCut;
    // A slot has two rows of a series: what lies within it, and the span across its edge.
    if (mayTake && (2 * series * length) / finer.tier.span < ROWS_OF_A_TABLE) finer.stretches.push(...region.stretches);
    else thin.push(region);
  }
  return thin;
}

/** The condition that a row's slot is in one of the stretches. */
export function slotsIn(stretches: readonly Stretch[]): string {
  const joined: Stretch[] = [];
  for (const [from, to] of stretches.toSorted(([a], [b]) => a - b)) extend(joined, from, to);
  return `(${joined.map(([from, to]) => `slot >= ${from} AND slot < ${to}`).join(' OR ') || '0'})`;
}
