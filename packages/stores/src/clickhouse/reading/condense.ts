// A query's sums, made in the database from the coarsest tiers that its steps allow.

import type { MetricInfo, ProcessLevel, Summary } from '@meterkit/model';
import { fullName } from '@meterkit/model';
import type { Part, Question } from '@meterkit/query';
import { edgesOf } from '../../contract/cell-edges.ts';
import { FIGURES, has, LISTS, MERGED, type Merged, merge, rowsOf, TRAITS } from '../merging.ts';
import { coarsestRegions, ENTRIES, FAR, type Region, shownRegions } from '../tiers.ts';
import { MERGED_COLUMNS, type MergedRow, summaryOfMerged } from './merged-rows.ts';
import { type Pool, type Pools, poolsOf, type Wanted } from './pools.ts';
import { rollupsOf } from './scan.ts';
import { type Arm, armsOf, DOCUMENTS, type Snapshot } from './snapshot.ts';

const MAX_EDGES = 20_000;
/** The most entries in a part that lists them. */
const MAX_LISTED = 16_384;

/** What the statement for some sources is made from. */
interface Plan {
  readonly pools: Pools;
  /** The condition that a row may be wanted. */
  readonly filter: string;
  readonly edges: readonly number[];
  /** Those that no row has, or that are not asked for, would still cost time on every row. */
  readonly columns: ReadonlySet<Merged>;
  /** The condition that a row's value is listed. */
  readonly listed: string | undefined;
}

type PartRow = [pool: number, values: number[], changed: number[], ...MergedRow];

function pooledRows({ tier, condition, shown }: Arm, { pools, filter }: Pick<Plan, 'pools' | 'filter'>): string {
  return `(SELECT *, ${pools.numberOf(shown)} AS pool FROM (${rowsOf(tier, `${condition} AND ${filter}`)})) AS r WHERE pool > 0`;
}

function selectOf(arm: Arm, plan: Plan): string {
  const { edges, columns } = plan;
  const listed = arm.tier === ENTRIES ? plan.listed : undefined;
  const emptyOf = (column: Merged): string => {
    const type = column === 'times' || column === 'exemplars' ? `Array(${LISTS[column][1]})` : FIGURES[column][1];
    return `defaultValueOfTypeName('${type}') AS ${column}`;
  };
  const listOf = (column: string, type: string, condition: string | undefined): string =>
    condition ? `groupArrayIf(${column}, ${condition})` : `CAST([], 'Array(${type})')`;
  const moment = 'if(r.start < r.finish, r.finish - 1, r.finish)';
  const cell = `roundDown(${moment}, CAST([${edges}], 'Array(Int64)'))`;
  const isWithin = edges.length > 0 ? `r.start >= ${cell} AND ${moment} < ${edges.at(-1)}` : '0';
  const keys = [
    `if(${isWithin}, ${edges.length > 0 ? cell : 0}, r.start)`,
    `if(${isWithin}, ${FAR}, r.finish)`,
    ...(listed ? [`if(${listed}, intDiv(rowNumberInAllBlocks(), ${MAX_LISTED}), 0)`] : []),
  ];
  const isChange = has('change', 'r.traits');
  return `SELECT pool, life, ${listOf('single', 'Float64', listed)} AS singles,
  ${listOf('r.finish', 'Int64', listed && isChange)} AS changed,
  ${MERGED.map((column) => (columns.has(column) ? merge(column, arm.tier) : emptyOf(column))).join(', ')}
FROM ${pooledRows(arm, plan)} GROUP BY pool, life, kind, ${keys.join(', ')}`;
}

function partOf([pool, values, changed, ...row]: PartRow, pools: readonly Pool[]): Part {
  const { metric, written, attributes } = pools[pool - 1] as Pool;
  const summary = summaryOfMerged(written, row);
  const process = summary.levels?.[0]?.[0];
  if (process !== undefined && changed.length > 0) {
    const changeOf = (time: number, at: number): ProcessLevel => [
      process,
      values[at] as number,
      time,
      { change: true },
    ];
    summary.levels = changed.map(changeOf) as Summary['levels'];
  }
  return { metric, attributes, time: row[0], summary, values: values.length > 0 ? values : undefined };
}

async function hasFewValues(
  snapshot: Snapshot,
  arms: Arm[],
  plan: Pick<Plan, 'pools' | 'filter'>,
  most: number,
): Promise<boolean> {
  if (most === Infinity || most === 0) return most > 0;
  const counts = arms.map((arm) => `SELECT sum(count) FROM ${pooledRows(arm, plan)} AND ${has('single')}`);
  return (await snapshot.all<[number]>(counts.join(' UNION ALL '))).reduce((sum, [count]) => sum + count, 0) <= most;
}

