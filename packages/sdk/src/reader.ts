import { failAfter, type TimeLimit } from '@meterkit/base';
import type { MeterProvider } from '@opentelemetry/api';
import {
  type AggregationOption,
  type AggregationSelector,
  type AggregationTemporalitySelector,
  AggregationType,
} from './aggregation-option.ts';
import { AggregationTemporality, type CollectionResult, type InstrumentType } from './metric-data.ts';

export const DEFAULT_CARDINALITY_LIMIT = 2000;

/** The options of a collection. */
export interface MetricCollectOptions {
  /** The deadline for callbacks and producers. Those that miss it are reported in `errors`. */
  timeoutMillis?: number;
}

/** What the periodic reader adds: its callers hold the process open for as long as they choose, so it must not. */
export interface CollectLimit extends MetricCollectOptions {
  isBackground?: boolean;
}

/** A source of metrics for a reader: the SDK itself, or a bridge to another library. */
export interface MetricProducer {
  collect(options?: MetricCollectOptions): Promise<CollectionResult>;
}

/** Our readers name themselves, so that a producer of ours can keep deltas for each. */
interface ReaderAware {
  collect(options: MetricCollectOptions, reader: IMetricReader): Promise<CollectionResult>;
}

/** The options of every reader. */
export interface MetricReaderOptions {
  aggregationSelector?: AggregationSelector;
  /** Default: cumulative. */
  aggregationTemporalitySelector?: AggregationTemporalitySelector;
  /** The most points per stream and collection, the overflow point included. Default: 2000. */
  cardinalitySelector?: (instrumentType: InstrumentType) => number;
  /** Further sources, whose metrics are reported under the provider's resource. */
  metricProducers?: MetricProducer[];
  /** The `otel.component.type` of this reader's health metrics. */
  otelComponentType?: string;
}

/** What a provider needs of a reader. */
export interface IMetricReader {
  setMetricProducer(metricProducer: MetricProducer): void;
  selectAggregation(instrumentType: InstrumentType): AggregationOption;
  selectAggregationTemporality(instrumentType: InstrumentType): AggregationTemporality;
  selectCardinalityLimit(instrumentType: InstrumentType): number;
  collect(options?: TimeLimit): Promise<CollectionResult>;
  shutdown(options?: TimeLimit): Promise<void>;
  forceFlush(options?: TimeLimit): Promise<void>;
}

let componentCount = 0;

/** The base of readers. Extend it for a pull exporter, and call `collect` when asked for metrics. */
export abstract class MetricReader implements IMetricReader {
  readonly #options: MetricReaderOptions;
  #producer: MetricProducer | undefined;
  #shutdown: Promise<void> | undefined;
  #isClosed = false;
  #recordDuration: ((seconds: number, errorType: string | undefined) => void) | undefined;

  constructor(options?: MetricReaderOptions) {
    this.#options = { ...options };
  }

  /** Called by the provider. A reader serves one provider only. */
  setMetricProducer(metricProducer: MetricProducer): void {
    if (this.#producer) throw new Error('This MetricReader is already bound to a MeterProvider');
    this.#producer = metricProducer;
    this.onInitialized();
  }

  /** Called by the provider under `sdkMetricsEnabled`; the name is the official SDK's. */
  _setSelfObsMeterProvider(meterProvider: MeterProvider): void {
    const type = this.#options.otelComponentType ?? this.constructor.name;
    const attributes = { 'otel.component.type': type, 'otel.component.name': `${type}/${componentCount++}` };
    const duration = meterProvider.getMeter('meterkit').createHistogram('otel.sdk.metric_reader.collection.duration', {
      description: 'How long collections take.',
      unit: 's',
      advice: { explicitBucketBoundaries: [] },
    });
    this.#recordDuration = (seconds, errorType) =>
      duration.record(seconds, errorType ? { ...attributes, 'error.type': errorType } : attributes);
  }

  selectAggregation(instrumentType: InstrumentType): AggregationOption {
    return this.#options.aggregationSelector?.(instrumentType) ?? { type: AggregationType.DEFAULT };
  }

  selectAggregationTemporality(instrumentType: InstrumentType): AggregationTemporality {
    return this.#options.aggregationTemporalitySelector?.(instrumentType) ?? AggregationTemporality.CUMULATIVE;
  }

  selectCardinalityLimit(instrumentType: InstrumentType): number {
    return this.#options.cardinalitySelector?.(instrumentType) ?? DEFAULT_CARDINALITY_LIMIT;
  }

  /** Runs the callbacks and producers and returns the points. One that fails costs only its own. */
  async collect(options?: TimeLimit): Promise<CollectionResult> {
    if (!this.#producer) throw new Error('This MetricReader is not bound to a MeterProvider');
    if (this.#isClosed) throw new Error('This MetricReader is shut down');
    const started = performance.now();
    const { timeoutMillis, isBackground }: CollectLimit = options ?? {};
    const others = Promise.allSettled(
      (this.#options.metricProducers ?? []).map(async (producer: ReaderAware) => {
        const result = Promise.resolve(producer.collect({ timeoutMillis }, this));
        return failAfter(timeoutMillis, 'A metric producer', result, isBackground);
      }),
    );
    const own = await this.#producer.collect({ timeoutMillis, isBackground } as CollectLimit);
    const scopeMetrics = [...own.resourceMetrics.scopeMetrics];
    const errors = [...own.errors];
    for (const other of await others) {
      if (other.status === 'rejected') errors.push(other.reason);
      else {
        scopeMetrics.push(...other.value.resourceMetrics.scopeMetrics);
        errors.push(...other.value.errors);
      }
    }
    const errorType = errors.length > 0 ? (errors[0] as Error | undefined)?.name || 'collect_error' : undefined;
    this.#recordDuration?.((performance.now() - started) / 1000, errorType);
    return { resourceMetrics: { resource: own.resourceMetrics.resource, scopeMetrics }, errors };
  }

  /** Rejects with a `TimeoutError` past `timeoutMillis`. Does nothing after `shutdown`. */
  async forceFlush(options?: TimeLimit): Promise<void> {
    if (!this.#isClosed)
      await failAfter(options?.timeoutMillis, 'The flush', Promise.resolve(this.onForceFlush(options)));
  }

  /** Runs `onShutdown` once. Rejects with a `TimeoutError` past `timeoutMillis`. */
  async shutdown(options?: TimeLimit): Promise<void> {
    if (this.#shutdown) return this.#shutdown.catch(() => {});
    this.#shutdown = failAfter(
      options?.timeoutMillis,
      'The shutdown',
      Promise.resolve(this.onShutdown(options)),
    ).finally(() => {
      this.#isClosed = true;
    });
    return this.#shutdown;
  }

  /** Called once the reader is bound to a provider. */
  protected onInitialized(): void {}

  /** `collect` still works in here. */
  protected abstract onShutdown(options?: TimeLimit): Promise<void>;

  protected abstract onForceFlush(options?: TimeLimit): Promise<void>;
}
