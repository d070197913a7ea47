import { nextTurn } from '@meterkit/base';

/** Enough to keep a store busy. With more, parsed requests outlive the young generation, and all become slower. */
const MAX_AT_ONCE = 4;
/** Half of what one request may hold, so that nothing is parsed while a large one is in memory. */
const MAX_LOAD = 0.5;

/**
 * Lets requests wait as bytes, in their order, since parsed they can be a hundred times larger. One starts in each turn
 * of the event loop at most, so that the dashboard is heard in between.
 */
export class Turns {
  private line: Promise<unknown> = Promise.resolve();
  /** The load of each that is under way, by a promise for its end. */
  private readonly running: Map<Promise<unknown>, number> = new Map();

  /** Calls `prepare` in its turn, and holds the load of the result until `finish` has settled. */
  async take<Work extends { readonly load: number }, Result>(
    prepare: () => Work,
    finish: (work: Work) => Promise<Result>,
  ): Promise<Result> {
    const started = this.line.then(async () => {
      while (this.isFull()) await Promise.race(this.running.keys());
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

  private isFull(): boolean {
    const loads = [...this.running.values()];
    return loads.length >= MAX_AT_ONCE || loads.reduce((sum, load) => sum + load, 0) >= MAX_LOAD;
  }
}
