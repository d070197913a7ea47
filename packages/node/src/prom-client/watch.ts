// Runs the metrics' `collect()` functions, for all readers together.
import { MINUTE, messageOf, orLate, TimeoutError } from '@meterkit/base';
import { perObject } from '@meterkit/model';
import { readExposed } from './exposed-rows.ts';
import { containerOf, readLive } from './live-rows.ts';
import { isTotal, type PromClientRegistry, type PromMetric, type Snapshot } from './registry.ts';

/** A call that has hung for so long is taken never to answer, and the next reader makes another. */
const ABANDON_MILLIS = MINUTE;

/** A call of `collect()` or `get()`. `done` never rejects: it gives the failure. */
interface Call {
  readonly began: number;
  readonly done: Promise<Error | undefined>;
}

/** One metric. Readers that come during a call share it, so a slow query does not run once for each. */
class Watch {
  /** Only ever replaced by a later one, so that no reader sees a total go back. */
  latest: Snapshot | undefined;
  /** Whether `collect()` fills it. It may then copy a total by `reset()` and `inc()`, which is no restart. */
  isCopy: boolean;
  call: Call | undefined;
  readonly metric: PromMetric;

  constructor(metric: PromMetric) {
    this.metric = metric;
    this.isCopy = Boolean(metric.collect);
  }

  /** Whether it can be read with no call. */
  get isPlain(): boolean {
    // A summary drops its aged series in `get()`.
    return !this.metric.collect && !Reflect.get(this.metric, 'pruneAgedBuckets') && !!containerOf(this.metric);
  }

  /** Waits until the call is `millis` old, so one that hangs delays a reader once. Gives the failure. */
  refresh(millis: number, isBackground: boolean): Promise<Error | undefined> {
    if (!this.call || performance.now() - this.call.began > ABANDON_MILLIS) this.track(this.#ask());
    const { began, done } = this.call as Call;
    const late = new TimeoutError(`the collect() of ${this.metric.name} timed out after ${Math.round(millis)} ms`);
    return orLate(done, Math.max(began + millis - performance.now(), 0), late, isBackground);
  }

  track(answer: Promise<Snapshot | undefined>): void {
    const end = (snapshot?: Snapshot): undefined => {
      if (this.call !== call) return;
      this.call = undefined;
      this.latest = snapshot ?? this.latest;
    };
    const fail = (cause: unknown): Error => {
      end();
      return new Error(`the collect() of ${this.metric.name} failed: ${messageOf(cause)}`, { cause });
    };
    const call: Call = { began: performance.now(), done: answer.then(end, fail) };
    this.call = call;
  }

  async #ask(): Promise<Snapshot> {
    const { metric } = this;
    if (!containerOf(metric)) return readExposed(await metric.get());
    await (metric.type === 'summary' ? metric.get() : metric.collect?.());
    return readLive(metric);
  }
}

export type { Watch };

const watchOf: (metric: PromMetric) => Watch = /* @__PURE__ */ perObject((metric) => new Watch(metric));

/** A registry at one moment. */
export interface Reading {
  /** Every metric, and whether its `latest` holds. What was counted always does, but a gauge may have moved. */
  readonly metrics: ReadonlyMap<Watch, boolean>;
  readonly errors: unknown[];
}

/** Lists the metrics. The function that it gives reads the plain ones, once the others' calls have had their effect. */
function begin(registry: PromClientRegistry): [watches: Watch[], readPlain: () => void] {
  const watches = (registry.getMetricsAsArray() as PromMetric[]).map(watchOf);
  const plain = watches.filter(({ isPlain }) => isPlain);
  const containers = plain.map(({ metric }) => containerOf(metric));
  const readPlain = (): void => {
    for (const [i, watch] of plain.entries()) {
      // One `collect()` often fills several metrics.
      watch.isCopy ||= containerOf(watch.metric) !== containers[i];
      watch.latest = readLive(watch.metric);
    }
  };
  return [watches, readPlain];
}

/** Reads a registry. A metric whose call fails or takes over `millis` delays or costs only its own series. */
export async function read(registry: PromClientRegistry, millis: number, isBackground: boolean): Promise<Reading> {
  const [watches, readPlain] = begin(registry);
  const calls = watches.map((watch) => (watch.isPlain ? undefined : watch.refresh(millis, isBackground)));
  const failures = watches.some(({ call }) => call) ? await Promise.all(calls) : [];
  readPlain();
  return {
    metrics: new Map(watches.map((watch, i) => [watch, !failures[i] || isTotal(watch.metric)])),
    errors: failures.filter(Boolean),
  };
}

/** Reads a registry before it returns. Also gives the metrics that would have needed a promise to settle, or threw. */
export function readNow(registry: PromClientRegistry, withCalls: boolean): Reading & { unfinished: Watch[] } {
  const [watches, readPlain] = begin(registry);
  const unfinished: Watch[] = [];
  const readOne = (watch: Watch): boolean => {
    const { metric } = watch;
    if (watch.isPlain) return true;
    if (watch.call || !containerOf(metric)) {
      unfinished.push(watch);
      return false;
    }
    // Before the call, which may empty the metric and never get to fill it.
    watch.latest = readLive(metric);
    try {
      const outcome = withCalls ? metric.collect?.() : undefined;
      if (outcome instanceof Promise) watch.track(outcome.then(() => undefined));
      else if (withCalls) watch.latest = readLive(metric);
    } catch (error) {
      watch.track(Promise.reject(error));
    }
    if (watch.call) unfinished.push(watch);
    return withCalls && !watch.call;
  };
  const metrics = new Map(watches.map((watch) => [watch, readOne(watch) || isTotal(watch.metric)]));
  readPlain();
  return { metrics, errors: [], unfinished };
}
