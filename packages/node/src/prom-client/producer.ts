import {
  AggregationTemporality,
  type AggregationTemporalitySelector,
  type CollectionResult,
  DEFAULT_CARDINALITY_LIMIT,
  DEFAULT_DEADLINE_MILLIS,
  type IMetricReader,
  type MetricCollectOptions,
  type MetricProducer,
} from '@meterkit/sdk';
import { emptyResource } from '@opentelemetry/resources';
import { Bridge, wishesOf } from './bridge.ts';
import type { Wishes } from './family.ts';
import { isRegistry, type PromClientRegistry } from './registry.ts';
import { read } from './watch.ts';

export type { PromClientRegistry };

/** Of a reader's time limit. A result that came later would be thrown away, and its deltas with it. */
const WAITING_SHARE = 0.8;

/** Our readers tell a producer both of these. The official ones do not. */
export interface PromClientProducerOptions {
  /** Default: the reader's, or else cumulative. With deltas, give each official reader a producer of its own. */
  aggregationTemporalitySelector?: AggregationTemporalitySelector;
  /** The most series per metric, the overflow series included. Default: the reader's, or else 2000. */
  cardinalityLimit?: number;
}

const UNKNOWN_READER: Wishes = {
  temporalityOf: () => AggregationTemporality.CUMULATIVE,
  limitOf: () => DEFAULT_CARDINALITY_LIMIT,
  isScrape: false,
};

/** Gives readers the metrics of a `prom-client` registry: list it in their `metricProducers`. Views do not apply. */
export class PromClientProducer implements MetricProducer {
  readonly #registry: PromClientRegistry;
  readonly #options: PromClientProducerOptions;
  /** By reader. Those that do not name themselves share the one under `this`. */
  readonly #bridges: WeakMap<object, Bridge> = new WeakMap();

  constructor(registry: PromClientRegistry, options: PromClientProducerOptions = {}) {
    const { aggregationTemporalitySelector: selector, cardinalityLimit: limit } = options;
    if (!isRegistry(registry))
      throw new TypeError("PromClientProducer takes a registry, such as prom-client's register");
    if (selector !== undefined && typeof selector !== 'function') {
      throw new TypeError('aggregationTemporalitySelector must be a function');
    }
    if (limit !== undefined && !(limit >= 1)) throw new RangeError(`cardinalityLimit must be 1 or more, not ${limit}`);
    this.#registry = registry;
    this.#options = { ...options };
  }

  /** A metric whose `collect()` fails or is late is listed in `errors`, and costs only its own series. */
  collect(options?: MetricCollectOptions): Promise<CollectionResult>;
  async collect(options?: MetricCollectOptions, reader?: IMetricReader): Promise<CollectionResult> {
    const { aggregationTemporalitySelector, cardinalityLimit } = this.#options;
    const { temporalityOf, limitOf, isScrape } = reader ? wishesOf(reader) : UNKNOWN_READER;
    const bridge = this.#bridges.get(reader ?? this) ?? new Bridge(this.#registry);
    this.#bridges.set(reader ?? this, bridge);
    const millis = options?.timeoutMillis;
    // Under a limit, our readers hold the process themselves for as long as they mean to.
    const reading = await read(
      this.#registry,
      (millis ?? DEFAULT_DEADLINE_MILLIS) * WAITING_SHARE,
      Boolean(reader && millis),
    );
    const scopeMetrics = bridge.take(reading, {
      temporalityOf: aggregationTemporalitySelector ?? temporalityOf,
      limitOf: cardinalityLimit ? () => cardinalityLimit : limitOf,
      isScrape,
    });
    return { resourceMetrics: { resource: emptyResource(), scopeMetrics }, errors: reading.errors };
  }
}
