import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE } from '@meterkit/base';
import { type Check, type CheckResult, type EntrySource, evaluate } from '@meterkit/query';

const EVALUATIONS_PER_WINDOW = 30;
const MIN_PAUSE_MILLIS = 1000;
const MAX_PAUSE_MILLIS = MINUTE;
/** A check waits this many times as long as it took, so that a slow one leaves the store to others. */
const REST = 10;

function pauseOf(check: Check, tookMillis: number): number {
  const window = 'silent' in check ? check.silent : check.over;
  return Math.max(Math.min(window / EVALUATIONS_PER_WINDOW, MAX_PAUSE_MILLIS), MIN_PAUSE_MILLIS, REST * tookMillis);
}

/** Evaluates checks one at a time, each at its own pace, until `signal` aborts. */
export async function watch(
  store: EntrySource,
  checks: readonly Check[],
  signal: AbortSignal,
  onResult: (result: CheckResult) => void,
): Promise<void> {
  const queue = checks.map((check) => ({ check, due: 0 }));
  for (let [next] = queue; next; [next] = queue.sort((a, b) => a.due - b.due)) {
    await sleep(Math.max(next.due - performance.now(), 0), undefined, { signal }).catch(() => {});
    const began = performance.now();
    const result = signal.aborted ? undefined : await evaluate(store, next.check, signal);
    if (!result || signal.aborted) return;
    onResult(result);
    next.due = performance.now() + pauseOf(next.check, performance.now() - began);
  }
}
