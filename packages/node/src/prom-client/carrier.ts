// `start({ promClient })`. It does not list a producer with each reader, as a reader runs those beside its own
// collection: whichever ended first would hold deltas that an exit could no longer reach.
import { messageOf } from '@meterkit/base';
import { entryOf } from '@meterkit/model';
import {
  type CollectLimit,
  DEFAULT_DEADLINE_MILLIS,
  type IMetricReader,
  InstrumentType,
  type ScopeMetrics,
  SINK,
} from '@meterkit/sdk';
import type { Notices } from '../notices.ts';
import { Bridge, wishesOf } from './bridge.ts';
import { isTotal, type PromClientRegistry } from './registry.ts';
import { read, readNow, type Watch } from './watch.ts';

/** Of a collection's time limit. The SDK's callbacks get what is left. */
const WAITING_SHARE = 0.5;

/** Exporting itself moves the client's default metrics, so after a last export they are no reason for another. */
const DEFAULT_METRIC = /(^|_)(nodejs_|process_cpu_(user_|system_)?seconds)/;

/** They outlive a kit, so that one that is started after a shutdown does not count the registry's past again. */
const bridges: WeakMap<PromClientRegistry, Map<string, Bridge>> = new WeakMap();

function roleOf(reader: IMetricReader): string {
  return Reflect.get(reader, SINK) ? 'store' : `${reader.selectAggregationTemporality(InstrumentType.HISTOGRAM)}`;
}

/** Carries registries to the readers of one kit. */
export class Carrier {
  readonly #registries: Set<PromClientRegistry> = new Set();
  readonly #readers: readonly IMetricReader[];
  readonly #notices: Notices;
  readonly #onName: (name: string) => void;

  /** Adds to each collection of `readers` from now on. `onName` hears of each metric before it is collected. */
  constructor(readers: readonly IMetricReader[], notices: Notices, onName: (name: string) => void) {
    this.#onName = onName;
    this.#readers = readers;
    this.#notices = notices;
    for (const reader of readers) {
      const collect = reader.collect.bind(reader);
      reader.collect = (options) =>
        this.#registries.size > 0 ? this.#collect(reader, collect, options) : collect(options);
    }
  }

  add(registry: PromClientRegistry | undefined): void {
    if (registry) this.#registries.add(registry);
  }

  /** As `collectNow`: with `all`, the metrics' `collect()` functions run, and those that cannot finish are told. */
  collectNow(reader: IMetricReader, extent: 'recorded' | 'all'): ScopeMetrics[] {
    const wishes = wishesOf(reader);
    return [...this.#registries].flatMap((registry) => {
      try {
        const bridge = this.#bridgeOf(registry, reader);
        const reading = readNow(registry, extent === 'all');
        for (const { metric } of reading.metrics.keys()) this.#onName(metric.name);
        const lost = reading.unfinished.filter((watch) => isTotal(watch.metric) || !bridge.hasCollected(watch));
        // Nobody scrapes a process that has ended.
        if (lost.length > 0 && extent === 'all' && !wishes.isScrape) {
          const names = lost.map(({ metric }) => metric.name).join(', ');
          this.#notices.warn(`the process ended before the collect() of ${names} did: await shutdown() before that`);
        }
        const isNews = ({ metric }: Watch): boolean => extent === 'all' || !DEFAULT_METRIC.test(metric.name);
        const metrics = new Map([...reading.metrics].map(([watch, holds]) => [watch, holds && isNews(watch)]));
        return bridge.take({ metrics }, wishes);
      } catch (error) {
        this.#notices.warn(`the last metrics of promClient are lost: ${messageOf(error)}`);
        return [];
      }
    });
  }

  async #collect(
    reader: IMetricReader,
    collect: IMetricReader['collect'],
    options: CollectLimit = {},
  ): ReturnType<IMetricReader['collect']> {
    const { timeoutMillis: limit = DEFAULT_DEADLINE_MILLIS, isBackground = false } = options;
    const began = performance.now();
    const registries = [...this.#registries];
    const readings = await Promise.allSettled(
      registries.map((each) => read(each, limit * WAITING_SHARE, isBackground)),
    );
    for (const reading of readings) {
      if (reading.status === 'fulfilled')
        for (const { metric } of reading.value.metrics.keys()) this.#onName(metric.name);
    }
    const left = Math.round(Math.max(limit - (performance.now() - began), limit * (1 - WAITING_SHARE)));
    const { resourceMetrics, errors } = await collect({ ...options, timeoutMillis: left });
    const failures: unknown[] = [];
    const carried = registries.flatMap((registry, i) => {
      const reading = readings[i] as (typeof readings)[number];
      try {
        if (reading.status === 'rejected') throw reading.reason;
        failures.push(...reading.value.errors);
        return this.#bridgeOf(registry, reader).take(reading.value, wishesOf(reader));
      } catch (error) {
        failures.push(error);
        return [];
      }
    });
    const scopeMetrics = [...resourceMetrics.scopeMetrics, ...carried];
    return { resourceMetrics: { resource: resourceMetrics.resource, scopeMetrics }, errors: [...errors, ...failures] };
  }

  /** A reader takes over from the one that had its role, and its place among those, in the kit before. */
  #bridgeOf(registry: PromClientRegistry, reader: IMetricReader): Bridge {
    const role = roleOf(reader);
    const place = this.#readers.filter((each) => roleOf(each) === role).indexOf(reader);
    const byRole = bridges.get(registry) ?? new Map<string, Bridge>();
    bridges.set(registry, byRole);
    return entryOf(byRole, `${role} ${place}`, () => new Bridge(registry));
  }
}
