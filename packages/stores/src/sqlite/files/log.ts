import { appendFileSync, rmSync, statSync } from 'node:fs';
import { type Unwritten, unwatchExit, watchExit } from '../../buffer/exit-hooks.ts';
import { DiskFlusher } from '../../file/disk-flusher.ts';
import type { Room } from '../writing/room.ts';
import { SqlThread } from './thread.ts';
import { attempt, type WatchedConnection } from './watched-connection.ts';

// A script writes less than this, and is spared the spare file.
const SPARE_FROM_BYTES = 256 * 1024;

/** A passive checkpoint goes first where it may, as it lets other processes write meanwhile. */
function checkpointSql(mayBePassive: boolean): string {
  // The first commit to an empty log waits for the disk too, so the thread makes one that changes nothing.
  return `PRAGMA synchronous = NORMAL; ${mayBePassive ? 'PRAGMA wal_checkpoint(PASSIVE);' : ''}
    PRAGMA busy_timeout = 50; PRAGMA wal_checkpoint(TRUNCATE);
    BEGIN IMMEDIATE; UPDATE sweeps SET count = count + 1; UPDATE sweeps SET count = count - 1; COMMIT`;
}

function sizeOf(path: string): number {
  return attempt(() => statSync(path, { throwIfNoEntry: false })?.size) ?? 0;
}

/** Removes the file that holds disk space for a prune. */
export function releaseSpare(realPath: string): void {
  attempt(() => rmSync(`${realPath}-spare`, { force: true }));
}

/**
 * A writer's log: it folds it into the database off the event loop. On a full disk the database cannot grow to take
 * the log in, and then nothing can be deleted either; so it also keeps a spare file, which a prune removes.
 */
export class Log implements Unwritten {
  readonly flusher: DiskFlusher;
  private readonly thread: SqlThread = new SqlThread();
  /** The checkpoint that is under way. Writes wait for it, so that the log can start anew. */
  running: Promise<void> | undefined;
  /** What the last checkpoint left, as it does while a reader needs it. */
  private left = 0;
  private keepsSpare = false;

  constructor(
    private readonly connection: WatchedConnection,
    private readonly room: Room,
  ) {
    this.flusher = new DiskFlusher(`${connection.realPath}-wal`);
    this.flusher.touch(true);
  }

  get bytes(): number {
    return sizeOf(`${this.connection.realPath}-wal`);
  }

  /** Call it after each commit. `blocking` is for when there is no later turn, or no room to wait for one. */
  afterCommit(blocking: boolean): void {
    const { bytes } = this;
    this.flusher.touch(false);
    if (!blocking && (this.keepsSpare || bytes > SPARE_FROM_BYTES)) this.keepSpare();
    if (bytes < this.left) this.left = 0;
    if (bytes - this.left >= this.room.checkpointBytes) this.checkpoint(blocking);
  }

  checkpoint(blocking: boolean): void {
    if (blocking) attempt(() => this.connection.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
    else {
      // A failure leaves the log whole, and the next write shows its cause.
      const end = (): void => {
        this.running = undefined;
        this.left = this.bytes > this.room.checkpointBytes ? this.bytes : 0;
      };
      const { realPath, mayBePassive } = this.connection;
      this.running ??= this.thread.run(realPath, 'rw', checkpointSql(mayBePassive)).then(end, end);
    }
  }

  keepSpare(): void {
    const path = `${this.connection.realPath}-spare`;
    const missing = this.room.spareFor(this.bytes) - sizeOf(path);
    if (missing > 0) attempt(() => appendFileSync(path, Buffer.alloc(missing)));
    this.keepsSpare = true;
    watchExit(this);
  }

  /** Leaves the database whole, for a copy: libsql lets go only once its statements are collected. */
  async finish(): Promise<void> {
    await this.running;
    if (this.thread.isStarted) this.checkpoint(false);
    await this.running;
    if (!this.connection.upset) this.exit();
  }

  stop(): void {
    unwatchExit(this);
    // A thread that is at work holds a connection, and ends once it is idle.
    if (!this.running) this.thread.stop();
  }

  beforeExit(): void {}

  /** The spare file stays if the log cannot be folded in. */
  exit(): void {
    const { connection } = this;
    const { upset } = connection;
    if (upset) connection.abandon(upset, true);
    else if (connection.foldLog()) releaseSpare(connection.realPath);
  }
}
