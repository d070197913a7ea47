import { performance } from 'node:perf_hooks';
import { type Meter, READER } from '@meterkit/sdk';
import type { Probe } from './hangs.ts';
import { RUNTIME_VITALS } from './names.ts';

/** That of the hang timer by default, so that both wake the process together. */
const TICK_MILLIS = 50;
/** Seven minutes of ticks. */
const KEPT = 8192;

const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const rank = (share: number) => (sorted: Float64Array) => sorted[Math.ceil(share * sorted.length) - 1] as number;

/** Each figure's description, and how it comes from the sorted delays. */
const FIGURES: readonly [keyof typeof RUNTIME_VITALS, string, (sorted: Float64Array) => number][] = [
  ['min', 'The least', (sorted) => sorted[0] as number],
  ['max', 'The greatest', rank(1)],
  ['mean', 'The mean', mean],
  ['stddev', 'The standard deviation of the', deviation],
  ['p50', 'The median', rank(0.5)],
  ['p90', 'The 90th percentile of the', rank(0.9)],
  ['p99', 'The 99th percentile of the', rank(0.99)],
];

function deviation(values: Float64Array): number {
  const middle = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - middle) ** 2)));
}

/** A moment, with the time that the loop had rested by then and the number of delays. */
interface Mark {
  readonly time: number;
  readonly idle: number;
  readonly count: number;
}

/**
 * Measures how busy the event loop is, and how late it runs a timer. Each reader gets the figures since its own last
 * collection. `monitorEventLoopDelay` would need a histogram per reader, and counts its own interval as delay.
 */
export function watchEventLoop(meter: Meter): Probe {
  const delays = new Float64Array(KEPT);
  const markAt = (count: number): Mark => ({ time: performance.now(), idle: performance.nodeTiming.idleTime, count });
  const first = markAt(0);
  const collected = new WeakMap<object, Mark>();
  let last = first;

  const tick = (): void => {
    const mark = markAt(last.count + 1);
    const elapsed = mark.time - last.time;
    // A timer is also late when the process was suspended, or by its own coarseness.
    const busy = elapsed - (mark.idle - last.idle);
    delays[last.count % KEPT] = Math.max(Math.min(elapsed - TICK_MILLIS, busy), 0) / 1000;
    last = mark;
  };
  const timer = setInterval(tick, TICK_MILLIS).unref();
  const sample = (): void => {
    if (performance.now() - last.time <= TICK_MILLIS) return;
    tick();
    timer.refresh();
  };

  const utilization = meter.createObservableGauge(RUNTIME_VITALS.utilization, {
    description: 'The share of the time in which the event loop worked.',
    unit: '1',
  });
  const gauges = FIGURES.map(([key, what, figure]) => {
    const options = { description: `${what} delay of the event loop.`, unit: 's' };
    return { gauge: meter.createObservableGauge(RUNTIME_VITALS[key], options), figure };
  });
  meter.addBatchObservableCallback(
    (result) => {
      const reader: object = Reflect.get(result, READER);
      const [from, to] = [collected.get(reader) ?? first, markAt(last.count)];
      // So short a time says nothing, and is left to the next collection.
      if (to.count === from.count) return;
      collected.set(reader, to);
      result.observe(utilization, Math.min(Math.max(1 - (to.idle - from.idle) / (to.time - from.time), 0), 1));
      const length = Math.min(to.count - from.count, KEPT);
      const sorted = Float64Array.from({ length }, (_, i) => delays[(to.count - 1 - i) % KEPT] as number).sort();
      for (const { gauge, figure } of gauges) result.observe(gauge, figure(sorted));
    },
    [utilization, ...gauges.map(({ gauge }) => gauge)],
  );
  return { sample, stop: () => clearInterval(timer) };
}
