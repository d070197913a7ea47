// The processes that wrote to a store, and which of them are alive.

import { floorTo, MINUTE } from '@meterkit/base';
import type { MetricInfo, StoredAttributes } from '@meterkit/model';
import { canonicalJson, entryOf, fullName, isLevel, MAX_HOLD_MILLIS, MISSED_EXPORTS, perObject } from '@meterkit/model';
import { narrowed } from '../catalogue.ts';
import { MAX_AHEAD_MILLIS } from '../rows/plan.ts';
import { gatherRows } from '../rows/query.ts';
import type { EntrySource, Lifetime } from '../source.ts';
import { partsOfSources } from '../source-parts.ts';
import { endsOf } from '../steps.ts';
import { MEMORY_METRIC, SERVICE_KEY } from './conventions.ts';

/** For a process that no level speaks for: three of OpenTelemetry's default intervals, or of its own if longer. */
const MIN_HOLD_MILLIS = MISSED_EXPORTS * MINUTE;
/** The last points of the processes that fell silent within this time are read together. */
const SILENCE_SLOT_MILLIS = 5 * MINUTE;
/** Of one service's resources, by their keys. It has a handful. */
const MAX_SHAPES = 50;
/** The entries of one export, or of one shutdown, lie this close together. */
const SLACK_MILLIS = 1000;

/** All that was stored under one resource. */
export interface Process {
  readonly resource: StoredAttributes;
  readonly lifetimes: Lifetime[];
  first: number;
  /** It may lie a little in the future. */
  last: number;
}

const keyOf: (resource: StoredAttributes) => string = /* @__PURE__ */ perObject(canonicalJson);

/** Those that name their service, oldest first. */
export function processesIn(lifetimes: readonly Lifetime[]): Process[] {
  const processes = new Map<string, Process>();
  for (const lifetime of lifetimes) {
    const { metric, first, last } = lifetime;
    const { resource } = metric;
    if (typeof resource?.[SERVICE_KEY] !== 'string') continue;
    const process = entryOf(processes, keyOf(resource), (): Process => ({ resource, lifetimes: [], first, last }));
    process.lifetimes.push(lifetime);
    process.first = Math.min(process.first, first);
    process.last = Math.max(process.last, last);
  }
  return [...processes.values()].sort((a, b) => a.first - b.first);
}

/**
 * Without those that only stand for others. Typed samples carry a few of their process's attributes, so a resource is
 * left out if processes that have all of it, and more, ran from its start to its end.
 */
export function wholeAmong(processes: readonly Process[]): Process[] {
  const shapes = new Map(
    processes.map(({ resource }) => Object.keys(resource).sort()).map((keys) => [`${keys}`, keys]),
  );
  const covered = new Map<string, [first: number, last: number]>();
  for (const { resource, first, last } of processes) {
    const { length } = Object.keys(resource);
    for (const keys of [...shapes.values()].slice(0, MAX_SHAPES)) {
      if (keys.length >= length || !keys.every((key) => Object.hasOwn(resource, key))) continue;
      const part = canonicalJson(Object.fromEntries(keys.map((key) => [key, resource[key]])));
      const [from = first, until = last] = covered.get(part) ?? [];
      covered.set(part, [Math.min(from, first), Math.max(until, last)]);
    }
  }
  return processes.filter(({ resource, first, last }) => {
    const [from = Infinity, until = -Infinity] = covered.get(keyOf(resource)) ?? [];
    return first < from - MIN_HOLD_MILLIS || last > until + MIN_HOLD_MILLIS;
  });
}

/** The level that best tells for how long a process lives, as a level knows its interval and its end. */
function witnessOf({ lifetimes }: Process): Lifetime | undefined {
  const isMemory = (metric: MetricInfo): number => Number(fullName(metric) === MEMORY_METRIC);
  const levels = lifetimes.filter(({ metric }) => isLevel(metric) && metric.meter !== undefined);
  return levels.sort((a, b) => isMemory(b.metric) - isMemory(a.metric) || b.last - a.last)[0];
}

