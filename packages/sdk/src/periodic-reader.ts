import { createWarner, failAfter, MAX_TIMER_MILLIS, messageOf, orLate, type TimeLimit } from '@meterkit/base';
import { diag, type MeterProvider } from '@opentelemetry/api';
import { globalErrorHandler } from '@opentelemetry/core';
import { splitBatch } from './batches.ts';
import { Delivery } from './delivery.ts';
import type { PushMetricExporter } from './exporter.ts';
import type { InstrumentType, ResourceMetrics } from './metric-data.ts';
import { type CollectLimit, DEFAULT_CARDINALITY_LIMIT, type MetricProducer, MetricReader } from './reader.ts';
import { CADENCE, type Cadence, SINK } from './sink.ts';
import { requirePositive } from './view.ts';

/** The options of a `PeriodicExportingMetricReader`. */
export type PeriodicExportingMetricReaderOptions = {
  exporter: PushMetricExporter;
  /** Default: 60,000. */
  exportIntervalMillis?: number;
  /** The limit for a collection, and again for each batch. Default: 30,000, or the interval if that is shorter. */
  exportTimeoutMillis?: number;
  metricProducers?: MetricProducer[];
  /** The most points per stream and collection, by kind of instrument. Default: 2000. */
  cardinalityLimits?: {
    counter?: number;
    gauge?: number;
    histogram?: number;
    upDownCounter?: number;
    observableCounter?: number;
    observableGauge?: number;
    observableUpDownCounter?: number;
    default?: number;
  };
  /** The most points per call to the exporter. Default: no limit. */
  maxExportBatchSize?: number;
};

function limitFor(type: InstrumentType, limits: Record<string, number | undefined> = {}): number {
  const key = type.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return limits[key] ?? limits.default ?? DEFAULT_CARDINALITY_LIMIT;
}

/** No timer of a round keeps the process alive. This one does, for as long as its caller allows. */
function held(what: string, limit: TimeLimit | undefined, round: Promise<void>): Promise<void> {
  return failAfter(Math.min(limit?.timeoutMillis ?? Infinity, MAX_TIMER_MILLIS), what, round);
}

/**
 * Collects on a timer and pushes to an exporter. The timer does not keep a process alive. Delta points of a failed
 * export are offered again with the next one.
 */
export class PeriodicExportingMetricReader extends MetricReader {
  readonly #exporter: PushMetricExporter;
  readonly #warn = createWarner();
  readonly #delivery: Delivery;
  readonly #intervalMillis: number;
  readonly #timeoutMillis: number;
  readonly #batchSize: number;
  #timer: ReturnType<typeof setInterval> | undefined;
  /** The latest collection with its export, until it ends. */
  #round: Promise<void> | undefined;
  #roundCount = 0;
  #isEnding = false;

  constructor(options: PeriodicExportingMetricReaderOptions) {
    const { exporter, exportIntervalMillis, exportTimeoutMillis, maxExportBatchSize, cardinalityLimits } = options;
    if (!exporter?.export) throw new TypeError('exporter must be an exporter: wrap a store in a StoreExporter');
    super({
      aggregationSelector: exporter.selectAggregation?.bind(exporter),
      aggregationTemporalitySelector: exporter.selectAggregationTemporality?.bind(exporter),
      cardinalitySelector: (type) => limitFor(type, cardinalityLimits),
      metricProducers: options.metricProducers,
      otelComponentType: 'periodic_metric_reader',
    });
    requirePositive('exportIntervalMillis', exportIntervalMillis);
    requirePositive('exportTimeoutMillis', exportTimeoutMillis);
    for (const [kind, limit] of Object.entries(cardinalityLimits ?? {}))
      requirePositive(`cardinalityLimits.${kind}`, limit);
    if ((exportIntervalMillis ?? Infinity) < (exportTimeoutMillis ?? 0)) {
      throw new Error('exportIntervalMillis must be greater than or equal to exportTimeoutMillis');
    }
    if (maxExportBatchSize !== undefined && !(Number.isInteger(maxExportBatchSize) && maxExportBatchSize > 0)) {
      throw new Error('maxExportBatchSize must be a positive integer');
    }
    this.#exporter = exporter;
    this.#intervalMillis = Math.min(exportIntervalMillis ?? 60_000, MAX_TIMER_MILLIS);
    this.#timeoutMillis = Math.min(exportTimeoutMillis ?? 30_000, this.#intervalMillis);
    this.#batchSize = maxExportBatchSize ?? Infinity;
    this.#delivery = new Delivery(exporter, this.#timeoutMillis);
    Object.assign(this, { [SINK]: (exporter as { [SINK]?: unknown })[SINK] });
  }

