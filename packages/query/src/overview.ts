import { createPacer } from '@meterkit/base';
import type { TimeRange } from '@meterkit/model';
import { entryOf, fullName, isLevel } from '@meterkit/model';
import type { MetricListing } from './catalogue.ts';
import { addListings, latestListings } from './catalogue.ts';
import { isLike, likenessOf } from './likeness.ts';
import { stepFor } from './rows/grid.ts';
import type { ReadOptions } from './rows/plan.ts';
import type { NamedRow } from './rows/query.ts';
import { gatherRows } from './rows/query.ts';
import type { QueryOptions, QueryRow } from './rows/shapes.ts';
import type { EntrySource } from './source.ts';
import { shortcutsOf } from './source.ts';
import type { StepFigures } from './steps.ts';
import { edgesAround, extentOfRows, lineOf, zoneFor } from './steps.ts';

/** A metric's figures in a range, with no percentiles. */
export interface MetricOverview extends MetricListing {
  /** The whole range at once. */
  readonly whole: QueryRow;
  /** Between each two of the overview's `edges`. */
  readonly steps: readonly (StepFigures | null)[];
}

/** Every metric in a range. */
export interface Overview {
  readonly step: number;
  readonly edges: readonly number[];
  /** By name. Where a name has unlike kinds or units, those of its latest entry are shown. */
  readonly metrics: MetricOverview[];
}

/** What `overview` takes. */
export interface OverviewOptions
  extends TimeRange,
    Pick<ReadOptions, 'signal'>,
    Pick<QueryOptions, 'timeZone' | 'where'> {
  /** The most steps; fewer where there are hundreds of metrics, or of series of levels. Default: 60. */
  readonly points?: number;
}

/** The steps of all lines together, which the time of an answer grows with. */
const MAX_ROWS = 32_000;
const MIN_POINTS = 16;

/** A line for each metric, and for each series of a level, where the back end can count those without a scan. */
async function countLines(store: EntrySource, listings: readonly MetricListing[], range: TimeRange): Promise<number> {
  const { representatives } = await shortcutsOf(store);
  const pace = createPacer();
  let lines = listings.length;
  for (const { name } of listings.filter((each) => isLevel(each) && each.meter !== undefined)) {
    if (lines > MAX_ROWS / MIN_POINTS) break;
    lines += ((await representatives?.({ ...range, metrics: [name] }))?.length || 1) - 1;
    await pace();
  }
  return lines;
}

async function lengthOf(store: EntrySource, { from, until, where, signal }: OverviewOptions): Promise<number> {
  if (from && until) return +until - +from;
  const [rows = []] = await gatherRows(store, { from, until, where, signal, detail: 'totals' }, [{}]);
  const [first, last] = extentOfRows(rows);
  return Math.max(last - first, 0);
}

/** The figures that `query` gives for each metric, from one read. */
export async function overview(store: EntrySource, options: OverviewOptions): Promise<Overview> {
  const { from, until, signal, timeZone, where, points = 60 } = options;
  const range = { from, until, signal };
  const listings = await latestListings(store, range);
  const lines = await countLines(store, [...listings.values()], { from, until });
  const most = Math.min(points, Math.max(Math.floor(MAX_ROWS / lines), MIN_POINTS));
  const step = stepFor(await lengthOf(store, options), Math.max(most, 2));
  const layouts = [{}, { step, timeZone: zoneFor(step, timeZone) }];
  const [wholes = [], steps = []] = await gatherRows(store, { ...range, where, detail: 'totals' }, layouts);
  await addListings(listings, store, wholes, range);

  const pace = createPacer();
  const byName = new Map<string, [wholes: NamedRow[], steps: NamedRow[]]>();
  for (const [layout, rows] of [wholes, steps].entries()) {
    for (const [index, named] of rows.entries()) {
      entryOf(byName, fullName(named.metric), (): [NamedRow[], NamedRow[]] => [[], []])[layout]?.push(named);
      if (index % 1000 === 999) await pace();
    }
  }
  const edges = edgesAround(wholes, steps, options, step);
  const metrics: MetricOverview[] = [];
  for (const [name, [ofRange, ofSteps]] of [...byName].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const listing = listings.get(name);
    const whole = listing && (ofRange.find((named) => isLike(named, listing)) ?? ofRange[0]);
    if (!whole) continue;
    const like = likenessOf(whole);
    const line = lineOf(
      ofSteps.filter((named) => isLike(named, like)),
      edges,
      until,
    );
    const kind = isLike(whole, { kind: listing.kind }) ? listing.kind : (like.kind as MetricListing['kind']);
    metrics.push({ ...listing, kind, ...(whole.unit && { unit: whole.unit }), whole: whole.row, steps: line });
    await pace();
  }
  return { step, edges, metrics };
}
