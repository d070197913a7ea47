import type { MetricEntry } from '@meterkit/model';
import { ENTRY_COLUMNS, type EntryRow, entriesOf } from './scan.ts';
import type { Snapshot } from './snapshot.ts';

// An insert has the time at which it began, and shows when it ends. A writer gives up sooner than this.
const OVERLAP_SECONDS = 60;

// What shows at once: a batch's rows in one partition of one shard.
const PIECE = 'cityHash64(batch, _partition_id, shardNum())';

/** See `Shortcuts.follow`. `open` gives undefined while there are no tables. */
export async function follow(
  open: () => Promise<Snapshot | undefined>,
): Promise<() => AsyncIterable<readonly MetricEntry[]>> {
  let [since, seen] = [0, new Set<string>()];
  const piecesOf = (snapshot: Snapshot): Promise<[piece: string, written: number][]> =>
    snapshot.all(
      `SELECT toString(${PIECE}) AS piece, toInt64(max(written)) FROM @entries WHERE written >= ${since} GROUP BY piece`,
    );
  const sinceOf = ({ state }: Snapshot): number => state.now / 1000 - OVERLAP_SECONDS;
  const first = await open();
  if (first) {
    since = sinceOf(first);
    seen = new Set((await piecesOf(first)).map(([piece]) => piece));
  }
  return async function* (): AsyncIterable<MetricEntry[]> {
    const snapshot = await open();
    if (!snapshot) return;
    const pieces = await piecesOf(snapshot);
    const fresh = pieces.filter(([piece]) => !seen.has(piece));
    if (fresh.length > 0) {
      const oldest = fresh.reduce((least, [, written]) => Math.min(least, written), Infinity);
      const sql = `SELECT ${ENTRY_COLUMNS} FROM @entries
        WHERE written >= ${oldest} AND ${PIECE} IN (${fresh.map(([piece]) => piece)}) ORDER BY place`;
      yield await entriesOf(snapshot, await snapshot.all<EntryRow>(sql));
    }
    [since, seen] = [sinceOf(snapshot), new Set(pieces.map(([piece]) => piece))];
  };
}
