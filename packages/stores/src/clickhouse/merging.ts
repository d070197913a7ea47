// How the server merges rows, as `Aggregate` would: into the next tier, and into the parts of a query.

import { bucketKey, EDGE_SLACK, MAX_EXEMPLARS, SCALE } from '@meterkit/model';
import { ENTRIES, type Tier } from './tiers.ts';

/** What is so of an entry; on merged rows, of any of theirs. Rows merge only if the first four are equal. */
export const TRAITS = {
  note: 1,
  single: 2,
  span: 4,
  last: 8,
  lastIsSum: 16,
  partialSum: 32,
  exemplars: 64,
  ranges: 128,
  /** A level that does not tell its interval, so that the times of its points must. */
  timed: 256,
  /** A change of a typed up-down counter. */
  change: 512,
  /** An increase with no span. */
  instant: 1024,
  /** Its timestamp is not its end, as in a rollup that was imported. */
  displaced: 2048,
} as const;

/** The condition that a row has a trait. */
export const has = (trait: keyof typeof TRAITS, column = 'traits'): string =>
  `bitAnd(${column}, ${TRAITS[trait]}) != 0`;

/** What a key of `buckets` is more than the index of a positive bucket. A negative one has the key negated. */
export const BUCKET_BIAS: number = bucketKey(1) + 1;

const LAST = `if(${has('lastIsSum')}, sum, own_last)`;
const BUCKET = `toInt32(sign(${LAST}) * (ceil(log2(greatest(abs(${LAST}), 5e-324)) * ${2 ** SCALE} - ${EDGE_SLACK}) + ${BUCKET_BIAS - 1}))`;
const bytesOf = (...numbers: string[]): string => numbers.map((each) => `reinterpretAsFixedString(${each})`).join();

/** The columns of tiers that `entries` lacks. */
const DERIVED: Readonly<Record<string, string>> = {
  kind: 'bitAnd(traits, 15)',
  single: LAST,
  min: `if(${has('single')}, ${LAST}, own_min)`,
  max: `if(${has('single')}, ${LAST}, own_max)`,
  buckets: `if(${has('single')}, map(${BUCKET}, toFloat64(1)), own_buckets)`,
  // A time, a place and a value, so that the greatest is the last. A tuple's maximum takes 17 times as long.
  latest: `if(${has('last')}, reinterpretAsUInt256(concat(${bytesOf(LAST, 'place', `toUInt64(finish + ${2n ** 62n})`)})), 0)`,
  times: `if(${has('timed')}, [-finish], [])`,
};

/** The value in a `latest`. */
export const valueIn = (latest: string): string => `reinterpretAsFloat64(toUInt64(${latest}))`;

/** Columns as every tier has them. A list stays in the form that `merge` takes, unless `isFinal`. */
export function columnsOf(tier: Tier, columns: readonly string[], isFinal = false): string {
  const expressionOf = (column: string): string | undefined => {
    if (tier === ENTRIES) return DERIVED[column];
    if (column === 'single') return 'toFloat64(0)';
    return isFinal && column in LISTS ? `finalizeAggregation(${column})` : undefined;
  };
  return columns.map((column) => (expressionOf(column) ? `${expressionOf(column)} AS ${column}` : column)).join(', ');
}

/** Columns that merge by a function of their values. */
export const FIGURES = {
  traits: ['groupBitOr', 'UInt16'],
  time: ['min', 'Int64'],
  start: ['min', 'Int64'],
  finish: ['max', 'Int64'],
  count: ['sum', 'Float64'],
  sum: ['sum', 'Float64'],
  min: ['min', 'Float64'],
  max: ['max', 'Float64'],
  low: ['min', 'Float64'],
  high: ['max', 'Float64'],
  latest: ['max', 'UInt256'],
  buckets: ['sumMap', 'Map(Int32, Float64)'],
  ranges: ['sumMap', 'Map(String, Float64)'],
} as const;

/** Lists of which the first few are kept. Their items are negated, so those are the greatest. */
export const LISTS = {
  times: [4, 'Int64'],
  exemplars: [MAX_EXEMPLARS, 'Tuple(Float64, Float64, String)'],
} as const;

/** A column that merges. */
export type Merged = keyof typeof FIGURES | keyof typeof LISTS;

export const MERGED = [...Object.keys(FIGURES), ...Object.keys(LISTS)] as Merged[];

/** Merges a column of the rows `r`. `how` has the combinators for a list that is stored as a state, or is to be. */
export function merge(column: Merged, how = ''): string {
  if (column !== 'times' && column !== 'exemplars') return `${FIGURES[column][0]}(r.${column})`;
  return `groupArraySortedArray${how}(${LISTS[column][0]})(r.${column})`;
}

/**
 * What rows of a tier share if they merge. One that reaches out of its slot has its extent in `lead` and `reach`. What
 * is no level is there twice: in its series, and where `total` is 1, with all series of its source.
 */
export const TIER_KEY = 'total, name, slot, source, series, kind, life, lead, reach';

/** Makes the rows of a tier from those of the tier before it, in `table`. */
export function nextTier({ span }: Tier, from: Tier, table: string): string {
  const isInside = `r.start >= slot AND r.start < slot + ${span} AND r.finish <= slot + ${span}`;
  const columns = `name, slot, source, series, ${columnsOf(from, ['kind', 'life', ...MERGED])}`;
  const [rows, how] =
    from === ENTRIES
      ? [`SELECT arrayJoin(if(life = '', [0, 1], [0])) AS total, ${columns} FROM ${table} WHERE whole = 0`, 'State']
      : [`SELECT total, ${columns} FROM ${table}`, 'MergeState'];
  return `SELECT total, name, toInt64(r.slot - positiveModulo(r.slot, ${span})) AS slot, source,
  if(total = 1, 0, r.series) AS series, kind, life,
  if(${isInside}, 0, r.start - slot) AS lead, if(${isInside}, 0, r.finish - slot) AS reach,
  ${MERGED.map((column) => `${merge(column, how)} AS ${column}`).join(', ')}
FROM (${rows}) AS r
GROUP BY ${TIER_KEY}`;
}
