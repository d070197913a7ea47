// From a timeline's steps to the numbers that a chart draws.
import type { HeatMap, Timeline } from '../../protocol.ts';

/** As in uPlot: null breaks a line, and undefined is passed over. */
export type Values = readonly (number | null | undefined)[];

/** One line, or one layer of stacked bars. */
export interface Line {
  readonly label: string;
  /** A place in the palette. */
  readonly color: number;
  readonly values: Values;
}

/** When a new version began to run. */
export interface Deploy {
  readonly time: number;
  readonly label: string;
}

/** What a chart shows. */
export interface Plot {
  readonly timeline: Pick<Timeline, 'times' | 'step' | 'end' | 'services'>;
  readonly lines: readonly Line[];
  readonly format: (value: number) => string;
  /** A shorter form for the axis. */
  readonly tick?: (value: number) => string;
  /** Set when the values are rates per second, of this unit. */
  readonly rateUnit?: string;
  /** Draws the lines, which are fractions of 1, as stacked bars. */
  readonly stacked?: boolean;
  /** Draws this instead of lines. */
  readonly heat?: HeatMap;
  /** Values that the axis must reach, so that two charts can share one scale. */
  readonly reach?: readonly number[];
  readonly deploys?: readonly Deploy[];
}

/** The palette's place for whatever has no colour of its own. */
export const OTHER_COLOR = 8;
/** The first of the palette's reds, which nothing but errors gets. */
export const ERROR_COLOR = 9;
const ERROR_SHADES = 3;

// A pause this many times the usual one is drawn as a break.
const BREAK_FACTOR = 4;

/** When a step starts and ends. */
export function spanAt({ times, end }: Plot['timeline'], index: number): [start: number, end: number] {
  return [times[index] as number, times[index + 1] ?? end];
}

/** The middle of a step, where its value is drawn. */
export function middleOf(timeline: Plot['timeline'], index: number): number {
  const [start, end] = spanAt(timeline, index);
  return (start + end) / 2;
}

/** One figure of each step, joined across its usual pauses. */
export function valuesOf<Key extends string>(
  steps: readonly (Readonly<Partial<Record<NoInfer<Key>, number | null>>> | null)[],
  stat: Key,
): Values {
  const values: (number | null | undefined)[] = steps.map((stats) => stats?.[stat] ?? null);
  const known = values.flatMap((value, index) => (value === null ? [] : [index]));
  const pauses = known.slice(1).map((index, order) => index - (known[order] as number));
  const usual = pauses.toSorted((a, b) => a - b)[pauses.length >> 1] ?? 1;
  for (const [order, pause] of pauses.entries()) {
    const start = known[order] as number;
    if (pause <= usual * BREAK_FACTOR) values.fill(undefined, start + 1, start + pause);
  }
  return values;
}

/** The least and greatest value of some lines, and zero. */
export function extentOf(lines: readonly Line[]): [least: number, greatest: number] {
  const numbers = lines.flatMap(({ values }) => values.filter((value) => typeof value === 'number'));
  return [Math.min(0, ...numbers), Math.max(0, ...numbers)];
}

/** A colour for each label. They go by name, so that lines keep theirs when live data changes their rank. Those that `failed` are red. */
export function colorsOf(labels: readonly string[], failed: readonly (boolean | undefined)[] = []): number[] {
  // "(none)" and its like come last.
  const names = labels.map((label) => `${label.startsWith('(') ? 'b' : 'a'} ${label}`);
  const sorted = [...names.keys()].sort((a, b) =>
    (names[a] as string).localeCompare(names[b] as string, 'en', { numeric: true }),
  );
  return labels.map((_, index) => {
    const place = sorted.filter((other) => !failed[other] === !failed[index]).indexOf(index);
    return failed[index] ? ERROR_COLOR + (place % ERROR_SHADES) : place;
  });
}
