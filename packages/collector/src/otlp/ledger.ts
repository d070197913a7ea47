import { Refusal } from '../refusal.ts';

const MAX_REASONS = 5;

/** What one request may hold. A few kilobytes, packed, can say millions of each, and memory goes by these counts. */
export const LIMITS = {
  points: 100_000,
  buckets: 2_000_000,
  bounds: 2_000_000,
  attributes: 1_000_000,
  exemplars: 200_000,
  groups: 300_000,
  /** Text that is sent once, and stored with each of many points. */
  repeated: 200_000_000,
} as const;

export type Counted = keyof typeof LIMITS;

const WORDS: Readonly<Record<Counted, string>> = {
  points: 'points',
  buckets: 'buckets',
  bounds: 'bounds of buckets',
  attributes: 'attribute values',
  exemplars: 'exemplars',
  groups: 'resources, scopes and metrics',
  repeated: 'characters of names and resources, counted once for each point',
};

/** The refusal of a request that has too many of something. */
export function tooMany(what: Counted): Refusal {
  return new Refusal(413, `the request has more than ${LIMITS[what]} ${WORDS[what]}: send less at a time`);
}

/** The counts of one request, and what was left out of it. */
export class Ledger {
  rejected = 0;
  private readonly reasons: Set<string> = new Set();
  private readonly counts: Record<Counted, number> = {
    points: 0,
    buckets: 0,
    bounds: 0,
    attributes: 0,
    exemplars: 0,
    groups: 0,
    repeated: 0,
  };

  /** The first few different reasons. */
  get reason(): string | undefined {
    return [...this.reasons].join('; ') || undefined;
  }

  /** The largest share of a limit that the request takes. */
  get load(): number {
    return Math.max(...Object.entries(this.counts).map(([what, count]) => count / LIMITS[what as Counted]));
  }

  /** Tells of points that are left out; with none, of something that was not understood. */
  reject(points: number, reason: string): void {
    this.rejected += points;
    if (this.reasons.size < MAX_REASONS) this.reasons.add(reason);
  }

  countOf(what: Counted): number {
    return this.counts[what];
  }

  /** Call it before the work that it counts. Throws a `Refusal` past the limit. */
  count(what: Counted, amount: number): void {
    this.counts[what] += amount;
    if (this.counts[what] > LIMITS[what]) throw tooMany(what);
  }
}
