import type { DecimalMark } from '../numbers.ts';
import { quote } from '../refusal.ts';
import { type DateOrder, isLocal, markOf, readNumber, readTime } from './cells.ts';

/** How a file writes what can be read two ways. */
export interface Habits {
  readonly decimal: DecimalMark;
  readonly dateOrder: DateOrder;
}

/** What the cells of one sort say for each of two readings. */
class Evidence<Choice extends string> {
  /** A cell that fits only that reading. */
  private readonly proofs: Map<Choice, string> = new Map();
  private doubt: string | undefined;

  constructor(private readonly advice: string) {}

  see(proved: Choice | undefined, isDoubtful: boolean, place: () => string): void {
    if (proved && !this.proofs.has(proved)) this.proofs.set(proved, place());
    if (isDoubtful) this.doubt ??= place();
  }

  /** Throws if it matters, and the file does not say or says both. */
  choose(fallback: Choice): Choice {
    const [first, second] = this.proofs;
    if (first && second) throw new Error(`${first[1]} and ${second[1]} are written in different ways: ${this.advice}`);
    if (!first && this.doubt) throw new Error(`${this.doubt} can be read two ways: ${this.advice}`);
    return first?.[0] ?? fallback;
  }
}

/** Learns a file's habits from all of its rows. */
export class Survey {
  private readonly marks: Evidence<DecimalMark> = new Evidence(
    'name the decimal mark, with --decimal . or --decimal ,',
  );
  private readonly orders: Evidence<DateOrder> = new Evidence('name the order, with --date-order dmy or mdy');
  hasLocalTimes = false;

  constructor(private readonly delimiter: string) {}

  seeTime(line: number, time: string): void {
    this.hasLocalTimes ||= isLocal(time);
    if (!/^\d{4}/.test(time)) {
      const [dmy, mdy] = [readTime(time, 'dmy'), readTime(time, 'mdy')];
      const proved = Number.isNaN(dmy) === Number.isNaN(mdy) ? undefined : Number.isNaN(dmy) ? 'mdy' : 'dmy';
      this.orders.see(proved, Math.abs(dmy - mdy) > 0, () => `${quote(time)} in line ${line}`);
    }
  }

  seeNumber(line: number, number: string): void {
    if (!/[.,]/.test(number)) return;
    // Where commas part the cells, a spreadsheet has points for decimals.
    const isUsual = this.delimiter === ',' && !number.includes(',');
    const differs = Math.abs(readNumber(number, '.') - readNumber(number, ',')) > 0;
    this.marks.see(markOf(number), differs && !isUsual, () => `${quote(number)} in line ${line}`);
  }

  habits(given: Partial<Habits>): Habits {
    return {
      decimal: given.decimal ?? this.marks.choose('.'),
      dateOrder: given.dateOrder ?? this.orders.choose('dmy'),
    };
  }
}
