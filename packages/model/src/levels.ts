// For how long a level holds, and how the levels of many processes are kept and merged.

import { HOUR, MINUTE } from '@meterkit/base';
import { storable } from './aggregate.ts';
import type { MetricInfo } from './entry.ts';
import { processOf } from './process.ts';
import type { LevelLife, ProcessLevel, StoredLevel, Summary } from './summary.ts';

/** A series is gone once it has missed this many exports. */
export const MISSED_EXPORTS = 3;
const MIN_HOLD_MILLIS = 2000;
/** Where nothing tells a series' interval: two of OpenTelemetry's default ones. */
const DEFAULT_HOLD_MILLIS = 2 * MINUTE;
/** The pauses between two points that can be taken for an export interval. A shorter one comes from a flush. */
const PLAUSIBLE_INTERVAL = { least: 200, most: 30 * MINUTE };

/** No level holds for longer, so a query need look no further back. */
export const MAX_HOLD_MILLIS: number = 2 * HOUR;

/** A series whose interval is a guess also holds if it is measured again this soon. */
export const BRIDGE_MILLIS: number = 65_000;

/** Whether a metric says how things stand, as gauges and up-down counters do, rather than what happened. */
export function isLevel({ kind }: Pick<MetricInfo, 'kind'>): boolean {
  return kind === 'gauge' || kind === 'upDownCounter';
}

/** What a level's sample, point or rollup says of each process. */
export function levelsIn(metric: MetricInfo, summary: Summary, time: number): readonly ProcessLevel[] {
  const { levels, count, sum, last, lastTime = time, interval, end, run } = summary;
  if (levels) return levels;
  const process = run ? `${processOf(metric)} ${run}` : processOf(metric);
  const isTyped = metric.meter === undefined;
  if (isTyped && count > 0 && metric.kind === 'upDownCounter') {
    return [[process, sum, lastTime, { change: true, previous: time }]];
  }
  if (last === undefined) return end === undefined ? [] : [[process, 0, 0, { end }]];
  const previous = count > 1 && lastTime > time ? lastTime - (lastTime - time) / (count - 1) : undefined;
  return [[process, last, lastTime, { interval, end, previous }]];
}

/** One series in one process. What is added may come in any order. */
export class Level {
  private measured = 0;
  private measuredAt = -Infinity;
  private previous = -Infinity;
  private interval: number | undefined;
  private end = -Infinity;
  /**
   * A typed up-down counter's changes since `measuredAt`, as pairs of when one began and its amount. Of a sum
   * of changes that began earlier it is unknown how much the measured level has already, so none of it counts.
   */
  private changes: number[] = [];
  /** When it was first and last measured or changed. */
  first = Infinity;
  time = -Infinity;

  /** Samples come when they come, so only the pauses between `exported` points tell an interval. */
  constructor(private readonly exported: boolean) {}

  add([, value, time, { interval, previous = -Infinity, end = -Infinity, change } = {}]: ProcessLevel): void {
    this.end = Math.max(this.end, end);
    if (time === 0 && end > 0) return;
    this.first = Math.min(this.first, time);
    this.time = Math.max(this.time, time);
    if (change) {
      const began = previous > -Infinity ? previous : time;
      if (began > this.measuredAt) this.changes.push(began, value);
      return;
    }
    const earlier = time === this.measuredAt ? -Infinity : Math.min(time, this.measuredAt);
    this.previous = Math.max(this.previous, previous, earlier);
    this.interval = time < this.measuredAt ? (this.interval ?? interval) : (interval ?? this.interval);
    if (time < this.measuredAt) return;
    this.measured = value;
    this.measuredAt = time;
    if (this.changes.length > 0) this.changes = this.changes.filter((_, at, all) => (all[at & ~1] as number) > time);
  }

  get value(): number {
    let value = this.measured;
    for (let at = 1; at < this.changes.length; at += 2) value += this.changes[at] as number;
    return value;
  }

  /** Whether it is known only by its changes. */
  get isRelative(): boolean {
    return this.measuredAt === -Infinity && this.changes.length > 0;
  }

  /** Whether its process told its interval. */
  get isTold(): boolean {
    return this.interval !== undefined;
  }

  /** When it ended; `Infinity` unless it has. */
  get endedAt(): number {
    return this.end >= this.time ? this.end : Infinity;
  }

  /** For how long after `time` it holds; undefined when its interval is not known. */
  get hold(): number | undefined {
    const pause = this.measuredAt - this.previous;
    const isPlausible = this.exported && pause >= PLAUSIBLE_INTERVAL.least && pause <= PLAUSIBLE_INTERVAL.most;
    const interval = this.interval ?? (isPlausible ? pause : undefined);
    return interval && Math.min(Math.max(MISSED_EXPORTS * interval, MIN_HOLD_MILLIS), MAX_HOLD_MILLIS);
  }

  /** The last moment at which it holds, unless it ends before. */
  get expiresAt(): number {
    return this.time + (this.hold ?? DEFAULT_HOLD_MILLIS);
  }

  /** What `add` makes the same level of. */
  toStored(process: string): ProcessLevel[] {
    const { measured, measuredAt, interval, previous, time } = this;
    const stored: ProcessLevel[] = [];
    const life: LevelLife = {
      ...(interval ? { interval } : this.exported && previous > -Infinity && { previous }),
      ...(this.endedAt < Infinity && this.end > -Infinity && { end: this.end }),
    };
    if (measuredAt > -Infinity) stored.push([process, measured, measuredAt, life]);
    else if (life.end !== undefined) stored.push([process, 0, 0, life]);
    if (this.changes.length === 0) return stored;
    const began = this.changes.reduce((first, each, at) => (at % 2 === 0 ? Math.min(first, each) : first));
    stored.push([process, storable(this.value - measured), time, { change: true, previous: began }]);
    return stored;
  }
}

/** One series in any number of processes, as a rollup keeps it. */
export class Levels {
  private readonly byProcess: Map<string, Level> = new Map();

  add(metric: MetricInfo, summary: Summary, time: number): void {
    for (const each of levelsIn(metric, summary, time)) {
      const level = this.byProcess.get(each[0]) ?? new Level(metric.meter !== undefined);
      this.byProcess.set(each[0], level);
      level.add(each);
    }
  }

  /** Leaves out the processes that were long gone at the time of the newest, as no later data can make them count. */
  toStored(): StoredLevel[] {
    const newest = this.newest;
    return [...this.byProcess].flatMap(([process, level]) => {
      const isGone = Math.max(level.expiresAt, level.time + DEFAULT_HOLD_MILLIS) < newest && level.time > -Infinity;
      return isGone && !(level.isRelative && level.endedAt === Infinity)
        ? []
        : (level.toStored(process) as StoredLevel[]);
    });
  }

  /** The sum over the processes that were alive at the time of the newest. */
  get total(): number {
    const newest = this.newest;
    const alive = [...this.byProcess.values()].filter((level) => Math.min(level.expiresAt, level.endedAt) >= newest);
    return storable(alive.reduce((sum, { value }) => sum + value, 0));
  }

  private get newest(): number {
    let newest = -Infinity;
    for (const { time } of this.byProcess.values()) newest = Math.max(newest, time);
    return newest;
  }
}
