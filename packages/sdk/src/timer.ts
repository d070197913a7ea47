import { disposeKey } from '@meterkit/base';
import type { Attributes } from '@opentelemetry/api';
import type { HistogramTimer } from './api.ts';
import { copyAttributes } from './attributes.ts';

const UNIT_MILLIS: readonly (readonly [RegExp, number])[] = [
  [/^(ms|milliseconds?|)$/, 1],
  [/^(s|sec|seconds?)$/, 1000],
  [/^[uµ]s$/, 1e-3],
  [/^ns$/, 1e-6],
  [/^min$/, 6e4],
  [/^h$/, 36e5],
  [/^d$/, 864e5],
];

/** What a timer records to. */
interface Timed {
  readonly name: string;
  readonly unit?: string;
  readonly isWhole: boolean;
  record(value: number, attributes: Attributes): void;
  warn(message: string): void;
}

/** Never throws. Under a unit that is no time it records nothing, as any number would be wrong. */
export function startTimer(timed: Timed, attributes: unknown): HistogramTimer {
  const { name, unit = '', isWhole } = timed;
  const millis = UNIT_MILLIS.find(([names]) => names.test(unit))?.[1];
  const first = copyAttributes(attributes);
  const start = performance.now();
  let value: number | undefined;
  const stop = (more?: Attributes): number => {
    if (value !== undefined) return value;
    value = (performance.now() - start) / (millis ?? 1);
    if (isWhole) value = Math.round(value);
    if (millis) timed.record(value, more ? { ...first, ...copyAttributes(more) } : first);
    else timed.warn(`"${name}" has the unit ${unit}, which is no time; its timer records nothing`);
    return value;
  };
  return { stop, [disposeKey()]: stop } as unknown as HistogramTimer;
}
