// SQLite goes on with the files that it opened, also once they have no name, and what it then writes is lost. That
// happens when they are deleted or replaced, and when the application reads them: closing any descriptor of a file
// drops the process's POSIX locks, so that the next process to close takes itself for the last, and deletes the log.

import { realpathSync, rmSync, statSync } from 'node:fs';
import { nextTurn } from '@meterkit/base';
import { builtInDriver, Connection, type OpenMode } from './connection.ts';

const SUFFIXES = ['', '-wal', '-shm'] as const;

/** What has happened to a connection's files. */
export type Upset = 'deleted' | 'replaced' | 'unlogged';

/** The connections of this thread, which share their index of a database's log for as long as one is open. */
const open: Set<WeakRef<WatchedConnection>> = /* @__PURE__ */ new Set();
/** Databases whose old connections are not gone yet. */
const settling: Set<string> = /* @__PURE__ */ new Set();

function inodeOf(path: string): number | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })?.ino;
  } catch {
    // Such as a folder that may not be entered for now, which says nothing of the file.
    return Number.NaN;
  }
}

/** libsql closes a connection only once its statements are collected. */
async function collectGarbage(): Promise<void> {
  const [v8, vm] = await Promise.all([import('node:v8'), import('node:vm')]);
  v8.setFlagsFromString('--expose-gc');
  for (let round = 0; round < 3; round++) {
    await nextTurn();
    vm.runInNewContext('gc')();
  }
  await nextTurn();
}

/** A connection that can tell when its files are no longer those at its path. */
export class WatchedConnection extends Connection {
  /** With no links in it, as SQLite names the other files by. */
  readonly realPath: string;
  /**
   * Whether a checkpoint may do without the write lock. Before SQLite 3.51.3, one that starts just as a writer begins
   * the log anew can lose that writer's pages (the "WAL-reset bug").
   */
  mayBePassive = false;
  private readonly reference: WeakRef<WatchedConnection> = new WeakRef(this);
  private inodes: (number | undefined)[] = [];

  constructor(path: string, mode: OpenMode) {
    if (settling.has(path)) throw new Error('database is locked');
    super(path, mode);
    this.realPath = realpathSync(path);
    for (const each of open) if (!each.deref()) open.delete(each);
    open.add(this.reference);
  }

  /** Notes its files and its SQLite. Call it after a first read, which makes the log. */
  watch(): void {
    const version = (this.value<string>('SELECT sqlite_version()') as string).split('.');
    this.mayBePassive = version.reduce((number, part) => 1000 * number + Number(part), 0) >= 3_051_003;
    this.inodes = this.inodesNow();
    const [, log, index] = this.inodes;
    if (log === undefined || index !== undefined || this.mode !== 'rwc') return;
    this.abandon('unlogged', false);
    throw new Error(`${this.path}-shm was deleted, and another connection of this process still uses it`);
  }

  get upset(): Upset | undefined {
    const now = this.inodesNow();
    const changed = this.inodes.findIndex((inode, at) => !!inode && !Number.isNaN(now[at]) && inode !== now[at]);
    if (changed === 0) return now[0] === undefined ? 'deleted' : 'replaced';
    return changed > 0 || this.isClosed ? 'unlogged' : undefined;
  }

  /** A last checkpoint, which leaves the log's file as it is. False if it failed, as it does on a full disk. */
  foldLog(): boolean {
    // With no wait, SQLite would go on passively whenever another process is writing.
    const locked = 'PRAGMA busy_timeout = 50; PRAGMA wal_checkpoint(FULL); PRAGMA busy_timeout = 0';
    try {
      this.exec(this.mayBePassive ? 'PRAGMA wal_checkpoint(PASSIVE)' : locked);
      return true;
    } catch {
      return false;
    }
  }

  /** Closes it with no harm to the files that are there now. `saves` what its log holds, unless that is out of date. */
  abandon(upset: Upset, saves: boolean): void {
    if (this.isClosed) return;
    if (saves) this.foldLog();
    if (upset === 'unlogged') {
      this.closeAll();
      return;
    }
    // Its log would be applied to the database that has taken the name.
    for (const [at, inode] of this.inodesNow().entries()) {
      if (at > 0 && inode && inode === this.inodes[at]) rmSync(this.realPath + SUFFIXES[at], { force: true });
    }
    this.close();
  }

  override close(): void {
    open.delete(this.reference);
    super.close();
  }

  private inodesNow(): (number | undefined)[] {
    return SUFFIXES.map((suffix) => inodeOf(suffix ? this.realPath + suffix : this.path));
  }

  /** The last to close would delete the log that has the name now, unless it is one that cannot write. */
  private closeAll(): void {
    const last = attempt(() => new Connection(this.path, 'ro'));
    attempt(() => last?.exec('PRAGMA user_version'));
    for (const each of [...open].map((reference) => reference.deref())) {
      if (each?.realPath === this.realPath) each.close();
    }
    if (builtInDriver()) {
      last?.close();
      return;
    }
    settling.add(this.path);
    const end = (): void => {
      settling.delete(this.path);
      last?.close();
    };
    collectGarbage().then(end, end);
  }
}

/** For what only helps, and whose failure the next use of the database will show. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
