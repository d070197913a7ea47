// What is remembered of a series from one point to the next.
import { DAY } from '@meterkit/base';
import { canonicalJson } from '../json.ts';
import { digest, type Mark } from '../marks.ts';
import type { Point } from './conversion.ts';

/** For how long a series' state is kept after its last point. */
export const STATE_MILLIS: number = 35 * DAY;

/**
 * What a state is of. `run` is a running total since one start time: a new start is a new series, which keeps restarts,
 * and processes that share a resource, apart. The others are of a series whatever its start.
 */
export type Slot = 'run' | 'lone' | 'lanes' | 'previous' | 'level';

/** The states of series. Each is JSON, and undefined when there is none. */
export interface States {
  read(point: Point, slot: Slot): unknown;
  write(point: Point, slot: Slot, state: unknown): void;
}

/** The key of a state's mark. It is stored, so the way it is made must never change. */
export function stateKey({ stream, attributes, data }: Point, slot: Slot): string {
  const run = slot === 'run' ? data.startTime : slot !== 'level' && slot;
  return digest(`${stream.text}[${canonicalJson(attributes)},${canonicalJson(run)}]`);
}

/** States as JSON, with a mark for each. */
export class MarkedStates implements States {
  /** Those that were written. */
  readonly marks: Map<string, Mark> = new Map();
  private readonly expires: number = Date.now() + STATE_MILLIS;

  constructor(private readonly stored: (key: string) => string | undefined) {}

  read(point: Point, slot: Slot): unknown {
    const key = stateKey(point, slot);
    const text = this.marks.get(key)?.value ?? this.stored(key);
    return text ? JSON.parse(text) : undefined;
  }

  write(point: Point, slot: Slot, state: unknown): void {
    this.marks.set(stateKey(point, slot), { value: JSON.stringify(state) ?? '', expires: this.expires });
  }
}
