// One pass over the rows of all tiers, which merges what `Question` allows.

import { columnsOf, FIGURES, has, LISTS, MERGED, type Merged, merge } from '../merging.ts';
import { FAR } from '../tiers.ts';
import { MERGED_COLUMNS, type MergedRow } from './merged-rows.ts';
import type { Pools } from './pools.ts';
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

const arrayOf = (type: string, numbers: readonly number[]): string => `CAST([${numbers}], 'Array(${type})')`;

/** Some columns of the selected rows, and their `pool`. */
export function pooledRows({ arms, pools, filter }: Selection, columns: readonly string[]): string {
  const selectOf = ({ tier, condition, shown }: Arm): string =>
    `SELECT source, series, toUInt64(${shown}) AS shown, ${columnsOf(tier, columns, true)} FROM @${tier.table} WHERE ${condition} AND ${filter}`;
  return `(SELECT *, ${pools.number} AS pool FROM (${arms.map(selectOf).join(' UNION ALL ')}) WHERE pool > 0)`;
}

/** A row for each piece of a row: all of it, or its share in one cell. `cell` is 0 unless the piece lies within one. */
function piecesOf(selection: Selection, { edges, history, cuts, columns, listed }: Manner): string {
  const all = [...new Set([-FAR, ...edges, FAR])];
  const [from, until] = history;
  const first =
    Math.max(
      all.findLastIndex((edge) => edge <= from),
      0,
    ) + 1;
  const cellOf = (time: string): string => `transform(roundDown(${time}, edges), edges, arrayEnumerate(edges), 0)`;
  const kins = arrayOf(
    'UInt32',
    selection.pools.pools.map(({ kin }) => kin),
  );
  // A listed value belongs to each row of the answer that its span touches, so it stays whole.
  const isCut = `isPast AND ${arrayOf('UInt8', cuts.map(Number))}[pool] AND time = finish${listed ? ` AND NOT (shown = 0 AND ${has(listed)})` : ''}`;
  const rows = pooledRows(selection, ['kind', 'life', ...(listed ? ['single'] : []), ...columns]);
  // Each step is a query of its own, since the server works out an alias anew wherever it is used.
  const located = `WITH ${arrayOf('Int64', all)} AS edges SELECT *, ${kins}[pool] AS kin, ${cellOf('start')} AS own,
    ${cellOf('if(start < finish, finish - 1, finish)')} AS last FROM ${rows}`;
  const cut = `SELECT *, kin > 0 AND finish <= ${until} AS isPast,
    if(${isCut}, least(greatest(own, ${first}), last), last) AS first FROM (${located})`;
  return `WITH ${arrayOf('Int64', all)} AS edges
SELECT *, if(isPast, kin, pool) AS target,
  if(piece = first, start, edges[piece]) AS since, if(piece = last, finish, edges[piece + 1]) AS till,
  if(first = last, 1, (till - since) / (finish - start)) AS share, if(${+(edges.length > 0)} AND (own = piece OR piece > first), piece, 0) AS cell
FROM (${cut}) ARRAY JOIN range(first, last + 1) AS piece`;
}

const shared = (map: string): string =>
  `sumMap(mapFromArrays(mapKeys(r.${map}), arrayMap(n -> n * share, mapValues(r.${map}))))`;

/** What differs from `merge`, since a piece has only its share. */
const OF_PIECES: Partial<Record<Merged, string>> = {
  start: 'min(since)',
  finish: 'max(till)',
  count: 'sum(r.count * share)',
  sum: 'sum(r.sum * share)',
  buckets: shared('buckets'),
  ranges: shared('ranges'),
};

/** Gives `PartRow`s, in the order of their latest entries. */
export function partsSql(selection: Selection, manner: Manner): string {
  const { columns, listed } = manner;
  const figureOf = (column: Merged): string => {
    if (columns.includes(column)) return OF_PIECES[column] ? `${OF_PIECES[column]} AS ${column}` : merge(column);
    const type = column === 'times' || column === 'exemplars' ? `Array(${LISTS[column][1]})` : FIGURES[column][1];
    return `defaultValueOfTypeName('${type}') AS ${column}`;
  };
  const isListed = listed && `shown = 0 AND ${has(listed, 'r.traits')}`;
  const listOf = (column: string, condition: string): string =>
    isListed ? `groupArrayIf(${column}, ${isListed} AND ${condition})` : '[]';
  const batch = isListed ? `, if(${isListed}, 1 + intDiv(rowNumberInAllBlocks(), ${MAX_LISTED}), 0)` : '';
  return `SELECT target, singles, changed, ${MERGED_COLUMNS} FROM (
SELECT target, life, ${listOf('single', '1')} AS singles, ${listOf('till', has('change', 'r.traits'))} AS changed,
  ${MERGED.map(figureOf).join(', ')}
FROM (${piecesOf(selection, manner)}) AS r
GROUP BY target, life, kind, isPast, cell, if(cell > 0, 0, since), if(cell > 0, 0, till)${batch}
) ${columns.includes('latest') ? 'ORDER BY latest' : ''}`;
}
