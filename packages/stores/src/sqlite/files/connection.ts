import { copyFileSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadDriver } from '@meterkit/base/drivers';

/** A value that SQLite binds. */
export type SqlValue = string | number | null | Uint8Array;

interface Statement {
  run(...values: SqlValue[]): { changes: number | bigint; lastInsertRowid: number | bigint };
  all(...values: SqlValue[]): unknown[];
}

/** What `node:sqlite` and `libsql` have in common. */
interface Database {
  exec(sql: string): unknown;
  prepare(sql: string): Statement;
  close(): unknown;
}

/** `ro` cannot write; `immutable` also takes no locks, and needs no `-shm` file. */
export type OpenMode = 'rwc' | 'rw' | 'ro' | 'immutable';

/** The size of the database once its log is folded in, and how much of that is not free to be used again. */
export interface Usage {
  readonly fileBytes: number;
  readonly usedBytes: number;
}

/** The error for a file of another kind. */
export function notADatabase(path: string, cause?: unknown): Error {
  return new Error(`${path} is not a SQLite database; it was left untouched`, { cause });
}

/** `node:sqlite`, if there is one. Node 22 warns that it is experimental, which is nothing that the application did. */
export function builtInDriver(): typeof import('node:sqlite') | undefined {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return process.getBuiltinModule?.('node:sqlite');
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** A path with its mode, for a driver that takes URLs. */
export function locationOf(path: string, mode: OpenMode): string {
  const query = mode === 'immutable' ? 'mode=ro&immutable=1' : `mode=${mode}`;
  return mode === 'rwc' ? path : `${pathToFileURL(path).href}?${query}`;
}

/** Before 22.15 and 23.10, `node:sqlite` takes a URL for the name of a file. */
export function takesUrls(): boolean {
  return !/^(22\.(\d|1[0-4])|23\.\d)\./.test(process.versions.node) || !builtInDriver();
}

/** For how long a lock is waited for. */
export const BUSY_MILLIS = 10_000;

/** Puts the path into an error. */
export function withPath(path: string, cause: unknown): unknown {
  const isKept = !(cause instanceof Error) || 'retryable' in cause || cause.message.includes(path);
  return isKept ? cause : new Error(`${path}: ${cause.message}`, { cause });
}

/** Whether an error only means that another connection holds a lock. */
export function isBusy(error: unknown): boolean {
  return error instanceof Error && /database (table |schema )?is locked|locking protocol/.test(error.message);
}

/** Whether an error may come from a disk with no room. SQLite has several words for that. */
export function isDiskFull(error: unknown): boolean {
  return /disk is full|disk I\/O error|unable to open database/.test(String(error));
}

/** One connection, which keeps its prepared statements. It never waits for a lock unless told to. */
export class Connection {
  private readonly database: Database;
  private readonly statements: Map<string, Statement> = new Map();
  /** The folder of a copy that is read in its place. */
  private copy: string | undefined;
  isClosed = false;

  constructor(
    readonly path: string,
    readonly mode: OpenMode,
  ) {
    // SQLite takes a file of one byte for an empty database, and would overwrite it.
    if (statSync(path, { throwIfNoEntry: false })?.size === 1) throw notADatabase(path);
    this.database = this.open();
    this.exec('PRAGMA busy_timeout = 0');
  }

  exec(sql: string): void {
    this.checkOpen();
    this.database.exec(sql);
  }

  /** Gives the number of rows that changed. */
  run(sql: string, values: readonly SqlValue[] = []): number {
    return Number(this.prepare(sql).run(...values).changes);
  }

  /** Gives the id of the new row. */
  insert(sql: string, values: readonly SqlValue[]): number {
    return Number(this.prepare(sql).run(...values).lastInsertRowid);
  }

  all<Row>(sql: string, values: readonly SqlValue[] = []): Row[] {
    return this.prepare(sql).all(...values) as Row[];
  }

  get<Row>(sql: string, values: readonly SqlValue[] = []): Row | undefined {
    return this.all<Row>(sql, values)[0];
  }

  /** The first column of the first row. */
  value<Value>(sql: string, values: readonly SqlValue[] = []): Value | undefined {
    return Object.values(this.get<object>(sql, values) ?? {})[0];
  }

  usage(): Usage {
    return this.get(`SELECT page_count * page_size AS fileBytes, (page_count - freelist_count) * page_size AS usedBytes
      FROM pragma_page_count, pragma_freelist_count, pragma_page_size`) as Usage;
  }

  /** Runs `work` in a write transaction. */
  write<T>(work: () => T): T {
    this.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } catch (error) {
      this.rollBack();
      throw error;
    }
  }

  /** Ends the transaction, if there is one. */
  rollBack(): void {
    try {
      this.exec('ROLLBACK');
    } catch {
      // After some errors, such as a full disk, SQLite has rolled back by itself.
    }
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.statements.clear();
    this.database.close();
    if (this.copy) rmSync(this.copy, { recursive: true, force: true });
  }

  private open(): Database {
    const { path, mode } = this;
    const builtIn = builtInDriver();
    if (!builtIn) {
      const absent = 'this runtime has no node:sqlite: use Node 22.13 or later, or run "npm install libsql"';
      return new (loadDriver<new (location: string) => Database>('libsql', absent))(locationOf(path, mode));
    }
    if (takesUrls()) return new builtIn.DatabaseSync(locationOf(path, mode));
    if (mode !== 'immutable') return new builtIn.DatabaseSync(path, { readOnly: mode === 'ro' });
    // Only a URL can spare SQLite the files that it would make beside the database.
    this.copy = mkdtempSync(join(tmpdir(), 'meterkit-'));
    copyFileSync(path, join(this.copy, 'copy.db'));
    return new builtIn.DatabaseSync(join(this.copy, 'copy.db'), { readOnly: true });
  }

  private checkOpen(): void {
    if (this.isClosed) throw new Error(`${this.path} changed on disk while it was in use`);
  }

  private prepare(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (!statement) {
      this.checkOpen();
      // SQLite plans a statement anew whenever a bare limit is bound, which takes ten times as long as a look-up.
      statement = this.database.prepare(sql.replaceAll('LIMIT ?', 'LIMIT +?'));
      this.statements.set(sql, statement);
    }
    return statement;
  }
}
