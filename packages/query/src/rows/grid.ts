import { DAY, floorTo, HOUR, MINUTE } from '@meterkit/base';
import { MAX_TIME } from '@meterkit/model';

/** The steps of a query. */
export interface Grid {
  /** The usual length of a step; `Infinity` for the whole range at once. */
  readonly step: number;
  /** The step that holds a moment. */
  at(moment: number): readonly [start: number, end: number];
}

const WHOLE = [-Infinity, Infinity] as const;

/** The shortest round step that covers `millis` in at most `rows` rows. */
export function stepFor(millis: number, rows: number): number {
  const steps = [
    ...[1000, MINUTE].flatMap((unit) => [1, 5, 10, 30].map((count) => count * unit)),
    ...[1, 3, 6, 12].map((count) => count * HOUR),
  ];
  return steps.find((step) => millis <= step * (rows - 1)) ?? Math.ceil(millis / (rows - 1) / DAY) * DAY;
}

/** Makes the function that says by how many milliseconds a zone's clocks are ahead of UTC. */
function offsetsOf(timeZone: string): (time: number) => number {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    throw new RangeError(`timeZone must be a name such as "Europe/Oslo", not ${JSON.stringify(timeZone).slice(0, 80)}`);
  }
  return (time) => {
    const text = format.format(Math.min(Math.max(time, -MAX_TIME), MAX_TIME));
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([-+\u2212])(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
    return (sign === '+' ? 1 : -1) * (+hours * HOUR + +minutes * MINUTE + +seconds * 1000);
  };
}

function zonedGrid(step: number, offsetAt: (time: number) => number): Grid {
  const starts = new Map<number, number>();
  /** The first moment at which the zone's clocks show the start of a step, which they may skip or show twice. */
  const startOf = (local: number): number => {
    let start = starts.get(local);
    if (start === undefined) {
      const candidates = [local - offsetAt(local - DAY), local - offsetAt(local + DAY)];
      start = Math.min(...candidates.filter((time) => time + offsetAt(time) >= local));
      starts.set(local, start);
    }
    return start;
  };
  return {
    step,
    at(moment) {
      let local = floorTo(moment, step);
      while (moment < startOf(local)) local -= step;
      while (moment >= startOf(local + step)) local += step;
      return [startOf(local), startOf(local + step)];
    },
  };
}

/** Steps count from 1970, in UTC; those of a day or more by the clocks of `timeZone`. Throws if it names no zone. */
export function gridOf(step: number, timeZone?: string): Grid {
  const offsetAt = timeZone === undefined ? undefined : offsetsOf(timeZone);
  if (step === Infinity) return { step, at: () => WHOLE };
  if (offsetAt && step >= DAY) return zonedGrid(step, offsetAt);
  return { step, at: (moment) => [floorTo(moment, step), floorTo(moment, step) + step] };
}

/** The stretch between two of some edges that holds a moment. */
export function cellAmong(edges: readonly number[], moment: number): [start: number, end: number] {
  let [start, end] = [-Infinity, Infinity];
  for (const edge of edges) {
    if (edge <= moment) start = Math.max(start, edge);
    else end = Math.min(end, edge);
  }
  return [start, end];
}
