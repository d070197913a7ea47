// Measurements with no span tell the time that they cover only by the pauses between them.

import type { Part } from '../source.ts';

/** Measurements that have no span, such as samples. */
export interface Instants {
  readonly first: number;
  readonly last: number;
  readonly count: number;
}

const NONE: Instants = { first: Infinity, last: -Infinity, count: 0 };

/** Whether a part has no span. Merged with one that has, it has. */
export function isInstant({ summary, time }: Part): boolean {
  return (summary.start ?? time) >= time;
}

function joined(a: Instants, b: Instants): Instants {
  return { first: Math.min(a.first, b.first), last: Math.max(a.last, b.last), count: a.count + b.count };
}

/** The instants of one family. Those of a meter that also gives spans are none, but spans that took no time. */
export class InstantTally {
  /** Null for a meter that gives spans. Samples have no meter. */
  private readonly byMeter: Map<string | undefined, Instants | null> = new Map();

  add(part: Part, first: number, last: number): void {
    const { meter } = part.metric;
    const known = this.byMeter.get(meter);
    if (known === null) return;
    const own = { first, last, count: part.summary.count };
    this.byMeter.set(meter, isInstant(part) ? joined(known ?? NONE, own) : null);
  }

  get all(): Instants | undefined {
    const all = [...this.byMeter.values()].reduce<Instants>((sum, each) => joined(sum, each ?? NONE), NONE);
    return all.count > 0 ? all : undefined;
  }
}
