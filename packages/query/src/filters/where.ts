import { isRecord, type MetricInfo, type StoredAttributes } from '@meterkit/model';
import { attributeOf } from '../selection.ts';
import { type Doubt, type Filter, filterTest } from './filter.ts';

/** What attributes must be. A list means any of its items; text also matches a number or boolean. */
export type Where = Readonly<Record<string, Filter | undefined>>;

/** Whether a series passes a filter. */
export interface Matcher {
  (metric: MetricInfo, attributes: StoredAttributes): boolean;
  /** The attributes that it looks at. */
  readonly keys: readonly string[];
  /** Call it after a read: it throws if the data has shown that a filter was a misspelt condition. */
  verify(): void;
}

/** Makes the test for whether a series passes `where`, or any of several. Throws, naming `label`, for a wrong one. */
export function anyMatcher(wheres: readonly Where[], label: string): Matcher {
  const doubts: Doubt[] = [];
  const alternatives = wheres.map((where) => {
    if (!isRecord(where)) {
      throw new TypeError(`${label} must be an object of attribute values, such as { route: "/cart" }`);
    }
    const given = Object.entries(where).filter(([, filter]) => filter !== undefined);
    return given.map(([key, filter]) => [key, filterTest(filter, `${label}.${key}`, doubts)] as const);
  });
  const matches = (metric: MetricInfo, attributes: StoredAttributes): boolean =>
    alternatives.some((tests) => tests.every(([key, test]) => test(attributeOf(metric, attributes, key))));
  return Object.assign(matches, {
    keys: alternatives.flat().map(([key]) => key),
    verify(): void {
      const mistake = doubts.find(({ verdict }) => verdict === 'mistake');
      if (mistake) throw new TypeError(mistake.message);
    },
  });
}

/** The same for one `where`. */
export function whereMatcher(where: Where = {}): Matcher {
  return anyMatcher([where], 'where');
}

/** The test of those filters of `where` that are about the processes behind some metrics, and not about series. */
export function sourceMatcher(where: Where, metrics: readonly MetricInfo[]): (metric: MetricInfo) => boolean {
  const matches = whereMatcher(Object.fromEntries(Object.entries(where).filter(([key]) => isOfSources(key, metrics))));
  return (metric) => matches(metric, {});
}

/** Whether an attribute is in the resource of any of some metrics, or is their meter. */
export function isOfSources(key: string, metrics: readonly MetricInfo[]): boolean {
  return metrics.some((metric) => attributeOf(metric, {}, key) !== undefined);
}
