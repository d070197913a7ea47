import { messageOf, STAND_IN } from '@meterkit/base';
import type { MetricKind } from '@meterkit/model';
import { EXCEPT_SINK } from '@meterkit/sdk';
import type { MetricStore } from '@meterkit/stores';
import { markSampled } from '@meterkit/stores';
import {
  type Attributes,
  type Counter,
  createNoopMeter,
  type Histogram,
  type Meter,
  type MeterProvider,
  type MetricOptions,
} from '@opentelemetry/api';
import { warn } from './report.ts';

const FACTORIES = {
  counter: 'createCounter',
  upDownCounter: 'createUpDownCounter',
  gauge: 'createGauge',
  histogram: 'createHistogram',
} as const;

type Instrument = (Counter | Histogram) & {
  /** Our SDK's: a twin that leaves out the readers which write to `store`, if any is known to. */
  [EXCEPT_SINK]?(store: MetricStore): Instrument | undefined;
};

/** Whether something names a kind of synchronous instrument. */
export function isKind(kind: unknown): kind is MetricKind {
  return typeof kind === 'string' && Object.hasOwn(FACTORIES, kind);
}

/** A provider's meter, unless it is the API's stand-in for no provider. */
function realMeter(provider: MeterProvider, name: string): Meter | undefined {
  const meter = STAND_IN in provider ? undefined : provider.getMeter(name);
  return meter === createNoopMeter() ? undefined : meter;
}

/** Makes a function that says whether a provider measures for the meter `name`. It asks each provider once. */
export function createMeterCheck(name: string): (provider: MeterProvider) => boolean {
  let last: MeterProvider | undefined;
  let isReal = false;
  return (provider) => {
    if (provider !== last) isReal = realMeter(provider, name) !== undefined;
    last = provider;
    return isReal;
  };
}

/** An instrument that follows whichever provider it is given, and makes a value count once in a store. */
export class InstrumentLink {
  private provider: MeterProvider | undefined = undefined;
  private plain: Instrument | undefined = undefined;
  private byStore: WeakMap<MetricStore, Instrument> | undefined = undefined;
  // The last store and its instrument, so that the usual call compares two references and looks nothing up.
  private store: MetricStore | undefined = undefined;
  private current: Instrument | undefined = undefined;
  private readonly adds: boolean;

  constructor(
    private readonly meter: string,
    private readonly name: string,
    private readonly kind: MetricKind,
    private readonly options: MetricOptions,
  ) {
    this.adds = kind === 'counter' || kind === 'upDownCounter';
  }

  /** Records for every reader but those that write to `store`, which gets the value by another way. */
  write(provider: MeterProvider, store: MetricStore | undefined, value: number, attributes?: Attributes): void {
    try {
      if (provider !== this.provider || store !== this.store) this.resolve(provider, store);
      if (this.adds) (this.current as Counter | undefined)?.add(value, attributes);
      else (this.current as Histogram | undefined)?.record(value, attributes);
    } catch (error) {
      warn(this.name, `the instrument ${this.name} cannot record: ${messageOf(error)}`);
    }
  }

  private resolve(provider: MeterProvider, store: MetricStore | undefined): void {
    this.store = store;
    if (provider !== this.provider) {
      // Cleared first, so that a provider which refuses the instrument is asked only once.
      this.provider = provider;
      this.plain = this.current = this.byStore = undefined;
      this.plain = realMeter(provider, this.meter)?.[FACTORIES[this.kind]](this.name, this.options);
    }
    this.current = this.plain && store ? this.leavingOut(store, this.plain) : this.plain;
  }

  private leavingOut(store: MetricStore, plain: Instrument): Instrument {
    this.byStore ??= new WeakMap();
    const known = this.byStore.get(store);
    if (known) return known;
    const twin = plain[EXCEPT_SINK]?.(store);
    // With no twin, the store's exporter has to skip the instrument as a whole.
    markSampled(store, this.meter, this.name, twin === undefined);
    this.byStore.set(store, twin ?? plain);
    return twin ?? plain;
  }
}
