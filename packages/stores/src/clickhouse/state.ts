import { HOUR } from '@meterkit/base';
import { nodeCrypto } from '@meterkit/base/drivers';
import { newerFormat } from '@meterkit/model';
import { schemaOf, VERSION } from './schema.ts';
import { checkCluster } from './server/address.ts';
import type { Connection } from './server/connection.ts';
import { type ServerError, UNKNOWN_TABLE } from './server/errors.ts';
import { RowBinary } from './server/row-binary.ts';
import { FAR, type Horizons } from './tiers.ts';

/** For how long rows stay after a rollup has hidden them, for the reads that began before it. */
export const GRACE_MILLIS: number = HOUR;

/** What the table `state` says. */
export interface State extends Horizons {
  /** As `folds`, but of those that are older than `GRACE_MILLIS`. */
  readonly settledFolds: Horizons['folds'];
  readonly cluster: string | undefined;
  /** The server's time. */
  readonly now: number;
}

const STATE = `SELECT key, if(key = 'cut', value, 0) AS cut, max(value), any(note), toInt64(now()) * 1000,
  max(if(written < now() - ${GRACE_MILLIS / 1000}, value, ${-FAR}))
FROM @state GROUP BY key, cut ORDER BY cut`;

/** Undefined while there are no tables. Throws when they are of a newer format. */
export async function readState(connection: Connection): Promise<State | undefined> {
  type Row = [key: string, cut: number, value: number, note: string, now: number, settled: number];
  const rows = await connection.all<Row>(STATE).catch((error: ServerError) => {
    if (error.code === UNKNOWN_TABLE) return [];
    throw error;
  });
  const format = rows.find(([key]) => key === 'format');
  if (!format) return undefined;
  const [, , version, cluster, now] = format;
  if (version > VERSION) throw newerFormat(`the ClickHouse store (${connection.address.database})`, version, VERSION);
  return {
    folds: Object.fromEntries(rows.map(([key, , value]) => [key, value])),
    settledFolds: Object.fromEntries(rows.map(([key, , , , , settled]) => [key, settled])),
    cuts: rows.flatMap(([key, cut]) => (key === 'cut' ? [cut] : [])),
    cluster: checkCluster(cluster || undefined),
    now,
  };
}

/** Adds rows to the state, in one atomic step. */
export function addState(
  connection: Connection,
  rows: readonly (readonly [key: string, value: number, note?: string])[],
): Promise<void> {
  const out = new RowBinary();
  for (const [key, value, note = ''] of rows) out.string(key).int64(value).string(note);
  return connection.insert('@state (key, value, note)', out.bytes, nodeCrypto().randomUUID());
}

/** Where a server has this setting, it goes before `insert_deduplicate`. An older one would refuse it in an insert. */
async function checkDeduplication(connection: Connection): Promise<void> {
  const sql = "SELECT 1 FROM system.settings WHERE name = 'deduplicate_insert' AND value = 'disable'";
  if ((await connection.all(sql)).length === 0) return;
  throw new Error("ClickHouse: a retried batch would count twice: set deduplicate_insert = 'enable' for this user");
}

/** Makes the tables if need be. The format's row comes last, and so says that all are there. */
export async function setUp(connection: Connection): Promise<void> {
  const { address } = connection;
  const [state] = await Promise.all([readState(connection), checkDeduplication(connection)]);
  if (state && address.cluster && state.cluster !== address.cluster) {
    const where = state.cluster ? `the cluster ${state.cluster}` : 'one server';
    throw new Error(`the tables in ${address.database} were made for ${where}: import them into another database`);
  }
  if (state) return;
  for (const statement of schemaOf(address)) await connection.define(statement);
  await addState(connection, [['format', VERSION, address.cluster]]);
}
