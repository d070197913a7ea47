import type { Duration } from '@meterkit/base';
import { parseDuration } from '@meterkit/base';
import type { MetricInfo } from '@meterkit/model';
import { boundsOf } from '@meterkit/model';
import { withDates } from '../range.ts';
import type { EntrySource } from '../source.ts';
import { shortcutsOf } from '../source.ts';
import { type Cover, Coverage } from './coverage.ts';
import { figuresOf } from './figures.ts';
import { Gathering } from './gathering.ts';
import { gridOf, stepFor } from './grid.ts';
import type { Layout, ReadOptions } from './plan.ts';
import { checkOptions, planOf } from './plan.ts';
import { Reading } from './reading.ts';
import type { LivingValue, Row } from './row.ts';
import type { DatedOptions, QueryOptions, QueryRow } from './shapes.ts';
import type { Table } from './table.ts';

const AUTO_ROWS = 200;

/** How one of several answers to a question is laid out. */
export type LayoutOptions = Pick<QueryOptions, 'groupBy' | 'step' | 'timeZone'>;

/** A row, with the metric that it is of. */
export interface NamedRow {
  readonly metric: MetricInfo;
  /** Of the row's figures, which may not be that of `metric`. */
  readonly unit: string | undefined;
  /** Undefined for a level; `living` for anything else. */
  readonly cover: Cover | undefined;
  readonly living: readonly LivingValue[] | undefined;
  readonly row: QueryRow;
}

async function stepOf(store: EntrySource, options: Partial<DatedOptions>, step: Duration | undefined): Promise<number> {
  if (step === undefined) return Infinity;
  if (step !== 'auto') {
    const millis = parseDuration(step, 'step');
    if (millis === 0) throw new RangeError('step must be at least a millisecond');
    return millis;
  }
  const [from, until] = boundsOf(options);
  if (options.from !== undefined) return stepFor((options.until === undefined ? Date.now() : until) - from, AUTO_ROWS);
  const [whole = []] = await gatherRows(store, { ...options, detail: 'totals' }, [{}]);
  return stepFor(Math.max(0, ...whole.map(({ row }) => row.span)), AUTO_ROWS);
}

async function rowsOf(gathering: Gathering, table: Table): Promise<NamedRow[]> {
  const { plan, reading, families } = gathering;
  const coverage = new Coverage(plan, table.layout.groupBy, reading.lifetimes, families);
  const { groups } = table;
  const isShown = ({ aggregate, living }: Row): boolean => aggregate.count > 0 || !!living?.length;
  const tooMany = groups.flatMap(({ rows }) => rows.filter((row) => row.exact && !row.holdsValues));
  const open = plan.detail === 'exact' ? tooMany.filter((row) => !row.knownPercentiles(plan.percentiles)) : [];
  const searched = await gathering.search(open);
  const rows: NamedRow[] = [];
  for (const group of groups) {
    const cover = group.levels ? undefined : coverage.of(group, table.instants.get(group.family.key)?.all);
    for (const row of group.rows.filter(isShown)) {
      const exact = searched.get(row) ?? row.knownPercentiles(plan.percentiles);
      rows.push({
        metric: group.metric,
        unit: group.family.unit,
        cover,
        living: row.living,
        row: figuresOf(row, group, plan, cover, exact),
      });
      await gathering.turn();
    }
  }
  return rows.sort((a, b) => (table.layout.grid.step === Infinity ? 0 : a.row.time.getTime() - b.row.time.getTime()));
}

/** The rows of one metric or of all, in each of several layouts, from one read. */
export async function gatherRows(
  store: EntrySource,
  options: Partial<DatedOptions> & ReadOptions,
  layouts: readonly LayoutOptions[],
): Promise<NamedRow[][]> {
  const shortcuts = await shortcutsOf(store);
  const plan = planOf(options);
  const checked: Layout[] = [];
  for (const { groupBy = [], step, timeZone } of layouts) {
    checked.push({ groupBy, grid: gridOf(await stepOf(store, options, step), timeZone) });
  }
  const gathering = new Gathering(await Reading.open(store, shortcuts, plan), plan, checked);
  await gathering.gather();
  const answers: NamedRow[][] = [];
  for (const table of gathering.tables) answers.push(await rowsOf(gathering, table));
  return answers;
}

/** As `query`, for our own views: several layouts of one metric and range from one read, in no more detail than asked. */
export async function queryEach(
  store: EntrySource,
  options: Omit<DatedOptions, keyof LayoutOptions> & ReadOptions,
  layouts: readonly LayoutOptions[],
): Promise<QueryRow[][]> {
  return (await gatherRows(store, options, layouts)).map((rows) => rows.map(({ row }) => row));
}

/**
 * Adds up a metric's samples, points and rollups, in any store. Rows come by time and then by attributes, and a
 * step with no data has no row. It sees everything that was recorded before it.
 */
export async function query(store: EntrySource, options: QueryOptions): Promise<QueryRow[]> {
  checkOptions(options);
  return (await queryEach(store, withDates(options), [options]))[0] as QueryRow[];
}
