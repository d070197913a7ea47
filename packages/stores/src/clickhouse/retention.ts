// Rollups and deletions. The server does the work: no row comes to the host.

import { DAY, floorTo } from '@meterkit/base';
import { entryOf, type Replacement, startFold } from '@meterkit/model';
import { TRAITS } from './merging.ts';
import { armsOf, DOCUMENTS, type Snapshot } from './reading/snapshot.ts';
import { localTable } from './schema.ts';
import { addState } from './state.ts';
import { ENTRIES, FAR, type Stretch, shownRegions, slotsIn, TIERS } from './tiers.ts';

/** Deletes rows on every server. A mutation visits each part of its table, so it looks first. */
async function remove({ connection, state }: Snapshot, table: string, condition: string): Promise<void> {
  if ((await connection.all(`SELECT 1 FROM @${table} WHERE ${condition} LIMIT 1`)).length === 0) return;
  await connection.mutate(`ALTER TABLE ${localTable(table, state.cluster).join('')} DELETE WHERE ${condition}`);
}

/** Moves the horizons, which is one atomic step; and deletes the whole days that earlier rollups have hidden. */
async function fold(snapshot: Snapshot, change: Replacement, beginStep: () => void): Promise<void> {
  const { connection, state } = snapshot;
  const steps = TIERS.filter(({ resolution }) => resolution);
  const moved = steps.flatMap(({ table, span }, index) => {
    const before = change.before({ name: '', type: '', resolution: steps[index - 1]?.resolution });
    // A horizon never goes back, so a host whose clock is ahead must not put it in the future.
    const horizon = floorTo(Math.max(Math.min(before, state.now), -FAR), span);
    return horizon > (state.folds[table] ?? -FAR) ? [[table, horizon] as const] : [];
  });
  if (moved.length > 0) await addState(connection, moved);
  const regions = shownRegions({ folds: state.settledFolds, cuts: state.cuts });
  for (const tier of TIERS) {
    const hidden = regions.filter(({ shown }) => shown.span > tier.span).flatMap(({ stretches }) => stretches);
    if (hidden.length === 0) continue;
    const end = floorTo(Math.max(...hidden.map(([, to]) => to)), DAY);
    beginStep();
    await remove(
      snapshot,
      tier.table,
      `${slotsIn(hidden)} AND slot < ${end}${tier === ENTRIES ? ' AND whole = 0' : ''}`,
    );
  }
}

/** Where a deletion before `time` ends among slots, and the cuts that it leaves. A rollup goes whole, or stays. */
function edgeOf({ state }: Snapshot, time: number): [edge: number, cuts: number[]] {
  const holds = ([from, to]: Stretch): boolean => from < time && time <= to;
  const { span } = shownRegions(state).find(({ stretches }) => stretches.some(holds))?.shown ?? ENTRIES;
  const edge = floorTo(time, span);
  // The slot before `time` also has the spans that end just then, and those stay.
  return [edge, span === 1 ? [time - 1, time] : [edge]];
}

/** How many entries and rollups of some sources are shown before a time. */
async function countBefore(snapshot: Snapshot, sources: string, time: number, edge: number): Promise<number> {
  const counts = [...armsOf(shownRegions(snapshot.state)), DOCUMENTS].map(({ tier, condition }) => {
    const [count, isOld] =
      tier === ENTRIES
        ? ['count()', `slot < ${time} AND time < ${time}`]
        : [`uniqExact(source, series, slot, lead, reach, bitAnd(kind, ${TRAITS.note}))`, `slot < ${edge}`];
    return `SELECT toString(source), ${+(tier === ENTRIES)}, ${count} FROM @${tier.table} WHERE ${condition} AND ${isOld} AND ${sources} GROUP BY source`;
  });
  const rows = await snapshot.all<[string, number, number]>(counts.join(' UNION ALL '));
  await snapshot.dictionary.load(rows.map(([id]) => id));
  const isHidden = (id: string, isEntry: number): boolean =>
    isEntry > 0 && snapshot.dictionary.source(id).role === 'field';
  return rows.reduce((sum, [id, isEntry, count]) => sum + (isHidden(id, isEntry) ? 0 : count), 0);
}

/** Deletes the texts that no row names, and that no writer has in mind. */
async function sweep(snapshot: Snapshot): Promise<void> {
  const isOld = `written < ${(snapshot.state.now - DAY) / 1000}`;
  const unused = await snapshot.all<[string]>(
    `SELECT DISTINCT toString(id) FROM @texts WHERE ${isOld}
    AND id GLOBAL NOT IN (SELECT arrayJoin([source, series]) FROM ${snapshot.everything('source, series')}) LIMIT 30000`,
  );
  if (unused.length > 0) await remove(snapshot, 'texts', `${isOld} AND id IN (${unused})`);
}

async function prune(snapshot: Snapshot, change: Replacement, beginStep: () => void): Promise<number> {
  const { connection, state } = snapshot;
  const byTime = new Map<number, Set<string>>();
  for (const { id, source } of await snapshot.presences()) {
    const time = Math.min(Math.max(Math.ceil(change.before(source.metric)), -FAR), FAR);
    entryOf(byTime, time, () => new Set()).add(id);
  }
  let [removed, oldest] = [0, FAR];
  const cuts = new Set(state.cuts);
  for (const [time, ids] of byTime) {
    const [edge, own] = edgeOf(snapshot, time);
    // A metric that is first written meanwhile must outlast the prune of another.
    const isOfAll = byTime.size === 1 && change.before({ name: '', type: '' }) > -Infinity;
    const sources = isOfAll ? '1' : `source IN (${[...ids]})`;
    const count = time > -FAR ? await countBefore(snapshot, sources, time, edge) : 0;
    oldest = Math.min(oldest, count > 0 ? edge - 1 : -FAR);
    if (count === 0) continue;
    const added = own.filter((cut) => !cuts.has(cut)).map((cut) => ['cut', cut] as const);
    if (added.length > 0) await addState(connection, added);
    for (const cut of own) cuts.add(cut);
    // Entries go last: a prune that is cut short then leaves some to count, and the next one does all of it again.
    for (const tier of TIERS.toReversed()) {
      beginStep();
      const isOld = tier === ENTRIES ? `slot < ${time} AND time < ${time}` : `slot < ${edge}`;
      await remove(snapshot, tier.table, `${isOld} AND ${sources}`);
    }
    removed += count;
  }
  if (removed === 0) return 0;
  // The slots that earlier cuts made void are gone, or have the latest cut in them too.
  await remove(snapshot, 'state', `key = 'cut' AND value < ${oldest}`);
  return removed;
}

/** See `Backend.replace`. `beginStep` may throw to end it. A rollup removes nothing at once, and so gives 0. */
export async function replace(
  open: () => Promise<Snapshot | undefined>,
  change: Replacement,
  beginStep: () => void,
): Promise<number> {
  const snapshot = await open();
  if (!snapshot) return 0;
  if (startFold(change)) return fold(snapshot, change, beginStep).then(() => 0);
  const removed = await prune(snapshot, change, beginStep);
  if (removed > 0) await sweep((await open()) ?? snapshot);
  return removed;
}
