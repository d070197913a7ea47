// Points that differ in OpenTelemetry can be one series to Prometheus: `{k: 1}` and `{k: '1'}`, or `a.b` and `a_b`.
// It would keep one of them and drop the other, so we combine them.
import { DataPointType, type ExponentialHistogram, type Histogram } from '@meterkit/sdk';
import type { HrTime } from '@opentelemetry/api';
import { combineBuckets, isExponential } from './exponential.ts';
import type { Family, Group, Point, Warn } from './families.ts';
import type { PointLabeler } from './labels.ts';
import { TextIndex } from './text-index.ts';

/** Long work yields after this many points, so that its driver can let the event loop turn. */
export const POINTS_PER_STEP = 64;

/** The distinct series of a group: `points[i]` has the labels `labelTexts[i]`. */
export interface SeriesList {
  points: Point[];
  labelTexts: string[];
}

/** A time in whole milliseconds, as samples give it. */
export function milliseconds([seconds, nanos]: HrTime): number {
  return seconds * 1000 + Math.floor(nanos / 1e6);
}

function addSummaries(a: Histogram | ExponentialHistogram, b: typeof a): Pick<Histogram, 'count' | 'sum' | 'min'> {
  const sum = a.sum === undefined || b.sum === undefined ? undefined : a.sum + b.sum;
  return { count: a.count + b.count, sum, min: Math.min(a.min ?? 0, b.min ?? 0) };
}

function addExponential(a: ExponentialHistogram, b: ExponentialHistogram): ExponentialHistogram {
  const add = (sign: 'positive' | 'negative', scale: number): ExponentialHistogram['positive'] =>
    combineBuckets([a, b].map((histogram) => [histogram[sign], histogram.scale - scale]));
  // Two narrow runs may lie far apart; at this scale even the range of doubles is some 17,000 buckets.
  const scale = Math.min(a.scale, b.scale, 3);
  const [positive, negative] = [add('positive', scale), add('negative', scale)];
  return { ...addSummaries(a, b), scale, zeroCount: a.zeroCount + b.zeroCount, positive, negative };
}

/** Adds two points' values. Gives nothing for histograms whose buckets do not match. */
export function addValues(a: Point['value'], b: Point['value']): Point['value'] | undefined {
  if (typeof a === 'number' || typeof b === 'number') return Number(a) + Number(b);
  // One with no values has the coarse scale 0.
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  if (isExponential(a) || isExponential(b))
    return isExponential(a) && isExponential(b) ? addExponential(a, b) : undefined;
  const { boundaries, counts } = a.buckets;
  if (boundaries.join() !== b.buckets.boundaries.join()) return undefined;
  const added = counts.map((count, i) => count + (b.buckets.counts[i] ?? 0));
  return { ...addSummaries(a, b), buckets: { boundaries, counts: added } };
}

function combine(family: Family, earlier: Point, later: Point, warn: Warn): Point {
  const isLastValue = family.pointType === DataPointType.GAUGE;
  const value = isLastValue ? undefined : addValues(earlier.value, later.value);
  if (value === undefined) {
    warn(`two series of ${family.name} have the same Prometheus labels and cannot be added up; it gets the later one`);
    return later;
  }
  return { ...earlier, value, exemplars: [...(earlier.exemplars ?? []), ...(later.exemplars ?? [])] };
}

/**
 * Which series the points of a group belonged to at the last scrape. The SDK keeps attribute objects and their order,
 * so a scrape mostly compares pointers, where hashing the label texts took half of its time. It only ever grows,
 * which lets scrapes that overlap share it.
 */
class Roster {
  readonly labeler: PointLabeler;
  /** By point. */
  readonly attributes: object[] = [];
  readonly places: number[] = [];
  /** By series. */
  readonly labelTexts: string[];
  readonly #index: TextIndex;

  constructor(labeler: PointLabeler, expected: number) {
    this.labeler = labeler;
    this.#index = new TextIndex(expected);
    this.labelTexts = this.#index.texts;
  }

  /** Takes in one step's points, with what texts it can from `known`. Says false if it is for other points. */
  take(points: Point[], start: number, known: Map<object, string> | undefined): boolean {
    for (let i = start, end = Math.min(start + POINTS_PER_STEP, points.length); i < end; i++) {
      const { attributes } = points[i] as Point;
      if (i === this.attributes.length) {
        this.places.push(this.#index.numberOf(known?.get(attributes) ?? this.labeler.text(attributes)));
        this.attributes.push(attributes);
      } else if (this.attributes[i] !== attributes) return false;
    }
    return true;
  }
}

/** By the attributes of a group's first point, so that a roster goes when its series do. */
const rosters: WeakMap<object, Roster> = new WeakMap();

/** Brings `roster` up to `points`. Says false if it is for other points. */
function* extend(roster: Roster, points: Point[], known?: Map<object, string>): Generator<undefined, boolean> {
  for (let start = 0; start < points.length; start += POINTS_PER_STEP) {
    if (!roster.take(points, start, known)) return false;
    yield;
  }
  return true;
}

function* rosterFor(labeler: PointLabeler, points: Point[]): Generator<undefined, Roster> {
  const key = (points[0] as Point).attributes;
  const last = rosters.get(key);
  const known = new Map<object, string>();
  if (last?.labeler === labeler) {
    if (last.attributes.length <= points.length && (yield* extend(last, points))) return last;
    for (const [i, attributes] of last.attributes.entries()) {
      known.set(attributes, last.labelTexts[last.places[i] as number] as string);
      if (i % POINTS_PER_STEP === 0) yield;
    }
  }
  const roster = new Roster(labeler, points.length);
  yield* extend(roster, points, known.size > 0 ? known : undefined);
  rosters.set(key, roster);
  return roster;
}

/** Lists a group's series, yielding now and then. `labelTexts` may go on past the last point. */
export function* listSeries(family: Family, group: Group, warn: Warn): Generator<undefined, SeriesList> {
  const { places, labelTexts } = yield* rosterFor(family.labeler, group.points);
  if (places.length === labelTexts.length) return { points: group.points, labelTexts };
  const points: Point[] = [];
  for (const [i, point] of group.points.entries()) {
    const place = places[i] as number;
    const earlier = points[place];
    points[place] = earlier ? combine(family, earlier, point, warn) : point;
    if (i % POINTS_PER_STEP === 0) yield;
  }
  return { points, labelTexts };
}
