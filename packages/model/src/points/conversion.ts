import { MINUTE } from '@meterkit/base';
import type { DataPoint, Exemplar } from '@meterkit/sdk';
import type { HrTime } from '@opentelemetry/api';
import type { MetricEntry, MetricInfo, StoredAttributes } from '../entry.ts';
import { isLevel } from '../levels.ts';
import type { StoredExemplar, Summary } from '../summary.ts';
import { toStoredAttributes } from './attributes.ts';
import type { Gain, Reading, Standing, Total } from './cumulative.ts';
import { firstGain, nextGain, sizeOf } from './cumulative.ts';
import type { HistogramValue } from './histogram.ts';
import { summarize } from './histogram.ts';
import type { Lanes } from './lanes.ts';
import { enterLane } from './lanes.ts';
import type { States } from './states.ts';

/** A longer pause before a delta is silence, and not its span. */
const MAX_DELTA_MILLIS = 30 * MINUTE;

/** A shorter silence is not worth a note: it comes from a flush, or from a short script. */
export const MIN_QUIET_MILLIS = 5000;

/** The points of one instrument, as one view shapes them. */
export interface Stream {
  readonly metric: MetricInfo;
  /** What tells it from every other, its resource included. */
  readonly text: string;
  readonly cumulative: boolean;
  /** It is our reader's, which has one series of each kind and gives each a start, so that nothing is remembered. */
  readonly isPlain: boolean;
  /** Whether a point that starts when it ends is a true first value, rather than one with an unknown start. */
  knowsStart(start: number): boolean;
  /** What its sender adds to the point of a level. */
  readonly life: Pick<Summary, 'interval' | 'run'> & { readonly isLast?: boolean };
}

/** A checked point. One with no value says that its series has ended. */
export interface Point {
  readonly stream: Stream;
  readonly attributes: StoredAttributes;
  readonly data: DataPoint<Total | undefined>;
}

/** A time in milliseconds since 1970. */
export function millisOf(time: HrTime): number {
  return time[0] * 1000 + Math.floor(time[1] / 1e6);
}

function toStoredExemplar({ timestamp, value, traceId, spanId, filteredAttributes }: Exemplar): StoredExemplar {
  const attributes = toStoredAttributes(filteredAttributes);
  return {
    time: millisOf(timestamp),
    value,
    traceId,
    spanId,
    ...(Object.keys(attributes).length > 0 && { attributes }),
  };
}

/** The note that a counter or histogram gained nothing between two times. */
export function quietNote(metric: MetricInfo, start: number, time: number): MetricEntry {
  return { timestamp: new Date(time), metric, value: { count: 0, sum: 0, start }, attributes: {} };
}

/** Turns points into entries, in the light of the points before them. */
export class Conversion {
  readonly entries: MetricEntry[] = [];
  /** About points that were stored, but may not mean what their sender thinks. */
  readonly warnings: Map<MetricInfo, string> = new Map();
  /** For each metric, a span in which a series of it gained nothing; null once one has gained. */
  private readonly quiet: Map<MetricInfo, [start: number, end: number] | null> = new Map();

  constructor(
    points: readonly Point[],
    private readonly states: States,
  ) {
    // The points of a collection share their time, and a Date is a hundred bytes.
    let timestamp = new Date(0);
    for (const point of points) {
      const { metric } = point.stream;
      const time = millisOf(point.data.endTime);
      const value = isLevel(metric) ? this.levelOf(point, time) : this.increaseOf(point, time);
      if (timestamp.getTime() !== time) timestamp = new Date(time);
      if (value) this.entries.push({ timestamp, metric, value, attributes: point.attributes });
    }
    for (const [metric, span] of this.quiet) if (span) this.entries.push(quietNote(metric, ...span));
  }

