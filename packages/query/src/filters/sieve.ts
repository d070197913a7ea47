import type { MetricInfo } from '@meterkit/model';
import { attributeOf } from '../selection.ts';
import { type Doubt, filterTest } from './filter.ts';
import type { Where } from './where.ts';

/** Rules out whole sources by what their resource or meter says, so that their series need not be read. */
export interface Sieve {
  /** The attributes that it looks at. */
  readonly keys: readonly string[];
  /** Those of `keys` that a source has with an unwanted value. Only a series that has each of them itself can pass. */
  refused(metric: MetricInfo): string[];
}

/** The sieve of a `where` that `whereMatcher` has accepted. */
export function sieveOf(where: Where = {}): Sieve {
  const tests = Object.entries(where).flatMap(([key, filter]) => {
    // Boolean and string samples have a `value` that is no attribute of their series.
    if (filter === undefined || key === 'value') return [];
    const doubts: Doubt[] = [];
    const test = filterTest(filter, `where.${key}`, doubts);
    // A filter that may be misspelt has to see the series, to say so.
    return doubts.length > 0 ? [] : [[key, test] as const];
  });
  return {
    keys: tests.map(([key]) => key),
    refused: (metric) =>
      tests.flatMap(([key, test]) => {
        const value = attributeOf(metric, {}, key);
        return value === undefined || test(value) ? [] : key;
      }),
  };
}
