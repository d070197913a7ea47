// A rate divides by the time that the data covers.

import { MINUTE } from '@meterkit/base';
import type { MetricInfo } from '@meterkit/model';
import { canonicalJson, fullName, MAX_TIME, perObject } from '@meterkit/model';
import { isOfSources, sourceMatcher } from '../filters/where.ts';
import { attributeOf } from '../selection.ts';
import type { Lifetime } from '../source.ts';
import type { Families, Family } from './families.ts';
import type { Group } from './group.ts';
import type { Instants } from './instants.ts';
import type { Plan } from './plan.ts';
import type { Row } from './row.ts';

/** How long after its last export a process may still be expected to send the next. */
export const PENDING_MILLIS: number = 5 * MINUTE;
/** What is shorter is a burst, a flush or a script, and tells no pace. */
const MIN_PACE_MILLIS = 1000;
const VERSION_KEY = /(^|[._])version$/i;

/** Equal for the entries of one process and meter. */
export const sourceOf: (metric: MetricInfo) => string = /* @__PURE__ */ perObject((metric: MetricInfo) =>
  canonicalJson([fullName(metric), metric.meter, metric.resource]),
);

/** When each source's last entry ends. */
export function lastBySource(lifetimes: readonly Lifetime[]): Map<string, number> {
  const ends = new Map<string, number>();
  for (const { metric, last } of lifetimes)
    ends.set(sourceOf(metric), Math.max(last, ends.get(sourceOf(metric)) ?? last));
  return ends;
}

/** The time in which the processes behind a group were measuring, whether or not the group had anything. */
export interface Cover {
  readonly first: number;
  readonly last: number;
  /** The least that a row divides by: the usual pause between instants. `Infinity` where they tell none. */
  readonly pace: number;
  /** For the processes whose next export is yet to come: since when, and their latest amount a millisecond. */
  readonly pending: readonly (readonly [since: number, rate: number])[];
}

/** Finds the `Cover` of each group. */
export class Coverage {
  private readonly hulls: Map<string, [first: number, last: number]> = new Map();
  private readonly sourceKeys: readonly string[];
  private readonly ends: Map<string, number>;
  /** A version that is only an attribute of its measurements ran for as long as it has them. */
  private readonly isOwn: boolean;

  constructor(
    private readonly plan: Plan,
    groupBy: readonly string[],
    lifetimes: readonly Lifetime[],
    private readonly families: Families,
  ) {
    // What `where` rules out has no say, not even in which attributes are those of processes.
    const left = lifetimes.filter(({ metric }) => plan.sieve?.mayPass(metric, () => false) ?? true);
    const metrics = left.map(({ metric }) => metric);
    const matches = sourceMatcher(plan.where, metrics);
    this.sourceKeys = groupBy.filter((key) => isOfSources(key, metrics));
    this.isOwn = [...groupBy, ...plan.matches.keys].some((key) => VERSION_KEY.test(key) && !isOfSources(key, metrics));
    this.ends = lastBySource(lifetimes);
    for (const { metric, first, last } of left) {
      if (!matches(metric)) continue;
      const key = this.keyOf(this.families.of(metric), (name) => attributeOf(metric, {}, name));
      const [earliest, latest] = this.hulls.get(key) ?? [first, last];
      this.hulls.set(key, [Math.min(first, earliest), Math.max(last, latest)]);
    }
  }

  /** `instants` are those of all groups of its family. */
  of(group: Group, instants: Instants | undefined): Cover {
    const { attributes } = group;
    const key = this.keyOf(group.family, (name) => (Object.hasOwn(attributes, name) ? attributes[name] : undefined));
    const hull = this.isOwn ? undefined : this.hulls.get(key);
    const first = Math.min(group.first, hull?.[0] ?? Infinity);
    const last = Math.max(group.last, hull?.[1] ?? -Infinity);
    if (!instants || instants.last < last) return { first, last, pace: 0, pending: this.pendingOf(group, last) };
    if (last - first < MIN_PACE_MILLIS) return { first: -Infinity, last: Infinity, pace: Infinity, pending: [] };
    // The last instant stands for a pause too, or n of them would be divided by n - 1 pauses.
    const pause = instants.count > 1 ? (instants.last - instants.first) / (instants.count - 1) : Infinity;
    // Where they come in bursts, it is the pause between those.
    const [previous, latest] = group.rows.slice(-2).map(({ aggregate }) => aggregate);
    const pace = Math.max(pause, previous && latest ? latest.start - previous.endTime : 0);
    return { first, last: last + pace, pace, pending: [] };
  }

  /** Until its next export, a process goes on as it last did. Otherwise a live total would dip as others report. */
  private pendingOf(group: Group, last: number): Cover['pending'] {
    const { now } = this.plan;
    return [...group.tails].flatMap(([source, { start, end, amount }]) => {
      const span = end - start;
      const isPending = span >= MIN_PACE_MILLIS && end < last && now - end <= Math.min(1.25 * span, PENDING_MILLIS);
      return isPending && this.ends.get(source) === end ? [[end, amount / span] as const] : [];
    });
  }

  private keyOf(family: Family, valueOfKey: (key: string) => unknown): string {
    return family.key + canonicalJson(this.sourceKeys.map(valueOfKey));
  }
}

/** A row's amount a second; null when it covers no time. `window` is its step, cut to the range. */
export function rateOf(row: Row, [from, to]: readonly [number, number], cover: Cover, now: number): number | null {
  const start = Math.max(from, cover.first);
  let end = Math.min(to, cover.last);
  let { amount } = row;
  // What a clock that runs ahead has put in the future is left to the future.
  if (start <= now && now < end && amount > row.ahead) [end, amount] = [now, amount - row.ahead];
  for (const [since, rate] of cover.pending) amount += rate * Math.max(end - Math.max(since, start), 0);
  // A step that the range cuts to a sliver must not make a spike of one sample.
  const length = row.start > -Infinity ? row.end - row.start : Math.min(to, now) - (from > -MAX_TIME ? from : start);
  const covered = Math.max(end - start, Math.min(cover.pace, length));
  return covered > 0 ? (amount * 1000) / covered : null;
}
