// Follows the running totals of one metric for one reader, so that each increase counts once.
import { OVERFLOW, OVERFLOW_KEY, ROUNDING } from '@meterkit/sdk';
import type { Attributes, HrTime } from '@opentelemetry/api';
import { type Figures, type Row, type Snapshot, SUM } from './registry.ts';

/** A series that is refilled so often in a row, and never to less, looks like the copy of a total. */
const SUSPECT_REFILLS = 3;

/** A row under the key of its own labels, with the attributes that it is exported with. */
export interface Named {
  readonly row: Row;
  readonly key: string;
  readonly attributes: Attributes;
}

/** A series at one collection. */
export interface Total {
  readonly attributes: Attributes;
  /** Absent for the overflow series, and for one that has ended. */
  readonly row?: Row;
  /** Since `start`. Absent for a series that has ended. */
  readonly figures?: Figures;
  readonly start: HrTime;
  /** Since the last collection. Absent if it has gained nothing, and is not new. */
  readonly gain: Figures | undefined;
}

interface Source {
  readonly attributes: Attributes;
  readonly figures: Figures;
  /** Only where another entry means a restart. */
  readonly entry: object | undefined;
  readonly start: HrTime;
  /** What a total has put into the overflow series stays there, so a series of its own would count that twice. */
  readonly isSpilled: boolean;
  readonly refills: number;
}

/** What one collection gives `Totals`. */
interface Turn {
  readonly snapshot: Snapshot;
  readonly isCopy: boolean;
  /** The time of the last collection. */
  readonly since: HrTime;
  readonly limit: number;
  warn(message: string): void;
}

const plus = (a: Figures | undefined, b: Figures): Figures => (a ? b.map((each, i) => each + (a[i] as number)) : b);
const minus = (a: Figures, b: Figures): Figures => a.map((each, i) => each - (b[i] as number));
const isSound = (figures: Figures): boolean =>
  figures.every((each, i) => Number.isFinite(each) && (each >= 0 || i === SUM));
const unlessZero = (gain: Figures): Figures | undefined => (gain.some(Boolean) ? gain : undefined);

function hasFallen(now: Figures, before: Figures): boolean {
  const least = now.length === 1 ? 1 - ROUNDING : 1;
  // A sum moves only with its count.
  const isRefilled = now[0] === before[0] && now[SUM] !== before[SUM];
  return isRefilled || now.some((each, i) => i !== SUM && each < (before[i] as number) * least);
}

export class Totals {
  #present: Map<string, Source> = new Map();
  /** Copies that went missing, longest ago first, so that they do not count twice if they return. */
  readonly #absent: Map<string, Source> = new Map();
  #overflow: { figures: Figures; start: HrTime } | undefined;

  /** A row that cannot be counted, such as NaN, is given as it is and with no gain. */
  advance(rows: readonly Named[], turn: Turn): Total[] {
    const { since, limit, warn } = turn;
    const before = this.#present;
    const totals: Total[] = [];
    let spilled: Figures | undefined;
    const give = (total: Total, isSpilled: boolean): void => {
      if (!isSpilled) totals.push(total);
      else if (total.gain) spilled = plus(spilled, total.gain);
    };
    // One point is held back for the overflow series, and no newcomer takes the room of a series that has one.
    let room = limit - 1 - rows.filter(({ key }) => before.get(key)?.isSpilled === false).length;
    this.#present = new Map();
    for (const { row, key, attributes } of rows) {
      const known = before.get(key) ?? this.#absent.get(key);
      const isSpilled = before.get(key)?.isSpilled ?? (known?.isSpilled || room-- <= 0);
      before.delete(key);
      this.#absent.delete(key);
      const [source, gain] = this.#follow(row, known, turn);
      this.#present.set(key, { ...source, attributes, isSpilled });
      give({ attributes, row, figures: row.figures, start: source.start, gain }, isSpilled);
    }
    for (const [key, source] of before) {
      const gain = this.#lastGain(source, turn);
      if (gain) give({ attributes: source.attributes, start: since, gain }, source.isSpilled);
      if (!source.entry) this.#absent.set(key, source);
    }
    for (const key of this.#absent.keys()) if (this.#absent.size > rows.length + limit) this.#absent.delete(key);
    if (spilled) {
      warn(`is at its limit of ${limit} series; further ones count as ${OVERFLOW_KEY}`);
      this.#overflow = { figures: plus(this.#overflow?.figures, spilled), start: this.#overflow?.start ?? since };
    }
    return this.#overflow ? [...totals, { attributes: OVERFLOW, ...this.#overflow, gain: spilled }] : totals;
  }

  #follow(row: Row, known: Source | undefined, turn: Turn): [Omit<Source, 'attributes' | 'isSpilled'>, Figures?] {
    const { figures } = row;
    const fresh = { figures, entry: turn.isCopy ? undefined : row.entry, start: turn.since, refills: 0 };
    if (!isSound(figures)) {
      turn.warn(`has a series whose total is ${figures.slice(0, 2).join(' with the sum ')}; it cannot be counted`);
      return [known ?? { ...fresh, figures: figures.map(() => 0) }];
    }
    if (!known) return [fresh, figures];
    const isReplaced = fresh.entry !== undefined && fresh.entry !== known.entry;
    const fell = hasFallen(figures, known.figures);
    if (!isReplaced && !fell) {
      const held = (figures[0] as number) < (known.figures[0] as number) ? known.figures : figures;
      return [{ ...fresh, figures: held, start: known.start }, unlessZero(minus(held, known.figures))];
    }
    const refills = fell || figures[0] === 0 ? 0 : known.refills + 1;
    if (refills >= SUSPECT_REFILLS) {
      turn.warn('is reset and refilled, and counts in full each time; to copy a total, do that in its collect()');
    }
    return [{ ...fresh, refills }, plus(isReplaced ? this.#lastGain(known, turn) : undefined, figures)];
  }

  /** What a series gained between the last collection and its `reset()` or `remove()`. */
  #lastGain({ entry, figures }: Source, { snapshot }: Turn): Figures | undefined {
    const last = entry && snapshot.figuresOf?.(entry);
    return last && isSound(last) && !hasFallen(last, figures) ? unlessZero(minus(last, figures)) : undefined;
  }
}
