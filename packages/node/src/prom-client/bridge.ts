import { PROM_CLIENT_SCOPE } from '@meterkit/exporters/prometheus';
import {
  AggregationTemporality,
  DEFAULT_CARDINALITY_LIMIT,
  type IMetricReader,
  nowAfter,
  type ScopeMetrics,
} from '@meterkit/sdk';
import type { Attributes, HrTime } from '@opentelemetry/api';
import { millisToHrTime } from '@opentelemetry/core';
import { Family, type Round, type Wishes } from './family.ts';
import { containerOf, readLive } from './live-rows.ts';
import { asText } from './naming.ts';
import { defaultLabelsOf, type PromClientRegistry } from './registry.ts';
import type { Reading, Watch } from './watch.ts';

const SCOPE = { name: PROM_CLIENT_SCOPE, version: '' };

/** By registry: its default labels, as one object for as long as they stay the same. */
const knownDefaults: WeakMap<PromClientRegistry, Attributes> = new WeakMap();

function defaultsOf(registry: PromClientRegistry): Attributes {
  const defaults = asText(defaultLabelsOf(registry));
  if (JSON.stringify(defaults) !== JSON.stringify(knownDefaults.get(registry))) knownDefaults.set(registry, defaults);
  return knownDefaults.get(registry) as Attributes;
}

export function wishesOf(reader: IMetricReader): Wishes {
  return {
    temporalityOf: (type) => reader.selectAggregationTemporality(type),
    limitOf: (type) => reader.selectCardinalityLimit?.(type) ?? DEFAULT_CARDINALITY_LIMIT,
    isScrape: 'getMetricsRequestHandler' in reader || 'needsAll' in reader,
  };
}

/** What one reader has had of one registry. */
export class Bridge {
  readonly #registry: PromClientRegistry;
  /** Weak, and so kept for a metric that leaves the registry and returns. */
  readonly #families: WeakMap<Watch, Family> = new WeakMap();
  #registered: Iterable<Watch> = [];
  /** A registry does not say when it began to count, but that was not before the process did. */
  #time: HrTime = millisToHrTime(Math.min(performance.timeOrigin, Date.now() - 1));

  constructor(registry: PromClientRegistry) {
    this.#registry = registry;
  }

  hasCollected(watch: Watch): boolean {
    return this.#families.get(watch)?.wasCollected === true;
  }

  /** The points of a reading. Its deltas are then nowhere else. */
  take({ metrics }: Pick<Reading, 'metrics'>, wishes: Wishes): ScopeMetrics[] {
    const round: Round = {
      ...wishes,
      time: nowAfter(this.#time),
      defaults: defaultsOf(this.#registry),
      isOpenMetrics: /openmetrics/.test(this.#registry.contentType ?? ''),
    };
    const lastDeltas = [...this.#registered]
      .filter((watch) => !metrics.has(watch) && !watch.call && containerOf(watch.metric))
      .flatMap((watch) => {
        watch.latest = readLive(watch.metric);
        return this.#familyOf(watch).collect(watch.latest, watch.isCopy, round);
      })
      .filter(({ aggregationTemporality }) => aggregationTemporality === AggregationTemporality.DELTA);
    const current = [...metrics].flatMap(([watch, isRead]) => {
      const family = this.#familyOf(watch);
      return isRead && watch.latest ? family.collect(watch.latest, watch.isCopy, round) : [];
    });
    this.#registered = [...metrics.keys()];
    this.#time = round.time;
    const all = [...lastDeltas, ...current];
    return all.length > 0 ? [{ scope: SCOPE, metrics: all }] : [];
  }

  #familyOf(watch: Watch): Family {
    if (!this.#families.has(watch)) this.#families.set(watch, new Family(this.#time));
    return this.#families.get(watch) as Family;
  }
}
