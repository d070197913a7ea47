import { type Duration, disposeKey, MAX_TIMER_MILLIS, parseDuration, type Usable } from '@meterkit/base';
import { fullName } from '@meterkit/model';
import { installation } from './manager.ts';
import { Metric } from './metric.ts';
import { reportLoss } from './report.ts';

/** What `bucket.snapshot` takes. */
export interface SnapshotOptions {
  /** The metric's name within the bucket. Default: `snapshot`. */
  readonly name?: string;
  /** From 1 ms to 24 days. Default: one minute. */
  readonly every?: Duration;
}

/** Snapshots that are being taken. `using` stops them too. */
export type SnapshotSchedule = Usable & {
  /** Takes no more. */
  stop(): void;
};

/** Records what `read` gives, once the current turn ends and then at intervals. */
export function scheduleSnapshots(
  bucket: string,
  read: () => object | PromiseLike<object>,
  { name = 'snapshot', every = '1m' }: SnapshotOptions = {},
): SnapshotSchedule {
  if (typeof read !== 'function') throw new TypeError('snapshot takes a function that returns the state');
  const millis = parseDuration(every, 'every');
  if (millis < 1 || millis > MAX_TIMER_MILLIS) throw new RangeError(`every must be 1 ms to 24 days, not ${every}`);
  const metric = new Metric<object>(name, { bucket, type: 'snapshot', instrument: 'gauge' });
  const lose = (reason: unknown): void => reportLoss(installation().store, `a value of ${fullName(metric)}`, reason);
  let reading = false;
  let stopped = false;

  async function take(): Promise<void> {
    if (stopped) return;
    if (reading) return lose('the snapshot before it has not finished');
    reading = true;
    try {
      const state = read();
      // A state that is at hand is copied before other code can change it.
      const value = typeof (state as PromiseLike<object>)?.then === 'function' ? await state : state;
      if (!stopped) metric.record(value);
    } catch (error) {
      lose(error);
    }
    reading = false;
  }

  // Not at once: the caller is often a constructor that has yet to finish.
  queueMicrotask(take);
  const timer = setInterval(take, millis);
  timer.unref?.();
  const stop = (): void => {
    stopped = true;
    clearInterval(timer);
  };
  return { stop, [disposeKey()]: stop } as SnapshotSchedule;
}
