// Meters and instruments that pass everything on to others, and offer this SDK's additions whoever those are.
import { createWarner } from '@meterkit/base';
import type * as api from '@opentelemetry/api';
import { createNoopMeter, ValueType } from '@opentelemetry/api';
import type {
  BoundCounter,
  BoundHistogram,
  Counter,
  ExtendedMeter,
  HistogramRecorder,
  HistogramTimer,
  Observable,
  ObservableCallback,
  ObservableOptions,
} from './api.ts';
import { copyAttributes } from './attributes.ts';
import { SdkMeter } from './meter.ts';
import { NoopInstrument, NoopMeter } from './noop.ts';
import { startTimer } from './timer.ts';

const FACTORIES = [
  'createCounter',
  'createUpDownCounter',
  'createGauge',
  'createHistogram',
  'createObservableCounter',
  'createObservableUpDownCounter',
  'createObservableGauge',
] as const;
/** Of meters, of a meter's instruments, and of an instrument's zeros. They are held also where no provider comes. */
export const MAX_HELD = 2000;

type Factory = (typeof FACTORIES)[number];
type Target = Partial<Counter & HistogramRecorder & Observable>;

const warn: (message: string) => void = /* @__PURE__ */ createWarner();

class FollowingInstrument extends NoopInstrument implements HistogramRecorder {
  target: Target | undefined;
  readonly #factory: Factory;
  readonly #name: string;
  readonly #options: api.MetricOptions;
  readonly #callbacks: Set<ObservableCallback>;
  /** The series that were to exist at zero before there was a target. */
  readonly #zeros: api.Attributes[] = [];
  #onMiss: ((name: string) => void) | undefined;

  constructor(factory: Factory, name: string, given: ObservableOptions | undefined, onMiss?: (name: string) => void) {
    super();
    const { callbacks, ...options } = given ?? {};
    this.#factory = factory;
    this.#name = name;
    this.#options = options;
    this.#callbacks = new Set(callbacks);
    this.#onMiss = onMiss;
  }

  follow(meter: api.Meter | undefined): void {
    this.target = meter?.[this.#factory](this.#name, this.#options) as Target | undefined;
    for (const callback of this.#callbacks) this.target?.addCallback?.(callback);
    for (const attributes of this.#zeros.splice(0)) this.zero(attributes);
  }

  override get enabled(): boolean {
    return this.target !== undefined && this.target.enabled !== false;
  }

  override add(value: number, attributes?: api.Attributes, context?: api.Context): void {
    if (this.target) this.target.add?.(value, attributes, context);
    else this.#miss();
  }

  override record(value: number, attributes?: api.Attributes, context?: api.Context): void {
    if (this.target) this.target.record?.(value, attributes, context);
    else this.#miss();
  }

  override bind(attributes?: api.Attributes): BoundCounter & BoundHistogram {
    const copy = copyAttributes(attributes);
    return { ...super.bind(copy), startTimer: () => this.startTimer(copy) };
  }

  startTimer(attributes?: api.Attributes): HistogramTimer {
    const { unit, valueType } = this.#options;
    const record = this.record.bind(this);
    return startTimer({ name: this.#name, unit, isWhole: valueType === ValueType.INT, record, warn }, attributes);
  }

  zero(attributes?: api.Attributes): void {
    if (this.target) this.#ask('zero', attributes);
    else if (this.#zeros.length < MAX_HELD) this.#zeros.push(copyAttributes(attributes));
  }

  override remove(attributes?: api.Attributes): void {
    this.#ask('remove', attributes);
  }

  override addCallback(callback: ObservableCallback): void {
    this.#callbacks.add(callback);
    this.target?.addCallback?.(callback);
  }

  override removeCallback(callback: ObservableCallback): void {
    this.#callbacks.delete(callback);
    this.target?.removeCallback?.(callback);
  }

  #ask(method: 'zero' | 'remove', attributes: api.Attributes | undefined): void {
    if (this.target?.[method]) this.target[method](attributes);
    else if (this.enabled) warn(`${method}() does nothing for "${this.#name}", as its provider is not Meterkit's`);
  }

  #miss(): void {
    this.#onMiss?.(this.#name);
    this.#onMiss = undefined;
  }
}

const targetOf = (observable: api.Observable): api.Observable =>
  ((observable as FollowingInstrument).target as api.Observable | undefined) ?? observable;

export class FollowingMeter extends NoopMeter {
  readonly #instruments: Map<string, FollowingInstrument> = new Map();
  readonly #batches: Map<api.BatchObservableCallback, api.Observable[]> = new Map();
  readonly #find: (provider: api.MeterProvider) => api.Meter;
  #meter: api.Meter | undefined;

  /** `onMiss` hears once of each instrument that is given a value while it follows nothing. */
  constructor(find: (provider: api.MeterProvider) => api.Meter, onMiss?: (name: string) => void) {
    super();
    this.#find = find;
    for (const factory of FACTORIES) {
      this[factory] = (name: string, options?: api.MetricOptions): never => {
        const key = `${factory} ${name} ${options?.unit ?? ''}`;
        return (this.#instruments.get(key) ??
          this.#hold(key, new FollowingInstrument(factory, name, options, onMiss))) as never;
      };
    }
  }

  follow(provider: api.MeterProvider | undefined): void {
    const meter = provider && this.#find(provider);
    this.#meter = meter === createNoopMeter() ? undefined : meter;
    for (const instrument of this.#instruments.values()) instrument.follow(this.#meter);
    for (const [callback, observables] of this.#batches) this.#forward(callback, observables);
  }

  override addBatchObservableCallback(callback: never, given: api.Observable<never>[]): void {
    const observables = [...new Set([...(this.#batches.get(callback) ?? []), ...(given as api.Observable[])])];
    this.#batches.set(callback, observables);
    this.#forward(callback, observables);
  }

  override removeBatchObservableCallback(callback: never): void {
    this.#batches.delete(callback);
  }

  #hold(key: string, instrument: FollowingInstrument): FollowingInstrument {
    instrument.follow(this.#meter);
    if (this.#instruments.size < MAX_HELD) this.#instruments.set(key, instrument);
    return instrument;
  }

  #forward(callback: api.BatchObservableCallback, observables: api.Observable[]): void {
    this.#meter?.addBatchObservableCallback((result, ...rest) => {
      if (this.#batches.get(callback) !== observables) return undefined;
      return callback(
        { observe: (each, value, attributes) => result.observe(targetOf(each), value, attributes) },
        ...rest,
      );
    }, observables.map(targetOf));
  }
}

/**
 * Gives any meter, such as one from `metrics.getMeter`, this SDK's additions. Ours is returned as it is. On another
 * SDK's, `bind` and `startTimer` work through `add` and `record`, while `remove` and `zero` only warn.
 */
export function extendMeter(meter: api.Meter): ExtendedMeter {
  if (typeof meter?.createHistogram !== 'function')
    throw new TypeError("extendMeter takes a meter: metrics.getMeter('name')");
  if (meter instanceof SdkMeter || meter instanceof FollowingMeter) return meter as ExtendedMeter;
  const provider = { getMeter: () => meter };
  const following = new FollowingMeter(provider.getMeter);
  following.follow(provider);
  return following as api.Meter as ExtendedMeter;
}
