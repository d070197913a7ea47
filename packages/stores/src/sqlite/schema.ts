import { newerFormat } from '@meterkit/model';
import { type Connection, notADatabase } from './files/connection.ts';
import { VIEWS } from './views.ts';

// "MKIT"
const APPLICATION_ID = 0x4d4b4954;
export const VERSION = 2;

/**
 * The tables of version 1, but for `totals`. They stay as they were, so that a writer of that version can go on.
 * `marks` has a rowid only in a new database: without one, a search reads each long value that it passes.
 */
const ROW_TABLES = `
CREATE TABLE metrics (id INTEGER PRIMARY KEY, name TEXT NOT NULL, info TEXT NOT NULL UNIQUE);
CREATE INDEX metrics_by_name ON metrics (name);
CREATE TABLE resources (id INTEGER PRIMARY KEY AUTOINCREMENT, attributes TEXT NOT NULL UNIQUE);
CREATE TABLE series (
  id INTEGER PRIMARY KEY AUTOINCREMENT, metric_id INTEGER NOT NULL, resource_id INTEGER NOT NULL,
  attributes TEXT NOT NULL, first_time INTEGER NOT NULL, last_time INTEGER NOT NULL,
  UNIQUE (metric_id, resource_id, attributes)
);
CREATE TABLE entries (
  id INTEGER PRIMARY KEY AUTOINCREMENT, metric_id INTEGER NOT NULL, series_id INTEGER NOT NULL,
  time INTEGER NOT NULL, value REAL NOT NULL
);
CREATE INDEX entries_by_time ON entries (metric_id, time);
CREATE TABLE marks (key TEXT PRIMARY KEY, value TEXT NOT NULL, expires INTEGER NOT NULL);
CREATE INDEX marks_by_expiry ON marks (expires);
CREATE TABLE sweeps (count INTEGER NOT NULL);
INSERT INTO sweeps VALUES (0);
PRAGMA application_id = ${APPLICATION_ID};
`;

/** What version 2 adds: see docs/formats.md. Version 1 knows no blocks, so the trigger keeps it from sweeping their series. */
const BLOCK_TABLES = `
CREATE TABLE blocks (
  id INTEGER PRIMARY KEY, metric_id INTEGER NOT NULL, tier INTEGER NOT NULL, first INTEGER NOT NULL,
  last INTEGER NOT NULL, low INTEGER NOT NULL, high INTEGER NOT NULL, points INTEGER NOT NULL, bytes INTEGER NOT NULL,
  layout TEXT NOT NULL, data BLOB, extras TEXT, buckets BLOB
);
CREATE INDEX blocks_by_first ON blocks (metric_id, tier, first, last);
CREATE INDEX blocks_by_last ON blocks (metric_id, last, first) WHERE tier = 0;
CREATE TABLE packed (
  metric_id INTEGER PRIMARY KEY, behind INTEGER NOT NULL, ahead INTEGER NOT NULL, singles INTEGER NOT NULL,
  rewrites INTEGER NOT NULL
);
CREATE TABLE sources (
  metric_id INTEGER, resource_id INTEGER, first INTEGER NOT NULL, last INTEGER NOT NULL, low INTEGER NOT NULL,
  high INTEGER NOT NULL, stale INTEGER NOT NULL, PRIMARY KEY (metric_id, resource_id)
) WITHOUT ROWID;
CREATE TABLE days (
  metric_id INTEGER, day INTEGER, bytes INTEGER NOT NULL, due INTEGER, PRIMARY KEY (metric_id, day)
) WITHOUT ROWID;
CREATE INDEX days_by_due ON days (due) WHERE due IS NOT NULL;
CREATE TABLE windows (
  metric_id INTEGER, span INTEGER, start INTEGER, tiers INTEGER NOT NULL, state INTEGER NOT NULL,
  PRIMARY KEY (metric_id, span, start)
) WITHOUT ROWID;
CREATE TABLE format (upgraded_size INTEGER NOT NULL, bytes BLOB NOT NULL);
CREATE TABLE powers (n INTEGER PRIMARY KEY, value REAL NOT NULL);
CREATE TRIGGER series_in_use BEFORE DELETE ON series WHEN old.first_time <= old.last_time BEGIN SELECT raise(IGNORE); END;
INSERT INTO sqlite_sequence SELECT 'entries', 0 WHERE NOT EXISTS (SELECT 1 FROM sqlite_sequence WHERE name = 'entries');
PRAGMA user_version = ${VERSION};
`;

/** The version of our tables; 0 when the database is empty. Only reads, and throws for any other file. */
export function versionOf(connection: Connection, path: string): number {
  let found: { application: number; version: number; objects: number } | undefined;
  try {
    found = connection.get(`SELECT application_id AS application, user_version AS version,
      (SELECT count(*) FROM sqlite_master) AS objects FROM pragma_application_id, pragma_user_version`);
  } catch (cause) {
    throw /not a database/.test(String(cause)) ? notADatabase(path, cause) : cause;
  }
  if (found?.application === APPLICATION_ID) {
    if (found.version > VERSION) throw newerFormat(path, found.version, VERSION);
    return found.version;
  }
  if (found?.application === 0 && found.version === 0 && found.objects === 0) return 0;
  throw new Error(`${path} is the SQLite database of another application; it was left untouched`);
}

/** Makes the tables that are missing, inside a write transaction. Entries of version 1 are packed later, in steps. */
export function upgrade(connection: Connection, path: string): void {
  const version = versionOf(connection, path);
  if (version === VERSION) return;
  const size = version === 0 ? 0 : connection.usage().fileBytes;
  connection.exec((version === 0 ? ROW_TABLES : '') + BLOCK_TABLES + VIEWS);
  connection.run('INSERT INTO format VALUES (?, ?)', [size, Uint8Array.from({ length: 255 }, (_, at) => at + 1)]);
  for (let n = 0, value = Number.MIN_VALUE; n < 64; n++, value *= 2 ** 32) {
    connection.run('INSERT INTO powers VALUES (?, ?)', [n, value]);
  }
}

/** Readies a connection for writing, and makes the tables if no other process has. */
export function setUp(connection: Connection, path: string): void {
  const version = versionOf(connection, path);
  if (version === 0) connection.exec('PRAGMA auto_vacuum = INCREMENTAL');
  // NORMAL survives a killed process; `sync()` flushes the log as well, off the event loop, against a power cut.
  connection.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 0;
    PRAGMA journal_size_limit = 0; PRAGMA cache_spill = 0`);
  if (version < VERSION) connection.write(() => upgrade(connection, path));
}
