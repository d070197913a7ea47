// A query's sums, made in the database from the coarsest tiers that its steps allow.

import type { MetricInfo, ProcessLevel, Summary } from '@meterkit/model';
import { entryOf, fullName, isLevel } from '@meterkit/model';
import type { Part, Question } from '@meterkit/query';
import { edgesOf } from '../../contract/cell-edges.ts';
import { has, MERGED, type Merged, TRAITS } from '../merging.ts';
import { coarsestRegions, ENTRIES, FAR, type Region, type Stretch, shownRegions, thinned } from '../tiers.ts';
import { summaryOfMerged, takeDense } from './merged-rows.ts';
import { type Manner, type PartRow, partsSql, pooledRows, type Selection } from './parts-sql.ts';
import { type Pool, poolsOf, type Wanted } from './pools.ts';
import { rollupsOf } from './scan.ts';
import { armsOf, DOCUMENTS, type Snapshot } from './snapshot.ts';

const MAX_EDGES = 20_000;

function partOf([pool, values, changed, ...row]: PartRow, pools: readonly Pool[]): Part {
  const { metric, written, attributes } = pools[pool - 1] as Pool;
  const positive = takeDense(row);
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
  return { metric, attributes, time: row[0], summary, positive, values: values.length > 0 ? values : undefined };
}

async function hasFewValues(snapshot: Snapshot, selection: Selection, most: number): Promise<boolean> {
  if (most === Infinity || most === 0 || selection.arms.length === 0) return most > 0;
  const sql = `SELECT sum(count) FROM ${pooledRows(selection, ['traits', 'count'])} WHERE shown = 0 AND ${has('single')}`;
  return ((await snapshot.all<[number]>(sql))[0]?.[0] ?? 0) <= most;
}

/** The names of the metrics that have an entry with a trait. */
function namesWith(wanted: readonly Wanted[], trait: number): Set<string> {
  return new Set(wanted.flatMap(({ metric, traits }) => (traits & trait ? fullName(metric) : [])));
}

function columnsFor({ distribution }: Question, traits: number): Merged[] {
  const isNeeded: Partial<Record<Merged, unknown>> = {
    latest: traits & TRAITS.last,
    buckets: distribution,
    ranges: distribution && traits & TRAITS.ranges,
    times: traits & TRAITS.timed,
    exemplars: traits & TRAITS.exemplars,
  };
  return MERGED.filter((column) => isNeeded[column] ?? true);
}

/** The rollups whose slots have an edge inside them. Their extents, and so their shares, are known only once they are whole. */
async function* cutParts(snapshot: Snapshot, regions: readonly Region[], condition: string): AsyncIterable<Part[]> {
  for (const region of regions.filter(({ isCut }) => isCut)) {
    for await (const rollups of rollupsOf(snapshot, region, condition)) {
      yield rollups.map(({ metric, attributes, timestamp, value }) => ({
        metric,
        attributes,
        time: +timestamp,
        summary: value as Summary,
      }));
    }
  }
}

