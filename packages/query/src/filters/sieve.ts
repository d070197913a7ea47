import type { MetricInfo } from '@meterkit/model';
import { attributeOf } from '../selection.ts';
import { type Doubt, filterTest } from './filter.ts';
import type { Where } from './where.ts';

/** Rules out whole sources by what their resource or meter says, so that their series need not be read. */
export interface Sieve {
  /** The attributes with which a series could override its source. */
  readonly keys: readonly string[];
  /** Whether a series of a source may be wanted. `isOwn` tells whether any of them has one of `keys` itself. */
  mayPass(metric: MetricInfo, isOwn: (key: string) => boolean): boolean;
}

/** The sieve of a `where` that `whereMatcher` has accepted, unless it has nothing to go by. */
export function sieveOf(where: Where = {}): Sieve | undefined {
  const tests = Object.entries(where).flatMap(([key, filter]) => {
    // Boolean and string samples have a `value` that is no attribute of their series.
    if (filter === undefined || key === 'value') return [];
    const doubts: Doubt[] = [];
    const test = filterTest(filter, `where.${key}`, doubts);
    // A filter that may be misspelt has to see the series, to say so.
    return doubts.length > 0 ? [] : [[key, test] as const];
  });
  if (tests.length === 0) return undefined;
  return {
    keys: tests.map(([key]) => key),
    mayPass: (metric, isOwn) =>
      tests.every(([key, test]) => {
        const value = attributeOf(metric, {}, key);
        return value === undefined || test(value) || isOwn(key);
      }),
  };
}

/** A sieve for a question that is about sources alone. */
export function sourceSieve(isWanted: (metric: MetricInfo) => boolean): Sieve {
  return { keys: [], mayPass: isWanted };
}