async function* partsOf(snapshot: Snapshot, question: Question, wanted: readonly Wanted[]): AsyncIterable<Part[]> {
  let [low, high, traits] = [Infinity, -Infinity, 0];
  for (const each of wanted) {
    const [from, until] = question.rangeOf(each.metric);
    [low, high] = [Math.min(low, Math.max(from, each.first)), Math.max(high, Math.min(until, each.last))];
    if (each.shown === ENTRIES) traits |= each.traits;
    else traits |= each.traits & ~TRAITS.single & ~TRAITS.change;
  }
  const touches = `finish >= ${low} AND start <= ${high}`;
  const pools = await poolsOf(snapshot, question, wanted, touches);
  if (pools.pools.length === 0) return;
  const own = `source IN (${pools.sources})`;
  const filter = `${snapshot.named} AND ${touches} AND ${own}`;
  const found = await edgesOf(question, low, high, MAX_EDGES);
  const edges = (found.at(-1) ?? low) > high ? found.map((edge) => Math.min(Math.max(edge, -FAR), FAR)) : [];
  const documents = wanted.some(({ metric }) => metric.keepWhole) ? [DOCUMENTS] : [];
  const regionsFor = (isExact: boolean): Region[] =>
    (edges.length > 0
      ? coarsestRegions(snapshot.state, edges, isExact)
      : shownRegions(snapshot.state).map((region) => ({ ...region, isCut: region.tier !== ENTRIES }))
    ).filter(({ shown }) => wanted.some((each) => each.shown === shown));
  const unfolded = [...armsOf(regionsFor(false).filter(({ shown }) => shown === ENTRIES)), ...documents];
  const hasValues =
    question.distribution &&
    (traits & TRAITS.single) > 0 &&
    (await hasFewValues(snapshot, unfolded, { pools, filter }, question.maxValues));
  const trait = hasValues ? 'single' : traits & TRAITS.change ? 'change' : undefined;
  const regions = regionsFor(trait !== undefined);

  for (const region of regions.filter(({ isCut }) => isCut)) {
    for await (const rollups of rollupsOf(snapshot, region, own)) {
      yield rollups.map(({ metric, attributes, timestamp, value }) => ({
        metric,
        attributes,
        time: +timestamp,
        summary: value as Summary,
      }));
    }
  }
  const isNeeded: Partial<Record<Merged, unknown>> = {
    latest: traits & TRAITS.last,
    buckets: question.distribution,
    ranges: question.distribution && traits & TRAITS.ranges,
    times: traits & TRAITS.timed,
    exemplars: traits & TRAITS.exemplars,
  };
  const columns = new Set(MERGED.filter((column) => isNeeded[column] ?? true));
  const plan = { pools, filter, edges, columns, listed: trait && has(trait, 'r.traits') };
  const arms = [...armsOf(regions.filter(({ isCut }) => !isCut)), ...documents];
  if (arms.length === 0) return;
  const order = columns.has('latest') ? 'ORDER BY latest' : '';
  const sql = `SELECT pool, singles, changed, ${MERGED_COLUMNS} FROM (${arms.map((arm) => selectOf(arm, plan)).join(' UNION ALL ')}) ${order}`;
  for await (const rows of snapshot.rows<PartRow>(sql)) yield rows.map((row) => partOf(row, pools.pools));
}

/** See `Shortcuts.condense`. */
export async function* condense(snapshot: Snapshot, question: Question): AsyncIterable<Part[]> {
  const isWanted = (metric: MetricInfo, first: number, last: number): boolean => {
    const [from, until] = question.rangeOf(metric);
    return last >= from && first <= until;
  };
  const wanted = (await snapshot.presences()).filter(
    (each): each is Wanted => each.metric !== undefined && isWanted(each.metric, each.first, each.last),
  );
  // A sum of changes does not tell which of them a measured level has already, so they are read one by one.
  const changing = new Set(wanted.flatMap(({ metric, traits }) => (traits & TRAITS.change ? fullName(metric) : [])));
  for (const isChanging of [false, true]) {
    const some = wanted.filter(({ metric }) => changing.has(fullName(metric)) === isChanging);
    if (some.length > 0) yield* partsOf(snapshot, question, some);
  }
}
