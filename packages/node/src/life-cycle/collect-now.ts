// A collection with no promise in it, for `process.exit()` and uncaught errors, after which no promise settles.
// It is here, and not in the SDK, so that pages and edge runtimes do not carry it.

import type { SdkMeter, Steps, Stream } from '@meterkit/sdk';
import {
  AggregationTemporality,
  collectStreams,
  type IMetricReader,
  type Meter,
  type MeterOptions,
  MeterProvider,
  ObservedStream,
  type ScopeMetrics,
  startCall,
  unfinished,
} from '@meterkit/sdk';
import { BuiltIns } from '../built-ins.ts';

/** Not a field, as the base constructor asks for a meter before fields exist. */
const metersOf: WeakMap<MeterProvider, Set<SdkMeter>> = new WeakMap();

/** The provider of `start()`: one that `collectNow` can read, and whose built-in metrics give way. */
export class KitProvider extends MeterProvider {
  readonly builtIns: BuiltIns = new BuiltIns();

  override getMeter(name: string, version?: string, options?: MeterOptions): Meter {
    const meter = super.getMeter(name, version, options) as SdkMeter;
    metersOf.set(this, (metersOf.get(this) ?? new Set()).add(meter));
    meter.onInstrument ??= (names) => this.builtIns?.note(meter, names);
    return meter as Meter;
  }
}

function isRecorded(stream: Stream): boolean {
  return !(stream instanceof ObservedStream);
}

function finish(steps: Steps<ScopeMetrics[]> | undefined): ScopeMetrics[] {
  for (;;) {
    const step = steps?.next();
    if (!step || step.done) return step?.value ?? [];
  }
}

/** The deltas of a collection that the exit has cut short. Its cumulative points are in the next one too. */
function interruptedDeltas(reader: IMetricReader): ScopeMetrics[] {
  return finish(unfinished.get(reader))
    .map(({ scope, metrics }) => ({
      scope,
      metrics: metrics.filter((metric) => metric.aggregationTemporality === AggregationTemporality.DELTA),
    }))
    .filter(({ metrics }) => metrics.length > 0);
}

/** What a reader would collect now. With `all`, that includes what callbacks observe before their first `await`. */
export function collectNow(provider: KitProvider, reader: IMetricReader, extent: 'recorded' | 'all'): ScopeMetrics[] {
  const meters = [...(metersOf.get(provider) ?? [])];
  const interrupted = interruptedDeltas(reader);
  for (const registration of extent === 'all' ? meters.flatMap((meter) => meter.registrations()) : []) {
    try {
      const call = startCall(registration, reader, new AbortController().signal);
      Promise.resolve(call?.outcome).catch(() => {});
      call?.end(true);
    } catch {
      // It costs only its own observations.
    }
  }
  return [...interrupted, ...finish(collectStreams(meters, reader, extent === 'all' ? undefined : isRecorded))];
}
