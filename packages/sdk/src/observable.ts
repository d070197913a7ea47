import { type Attributes, ValueType } from '@opentelemetry/api';
import type { BatchObservableCallback, Observable, ObservableCallback } from './api.ts';
import { copyAttributes } from './attributes.ts';
import { type InstrumentDescriptor, isMonotonic } from './descriptor.ts';
import type { ObservedStream } from './observed-stream.ts';
import type { IMetricReader } from './reader.ts';
import { READER } from './sink.ts';

/** An observable counter, up-down counter or gauge. */
export class ObservableInstrument implements Observable {
  /** Emptied at shutdown. */
  streams: ObservedStream[];
  readonly descriptor: InstrumentDescriptor;
  readonly callbacks = new Set<ObservableCallback>();

  constructor(descriptor: InstrumentDescriptor, streams: ObservedStream[]) {
    this.descriptor = descriptor;
    this.streams = streams;
  }

  get enabled(): boolean {
    return this.streams.length > 0;
  }

  addCallback(callback: ObservableCallback): void {
    this.callbacks.add(callback);
  }

  removeCallback(callback: ObservableCallback): void {
    this.callbacks.delete(callback);
  }

  close(): void {
    this.streams = [];
  }
}

/** A callback with the instruments that it may observe. */
export interface Registration {
  readonly callback: BatchObservableCallback;
  readonly instruments: Set<ObservableInstrument>;
}

/** The callbacks of one instrument, in the form of batch callbacks. */
export function registrationsOf(instrument: ObservableInstrument): Registration[] {
  return [...instrument.callbacks].map((callback) => ({
    instruments: new Set([instrument]),
    callback: (batch, signal) =>
      callback({ observe: (value, attributes) => batch.observe(instrument, value, attributes) }, signal),
  }));
}

/** A callback that has been called, and may still be running. */
export interface Call {
  readonly outcome: void | Promise<void>;
  /** Stops taking observations, and hands those so far to the streams if `isKept`. */
  end(isKept: boolean): void;
}

/** Calls a callback for one reader, unless that reader drops all of its instruments. Throws what it throws. */
export function startCall(
  { callback, instruments }: Registration,
  reader: IMetricReader,
  signal: AbortSignal,
): Call | undefined {
  const isOurs = (stream: ObservedStream): boolean => stream.settings.reader === reader;
  const health = [...instruments].flatMap((instrument) => instrument.streams).find(isOurs)?.settings.health;
  if (!health) return undefined;

  let observations: [ObservableInstrument, number, Attributes][] | undefined = [];
  const observe = (observable: unknown, value: number, attributes?: Attributes): void => {
    const instrument = observable as ObservableInstrument;
    if (!observations) {
      health.warn('an observation came after its callback had ended; it is dropped');
    } else if (!instruments.has(instrument)) {
      health.warn('a batch callback observed an instrument that it was not added for');
    } else if (!Number.isFinite(value) || (value < 0 && isMonotonic(instrument.descriptor.type))) {
      health.drop(instrument.descriptor.name, value);
    } else {
      const isCut = instrument.descriptor.valueType === ValueType.INT && !Number.isInteger(value);
      if (isCut) health.truncate(instrument.descriptor.name);
      observations.push([instrument, isCut ? Math.trunc(value) : value, copyAttributes(attributes)]);
    }
  };
  const result = { observe, [READER]: reader };
  return {
    outcome: callback(result, signal),
    end(isKept) {
      for (const [instrument, value, attributes] of (isKept && observations) || []) {
        for (const stream of instrument.streams) if (isOurs(stream)) stream.observations.push([value, attributes]);
      }
      observations = undefined;
    },
  };
}
