import { setTimeout as sleep } from 'node:timers/promises';
import { nextTurn } from '@meterkit/base';

/**
 * As many as keep a store busy, once they hold 8,000 points together. With more, parsed requests outlive the young
 * generation, and all become slower.
 */
const BUSY = { requests: 4, load: 0.08 };
/** Small ones go many at once, since a transaction of ClickHouse takes about as long for all as for one. */
const MAX_AT_ONCE = 32;
/** Half of what one request may hold, so that nothing is parsed while a large one is in memory. */
const MAX_LOAD = 0.5;
/** While a reader waits, requests start for this long, and then none does for `READING_MILLIS`. */
const WRITING_MILLIS = 100;
const READING_MILLIS = 300;

/**
 * Lets requests wait as bytes, in their order, since parsed they can be a hundred times larger. One starts in each turn
 * of the event loop at most, so that the dashboard is heard in between.
 */
export class Turns {
  private line: Promise<unknown> = Promise.resolve();
  /** The load of each that is under way, by a promise for its end. */
  private readonly running: Map<Promise<unknown>, number> = new Map();

  private readonly readers: Set<Promise<unknown>> = new Set();
  private pausedAt = -Infinity;

  /** Gives way to a reader, which works in turns of 3 ms and would wait for a whole request after each. */
  makeWayFor(answered: Promise<unknown>): void {
    const leave = (): boolean => this.readers.delete(left);
    const left: Promise<unknown> = answered.then(leave, leave);
    this.readers.add(left);
  }

  /** Calls `prepare` in its turn, and holds the load of the result until `finish` has settled. */
  async take<Work extends { readonly load: number }, Result>(
    prepare: () => Work,
    finish: (work: Work) => Promise<Result>,
  ): Promise<Result> {
    const started = this.line.then(async () => {
      while (this.isFull()) await Promise.race(this.running.keys());
      await this.giveWay();
      await nextTurn();
      const work = prepare();
      const result = finish(work);
      const release = (): boolean => this.running.delete(ended);
      const ended: Promise<unknown> = result.then(release, release);
      this.running.set(ended, work.load);
      return { result };
    });
    const pass = (): void => {};
    this.line = started.then(pass, pass);
    return (await started).result;
  }

  private async giveWay(): Promise<void> {
    if (this.readers.size === 0 || performance.now() - this.pausedAt < WRITING_MILLIS) return;
    await Promise.race([Promise.all(this.readers), sleep(READING_MILLIS, undefined, { ref: false })]);
    this.pausedAt = performance.now();
  }

  private isFull(): boolean {
    const { size } = this.running;
    const load = [...this.running.values()].reduce((sum, each) => sum + each, 0);
    return size >= MAX_AT_ONCE || load >= (size >= BUSY.requests ? BUSY.load : MAX_LOAD);
  }
}
