import { backgroundTimer, TimeoutError } from '@meterkit/base';
import type { Resource } from '@opentelemetry/resources';
import type { SdkMeter } from './meter.ts';
import type { CollectionResult, MetricData, ScopeMetrics } from './metric-data.ts';
import { type Call, type Registration, startCall } from './observable.ts';
import type { CollectLimit, IMetricReader, MetricProducer } from './reader.ts';
import { paced, type Steps } from './steps.ts';
import type { Stream } from './stream.ts';

/** For a reader that gives no deadline: half of the 10 s that Prometheus allows a scrape by default. */
export const DEFAULT_DEADLINE_MILLIS = 5000;

/** By reader: the collection that is between two turns. Its deltas are nowhere else, so an exit must finish it. */
export const unfinished: WeakMap<IMetricReader, Steps<ScopeMetrics[]>> = /* @__PURE__ */ new WeakMap();

/** Collects the streams that `meters` have for `reader`, or those of them that `includes` chooses. */
export function* collectStreams(
  meters: Iterable<SdkMeter>,
  reader: IMetricReader,
  includes?: (stream: Stream) => boolean,
): Steps<ScopeMetrics[]> {
  const scopeMetrics: ScopeMetrics[] = [];
  for (const meter of meters) {
    const metrics: MetricData[] = [];
    for (const stream of meter.streamsOf(reader)) {
      const metric = includes?.(stream) !== false && (yield* stream.collect());
      if (metric) metrics.push(metric);
    }
    if (metrics.length > 0) scopeMetrics.push({ scope: meter.scope, metrics });
  }
  return scopeMetrics;
}

/** Collects a provider's meters for one reader, one collection at a time. */
export class Collector implements MetricProducer {
  readonly #reader: IMetricReader;
  readonly #meters: Map<string, SdkMeter>;
  readonly #resource: Resource;
  /** The collections that are running or waiting, oldest first. */
  readonly #pending = new Set<AbortController>();
  #last: Promise<unknown> = Promise.resolve();

  constructor(reader: IMetricReader, meters: Map<string, SdkMeter>, resource: Resource) {
    this.#reader = reader;
    this.#meters = meters;
    this.#resource = resource;
  }

  collect(options?: CollectLimit): Promise<CollectionResult> {
    const millis = options?.timeoutMillis ?? DEFAULT_DEADLINE_MILLIS;
    const controller = new AbortController();
    this.#pending.add(controller);
    // Those ahead give way too, or a hung callback in a periodic collection would outlast a shutdown's limit.
    const timer = backgroundTimer(() => this.abort(`after ${millis} ms`, controller), millis);
    if (!options?.isBackground) timer.ref?.();
    const result = this.#last
      .then(() => this.#run(controller.signal))
      .finally(() => {
        clearTimeout(timer);
        this.#pending.delete(controller);
      });
    // Only the order is kept, not the points.
    this.#last = result.then(Boolean, Boolean);
    return result;
  }

  /** Stops waiting for callbacks in every collection, or in those up to `last`. */
  abort(when: string, last?: AbortController): void {
    for (const each of this.#pending) {
      each.abort(new TimeoutError(`A callback timed out ${when}`));
      if (each === last) break;
    }
  }

  async #run(signal: AbortSignal): Promise<CollectionResult> {
    const reader = this.#reader;
    const errors: unknown[] = [];
    const deadline = new Promise<never>((_, reject) => {
      const expire = (): void => reject(signal.reason);
      if (signal.aborted) expire();
      else signal.addEventListener('abort', expire);
    });
    deadline.catch(Boolean);
    // A callback's observations count only if it ends in time, without throwing.
    const run = async (registration: Registration): Promise<void> => {
      let call: Call | undefined;
      try {
        call = startCall(registration, reader, signal);
        await Promise.race([call?.outcome, deadline]);
        call?.end(true);
      } catch (error) {
        call?.end(false);
        errors.push(error);
      }
    };
    await Promise.all([...this.#meters.values()].flatMap((meter) => meter.registrations()).map(run));
    const steps = collectStreams(this.#meters.values(), reader);
    unfinished.set(reader, steps);
    // It has no result if an exit has finished it.
    const scopeMetrics = (await paced(steps)) ?? [];
    return { resourceMetrics: { resource: this.#resource, scopeMetrics }, errors };
  }
}
