import type { TimeLimit } from '@meterkit/base';
import type * as api from '@opentelemetry/api';
import { defaultResource, type Resource } from '@opentelemetry/resources';
import type { ExtendedMeter, Meter, MeterOptions } from './api.ts';
import { copyAttributes } from './attributes.ts';
import { Collector } from './collector.ts';
import type { ExemplarFilter } from './exemplars.ts';
import { Health } from './health.ts';
import { type MeterSettings, SdkMeter } from './meter.ts';
import type { IMetricReader, MetricReader } from './reader.ts';
import { createView, requirePositive, type ViewOptions } from './view.ts';

/** The official SDK's options, and three more. */
export interface MeterProviderOptions {
  resource?: Resource;
  views?: ViewOptions[];
  readers?: IMetricReader[];
  /** Report the SDK's own health as metrics. Default: false. */
  sdkMetricsEnabled?: boolean;
  /** Throw on an invalid instrument name, instead of warning and recording under it. Default: false. */
  strictNames?: boolean;
  /** Default: `'trace_based'`. */
  exemplarFilter?: ExemplarFilter;
  /** End a cumulative series after this long without a write. It costs a clock reading per write. Default: never. */
  idleExpiryMillis?: number;
}

const EXEMPLAR_FILTERS = ['trace_based', 'always_on', 'always_off'];

/** The entry point of the SDK: makes meters, and connects their instruments to readers. */
export class MeterProvider implements api.MeterProvider {
  readonly #settings: MeterSettings;
  readonly #meters = new Map<string, SdkMeter>();
  readonly #collectors: Collector[];
  #shutdown: Promise<void> | undefined;

  constructor(options?: MeterProviderOptions) {
    const { exemplarFilter = 'trace_based', idleExpiryMillis, strictNames = false } = options ?? {};
    if (!EXEMPLAR_FILTERS.includes(exemplarFilter))
      throw new Error(`exemplarFilter must be one of ${EXEMPLAR_FILTERS}`);
    requirePositive('idleExpiryMillis', idleExpiryMillis);
    const health = new Health();
    const readers = [...(options?.readers ?? [])];
    if (readers.some((reader) => !reader?.setMetricProducer)) {
      throw new TypeError('readers must be readers: wrap an exporter in a PeriodicExportingMetricReader');
    }
    const views = (options?.views ?? []).map(createView);
    this.#settings = { readers, views, health, exemplarFilter, idleExpiryMillis, strictNames };

    const resource = options?.resource ?? defaultResource();
    this.#collectors = readers.map((reader) => {
      const collector = new Collector(reader, this.#meters, resource);
      reader.setMetricProducer(collector);
      return collector;
    });
    if (options?.sdkMetricsEnabled) {
      health.observeWith(this.getMeter('meterkit'));
      for (const reader of readers) (reader as Partial<MetricReader>)._setSelfObsMeterProvider?.(this);
    }
  }

  /** The same arguments give the same meter. After `shutdown`, its instruments record nothing. */
  getMeter<M extends Meter = ExtendedMeter>(name: string, version?: string, options?: MeterOptions): NoInfer<M>;
  // Against two signatures, the compiler asks no more of a subclass than that it gives a `Meter`.
  getMeter(name: string, version?: string, options?: MeterOptions): Meter;
  getMeter(name: string, version = '', options?: MeterOptions): Meter {
    const schemaUrl = options?.schemaUrl;
    const attributes = copyAttributes(options?.attributes);
    const sorted = Object.entries(attributes).sort(([a], [b]) => (a < b ? -1 : 1));
    const identity = JSON.stringify([name, version, schemaUrl ?? '', sorted]);
    let meter = this.#meters.get(identity);
    if (!meter) {
      if (!name) this.#settings.health.warn('a meter has no name');
      meter = new SdkMeter({ name, version, schemaUrl, ...(sorted.length > 0 && { attributes }) }, this.#settings);
      if (this.#shutdown) meter.close();
      else this.#meters.set(identity, meter);
    }
    return meter as Meter;
  }

  /** Has every reader export now. Rejects with a `TimeoutError` past `timeoutMillis`. */
  forceFlush(options?: TimeLimit): Promise<void> {
    return this.#shutdown?.catch(() => {}) ?? this.#onEveryReader((reader) => reader.forceFlush(options));
  }

  /** Exports what is left and stops, once. Rejects with a `TimeoutError` past `timeoutMillis`. */
  shutdown(options?: TimeLimit): Promise<void> {
    if (this.#shutdown) return this.#shutdown.catch(() => {});
    this.#shutdown = this.#onEveryReader((reader) => reader.shutdown(options)).finally(() => {
      for (const collector of this.#collectors) collector.abort('at the shutdown');
      for (const meter of this.#meters.values()) meter.close();
    });
    return this.#shutdown;
  }

  /** One reader's failure is thrown only after all the others have finished. */
  async #onEveryReader(action: (reader: IMetricReader) => Promise<void>): Promise<void> {
    const results = await Promise.allSettled(this.#settings.readers.map(async (reader) => action(reader)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }
}
