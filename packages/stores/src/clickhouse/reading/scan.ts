// Entries and rollups, in windows of time. Each window is one query, so a slow reader holds nothing on the server.

import { createPacer, DAY, floorTo } from '@meterkit/base';
import type { MetricEntry, MetricInfo, Resolution, ScanFilter } from '@meterkit/model';
import { boundsOf, entryOf, Fold, matcher } from '@meterkit/model';
import { columnsOf, MERGED } from '../merging.ts';
import { GRACE_MILLIS, readState } from '../state.ts';
import { ENTRIES, FAR, type Region, type Stretch, shownRegions, slotsIn, TIERS } from '../tiers.ts';
import { storedValue, VALUE_COLUMNS, type ValueRow } from '../writing/rows.ts';
import { labelled } from './dictionary.ts';
import { type MergedRow, mergedColumns, summaryOfMerged } from './merged-rows.ts';
import { armsOf, DOCUMENTS, type Snapshot } from './snapshot.ts';

const WINDOW_ROWS = 20_000;
const BATCH_ENTRIES = 1000;

/** The columns of an `EntryRow`. */
export const ENTRY_COLUMNS: string = `toString(source), toString(series), ${VALUE_COLUMNS}`;
export type EntryRow = [source: string, series: string, ...ValueRow];

/** The condition that a row is shown as the entry that it was made from. */
export function isShownWhole({ state }: Snapshot): string {
  const arms = [...armsOf(shownRegions(state).filter(({ tier }) => tier === ENTRIES)), DOCUMENTS];
  return `(${arms.map(({ condition }) => condition).join(' OR ')})`;
}

/** The condition that an entry's timestamp is in a stretch. */
export function timesIn([from, to]: Stretch): string {
  return `slot >= ${from - 1} AND slot < ${to} AND time >= ${from} AND time < ${to}`;
}

/** The entries of those rows that are shown and wanted. */
export async function entriesOf(snapshot: Snapshot, rows: readonly EntryRow[]): Promise<MetricEntry[]> {
  const { dictionary } = snapshot;
  await dictionary.loadFor(rows);
  const [entries, pace] = [[] as MetricEntry[], createPacer()];
  for (const [index, [source, series, ...row]] of rows.entries()) {
    if (index % 100 === 99) await pace();
    const metric = dictionary.metricOf(dictionary.source(source), ENTRIES);
    if (!metric || !snapshot.wants(metric)) continue;
    const { attributes } = dictionary.series(series);
    entries.push({ timestamp: new Date(row[0]), metric, value: storedValue(metric, row), attributes });
  }
  return entries;
}

/** Stretches of whole widths that hold about `WINDOW_ROWS` rows each, in order. */
async function* windowsOf(
  snapshot: Snapshot,
  rowsIn: (stretch: Stretch) => string,
  column: string,
  [from, to]: Stretch,
  [width = 1, ...finer]: readonly number[],
): AsyncIterable<Stretch> {
  const counts = await snapshot.all<[number, number]>(
    `SELECT ${column} - positiveModulo(${column}, ${width}) AS since, count() ${rowsIn([from, to])} GROUP BY since ORDER BY since`,
  );
  let [start, held] = [from, 0];
  for (const [since, count] of counts) {
    if (held > 0 && held + count > WINDOW_ROWS) yield [start, since];
    if (held === 0 || held + count > WINDOW_ROWS) [start, held] = [Math.max(since, from), 0];
    if (count <= WINDOW_ROWS || finer.length === 0) held += count;
    else yield* windowsOf(snapshot, rowsIn, column, [start, Math.min(since + width, to)], finer);
  }
  if (held > 0) yield [start, Math.min((counts.at(-1)?.[0] ?? to) + width, to)];
}

const WIDTHS = [DAY, DAY / 24, 60_000, 1000, 20];

/** The rollups in a region. The server's rows are for one process each, and some may not be merged yet. */
export async function* rollupsOf(snapshot: Snapshot, region: Region, condition = '1'): AsyncIterable<MetricEntry[]> {
  const { dictionary, named } = snapshot;
  const { table, span } = region.tier;
  const rowsIn = (stretch: Stretch): string =>
    `FROM @${table} WHERE total = 0 AND ${named} AND ${slotsIn(region.stretches)} AND ${slotsIn([stretch])} AND ${condition}`;
  const columns = columnsOf(region.tier, ['source', 'series', 'life', ...MERGED], true);
  const widths = WIDTHS.filter((width) => width >= span);
  for await (const window of windowsOf(snapshot, rowsIn, 'slot', [-FAR, FAR], widths)) {
    const rows = await snapshot.all<[string, string, ...MergedRow]>(
      `SELECT toString(source), toString(series), ${mergedColumns(String, 'life')}
      FROM (SELECT ${columns} ${rowsIn(window)}) ORDER BY latest`,
    );
    await dictionary.loadFor(rows);
    const [folds, pace] = [new Map<Resolution, Fold>(), createPacer()];
    for (const [index, [id, series, ...row]] of rows.entries()) {
      if (index % 16 === 15) await pace();
      const source = dictionary.source(id);
      if (!snapshot.wants(source.metric)) continue;
      const metric = dictionary.metricOf(source, region.shown) as MetricInfo & { resolution: Resolution };
      const [value, attributes] = [summaryOfMerged(source.metric, row), labelled(dictionary.series(series))];
      const fold = entryOf(folds, metric.resolution, () => new Fold(() => metric.resolution));
      fold.add({ timestamp: new Date(row[0]), metric, value, attributes });
    }
    let batch: MetricEntry[] = [];
    for (const fold of folds.values()) {
      for (const rollup of fold.take()) {
        if (batch.push(rollup) < 100) continue;
        yield batch;
        batch = [];
        await pace();
      }
    }
    yield batch;
  }
}

async function* everything(snapshot: Snapshot, filter: ScanFilter): AsyncIterable<MetricEntry[]> {
  const [from, until] = boundsOf(filter);
  const matches = matcher(filter);
  for (const region of shownRegions(snapshot.state).filter(({ tier }) => tier !== ENTRIES)) {
    const own = slotsIn([[floorTo(from - 1, region.tier.span), until + 1]]);
    for await (const rollups of rollupsOf(snapshot, region, own)) yield rollups.filter(matches);
  }
  const rowsIn = (stretch: Stretch): string =>
    `FROM @entries WHERE ${snapshot.named} AND ${isShownWhole(snapshot)} AND ${timesIn(stretch)}`;
  for await (const window of windowsOf(snapshot, rowsIn, 'time', [from, until + 1], WIDTHS)) {
    const rows = await snapshot.all<EntryRow>(`SELECT ${ENTRY_COLUMNS} ${rowsIn(window)} ORDER BY time, place`);
    const entries = await entriesOf(snapshot, rows);
    for (let at = 0; at < entries.length; at += BATCH_ENTRIES) yield entries.slice(at, at + BATCH_ENTRIES);
  }
}

/** See `Backend.scan`. */
export async function* scan(snapshot: Snapshot, filter: ScanFilter): AsyncIterable<MetricEntry[]> {
  for await (const entries of everything(snapshot, filter)) if (entries.length > 0) yield entries;
  if (performance.now() - snapshot.began < GRACE_MILLIS) return;
  const settled = (await readState(snapshot.connection))?.settledFolds ?? {};
  const dayOf = (time = -FAR): number => floorTo(time, DAY);
  if (TIERS.some(({ table }) => dayOf(settled[table]) > dayOf(snapshot.state.folds[table]))) {
    throw new Error('ClickHouse: a rollup may have deleted what this scan had yet to read; scan shorter ranges');
  }
}