  override _setSelfObsMeterProvider(meterProvider: MeterProvider): void {
    super._setSelfObsMeterProvider(meterProvider);
    this.#delivery.reportTo(meterProvider.getMeter('meterkit'));
    this.#exporter.setSelfObsMeterProvider?.(meterProvider);
  }

  protected override onInitialized(): void {
    try {
      this.#timer = setInterval(() => {
        // A slow exporter skips ticks; what was recorded meanwhile goes with the next one.
        if (!this.#round) void this.#startRound();
      }, this.#intervalMillis);
      // Browsers return a number.
      this.#timer.unref?.();
    } catch {
      // workerd, outside a request.
      diag.warn('meterkit: no timer can be set here, so metrics are exported only by forceFlush and shutdown');
    }
  }

  protected async onForceFlush(options?: TimeLimit): Promise<void> {
    await held('The flush', options, this.#nextRound(options));
    await this.#exporter.forceFlush();
  }

  protected async onShutdown(options?: TimeLimit): Promise<void> {
    clearInterval(this.#timer);
    this.#isEnding = true;
    try {
      await held('The shutdown', options, this.#startRound(options));
      await this.#exporter.forceFlush();
    } finally {
      await this.#exporter.shutdown();
    }
  }

  /** Exports what is left and shuts the exporter down. Points that could not be delivered are reported as lost. */
  override shutdown(options?: TimeLimit): Promise<void> {
    return super.shutdown(options).finally(() => this.#delivery.abandon());
  }

  /** A store hears of every collection, whole and even if empty, as that shows that the process lives. */
  #batchesOf(collected: ResourceMetrics, cadence: Cadence): ResourceMetrics[] {
    if (Reflect.get(this, SINK)) return [Object.assign(collected, { [CADENCE]: cadence })];
    return collected.scopeMetrics.length > 0 ? splitBatch(collected, this.#batchSize) : [];
  }

  /** The running round may have missed a caller's values, so all who call meanwhile share the one after it. */
  async #nextRound(options?: TimeLimit): Promise<void> {
    const count = this.#roundCount;
    // Under a limit it starts early, which cuts short a callback that hangs in the running one.
    if (this.#round) await orLate(this.#round, (options?.timeoutMillis ?? Infinity) / 4, undefined, true);
    await (this.#roundCount > count || this.#isEnding ? this.#round : this.#startRound(options));
  }

  #startRound(options?: TimeLimit): Promise<void> {
    const number = ++this.#roundCount;
    this.#round = this.#export(options).then(() => {
      if (number === this.#roundCount) this.#round = undefined;
    });
    return this.#round;
  }

  /** Never rejects: failures go to the global error handler. */
  async #export(options?: TimeLimit): Promise<void> {
    const isLast = this.#isEnding;
    // Callbacks get half of a caller's limit, so that one that hangs leaves time to export the rest.
    const timeoutMillis = Math.min(this.#timeoutMillis, (options?.timeoutMillis ?? Infinity) / 2);
    const cadence: Cadence = { time: Date.now(), intervalMillis: this.#intervalMillis, isLast };
    try {
      const { resourceMetrics, errors } = await this.collect({ timeoutMillis, isBackground: true } as CollectLimit);
      const { resource } = resourceMetrics;
      if (resource.asyncAttributesPending) {
        const waiting = Promise.resolve(resource.waitForAsyncAttributes?.());
        await failAfter(timeoutMillis, 'Detecting the resource', waiting, true).catch((error) => errors.push(error));
      }
      for (const error of errors) this.#report(error);
      await this.#delivery.send(this.#batchesOf(resourceMetrics, cadence), isLast);
    } catch (error) {
      this.#report(error);
    }
  }

  /** The global handler alone would be mute under `start()`, which passes on only Meterkit's own warnings. */
  #report(error: unknown): void {
    globalErrorHandler(error as Error);
    this.#warn(`an export lacks the series of a source that failed: ${messageOf(error)}`);
  }
}
