import { newerFormat } from '@meterkit/model';
import { hasSpanIndex, spanIndex } from './extents.ts';
import type { Session } from './session.ts';

const VERSION = 1;
// "MKIT": the first half of our advisory locks' keys.
const LOCK_CLASS = 0x4d4b4954;

const VIEW_START = `SELECT to_timestamp(e.time / 1000.0) AS timestamp, e.time, s.name AS metric,
  s.metric ->> 'unit' AS unit, s.attributes, r.attributes AS resource`;
const VIEW_SOURCE =
  'FROM @entries e JOIN @series s ON s.id = e.series_id LEFT JOIN @resources r ON r.id = s.resource_id';

/** Without notes, which measure nothing. */
const SUMMARIES = `CREATE OR REPLACE VIEW @summaries AS ${VIEW_START}, s.metric ->> 'kind' AS kind, s.metric ->> 'resolution' AS resolution,
  (e.value -> 'count')::float8 AS count, (e.value -> 'sum')::float8 AS sum, (e.value -> 'last')::float8 AS last,
  coalesce(e.value -> 'min', e.value -> 'last')::float8 AS min,
  coalesce(e.value -> 'max', e.value -> 'last')::float8 AS max, e.value AS summary
  ${VIEW_SOURCE} WHERE s.metric ? 'resolution' AND e.value -> 'count' <> '0'`;

const SCHEMA = `
CREATE TABLE @format (version integer NOT NULL);
INSERT INTO @format VALUES (${VERSION});
CREATE TABLE @resources (id uuid PRIMARY KEY, attributes jsonb NOT NULL);
CREATE TABLE @series (
  id uuid PRIMARY KEY, name text NOT NULL, metric jsonb NOT NULL, resource_id uuid, attributes jsonb NOT NULL
);
CREATE INDEX ON @series USING hash (name);
CREATE TABLE @entries (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, time bigint NOT NULL, series_id uuid NOT NULL, value jsonb NOT NULL
);
CREATE INDEX ON @entries (series_id, time);
${spanIndex('')};
CREATE TABLE @marks (key text PRIMARY KEY, value text, expires bigint NOT NULL);
CREATE INDEX ON @marks (expires);
ALTER TABLE @marks ALTER value SET STORAGE EXTERNAL;
CREATE VIEW @samples AS ${VIEW_START}, s.metric ->> 'type' AS type, e.value
  ${VIEW_SOURCE} WHERE NOT s.metric ? 'resolution';
${SUMMARIES};
`;

const TABLE_KEY = `'@entries'::regclass::oid::int`;

/** Takes the lock that writers share, until the transaction ends. Held alone, it means that no write is under way. */
export function writersLock(how: 'shared' | 'alone'): string {
  return `SELECT pg_advisory_xact_lock${how === 'shared' ? '_shared' : ''}(${LOCK_CLASS}, ${TABLE_KEY})`;
}

/** Has hosts take turns at the steps of their rollups, so that each sees the slots that the others have begun. */
export const ROLLUP_LOCK: string = `SELECT pg_advisory_xact_lock(${LOCK_CLASS + 1}, ${TABLE_KEY})`;

/** True for the one connection that may build an index, until it closes. */
const INDEX_LOCK = `pg_try_advisory_lock(${LOCK_CLASS + 2}, ${TABLE_KEY})`;

/** Whether our tables exist. Throws when they are of a newer format. */
export async function hasSchema(session: Session): Promise<boolean> {
  const name = session.table('format');
  if ((await session.all('SELECT 1 WHERE to_regclass($1) IS NOT NULL', [name])).length === 0) return false;
  const [{ version }] = (await session.all('SELECT max(version) AS version FROM @format')) as [{ version: number }];
  if (version > VERSION) throw newerFormat(`the PostgreSQL store (${name})`, version, VERSION);
  return true;
}

/** Makes the tables, once, however many hosts start together. Call it first in its transaction. */
export async function setUp(session: Session, schema: string | undefined): Promise<void> {
  await session.all(`SELECT pg_advisory_xact_lock(${LOCK_CLASS}, 0)`);
  // Reading a table also makes this connection notice the tables that others made while it waited.
  const found = await session.all('SELECT 1 FROM pg_namespace WHERE nspname = $1', [schema ?? '']);
  if (await hasSchema(session)) return;
  if (schema && found.length === 0) await session.all(`CREATE SCHEMA "${schema}"`);
  await session.all(SCHEMA);
}

/** Brings tables of the first release up to date, while others write. The session must be bare. */
export async function upgrade(session: Session): Promise<void> {
  if ((await session.all(`SELECT WHERE ${INDEX_LOCK}`)).length === 0 || (await hasSpanIndex(session))) return;
  await session.all(SUMMARIES);
  // What an attempt that was cut short has left.
  await session.all('DROP INDEX CONCURRENTLY IF EXISTS @long_spans');
  await session.all(spanIndex('CONCURRENTLY'));
}
