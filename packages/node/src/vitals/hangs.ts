import { performance } from 'node:perf_hooks';
import type { Meter } from '@meterkit/sdk';
import { VITALS } from './names.ts';

const RATIO_MILLIS = 60_000;
const BOUNDARIES = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/** Deno does not tell. */
const idleMillis = (): number => performance.nodeTiming.idleTime ?? 0;

/** One vital that is being measured. */
export interface Probe {
  /** Records what has happened and is not recorded yet. */
  sample(): void;
  stop(): void;
}

/**
 * Finds hangs with a timer that ticks twice per threshold. A hang is a late tick whose delay the event loop spent
 * working: a process that was suspended while it waited has not hung.
 */
export function watchHangs(meter: Meter, thresholdMillis: number): Probe {
  const duration = meter.createHistogram(VITALS.hang, {
    description: 'Stretches in which the event loop was blocked.',
    unit: 's',
    advice: { explicitBucketBoundaries: BOUNDARIES },
  });
  const tickMillis = Math.min(Math.max(thresholdMillis / 2, 1), RATIO_MILLIS);
  let recent: { end: number; millis: number }[] = [];
  let lastTime = performance.now();
  let lastIdle = idleMillis();

  const sample = (): void => {
    const now = performance.now();
    const idle = idleMillis();
    const millis = now - lastTime - (idle - lastIdle);
    lastTime = now;
    lastIdle = idle;
    if (millis < thresholdMillis) return;
    duration.record(millis / 1000);
    recent = [...recent.filter(({ end }) => now - end < RATIO_MILLIS), { end: now, millis }];
  };
  const timer = setInterval(sample, tickMillis).unref();

  // From the start of the process, as is the CPU time that is divided by it.
  meter
    .createObservableCounter(VITALS.activeTime, { description: 'Time for which the process has run.', unit: 's' })
    .addCallback((result) => result.observe(performance.now() / 1000));
  meter
    .createObservableGauge(VITALS.hangRatio, { description: 'The share of the last minute in hangs.', unit: '1' })
    .addCallback((result) => {
      const now = performance.now();
      const from = Math.max(0, now - RATIO_MILLIS);
      const blocked = recent.reduce((sum, { end, millis }) => sum + Math.max(Math.min(millis, end - from), 0), 0);
      result.observe(blocked / (now - from));
    });
  return { sample, stop: () => clearInterval(timer) };
}
