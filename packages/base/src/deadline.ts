import { backgroundTimer, MAX_TIMER_MILLIS } from './timers.ts';

/** What a flush, a shutdown, an export or a callback fails with when its time is up. */
export class TimeoutError extends Error {
  override name = 'TimeoutError';
}

/** The option of every call that takes a time limit. */
export interface TimeLimit {
  timeoutMillis?: number;
}

function race<T>(work: Promise<T>, millis: number, late: () => T | Promise<T>, background: boolean): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = backgroundTimer(() => resolve(late()), millis);
    if (!background) timer.ref?.();
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/**
 * Settles as `work` does, or rejects with a `TimeoutError` that names `what`. The work itself goes on.
 * Keeps the process alive meanwhile unless `background`.
 */
export function failAfter<T>(
  millis: number | undefined,
  what: string,
  work: Promise<T>,
  background: boolean = false,
): Promise<T> {
  if (millis == null || millis > MAX_TIMER_MILLIS) return work;
  return race(work, millis, () => Promise.reject(new TimeoutError(`${what} timed out after ${millis} ms`)), background);
}

/** Settles as `work` does, or with `late` after `millis`. Keeps the process alive meanwhile unless `background`. */
export function orLate<T>(work: Promise<T>, millis: number, late: T, background: boolean = false): Promise<T> {
  return race(work, millis, () => late, background);
}
