// The shortcuts that add nothing up.

import { MINUTE } from '@meterkit/base';
import type { MetricEntry, MetricInfo, ScanFilter } from '@meterkit/model';
import { boundsOf, entryOf, fullName, sortByTime } from '@meterkit/model';
import type { Lifetime } from '@meterkit/query';
import type { StoredSize } from '../../contract/backend.ts';
import { localTable } from '../schema.ts';
import { coarsestRegions, ENTRIES, TIERS, type Tier, thinned } from '../tiers.ts';
import { labelled, shelfOf } from './dictionary.ts';
import { arrayOf } from './pools.ts';
import { ENTRY_COLUMNS, type EntryRow, entriesOf, isShownWhole, timesIn } from './scan.ts';
import type { Presence, Snapshot } from './snapshot.ts';

/** See `Shortcuts.lifetimes`. */
export async function lifetimes(snapshot: Snapshot): Promise<Lifetime[]> {
  const found = new Map<MetricInfo, Lifetime>();
  for (const { metric, first, last } of await snapshot.presences()) {
    if (!metric) continue;
    const known = found.get(metric) ?? { first, last };
    found.set(metric, { metric, first: Math.min(first, known.first), last: Math.max(last, known.last) });
  }
  return [...found.values()];
}

/** A guess, by which a tier with under ten slots to read gives way to a finer one. */
const SOME_SERIES = 1000;

type SeriesRow = [source: string, series: string, shown: number, time: number, count: number];

/** An entry, whose numbers mean nothing, for each series that has a row with a timestamp in the filter's range. */
async function seriesIn(snapshot: Snapshot, filter: ScanFilter, keys: string, condition = '1'): Promise<MetricEntry[]> {
  const { dictionary } = snapshot;
  const [from, until] = boundsOf(filter);
  // A slot also has the spans that end on its far edge.
  const rows = snapshot.everything(
    'source, series, time, count',
    `slot <= ${until} AND time >= ${from} AND time <= ${until} AND ${condition}`,
    thinned(coarsestRegions(snapshot.state, [from - 1, from, until, until + 1]), [from - 1, until + 1], SOME_SERIES),
  );
  const found = await snapshot.all<SeriesRow>(
    `SELECT toString(source), toString(${keys}), shown, max(time), max(count) FROM ${rows} GROUP BY source, shown${keys === 'series' ? ', series' : ''} ORDER BY 4, source, 2`,
  );
  await dictionary.loadFor(found);
  return found.flatMap(([id, own, shown, time, count]) => {
    const [source, series] = [dictionary.source(id), dictionary.series(own)];
    const metric = dictionary.metricOf(source, TIERS[shown] as Tier);
    if (!metric || !snapshot.wants(metric)) return [];
    const [value, attributes] = metric.resolution
      ? [{ count, sum: 0 }, labelled(series)]
      : [series.label ?? (source.role ? {} : 0), series.attributes];
    return [{ timestamp: new Date(time), metric, value, attributes }];
  });
}

/** See `Shortcuts.representatives`. */
export async function representatives(snapshot: Snapshot, filter: ScanFilter): Promise<MetricEntry[] | undefined> {
  const entries = await seriesIn(snapshot, filter, 'series');
  const others = new Set(filter.metrics?.slice(1));
  // The first name may be a field of these, which only their values tell.
  const isOwner = ({ metric, value }: MetricEntry): boolean =>
    !metric.resolution && typeof value === 'object' && others.has(fullName(metric));
  return entries.some(isOwner) ? undefined : entries;
}

/** The latest entries of each shelf. It looks back further and further, for the shelves that are not full yet. */
async function latestOn(
  snapshot: Snapshot,
  shelves: Presence[][],
  filter: ScanFilter,
  limit: number,
): Promise<EntryRow[]> {
  const [from, until] = boundsOf(filter);
  const found: (readonly [place: number, row: EntryRow])[] = [];
  let open = shelves.map((sources) => ({ sources, room: limit }));
  let to = until + 1;
  const newest = shelves.flat().reduce((most, { last }) => Math.max(most, Math.min(last, until)), from);
  for (let back = MINUTE; open.length > 0 && to > from; back *= 32) {
    const since = Math.max(newest - back, from);
    const ids = open.flatMap(({ sources }) => sources.map(({ id }) => id));
    const places = open.flatMap(({ sources }, index) => sources.map(() => index));
    const rows = await snapshot.all<[number, number, ...EntryRow]>(
      `SELECT transform(source, ${arrayOf('UInt64', ids)}, ${arrayOf('UInt32', places)}, 0) AS shelf, place, ${ENTRY_COLUMNS} FROM @entries
      WHERE ${snapshot.named} AND ${isShownWhole(snapshot)} AND ${timesIn([since, to])} AND source IN (${ids})
      ORDER BY time DESC, place DESC LIMIT ${limit} BY shelf`,
    );
    for (const [shelf, place, ...row] of rows)
      if ((open[shelf] as { room: number }).room-- > 0) found.push([place, row]);
    open = open.filter(({ sources, room }) => room > 0 && sources.some(({ first }) => first < since));
    to = since;
  }
  return found.sort(([a], [b]) => a - b).map(([, row]) => row);
}

/** See `Shortcuts.latest`. Of rollups it tells only that they are there, and when. */
export async function latest(snapshot: Snapshot, filter: ScanFilter, limit: number): Promise<MetricEntry[]> {
  const [from, until] = boundsOf(filter);
  const shelves = new Map<string, Presence[]>();
  let hasRollups = false;
  for (const each of await snapshot.presences()) {
    hasRollups ||= each.shown !== ENTRIES;
    if (!each.metric || each.shown !== ENTRIES || each.first > until || each.last < from) continue;
    entryOf(shelves, shelfOf(each.metric), () => []).push(each);
  }
  const entries = await entriesOf(snapshot, await latestOn(snapshot, [...shelves.values()], filter, limit));
  const rollups = hasRollups ? await seriesIn(snapshot, filter, 'any(series)', 'shown > 0') : [];
  return sortByTime([...rollups, ...entries]);
}

/** See `Backend.sizes`. The room of the tiers is shared out by the rows that each metric has in them. */
export async function sizes(snapshot: Snapshot): Promise<StoredSize[]> {
  const found: StoredSize[] = [];
  for (const { table, resolution } of TIERS) {
    const [name] = localTable(table, snapshot.state.cluster);
    const rows = await snapshot.connection.all<[string, number, number, number]>(
      `SELECT name, count() * (SELECT sum(bytes_on_disk) / greatest(sum(rows), 1) FROM system.parts
        WHERE active AND database = currentDatabase() AND table = {table:String}), min(time), max(time)
      FROM @${table} GROUP BY name, intDiv(slot, 86400000)`,
      { table: name.replace('@', 'meterkit_') },
    );
    const shown = table === ENTRIES.table ? undefined : (resolution ?? 'minute');
    for (const [metric, bytes, first, last] of rows)
      found.push({ name: metric, resolution: shown, bytes, first, last });
  }
  return found;
}
