import { nodeCrypto } from '@meterkit/base/drivers';
import type { Mark } from '@meterkit/model';
import type { Connection } from '../server/connection.ts';
import { RowBinary } from '../server/row-binary.ts';
import { idOf } from '../texts.ts';

/** The marks with these ids, and a version that is newer than all of them. */
export async function readMarks(
  connection: Connection,
  ids: readonly bigint[],
): Promise<{ values: Map<string, string>; version: number }> {
  const sql = `SELECT key, argMax(value, version), max(version) FROM @marks WHERE id IN (${ids.join()}) GROUP BY key`;
  const rows = ids.length > 0 ? await connection.all<[string, string, number]>(sql) : [];
  return {
    values: new Map(rows.map(([key, value]) => [JSON.parse(key), value])),
    version: rows.reduce((next, [, , version]) => Math.max(next, version + 1), Date.now()),
  };
}

/** Rows of marks. Each says for how long it is kept rather than until when, as the two clocks may differ. */
export function encodeMarks(marks: ReadonlyMap<string, Mark>, version: number): Buffer {
  const [out, now] = [new RowBinary(), Date.now()];
  for (const [key, { value, expires }] of marks) {
    const seconds = Math.min(Math.max(Math.ceil((expires - now) / 1000), 0), 2 ** 32);
    out.uint64(idOf(key)).string(JSON.stringify(key)).string(value).int64(version).int64(seconds);
  }
  return out.bytes;
}

/** Doing it again, however late, changes nothing: the greatest version holds. */
export async function insertMarks(connection: Connection, rows: Buffer): Promise<void> {
  if (rows.length > 0)
    await connection.insert('@marks (id, key, value, version, seconds)', rows, nodeCrypto().randomUUID());
}
