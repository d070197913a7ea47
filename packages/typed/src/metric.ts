import { messageOf } from '@meterkit/base';
import type { JsonValue, MetricEntry, MetricInfo, StoredAttributes } from '@meterkit/model';
import { fullName } from '@meterkit/model';
import { type HistogramTimer, startTimer } from '@meterkit/sdk';
import type { MetricStore, Recordable } from '@meterkit/stores';
import { enqueue, isStore } from '@meterkit/stores';
import { type Attributes, type MeterProvider, metrics } from '@opentelemetry/api';
import type { Bucket } from './bucket.ts';
import { checkOptions, infoOf, type MetricDefinition } from './definition.ts';
import { createMeterCheck } from './instrument-link.ts';
import { type Installation, installation } from './manager.ts';
import { DEFAULT_METER, Mapping } from './mapping.ts';
import { reportLoss, warn } from './report.ts';
import { type MetricSample, type RetrieveOptions, retrieveSamples } from './retrieval.ts';
import { copyAttributes } from './sample-attributes.ts';
import { readCheck, type ValueCheck, writeCheck } from './value-check.ts';

/** A value, then its attributes, which may be left out unless one of them is required. */
type RecordArguments<T, A> = Record<never, never> extends A ? [value: T, attributes?: A] : [value: T, attributes: A];

/**
 * A metric whose values are of type `T`, any JSON value, and whose attributes are of type `A`. It is identified by
 * name, bucket and type, and holds no data: define it anywhere, at any time, and as often as you like.
 */
export class Metric<T, A extends object = Attributes> implements Recordable<RecordArguments<T, A>> {
  /** Without the bucket. */
  readonly name: string;
  readonly bucket: string | undefined;
  /** `double`, `int`, `bool`, `string`, or the name of another type. */
  readonly type: string;
  private readonly info: MetricInfo;
  private readonly installed: Installation = installation();
  private readonly check: ValueCheck;
  private readonly checkStored: ValueCheck;
  private readonly mapping: Mapping | undefined;
  private readonly measures: (provider: MeterProvider) => boolean;

  constructor(name: string, options: MetricDefinition<T> & { readonly bucket?: string | Bucket }) {
    const { schema, instrument, boundaries } = checkOptions(name, options) ?? {};
    this.info = infoOf(name, options ?? {});
    this.name = name;
    this.bucket = this.info.bucket;
    this.type = this.info.type;
    this.measures = createMeterCheck(this.bucket ?? DEFAULT_METER);
    this.check = writeCheck(this.type, schema);
    this.checkStored = readCheck(this.type, schema);
    this.mapping = instrument === 'none' ? undefined : new Mapping(this.info, boundaries);
  }

  /**
   * Records in the installed store and through the global provider, whichever exist. It returns at once and never
   * throws: a value that cannot be stored is reported and dropped.
   */
  record(...args: RecordArguments<T, A>): void;
  record(value: T, attributes?: A): void {
    this.deliver(this.installed.store, value, attributes as Attributes | undefined);
  }

  /** As `record`, with `store` in the place of the installed one. */
  recordIn(store: MetricStore, ...args: RecordArguments<T, A>): void;
  recordIn(store: MetricStore, value: T, attributes?: A): void {
    if (isStore(store)) this.deliver(store, value, attributes as Attributes | undefined);
    else reportLoss(undefined, `a value of ${fullName(this.info)}`, 'recordIn takes a store, then the value');
  }

  /** Starts to time, in the metric's unit: from `ns` to `d`, and milliseconds if it has none. It ends in a `record`. */
  startTimer(this: Metric<number, A>, attributes?: Partial<A>): HistogramTimer<A> {
    const { info } = this;
    const record = this.record.bind(this) as (value: number, attributes: Attributes) => void;
    const timed = { name: fullName(info), unit: info.unit, isWhole: info.type === 'int', record, warn };
    return startTimer(timed, attributes) as HistogramTimer<A>;
  }

  /** The samples, oldest first. One that does not fit the type or schema is skipped and reported. */
  retrieveAll(options?: RetrieveOptions): Promise<MetricSample<T, A>[]> {
    return retrieveSamples(this.info, this.checkStored, options) as Promise<unknown> as Promise<MetricSample<T, A>[]>;
  }

  /** For `store.record`. */
  '~entry'(store: MetricStore, ...args: RecordArguments<T, A>): MetricEntry;
  '~entry'(store: MetricStore, value: T, attributes?: A): MetricEntry {
    try {
      return this.sample(store, value, attributes as Attributes | undefined);
    } catch (cause) {
      throw new TypeError(`a value of ${fullName(this.info)} cannot be stored: ${messageOf(cause)}`, { cause });
    }
  }

  private deliver(store: MetricStore | undefined, value: T, attributes: Attributes | undefined): void {
    try {
      if (store) enqueue(store, this.sample(store, value, attributes));
      else {
        const provider = metrics.getMeterProvider();
        if (this.measures(provider)) this.mapping?.write(provider, undefined, this.accept(value), attributes);
        else if (this.installed.early.admits()) this.hold(value, attributes);
      }
    } catch (error) {
      reportLoss(store, `a value of ${fullName(this.info)}`, error);
    }
  }

  /** A value that is wrong is reported only if it comes to be wanted. */
  private hold(value: T, attributes: Attributes | undefined): void {
    const { early } = this.installed;
    try {
      const entry = this.sample(undefined, value, attributes);
      early.hold([entry.value, entry.attributes], (store) => {
        this.mapping?.write(
          metrics.getMeterProvider(),
          store,
          entry.value as JsonValue,
          entry.attributes as Attributes,
        );
        if (store) enqueue(store, entry);
      });
    } catch (error) {
      early.hold(null, (store) => reportLoss(store, `a value of ${fullName(this.info)}`, error));
    }
  }

  private accept(value: T): JsonValue {
    const json = this.check(value);
    if (this.info.kind === 'counter' && typeof json === 'number' && json < 0) {
      throw new RangeError(`a counter cannot fall, so it cannot take ${json}`);
    }
    return json;
  }

  /** Makes the entry for `store`, and gives the value to the instruments of everyone else. */
  private sample(store: MetricStore | undefined, value: T, attributes: Attributes | undefined): MetricEntry {
    const timestamp = new Date();
    const json = this.accept(value);
    const stored: StoredAttributes = copyAttributes(attributes);
    this.mapping?.write(metrics.getMeterProvider(), store, json, attributes);
    return { timestamp, metric: this.info, value: json, attributes: stored };
  }
}
