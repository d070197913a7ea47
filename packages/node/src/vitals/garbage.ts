import { constants, type PerformanceEntry, PerformanceObserver } from 'node:perf_hooks';
import type { Meter } from '@meterkit/sdk';
import { CONVENTIONAL_SECONDS } from '../requests/names.ts';
import type { Probe } from './hangs.ts';
import { VITAL_KEYS, VITALS } from './names.ts';

const TYPES: Readonly<Record<number, string>> = {
  [constants.NODE_PERFORMANCE_GC_MAJOR]: 'major',
  [constants.NODE_PERFORMANCE_GC_INCREMENTAL]: 'incremental',
  [constants.NODE_PERFORMANCE_GC_WEAKCB]: 'weakcb',
};

/** Times each garbage collection. */
export function watchGarbage(meter: Meter): Probe {
  const duration = meter.createHistogram(VITALS.gc, {
    description: 'Pauses for garbage collection.',
    unit: 's',
    advice: { explicitBucketBoundaries: CONVENTIONAL_SECONDS },
  });
  const record = (entries: PerformanceEntry[]): void => {
    for (const entry of entries) {
      // V8 has two collectors of the young generation, and Node names only one.
      const type = TYPES[Reflect.get(entry, 'detail')?.kind] ?? 'minor';
      duration.record(entry.duration / 1000, { [VITAL_KEYS.gcType]: type });
    }
  };
  const observer = new PerformanceObserver((list) => record(list.getEntries()));
  observer.observe({ type: 'gc' });
  return { sample: () => record(observer.takeRecords()), stop: () => observer.disconnect() };
}
