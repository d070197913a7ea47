// One pass over the rows of all tiers, which merges what `Question` allows. The server plans a statement for longer
// than it reads most: each function costs it about 0.3 ms, and more for each subquery beneath. So little is spelled out.

import { columnsOf, has, type Merged, merge } from '../merging.ts';
import { FAR } from '../tiers.ts';
import { type MergedRow, mergedColumns } from './merged-rows.ts';
import { arrayOf, type Pools } from './pools.ts';
import type { Arm } from './snapshot.ts';

/** The most entries in a part that lists them. */
const MAX_LISTED = 16_384;

/** Which rows are read. */
export interface Selection {
  readonly arms: readonly Arm[];
  readonly pools: Pools;
  /** The condition that a row may be wanted. */
  readonly filter: string;
}

/** How they are merged. */
export interface Manner {
  /** Of cells. Without any, only equal extents merge. */
  readonly edges: readonly number[];
  /** See `Question.history`. */
  readonly history: readonly [from: number, until: number];
  /** For each pool, whether its spans may be cut. */
  readonly cuts: readonly boolean[];
  /** Those that no row has, or that are not asked for, would still cost time on every row. */
  readonly columns: readonly Merged[];
  /** The entries whose values are listed. */
  readonly listed: 'single' | 'change' | undefined;
}

export type PartRow = [pool: number, values: number[], changed: number[], ...MergedRow];

/** Some columns of the selected rows, their `pool`, and some more that are worked out from those. */
export function pooledRows({ arms, pools, filter }: Selection, columns: readonly string[], more = ''): string {
  const selectOf = ({ tier, condition, shown }: Arm): string =>
    `SELECT source, series, ${shown} AS shown, ${columnsOf(tier, columns, true)} FROM @${tier.table} WHERE ${condition} AND ${filter}`;
  return `(SELECT *, ${pools.number} AS pool${more} FROM (${arms.map(selectOf).join(' UNION ALL ')}) WHERE pool > 0)`;
}

/** The pieces of the rows `r`: each is all of a row, or its share in the cell with the number `cell`. */
interface Pieces {
  readonly from: string;
  readonly cell: string;
  /** The condition that it lies within that cell. */
  readonly isInside: string;
  readonly till: string;
  /** What differs from `merge`, since a piece has only its share. */
  readonly figures: Partial<Record<Merged, string>>;
}

function piecesOf(selection: Selection, { edges, history, cuts, columns, listed }: Manner): Pieces {
  const all = [...new Set([-FAR, ...edges, FAR])];
  const list = arrayOf('Int64', all);
  const cellOf = (time: string): string =>
    `transform(roundDown(${time}, ${list}), ${list}, range(1, ${all.length + 1}), 0)`;
  const located = `, ${cellOf('start')} AS own, ${cellOf('finish - (start < finish)')} AS last`;
  const read = ['kind', ...(hasLevels(selection) ? ['life'] : []), ...(listed ? ['single'] : []), ...columns];
  if (!cuts.includes(true)) {
    const from = `${pooledRows(selection, read, located)} AS r`;
    return { from, cell: 'last', isInside: edges.length > 0 ? 'own = last' : '0', till: 'r.finish', figures: {} };
  }
  const earliest = Math.max(all.findLastIndex((edge) => edge <= history[0]) + 1, 1);
  // A listed value belongs to each row of the answer that its span touches, so it stays whole.
  const isCut = `finish <= ${history[1]} AND time = finish${listed ? ` AND NOT (shown = 0 AND ${has(listed)})` : ''}${
    cuts.includes(false) ? ` AND ${arrayOf('UInt8', cuts.map(Number))}[pool]` : ''
  }`;
  const first = `least(if(${isCut}, greatest(own, ${earliest}), ${all.length}), last)`;
  const [since, till] = [
    `if(piece = first, r.start, ${list}[piece])`,
    `least(r.finish, ${arrayOf('Int64', all.slice(1))}[piece])`,
  ];
  const share = `if(first = last, 1, (${till} - ${since}) / (r.finish - r.start))`;
  const shared = (map: string): string => `sumMap(mapApply((key, n) -> (key, n * share), r.${map}))`;
  return {
    from: `${pooledRows(selection, read, `${located}, ${first} AS first`)} AS r ARRAY JOIN range(first, last + 1) AS piece`,
    cell: 'piece',
    isInside: 'own = piece OR piece > first',
    till,
    figures: {
      start: `min(${since})`,
      finish: `max(${till})`,
      count: `sum(r.count * (${share} AS share))`,
      sum: 'sum(r.sum * share)',
      buckets: shared('buckets'),
      ranges: shared('ranges'),
    },
  };
}

const hasLevels = ({ pools }: Selection): boolean => pools.pools.some(({ kin }) => kin === 0);

/** Gives `PartRow`s, in the order of their latest entries. */
export function partsSql(selection: Selection, manner: Manner): string {
  const { columns, listed, history } = manner;
  const { from, cell, isInside, till, figures } = piecesOf(selection, manner);
  const kins = selection.pools.pools.map(({ kin }, index) => kin || index + 1);
  const isPast = `r.finish <= ${history[1]}`;
  const hasKin = selection.pools.pools.some(({ kin }) => kin > 0);
  const target = hasKin ? `if(${isPast}, ${arrayOf('UInt32', kins)}[pool], pool)` : 'pool';
  const life = hasLevels(selection) ? 'life' : "''";
  const isListed = listed && `shown = 0 AND ${has(listed, 'r.traits')}`;
  const lists = isListed
    ? `groupArrayIf(single, ${isListed}), groupArrayIf(r.finish, ${isListed} AND ${has('change', 'r.traits')})`
    : '[], []';
  const keys = [
    'target, kind',
    hasLevels(selection) && life,
    hasKin && isPast,
    `if(${isInside}, ${cell}, r.start), if(${isInside}, ${2 * FAR}, ${till})`,
    isListed && `if(${isListed}, 1 + intDiv(rowNumberInAllBlocks(), ${MAX_LISTED}), 0)`,
  ];
  const figureOf = (column: Merged): string | undefined =>
    columns.includes(column) ? (figures[column] ?? merge(column)) : undefined;
  return `SELECT ${target} AS target, ${lists}, ${mergedColumns(figureOf, life)} FROM ${from}
GROUP BY ${keys.filter(Boolean).join(', ')}${columns.includes('latest') ? ` ORDER BY ${merge('latest')}` : ''}`;
}
