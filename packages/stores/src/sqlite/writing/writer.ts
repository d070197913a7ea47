import { newerFormat } from '@meterkit/model';
import type { Connection } from '../files/connection.ts';
import { VERSION } from '../schema.ts';
import type { Room } from './room.ts';
import { SeriesIds } from './series-ids.ts';

/**
 * Work on the database. It yields often, and only where the database is sound: at any yield the transaction may be
 * committed, other processes may write, and the job may be dropped or started again.
 */
export type Job<Result = void> = Generator<undefined, Result, void>;

/** Runs jobs in slices, each of which is one transaction. */
export class Writer {
  private knownIds: SeriesIds | undefined;
  /** Whether it has taken entries from other processes. */
  isCollector = false;
  /** It rises whenever series are deleted. */
  sweeps = -1;
  /** The metric, day and due time of the day that it has taken to tidy, until it is done with it. */
  lease: number[] | undefined;
  /** How many slices have begun. Within one, no other process has written. */
  slices = 0;
  /** About how many bytes this slice has changed. */
  written = 0;
  /** About how many a slice should. */
  stepBytes: number;

  constructor(
    readonly connection: Connection,
    readonly room: Room,
  ) {
    this.stepBytes = room.stepBytes;
  }

  get ids(): SeriesIds {
    if (!this.knownIds || this.knownIds.isFull(this.isCollector)) {
      this.knownIds = new SeriesIds(this.connection, (bytes) => {
        this.written += bytes;
      });
    }
    return this.knownIds;
  }

  /** Goes on with a job for about `millis`. It throws at once when the database is busy, and the job is then as it was. */
  slice<Result>(job: Job<Result>, millis: number, guard?: () => () => void): IteratorResult<undefined, Result> {
    const deadline = performance.now() + millis;
    let began = false;
    try {
      return this.connection.write(() => {
        began = true;
        this.begin();
        const check = guard?.();
        let step = job.next();
        while (!step.done && this.written < this.stepBytes && performance.now() < deadline) step = job.next();
        check?.();
        return step;
      });
    } catch (error) {
      // The ids that the transaction made went with it.
      if (began) this.knownIds = undefined;
      throw error;
    }
  }

  /** Runs a job for as long as `holds`, which is asked whenever another process may have written. */
  *provided<Result>(holds: () => boolean, job: Job<Result>): Job<{ result: Result } | undefined> {
    const { sweeps } = this;
    for (let { slices } = this; ; slices = this.slices) {
      const step = job.next();
      if (step.done) return { result: step.value };
      yield;
      if (slices !== this.slices && (sweeps !== this.sweeps || !holds())) return undefined;
    }
  }

  /** Sets aside places in the order of writing, and gives the first. Rows and blocks draw on the same count. */
  reserve(count: number): number {
    const { connection } = this;
    connection.run("UPDATE sqlite_sequence SET seq = seq + CAST(? AS INTEGER) WHERE name = 'entries'", [count]);
    return (connection.value<number>("SELECT seq FROM sqlite_sequence WHERE name = 'entries'") as number) - count + 1;
  }

  /** Tells every writer that the ids which it has cached may be gone. */
  noteSweep(): void {
    this.connection.run('UPDATE sweeps SET count = count + 1');
    this.knownIds = undefined;
    this.sweeps++;
  }

  private begin(): void {
    const { connection } = this;
    const version = connection.value<number>('PRAGMA user_version') as number;
    if (version > VERSION) throw newerFormat(connection.path, version, VERSION);
    const sweeps = connection.value<number>('SELECT count FROM sweeps') as number;
    if (sweeps !== this.sweeps) this.knownIds = undefined;
    this.sweeps = sweeps;
    this.written = 0;
    this.slices++;
  }
}
