import type { Mark } from '@meterkit/model';
import type { Reporter } from '../buffer/reporter.ts';

const MAX_MARKS = 500_000;

/** Marks in memory. Past its bound, the one that was set longest ago is forgotten. */
export class MarkTable {
  private readonly marks: Map<string, Mark> = new Map();

  constructor(private readonly reporter: Reporter) {}

  get(key: string): string | undefined {
    return this.marks.get(key)?.value;
  }

  read(keys: readonly string[]): Map<string, string> {
    const found = new Map<string, string>();
    for (const key of keys) {
      const mark = this.marks.get(key);
      if (mark) found.set(key, mark.value);
    }
    return found;
  }

  write(marks: Iterable<readonly [string, Mark]>): void {
    for (const [key, mark] of marks) {
      this.marks.delete(key);
      this.marks.set(key, mark);
    }
    const now = Date.now();
    for (const [key, { expires }] of this.marks) {
      if (expires > now) {
        if (this.marks.size <= MAX_MARKS) break;
        this.reporter.report(
          undefined,
          0,
          `over ${MAX_MARKS} cumulative series and batches: a forgotten one is counted anew if it returns`,
        );
      }
      this.marks.delete(key);
    }
  }
}