/** By resource, the last moment at which a process's witness holds. */
async function reachOf(
  store: EntrySource,
  processes: readonly Process[],
  now: number,
  signal: AbortSignal | undefined,
): Promise<Map<string, number>> {
  const reach = new Map<string, number>();
  const witnesses = processes.flatMap((process) => witnessOf(process) ?? []);
  if (witnesses.length === 0) return reach;
  const oldest = witnesses.reduce((least, { last }) => Math.min(least, last), now);
  const from = new Date(Math.max(oldest - SLACK_MILLIS, now - MAX_HOLD_MILLIS));
  const until = new Date(now + MAX_AHEAD_MILLIS);
  const groupBy = [...new Set(processes.flatMap(({ resource }) => Object.keys(resource)))];
  const source = narrowed(store, [...new Set(witnesses.map(({ metric }) => fullName(metric)))]);
  const [rows = []] = await gatherRows(source, { from, until, signal, detail: 'totals' }, [{ groupBy }]);
  for (const named of rows) {
    const key = keyOf(named.metric.resource ?? {});
    for (const end of endsOf(named)) reach.set(key, Math.max(end, reach.get(key) ?? end));
  }
  return reach;
}

function lastOf({ lifetimes, last }: Process): Lifetime {
  return lifetimes.find((each) => each.last === last) as Lifetime;
}

/** No less than what `lastSpansOf` gives, without a read. */
function longestLastSpan(process: Process): number {
  const { first, last, lastSpan } = lastOf(process);
  return lastSpan ?? last - first;
}

/** By resource, the shortest span among a process's last points, which is its export interval. */
async function lastSpansOf(
  store: EntrySource,
  processes: readonly Process[],
  signal: AbortSignal | undefined,
): Promise<Map<string, number>> {
  const lasts = new Map(processes.map(({ resource, last }) => [keyOf(resource), last]));
  const sources = processes.map((process) => lastOf(process).metric);
  // Within a millisecond of an edge, only equal spans merge.
  const edges = [...new Set(lasts.values())].map((last) => last - 1).sort((a, b) => a - b);
  const range = [(edges[0] ?? 0) + 1, (edges.at(-1) ?? 0) + 1] as const;
  const spans = new Map<string, number>();
  for await (const parts of partsOfSources(store, sources, { range, edges, signal })) {
    for (const { metric, summary, time } of parts) {
      const key = keyOf(metric.resource ?? {});
      if (time === lasts.get(key)) spans.set(key, Math.min(time - (summary.start ?? time), spans.get(key) ?? Infinity));
    }
  }
  return spans;
}

/** Those that have neither ended nor missed a few of their exports. */
export async function livingAmong(
  store: EntrySource,
  processes: readonly Process[],
  now: number,
  signal: AbortSignal | undefined,
): Promise<Set<Process>> {
  const recent = processes.filter(({ last }) => now - last <= MAX_HOLD_MILLIS).sort((a, b) => b.last - a.last);
  const reach = await reachOf(store, recent, now, signal);
  const [living, silent] = [new Set<Process>(), new Map<number, Process[]>()];
  for (const process of recent) {
    const until = reach.get(keyOf(process.resource)) ?? -Infinity;
    if (until >= now) living.add(process);
    else if (process.last <= until + SLACK_MILLIS) continue;
    else if (now - process.last <= MIN_HOLD_MILLIS) living.add(process);
    else if (now - process.last <= MISSED_EXPORTS * longestLastSpan(process)) {
      entryOf(silent, floorTo(process.last, SILENCE_SLOT_MILLIS), () => []).push(process);
    }
  }
  for (const together of silent.values()) {
    const spans = await lastSpansOf(store, together, signal);
    for (const process of together) {
      if (now - process.last <= MISSED_EXPORTS * (spans.get(keyOf(process.resource)) ?? 0)) living.add(process);
    }
  }
  return living;
}