async function* partsOf(snapshot: Snapshot, question: Question, wanted: readonly Wanted[]): AsyncIterable<Part[]> {
  let [low, high, traits] = [Infinity, -Infinity, 0];
  for (const each of wanted) {
    const [from, until] = question.rangeOf(each.metric);
    [low, high] = [Math.min(low, Math.max(from, each.first)), Math.max(high, Math.min(until, each.last))];
    // A rollup keeps no single values.
    traits |= each.shown === ENTRIES ? each.traits : each.traits & ~TRAITS.single & ~TRAITS.change;
  }
  const touches = `finish >= ${low} AND start <= ${high}`;
  const pools = await poolsOf(snapshot, question, wanted, touches);
  if (pools.pools.length === 0) return;
  const own = `source IN (${pools.sources})`;
  const present = await snapshot.presences();
  const isNarrow = pools.sources.length < present.length / 2;
  const found = await edgesOf(question, low, high, MAX_EDGES);
  const edges = (found.at(-1) ?? low) > high ? found.map((edge) => Math.min(Math.max(edge, -FAR), FAR)) : [];
  // An edge with data on one side only divides no slot's rows, and would cost a read of each finer tier.
  const dividing = edges.filter(
    (edge) => wanted.some(({ first }) => first < edge) && wanted.some(({ last }) => last >= edge),
  );
  // A rollup of changes must stay apart from the next, as a measured level may lie between them.
  const mayMerge = edges.length > 0 && !wanted.some((each) => each.traits & TRAITS.change);
  const live = present.filter(({ first, last }) => last >= low && first <= high);
  const series = pools.isTotal ? live.length : live.reduce((sum, each) => sum + each.series, 0);
  const end = wanted.reduce((most, { last }) => Math.max(most, last), high);
  const hull: Stretch = traits & TRAITS.displaced ? [-FAR, FAR] : [low - 1, end + 1];
  const regionsFor = (isExact: boolean): Region[] => {
    const all = mayMerge
      ? coarsestRegions(snapshot.state, dividing, isExact)
      : shownRegions(snapshot.state).map((region) => ({ ...region, isCut: region.tier !== ENTRIES }));
    return thinned(
      all.filter(({ shown }) => wanted.some((each) => each.shown === shown)),
      hull,
      series,
    );
  };
  const selectionOf = (regions: readonly Region[]): Selection => ({
    arms: [
      ...armsOf(
        regions.filter(({ isCut }) => !isCut),
        pools.isTotal,
      ),
      ...(wanted.some(({ metric }) => metric.keepWhole) ? [DOCUMENTS] : []),
    ],
    pools,
    filter: `${snapshot.named} AND ${touches}${isNarrow ? ` AND ${own}` : ''}`,
  });
  const mayList = question.distribution && (traits & TRAITS.single) > 0;
  const hasValues = mayList && (await hasFewValues(snapshot, selectionOf(regionsFor(false)), question.maxValues));
  const listed = hasValues ? 'single' : traits & TRAITS.change ? 'change' : undefined;
  const regions = regionsFor(listed !== undefined);
  yield* cutParts(snapshot, regions, own);

  const selection = selectionOf(regions);
  if (selection.arms.length === 0) return;
  const uncut = namesWith(wanted, TRAITS.instant);
  // The last value of a cut span wins a tie only by the order of parts, which those of whole rollups are not in.
  const mayCut = edges.length > 0 && !(traits & TRAITS.last && regions.some(({ isCut }) => isCut));
  // Shares add up only to within rounding, so spans are cut only where that merges several processes.
  const shared = new Set(pools.pools.flatMap(({ kin }, index) => (kin === index + 1 ? [] : kin)));
  const manner: Manner = {
    edges,
    history: question.history ?? [-FAR, -FAR],
    cuts: pools.pools.map(({ metric, kin }) => mayCut && shared.has(kin) && !uncut.has(fullName(metric))),
    columns: columnsFor(question, traits),
    listed,
  };
  for await (const rows of snapshot.rows<PartRow>(partsSql(selection, manner))) {
    yield rows.map((row) => partOf(row, pools.pools));
  }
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
  // Levels are read apart too, as they have no totals.
  const changing = namesWith(wanted, TRAITS.change);
  const levels = new Set(wanted.flatMap(({ metric }) => (isLevel(metric) ? fullName(metric) : [])));
  const groups = new Map<string, Wanted[]>();
  for (const each of wanted) {
    const name = fullName(each.metric);
    entryOf(groups, `${changing.has(name)} ${levels.has(name)}`, () => []).push(each);
  }
  for (const some of groups.values()) {
    const names = [...new Set(some.map(({ metric }) => fullName(metric)))];
    yield* partsOf(groups.size > 1 ? snapshot.narrowed(names) : snapshot, question, some);
  }
}
