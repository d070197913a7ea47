import { LATENCY, sample, T0 } from '@meterkit/rig/points';

export const SIZES = {
  count: 5,
  sum: 27,
  min: -2,
  max: 20,
  start: T0 - 60_000,
  positive: { 63: 1 },
  negative: { 31: 1 },
  zero: 1,
  ranges: [[4, 25, 2]],
  exemplars: [{ time: T0, value: 20, traceId: 'ab', spanId: 'cd' }],
};

/** What each store's fixture holds. */
export const FIXTURE_ENTRIES = [
  sample(0, 428.5, { version: '1.2.0' }, { ...LATENCY, unit: 'ms', resource: { 'service.version': '1.2.0' } }),
  sample(1, 'français \0', {}, { name: 'locale', type: 'string' }),
  sample(2, { totalMs: 3, steps: [true, null] }, {}, { name: 'parts', bucket: 'app', type: 'Parts' }),
  sample(3, SIZES, {}, { name: 'sizes', type: 'double', kind: 'histogram', meter: 'shop', resolution: 'hour' }),
];
