import type { InstrumentationScope } from '@opentelemetry/core';
import type { BatchObservableCallback, InstrumentOptions, Meter, ObservableOptions } from './api.ts';
import { describeInstrument, faultInName, type InstrumentDescriptor } from './descriptor.ts';
import type { ExemplarFilter } from './exemplars.ts';
import { SyncInstrument } from './instrument.ts';
import { InstrumentType } from './metric-data.ts';
import { ObservableInstrument, type Registration, registrationsOf } from './observable.ts';
import { ObservedStream } from './observed-stream.ts';
import type { IMetricReader } from './reader.ts';
import { Stream, type StreamSettings } from './stream.ts';
import { type Coders, type Pipeline, StreamSet } from './stream-set.ts';

export interface MeterSettings extends Pipeline {
  readonly readers: IMetricReader[];
  readonly strictNames: boolean;
  readonly exemplarFilter: ExemplarFilter;
}

function isListOf(type: string, list: unknown): boolean {
  return list == null || (Array.isArray(list) && list.every((item) => typeof item === type));
}

const nameOf = (stream: Stream): string => stream.settings.descriptor.name;

/** The instruments and callbacks of one scope. */
export class SdkMeter implements Meter {
  readonly scope: InstrumentationScope;
  /** Hears of each new instrument: its name, and then those of its streams. */
  onInstrument: ((names: string[]) => void) | undefined;
  /** One per reader. Emptied at shutdown. */
  #streamSets: StreamSet[];
  readonly #settings: MeterSettings;
  /** By identity, so that asking for an instrument on every request grows nothing. */
  readonly #instruments = new Map<string, SyncInstrument | ObservableInstrument>();
  readonly #firstSpellings = new Map<string, string>();
  #batches: Registration[] = [];

  constructor(scope: InstrumentationScope, settings: MeterSettings) {
    this.scope = scope;
    this.#settings = settings;
    this.#streamSets = settings.readers.map((reader) => new StreamSet(reader, scope, settings));
  }

  createCounter(name: string, options?: InstrumentOptions): SyncInstrument {
    return this.#sync(InstrumentType.COUNTER, name, options);
  }

  createUpDownCounter(name: string, options?: InstrumentOptions): SyncInstrument {
    return this.#sync(InstrumentType.UP_DOWN_COUNTER, name, options);
  }

  createGauge(name: string, options?: InstrumentOptions): SyncInstrument {
    return this.#sync(InstrumentType.GAUGE, name, options);
  }

  createHistogram(name: string, options?: InstrumentOptions): SyncInstrument {
    return this.#sync(InstrumentType.HISTOGRAM, name, options);
  }

  createObservableCounter(name: string, options?: ObservableOptions): ObservableInstrument {
    return this.#observable(InstrumentType.OBSERVABLE_COUNTER, name, options);
  }

  createObservableUpDownCounter(name: string, options?: ObservableOptions): ObservableInstrument {
    return this.#observable(InstrumentType.OBSERVABLE_UP_DOWN_COUNTER, name, options);
  }

  createObservableGauge(name: string, options?: ObservableOptions): ObservableInstrument {
    return this.#observable(InstrumentType.OBSERVABLE_GAUGE, name, options);
  }

  addBatchObservableCallback(callback: BatchObservableCallback, observables: unknown[]): void {
    const instruments = new Set(observables.filter((each) => each instanceof ObservableInstrument));
    if (instruments.size === 0) this.#settings.health.warn('a batch callback was added for no observable of this SDK');
    this.removeBatchObservableCallback(callback, observables);
    this.#batches.push({ callback, instruments });
  }

