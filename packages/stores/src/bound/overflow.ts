// What the entries past a bound become: one series, with the same totals and the same level.

import type { MetricEntry, MetricInfo, Summary } from '@meterkit/model';
import {
  Aggregate,
  canonicalJson,
  entryOf,
  isLevel,
  MAX_HOLD_MILLIS,
  MISSED_EXPORTS,
  perObject,
  summaryOf,
} from '@meterkit/model';
import { OVERFLOW } from '@meterkit/sdk';

const MAX_MEMBERS = 100_000;
// Tells the sum from the SDK's own overflow series, with which it then adds up.
const RUN = '+overflow';

/** The level of one series that has overflowed. */
interface Member {
  value: number;
  time: number;
}

/** The sum of those of one metric, in one process. */
interface Sum {
  readonly metric: MetricInfo;
  readonly run: string | undefined;
  readonly members: Map<number, Member>;
  /** The changes of series that there was no room to remember. */
  rest: number;
  interval: number | undefined;
  time: number;
}

const asPoints: (metric: MetricInfo) => MetricInfo = /* @__PURE__ */ perObject((metric: MetricInfo) =>
  metric.resolution ? metric : { ...metric, resolution: 'point' as const },
);
const keyOf: (metric: MetricInfo) => string = /* @__PURE__ */ perObject((metric: MetricInfo) =>
  canonicalJson(asPoints(metric)),
);

/** Takes the overflowing entries of a batch, and gives those that stand for them. */
export class Overflow {
  private readonly sums: Map<string, Sum> = new Map();
  private members = 0;
  private readonly changed: Set<Sum> = new Set();
  /** By metric and timestamp. */
  private readonly points: Map<MetricInfo, Map<number, Aggregate>> = new Map();

  /** Gives a sample back with other attributes. Points are merged, and come from `take`. */
  add(entry: MetricEntry, hash: number): MetricEntry | undefined {
    const { metric } = entry;
    const [summary, time] = [summaryOf(entry), entry.timestamp.getTime()];
    if (isLevel(metric)) this.setLevel(metric, summary, time, hash);
    if (!metric.resolution) return { ...entry, attributes: OVERFLOW };
    if (summary.count === 0) return undefined;
    const byTime = entryOf(this.points, metric, () => new Map<number, Aggregate>());
    entryOf(byTime, time, () => new Aggregate()).merge(summary, time);
    return undefined;
  }

  /** Notes an entry that is stored as it is: its series may have overflowed the day before. */
  release(entry: MetricEntry, hash: number): void {
    if (this.members === 0 || !isLevel(entry.metric)) return;
    const sum = this.sums.get(keyOf(entry.metric) + (summaryOf(entry).run ?? ''));
    if (sum && this.remove(sum, hash)) this.touch(sum, entry.timestamp.getTime());
  }

  *take(): Iterable<MetricEntry> {
    for (const [metric, byTime] of this.points) {
      for (const [time, aggregate] of byTime) {
        const { last, ...measured } = aggregate.toSummary();
        // A level is in the note below, where it does not count as a measurement.
        const value = isLevel(metric) || last === undefined ? measured : { ...measured, last };
        yield { timestamp: new Date(time), metric, value, attributes: OVERFLOW };
      }
    }
    for (const sum of this.changed) yield this.noteOf(sum);
    this.points.clear();
    this.changed.clear();
  }

  private setLevel(metric: MetricInfo, { last, run, interval, end }: Summary, time: number, hash: number): void {
    const sum = entryOf(this.sums, keyOf(metric) + (run ?? ''), (): Sum => {
      return { metric: asPoints(metric), run, members: new Map(), rest: 0, interval, time };
    });
    sum.interval = interval ?? sum.interval;
    this.touch(sum, time);
    const isChange = !metric.resolution && metric.kind === 'upDownCounter';
    const member = sum.members.get(hash);
    if (end !== undefined || last === undefined) this.remove(sum, hash);
    else if (member && isChange) Object.assign(member, { value: member.value + last, time });
    else if (member && time >= member.time) Object.assign(member, { value: last, time });
    else if (!member && this.members < MAX_MEMBERS) {
      sum.members.set(hash, { value: last, time });
      this.members++;
    } else if (isChange) sum.rest += last;
  }

  private touch(sum: Sum, time: number): void {
    sum.time = Math.max(sum.time, time);
    this.changed.add(sum);
  }

  private remove(sum: Sum, hash: number): boolean {
    const wasMember = sum.members.delete(hash);
    if (wasMember) this.members--;
    return wasMember;
  }

  private noteOf(sum: Sum): MetricEntry {
    const { metric, interval, members } = sum;
    const isTyped = metric.meter === undefined;
    const isRelative = isTyped && metric.kind === 'upDownCounter';
    const oldest = isRelative ? -Infinity : sum.time - (interval ? MISSED_EXPORTS * interval : MAX_HOLD_MILLIS);
    let last = sum.rest;
    for (const [hash, { value, time }] of members) {
      if (time < oldest) this.remove(sum, hash);
      else last += value;
    }
    // Just after the samples that it counts, which are in its series.
    const time = sum.time + Number(isTyped);
    const life = members.size > 0 ? { last, ...(interval && { interval }) } : { end: time };
    const run = isTyped ? undefined : (sum.run ?? '') + RUN;
    return {
      timestamp: new Date(time),
      metric,
      value: { count: 0, sum: 0, ...life, ...(run && { run }) },
      attributes: OVERFLOW,
    };
  }
}
