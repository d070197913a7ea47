import type { MetricEntry, Replacement, Resolution, ScanFilter, Transaction } from '@meterkit/model';
import type { Shortcuts } from '@meterkit/query';
import type { Reporter } from '../buffer/reporter.ts';

/** The room that some entries of one metric take. They count as evenly spread between the two timestamps. */
export interface StoredSize {
  /** The full name. */
  readonly name: string;
  readonly resolution?: Resolution;
  readonly keepWhole?: boolean;
  readonly bytes: number;
  readonly first: number;
  readonly last: number;
}

/** Where a store's entries are kept. A `StoreBuffer` stands before it, and does the waiting, retrying and reporting. */
export interface Backend {
  /**
   * Adds all of the entries, which are checked already, or none. Returns nothing when it wrote synchronously, which
   * also works in `process.exit()`. A batch that failed comes again as the same array.
   */
  write(entries: readonly MetricEntry[]): Promise<void> | void;
  /** For the store's own `append`, whose caller keeps the entries and does any retrying. Default: `write`. */
  append?(entries: readonly MetricEntry[]): Promise<void> | void;
  /** For an `append` of nothing: gets ready for a write that will have no time to wait. */
  connect?(): Promise<void>;
  /** In batches, in no promised order. */
  scan(filter: ScanFilter): AsyncIterable<readonly MetricEntry[]>;
  /** Carries out a rollup or a prune in atomic steps, and resolves to how many entries it removed. */
  replace(change: Replacement): Promise<number>;
  /** Resolves once what was written is durable. */
  sync?(): Promise<void>;
  /** Lets go of files and connections. A later read may take them again. */
  close?(): Promise<void>;
  /** Reads marks, then appends entries and sets marks, in one atomic step. Default: marks are kept in memory. */
  transact?(transaction: Transaction): Promise<void>;
  /** Its transactions wait for each other where they share a mark, so that several may be under way. */
  readonly locksMarks?: boolean;
  /** Copies one moment of the store to a new file, while writes go on. See `withBackup`. */
  backup?(path: string | URL): Promise<void>;
  /** About what takes the room, indexes included. Split by time as finely as is cheap, and at least by day. */
  sizes?(): Promise<StoredSize[]>;
  /**
   * A recent time that does not come from this process's clock, such as when the file last changed; undefined for a
   * new store. Asked once, just before the first write. A `transact` with no keys may follow at once: write it
   * synchronously where `write` does, so that it outlasts `process.exit()`.
   */
  witness?(): Promise<number | undefined> | number | undefined;
  /** Its `maxSize`, which `rollUp` enforces after retention. */
  readonly limit?: { enforce(): Promise<void>; settled(): Promise<void> };
  /** Retention deletes by whole slots of this many milliseconds, where it keeps data for seven of them or more. */
  readonly expiryGrain?: number;
  readonly shortcuts?: Shortcuts;
  /** Its writes, rollups and `close` keep no process alive, so that a server that hangs cannot. Its reads do. */
  readonly isUnheld?: boolean;
  /** It keeps nothing, so nothing is buffered for it. */
  readonly discards?: boolean;
}

/** What a back end may ask of the buffer before it. */
export interface BackendHost {
  readonly reporter: Reporter;
  readonly readOnly: boolean;
  readonly closed: boolean;
  /** True once the process is ending, when only synchronous work still runs. */
  readonly exiting: boolean;
  /** For how many milliseconds an ending process waits for the store. */
  readonly patience: number;
  /** Batches that only wait for a lock: none of them is written, so the end of the process may offer them again. */
  readonly awaitingLock: WeakSet<readonly MetricEntry[]>;
  /** Throws unless the store takes writes. Long work calls it between steps, and so ends when the store closes. */
  beginWrite(): void;
  /** Keeps the process alive while somebody waits for unheld work. */
  hold<T>(work: Promise<T>): Promise<T>;
  /** The time by which data is aged: the clock's, unless that is suspect. */
  trustedTime(): Promise<number>;
  /** Takes back a batch that failed after it counted as written. False when there is no room. */
  takeBack(entries: readonly MetricEntry[]): boolean;
}

/** How long a process that is ending blocks for a lock, since it cannot wait in any other way. */
export const EXIT_WAIT_MILLIS = 2000;