  private levelOf(point: Point, time: number): Summary {
    const { stream, data } = point;
    const addsUp = !stream.cumulative && stream.metric.kind === 'upDownCounter';
    const { interval, isLast, run: writer = '' } = stream.life;
    const start = millisOf(data.startTime);
    let run = writer;
    if (!stream.isPlain && !addsUp && start > 0) {
      const lanes = (this.states.read(point, 'lanes') ?? []) as Lanes;
      // Within a millisecond, the fraction tells two processes apart.
      const lane = enterLane(lanes, start + (data.startTime[1] % 1e6) / 1e6, time + (data.endTime[1] % 1e6) / 1e6);
      if (lane > 0) run = `${writer}+${lane}`;
      this.states.write(point, 'lanes', lanes);
    }
    let summary: Summary = { count: 0, sum: 0 };
    if (typeof data.value === 'number') {
      const before = addsUp ? (this.states.read(point, 'level') as Standing | undefined) : undefined;
      const last = data.value + ((before?.[1] as number | undefined) ?? 0);
      if (addsUp) this.states.write(point, 'level', [time, last]);
      summary = this.withExemplars({ count: 1, sum: last, last }, data, -Infinity);
      if (interval) summary.interval = interval;
    }
    if (isLast || data.value === undefined) summary.end = time;
    if (run) summary.run = run;
    return summary;
  }

  private increaseOf(point: Point, time: number): Summary | undefined {
    const { stream, data } = point;
    if (data.value === undefined) return undefined;
    const start = millisOf(data.startTime);
    const gain: Partial<Gain> | undefined = stream.cumulative
      ? this.gainOf(point, data.value, start, time)
      : { amount: data.value, since: start > 0 ? start : this.previousTime(point, time) };
    const { amount, before, since = 0, warning } = gain ?? {};
    if (warning) this.warnings.set(stream.metric, warning);
    if (amount === undefined) return undefined;
    if (sizeOf(amount) === 0 && (typeof amount !== 'number' || before !== undefined)) {
      this.noteQuiet(stream.metric, since, time);
      return undefined;
    }
    this.quiet.set(stream.metric, null);
    const summary: Summary =
      typeof amount === 'number'
        ? { count: 1, sum: amount, last: amount }
        : summarize(amount, before as HistogramValue | undefined);
    // A start of 0 is OTLP's "unknown".
    if (since > 0 && since < time) summary.start = since;
    return this.withExemplars(summary, data, before === undefined ? -Infinity : since);
  }

  private gainOf(point: Point, total: Total, start: number, time: number): Gain | undefined {
    const { stream } = point;
    const { states } = this;
    const standing = states.read(point, 'run') as Standing | undefined;
    const isKnown = start > 0 && (start !== time || standing !== undefined || stream.knowsStart(start));
    const reading: Reading = { total, time, start: isKnown ? start : undefined };
    // The series' latest point, for as long as it is the only one with its start.
    const lone = !standing || standing[4] ? (states.read(point, 'lone') as Standing | undefined) : undefined;
    let gain: Gain | undefined;
    if (standing) gain = nextGain(reading, standing);
    // Some senders give every point its own time as its start.
    else gain = lone && start === time && !isKnown ? nextGain(reading, lone) : firstGain(reading);
    if (!gain) return undefined;
    if (!standing && start > 0) {
      gain.standing[4] = true;
      states.write(point, 'lone', [time, isKnown ? sizeOf(total) : total]);
    } else if (lone && time > lone[0]) states.write(point, 'lone', undefined);
    states.write(point, 'run', gain.standing);
    if (standing || start === time || lone?.[0] !== start || sizeOf(total) <= sizeOf(lone[1])) return gain;
    const advice = 'so each counts in full; if they are running totals, give them all the start of the first';
    return { ...gain, warning: `its cumulative points each start where the last ended, ${advice}` };
  }

  /** A delta that does not say when it began is taken to follow its series' last one. */
  private previousTime(point: Point, time: number): number | undefined {
    if (point.stream.isPlain) return undefined;
    const previous = this.states.read(point, 'previous') as number | undefined;
    this.states.write(point, 'previous', Math.max(time, previous ?? time));
    return previous !== undefined && time - previous <= MAX_DELTA_MILLIS ? previous : undefined;
  }

  private noteQuiet(metric: MetricInfo, start: number, time: number): void {
    const span = this.quiet.get(metric);
    if (span === null || start <= 0 || time - start < MIN_QUIET_MILLIS) return;
    this.quiet.set(metric, [Math.min(start, span?.[0] ?? start), Math.max(time, span?.[1] ?? time)]);
  }

  private withExemplars(summary: Summary, data: Point['data'], since: number): Summary {
    const exemplars = data.exemplars
      ?.map(toStoredExemplar)
      .filter((exemplar) => Number.isFinite(exemplar.value) && exemplar.time >= since);
    if (exemplars?.length) summary.exemplars = exemplars;
    return summary;
  }
}