  removeBatchObservableCallback(callback: BatchObservableCallback, observables: unknown[]): void {
    const given = new Set(observables.filter((each) => each instanceof ObservableInstrument));
    this.#batches = this.#batches.filter(
      (batch) =>
        batch.callback !== callback ||
        batch.instruments.size !== given.size ||
        [...given].some((instrument) => !batch.instruments.has(instrument)),
    );
  }

  streamsOf(reader: IMetricReader): Iterable<Stream> {
    return this.#streamSets.find((set) => set.reader === reader)?.streams.values() ?? [];
  }

  /** Every callback, single or batch. */
  registrations(): Registration[] {
    const observables = [...this.#instruments.values()].filter((each) => each instanceof ObservableInstrument);
    return [...observables.flatMap(registrationsOf), ...this.#batches];
  }

  /** Turns every instrument, present and future, into a no-op and lets their series go. */
  close(): void {
    this.#streamSets = [];
    for (const instrument of this.#instruments.values()) instrument.close();
  }

  /** Turns the instruments of one name into no-ops, and drops what they hold. */
  withdraw(name: string): void {
    for (const instrument of this.#instruments.values()) {
      if (instrument.descriptor.name !== name) continue;
      for (const set of this.#streamSets) set.drop(instrument.streams);
      instrument.close();
    }
  }

  #sync(type: InstrumentType, name: string, options: InstrumentOptions | undefined): SyncInstrument {
    const { health, exemplarFilter } = this.#settings;
    return this.#register(type, name, options, (descriptor) => {
      return new SyncInstrument(descriptor, this.#streamsFor(descriptor, Stream), health, exemplarFilter);
    });
  }

  #observable(type: InstrumentType, name: string, options: ObservableOptions | undefined): ObservableInstrument {
    const instrument = this.#register(
      type,
      name,
      options,
      (descriptor) => new ObservableInstrument(descriptor, this.#streamsFor(descriptor, ObservedStream)),
    );
    for (const callback of options?.callbacks ?? []) instrument.addCallback(callback);
    return instrument;
  }

  /** Those that share a coder come side by side, so that a measurement is identified once for all of them. */
  #streamsFor<S extends Stream>(descriptor: InstrumentDescriptor, Kind: new (settings: StreamSettings) => S): S[] {
    const coders: Coders = new Map();
    const streams = this.#streamSets.flatMap((set) => set.resolve(descriptor, Kind, coders));
    const order = streams.map(({ table }) => table.coder);
    return streams.sort((a, b) => order.indexOf(a.table.coder) - order.indexOf(b.table.coder));
  }

  #register<I extends SyncInstrument | ObservableInstrument>(
    type: InstrumentType,
    name: string,
    options: InstrumentOptions | undefined,
    create: (descriptor: InstrumentDescriptor) => I,
  ): I {
    const descriptor = describeInstrument(type, this.#checkName(String(name)), options);
    const { explicitBucketBoundaries, attributes } = descriptor.advice;
    if (!isListOf('number', explicitBucketBoundaries) || !isListOf('string', attributes)) {
      this.#settings.health.warn(
        `the advice for "${name}" is ignored: boundaries must be numbers, and attributes keys`,
      );
      descriptor.advice = {};
    }
    const identity = JSON.stringify([
      type,
      descriptor.name,
      descriptor.unit,
      descriptor.valueType,
      descriptor.description,
    ]);
    const known = this.#instruments.get(identity);
    if (known && JSON.stringify(known.descriptor.advice) !== JSON.stringify(descriptor.advice)) {
      this.#settings.health.warn(`"${descriptor.name}" was made again with other advice; the first is used`);
    }
    const instrument = known ?? create(descriptor);
    this.#instruments.set(identity, instrument);
    if (!known) this.onInstrument?.([descriptor.name, ...instrument.streams.map(nameOf)]);
    return instrument as I;
  }

  /** Validates `name`, and returns it in the letter case in which this meter first saw it. */
  #checkName(name: string): string {
    const { health, strictNames } = this.#settings;
    const fault = faultInName(name);
    if (fault) {
      const message = `invalid instrument name ${JSON.stringify(name)}: ${fault}`;
      if (strictNames) throw new Error(message);
      health.warn(message);
    }
    const first = this.#firstSpellings.get(name.toLowerCase()) ?? name;
    this.#firstSpellings.set(name.toLowerCase(), first);
    if (first !== name) health.warn(`"${name}" differs from "${first}" only in letter case; both record as "${first}"`);
    return first;
  }
}
