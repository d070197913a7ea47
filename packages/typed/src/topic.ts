import { disposeKey, type Usable } from '@meterkit/base';
import { type StoredAttributes, toStoredAttributes } from '@meterkit/model';
import { copyAttributes } from '@meterkit/sdk';
import { type Attributes, type MeterProvider, metrics, ValueType } from '@opentelemetry/api';
import { CAPTURES, ERROR_TYPE, EVENT, type EventMetric, OTHER_ERROR, TIMINGS } from './event-metrics.ts';
import { tallyOf } from './event-tally.ts';
import { createMeterCheck, InstrumentLink } from './instrument-link.ts';
import { describe } from './json.ts';
import { type Installation, installation } from './manager.ts';
import { reportLoss } from './report.ts';

/** One event, or several that happen together. A name is any text. */
export type EventNames = string | readonly string[];

/** Times an event until it is stopped, which `using` does at the end of the block. Only the first stop counts. */
export type EventTimer = Usable & {
  /** Records the event, and returns its milliseconds. */
  stop(): number;
  /** Records the event as a failure, and returns its milliseconds. */
  fail(error?: unknown): number;
};

function errorTypeOf(error: unknown): string {
  try {
    // A subclass of Error seldom sets its own name.
    const { name, constructor: type } = error as Error;
    const text = name === 'Error' ? type.name : name;
    return typeof text === 'string' && text !== '' ? text.slice(0, 100) : OTHER_ERROR;
  } catch {
    return OTHER_ERROR;
  }
}

/** A copy in the stored form, or nothing if there are none. Never throws. */
export function takeAttributes(given: Attributes | undefined): StoredAttributes | undefined {
  const copy = given && toStoredAttributes(copyAttributes(given));
  return copy && Object.keys(copy).length > 0 ? copy : undefined;
}

function linkOf(topic: string, { name, kind, unit, description, type }: EventMetric): InstrumentLink {
  const valueType = type === 'int' ? ValueType.INT : ValueType.DOUBLE;
  return new InstrumentLink(topic, `${topic}.${name}`, kind, { unit, description, valueType });
}

/** Sends a bucket's events to the installed store and to instruments. Only the user's own work ever throws. */
export class Topic {
  private readonly installed: Installation = installation();
  private readonly captures: InstrumentLink;
  private readonly timings: InstrumentLink;
  private readonly measures: (provider: MeterProvider) => boolean;

  constructor(private readonly name: string) {
    this.measures = createMeterCheck(name);
    this.captures = linkOf(name, CAPTURES);
    this.timings = linkOf(name, TIMINGS);
  }

  measure(events: EventNames, work: () => unknown, given?: StoredAttributes): unknown {
    const start = performance.now();
    let result: unknown;
    try {
      result = work();
      if (typeof (result as PromiseLike<unknown> | undefined)?.then === 'function') {
        // The caller gets the derived promise, so a rejection that nobody handles is still reported as such.
        return Promise.resolve(result).then(
          (value) => {
            this.record(events, given, performance.now() - start);
            return value;
          },
          (error: unknown) => {
            this.record(events, given, performance.now() - start, errorTypeOf(error));
            throw error;
          },
        );
      }
    } catch (error) {
      this.record(events, given, performance.now() - start, errorTypeOf(error));
      throw error;
    }
    this.record(events, given, performance.now() - start);
    return result;
  }

  timer(events: EventNames, given?: StoredAttributes): EventTimer {
    const start = performance.now();
    let millis: number | undefined;
    const end = (errorType?: string): number => {
      if (millis !== undefined) return millis;
      millis = performance.now() - start;
      this.record(events, given, millis, errorType);
      return millis;
    };
    const stop = (): number => end();
    return { stop, fail: (error?: unknown) => end(errorTypeOf(error)), [disposeKey()]: stop } as unknown as EventTimer;
  }

  /** Records timings, or captures when there are no `millis`. */
  record(events: EventNames, given?: StoredAttributes, millis?: number, errorType?: string): void {
    try {
      if (Array.isArray(events)) for (const event of events) this.recordOne(event, given, millis, errorType);
      else this.recordOne(events, given, millis, errorType);
    } catch (error) {
      this.lose(error);
    }
  }

  private recordOne(event: unknown, given?: StoredAttributes, millis?: number, errorType?: string): void {
    const { store, early } = this.installed;
    if (typeof event !== 'string') {
      this.lose(`its name must be a string, not ${describe(event)}`);
    } else if (!store && !this.measures(metrics.getMeterProvider())) {
      if (early.admits()) early.hold([event, given], () => this.recordOne(event, given, millis, errorType));
    } else {
      const own = given && { ...given, [EVENT]: event };
      const attributes = (own ?? { [EVENT]: event }) as Attributes;
      if (millis === undefined) {
        if (store) tallyOf(store).capture(this.name, event, own);
        this.captures.write(metrics.getMeterProvider(), store, 1, attributes);
      } else {
        if (store) tallyOf(store).time(this.name, event, millis, errorType, own);
        const all = errorType ? { ...attributes, [ERROR_TYPE]: errorType } : attributes;
        this.timings.write(metrics.getMeterProvider(), store, millis, all);
      }
    }
  }

  private lose(reason: unknown): void {
    reportLoss(this.installed.store, `an event of ${this.name}`, reason);
  }
}
