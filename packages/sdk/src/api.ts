// The API's metric interfaces, with what this SDK adds to them.
import type { Usable } from '@meterkit/base';
import type * as api from '@opentelemetry/api';

/** The options of every instrument. */
export interface InstrumentOptions extends api.MetricOptions {
  advice?: api.MetricAdvice & {
    /** The attribute keys to keep, unless a view chooses. */
    attributes?: string[];
  };
}

/** The options of an observable instrument. */
export interface ObservableOptions<A extends api.Attributes = api.Attributes> extends InstrumentOptions {
  /** Added as by `addCallback`. */
  callbacks?: ObservableCallback<A>[];
}

/** The options of `getMeter`. */
export interface MeterOptions extends api.MeterOptions {
  /** Attributes of the meter's scope. Meters that differ in them are distinct. */
  attributes?: api.Attributes;
}

/** What every synchronous instrument offers beyond the API. */
interface SyncInstrument<A extends api.Attributes, Bound> {
  /** False when nothing would keep a measurement, so that costly ones can be skipped. */
  readonly enabled: boolean;
  /** A handle that records to the series of `attributes` with no look-up. It survives collections and `remove`. */
  bind(attributes?: A): Bound;
  /** Ends the series that `attributes` records to. An unsent delta is still sent; the next write starts afresh. */
  remove(attributes?: A): void;
}

/** A counter or up-down counter, bound to one attribute set. */
export interface BoundCounter {
  add(value: number, context?: api.Context): void;
}

/** A gauge or histogram, bound to one attribute set. */
export interface BoundRecorder {
  record(value: number, context?: api.Context): void;
}

/** A counter or an up-down counter. */
export interface Counter<A extends api.Attributes = api.Attributes>
  extends api.Counter<A>,
    SyncInstrument<A, BoundCounter> {}

/** A gauge or a histogram. */
export interface Recorder<A extends api.Attributes = api.Attributes>
  extends api.Histogram<A>,
    SyncInstrument<A, BoundRecorder> {}

/** Times until it is stopped, which `using` does at the end of the block. Only the first stop counts. */
export type HistogramTimer<A extends object = api.Attributes> = Usable & {
  /** Records the time, with `attributes` added to those of the start. Returns it, in the instrument's unit. */
  stop(attributes?: Partial<A>): number;
};

/** A histogram, bound to one attribute set. */
export interface BoundHistogram<A extends api.Attributes = api.Attributes> extends BoundRecorder {
  startTimer(): HistogramTimer<A>;
}

/** A histogram. */
export interface HistogramRecorder<A extends api.Attributes = api.Attributes> extends Recorder<A> {
  bind(attributes?: A): BoundHistogram<A>;
  /** Starts to time, in the histogram's unit: from `ns` to `d`, and milliseconds if it has none. */
  startTimer(attributes?: Partial<A>): HistogramTimer<A>;
  /** Makes the series of `attributes` exist, with a count of 0. One that exists keeps its values. */
  zero(attributes?: A): void;
}

/** Observes one instrument. `signal` aborts at the collection's deadline; later observations are ignored. */
export type ObservableCallback<A extends api.Attributes = api.Attributes> = (
  result: api.ObservableResult<A>,
  signal: AbortSignal,
) => void | Promise<void>;

/** Observes several instruments. `signal` aborts at the collection's deadline; later observations are ignored. */
export type BatchObservableCallback<A extends api.Attributes = api.Attributes> = (
  result: api.BatchObservableResult<A>,
  signal: AbortSignal,
) => void | Promise<void>;

/** An observable counter, up-down counter or gauge. */
export interface Observable<A extends api.Attributes = api.Attributes> {
  /** False when nothing would keep an observation; its callbacks are then not called. */
  readonly enabled: boolean;
  addCallback(callback: ObservableCallback<A>): void;
  removeCallback(callback: ObservableCallback<A>): void;
}

type CreateCounter = <A extends api.Attributes = api.Attributes>(
  name: string,
  options?: InstrumentOptions,
) => Counter<A>;
type CreateRecorder = <A extends api.Attributes = api.Attributes>(
  name: string,
  options?: InstrumentOptions,
) => Recorder<A>;
type CreateObservable = <A extends api.Attributes = api.Attributes>(
  name: string,
  options?: ObservableOptions<A>,
) => Observable<A>;
type ChangeBatchCallback = <A extends api.Attributes = api.Attributes>(
  callback: BatchObservableCallback<A>,
  observables: api.Observable<A>[],
) => void;

/** Makes instruments. It is an API `Meter` whose instruments offer more. */
export interface Meter {
  createCounter: CreateCounter;
  createUpDownCounter: CreateCounter;
  createGauge: CreateRecorder;
  createHistogram: CreateRecorder;
  createObservableCounter: CreateObservable;
  createObservableUpDownCounter: CreateObservable;
  createObservableGauge: CreateObservable;
  addBatchObservableCallback: ChangeBatchCallback;
  removeBatchObservableCallback: ChangeBatchCallback;
}

/** A meter of this SDK. `Meter` is what is left for others to implement, and so gains nothing. */
export interface ExtendedMeter extends Meter {
  createHistogram: <A extends api.Attributes = api.Attributes>(
    name: string,
    options?: InstrumentOptions,
  ) => HistogramRecorder<A>;
}
