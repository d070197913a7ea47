// A mark for each series would make a database write thousands of scattered rows for one request. So the states of a
// resource's series lie together, in a few sheets. Only those that are in none have marks of their own.
import type { Mark, Point, Slot, States } from '@meterkit/model';
import { canonicalJson, digest, entryOf, perObject, STATE_MILLIS, stateKey } from '@meterkit/model';
import { hashOfShared } from './attribute-sets.ts';
import { Hash } from './hash.ts';
import { MOVED, markOf, Sheet, stateIn } from './sheet.ts';

/** Of one resource: room for about 40,000 series. It is stored, as are the numbers of the slots. */
const SHEETS = 32;
const SLOTS: Readonly<Record<Slot, number>> = { run: 0, lone: 1, lanes: 2, previous: 3, level: 4 };

const hashOfStream: (stream: Point['stream']) => Hash = perObject(({ text }) => new Hash().text(text));

/** Of a point's series. Its attributes must be shared ones. */
export function hashOfSeries({ stream, attributes }: Point): Hash {
  const { high, low } = hashOfStream(stream);
  return new Hash(high, low).hash(hashOfShared(attributes)).end();
}

const sheetKeysOf: (resource: object) => readonly string[] = perObject((resource) => {
  const source = digest(`sheets ${canonicalJson(resource)}`);
  return Array.from({ length: SHEETS }, (_, sheet) => `${source}.${sheet}`);
});

/** All of a series' states are in one sheet. */
function sheetKeyOf({ stream }: Point, series: Hash): string {
  return sheetKeysOf(stream.metric.resource as object)[series.high & (SHEETS - 1)] as string;
}

const ownKeysOf: (point: Point) => Partial<Record<Slot, string>> = perObject(() => ({}));

/** It takes microseconds to make, and a new series needs it several times. */
function ownKeyOf(point: Point, slot: Slot): string {
  const keys = ownKeysOf(point);
  keys[slot] ??= stateKey(point, slot);
  return keys[slot];
}

/** The marks that some points will most likely need. */
export function sheetKeys(points: readonly Point[]): string[] {
  const keys = new Set<string>();
  for (const point of points) {
    const { cumulative, metric } = point.stream;
    const hasState = cumulative || metric.kind === 'upDownCounter' || point.data.startTime[0] === 0;
    if (hasState) keys.add(sheetKeyOf(point, hashOfSeries(point)));
  }
  return [...keys];
}

/** For the points of one transaction. */
export class SheetedStates implements States {
  private readonly sheets: Map<string, Sheet> = new Map();
  /** Series' own marks that were written. */
  private readonly own: Map<string, string> = new Map();
  /** A point's states are read and written one after another. */
  private last: { point: Point; series: Hash; sheet: Sheet } | undefined;

  constructor(private readonly stored: (key: string) => string | undefined) {}

  read(point: Point, slot: Slot): unknown {
    const { sheet } = this.visit(point);
    const held = sheet.held.get(this.idOf(point, slot));
    if (held) return sheet.read(held, point.data.value);
    return stateIn(this.ownMark(ownKeyOf(point, slot)), point.data.value);
  }

  write(point: Point, slot: Slot, state: unknown): void {
    const { sheet } = this.visit(point);
    const id = this.idOf(point, slot);
    let held = sheet.held.get(id);
    if (!held) {
      const key = ownKeyOf(point, slot);
      if (sheet.isFull) return void this.own.set(key, markOf(state));
      // A collector of the first release, which may share the store for a while, knows only these two slots.
      if (slot === 'run' || slot === 'level' || this.ownMark(key)) this.own.set(key, MOVED);
      held = { from: key, isWritten: true, state };
      sheet.held.set(id, held);
    }
    held.state = state;
    held.isWritten = sheet.isChanged = true;
  }

  /** The marks to set. */
  finish(): Map<string, Mark> {
    const expires = Date.now() + STATE_MILLIS;
    const marks = new Map<string, Mark>();
    const set = (key: string, value: string): void => void marks.set(key, { value, expires });
    for (const [key, value] of this.own) set(key, value);
    for (const [key, sheet] of this.sheets) if (sheet.isChanged) set(key, sheet.write(set));
    return marks;
  }

  private ownMark(key: string): string | undefined {
    return this.own.get(key) ?? this.stored(key);
  }

  private visit(point: Point): NonNullable<SheetedStates['last']> {
    if (this.last?.point === point) return this.last;
    const series = hashOfSeries(point);
    const key = sheetKeyOf(point, series);
    const sheet = entryOf(this.sheets, key, () => new Sheet(this.stored(key)));
    this.last = { point, series, sheet };
    return this.last;
  }

  private idOf(point: Point, slot: Slot): number {
    const { high, low } = this.visit(point).series;
    const hash = new Hash(high, low).word(SLOTS[slot]);
    if (slot === 'run') hash.number(point.data.startTime[0]).word(point.data.startTime[1]);
    return hash.end().id;
  }
}
