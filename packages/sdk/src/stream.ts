import { type Attributes, type Context, context as contextApi, type HrTime } from '@opentelemetry/api';
import type { AttributeCoder } from './attribute-coder.ts';
import { copyAttributes } from './attributes.ts';
import type { IAttributesProcessor } from './attributes-processor.ts';
import { now, nowAfter } from './clock.ts';
import { type InstrumentDescriptor, isMonotonic } from './descriptor.ts';
import { collectExemplars, type ExemplarReservoir } from './exemplars.ts';
import type { Health } from './health.ts';
import { AggregationTemporality, type DataPoint, DataPointType, type MetricData } from './metric-data.ts';
import type { IMetricReader } from './reader.ts';
import { type Aggregation, LIVE, type PointValue, RESTING, Series, type Table, TOUCHED, WATCHED } from './series.ts';
import { NO_ROW, SeriesTable } from './series-table.ts';
import { inSteps, type Steps } from './steps.ts';

export const OVERFLOW_KEY = 'otel.metric.overflow';
/** The attributes of the series that stands for all past a limit. */
export const OVERFLOW: Readonly<Record<string, true>> = { [OVERFLOW_KEY]: true };

/** Everything about a stream, resolved once when its instrument is made. */
export interface StreamSettings {
  readonly descriptor: InstrumentDescriptor;
  readonly aggregation: Aggregation;
  readonly temporality: AggregationTemporality;
  readonly processors: IAttributesProcessor[];
  /** Applies the processors if they only drop keys. Streams that share one share a look-up. */
  readonly coder: AttributeCoder;
  readonly createReservoir: ((attributes: Attributes) => ExemplarReservoir) | undefined;
  readonly limit: number;
  readonly idleExpiryMillis: number | undefined;
  readonly reader: IMetricReader;
  readonly health: Health;
}

/** The series of one instrument, as one view shapes them for one reader. It owns the cardinality limit. */
export class Stream {
  readonly settings: StreamSettings;
  readonly table: Table;
  readonly aggregation: Aggregation;
  /** True when the attributes must go through `process` before a look-up. */
  readonly hasCustomProcessor: boolean;
  overflow: Series | undefined = undefined;
  protected lastCollection: HrTime = now();
  /** The latest start or end that the stream has given out. */
  #latestTime: HrTime = this.lastCollection;
  /** The time of each series' last write; only under idle expiry, as reading the clock costs more than the rest. */
  readonly #lastWrites: Map<Series, number> | undefined;
  /** The series that would give a point now. */
  #pointCount = 0;
  #overflowCount = 0;

  constructor(settings: StreamSettings) {
    this.settings = settings;
    this.aggregation = settings.aggregation;
    this.table = new SeriesTable(settings.coder, settings.aggregation.emptyCells);
    this.hasCustomProcessor = settings.processors.length > 0 && !settings.coder.keeps;
    this.#lastWrites = settings.idleExpiryMillis && !this.isDelta ? new Map() : undefined;
  }

  protected get isDelta(): boolean {
    return this.settings.temporality === AggregationTemporality.DELTA;
  }

  /** Runs the view's processors. If one throws, the measurement keeps no attributes rather than the unfiltered ones. */
  process(attributes: Attributes | undefined, context: Context = contextApi.active()): Attributes {
    try {
      return this.settings.processors.reduce((result, each) => each.process(result, context), attributes ?? {});
    } catch {
      this.settings.health.warn(`an attributes processor of "${this.settings.descriptor.name}" threw`);
      return {};
    }
  }

  /** The series to write to, for attributes straight from a caller. */
  resolve(attributes: Attributes | undefined, context?: Context): Series {
    const processed = this.hasCustomProcessor ? this.process(attributes, context) : attributes;
    return this.open(processed, this.table.find(processed));
  }

  /** The series to write to, given the one that the table has just found for `attributes`. */
  open(attributes: Attributes | undefined, found: Series | undefined): Series {
    if (this.#hasPoint(found)) return this.#admit(found as Series);
    // One point is held back for the overflow series.
    const isFull = this.#pointCount + (this.#hasPoint(this.overflow) ? 0 : 1) >= this.settings.limit;
    const { coder } = this.table;
    let series = found;
    if (series === undefined && (!isFull || coder.copyMayDiffer)) {
      const copy = copyAttributes(attributes, coder.keeps);
      series = this.table.find(copy) ?? (isFull ? undefined : this.#create(copy));
    }
    return series !== undefined && (!isFull || this.#hasPoint(series)) ? this.#admit(series) : this.spill();
  }

  /** Ends a cumulative series. A delta series needs nothing: it ends by itself once its last delta is collected. */
  remove(attributes: Attributes | undefined): void {
    const series = this.table.find(copyAttributes(this.hasCustomProcessor ? this.process(attributes) : attributes));
    if (series === undefined || this.isDelta) return;
    this.#discard(series);
    nowAfter(this.#latestTime);
  }

  /** The stream's points, or undefined if it has none. Collections of one stream must not overlap. */
  *collect(): Steps<MetricData | undefined> {
    const { descriptor, aggregation, temporality, idleExpiryMillis = 0 } = this.settings;
    const { isDelta, lastCollection, rests, table } = this;
    const endTime = nowAfter(this.#latestTime);
    const idleSince = Date.now() - idleExpiryMillis;
    const dataPoints: DataPoint<PointValue>[] = [];
    this.lastCollection = this.#latestTime = endTime;
    this.#overflowCount = 0;
    // A copy, as series come and go between steps.
    yield* inSteps(table.entries.slice(), (series) => {
      if (series === undefined) return;
      const { attributes, sample, row } = series;
      const state = table.stateAt(row);
      if (state < WATCHED || (state === WATCHED && (this.#lastWrites?.get(series) as number) <= idleSince)) {
        if (!this.remembers(series)) this.#discard(series);
        return;
      }
      const startTime = isDelta ? lastCollection : series.startTime;
      const resets = this.resets(series);
      const value = aggregation.collect(table, row, resets);
      if (resets) table.clear(row);
      if (rests) this.#pointCount--;
      table.setState(row, rests ? RESTING : state === TOUCHED ? WATCHED : state);
      series.sample = undefined;
      dataPoints.push(
        sample
          ? { attributes, startTime, endTime, value, exemplars: collectExemplars(this, sample) }
          : { attributes, startTime, endTime, value },
      );
    });
    if (dataPoints.length === 0) return undefined;
    const { dataPointType } = aggregation;
    return {
      descriptor,
      aggregationTemporality: temporality,
      dataPointType,
      dataPoints,
      ...(dataPointType === DataPointType.SUM && { isMonotonic: isMonotonic(descriptor.type) }),
    } as MetricData;
  }

  /** Whether a series has a point only if it was written since the last collection. */
  protected get rests(): boolean {
    return this.isDelta;
  }

  /** Whether a collection starts the series from nothing. */
  protected resets(_series: Series): boolean {
    return this.rests;
  }

  /** Whether a series with no point is still needed. */
  protected remembers(_series: Series): boolean {
    return false;
  }

  /** The overflow series, for a measurement that has no room. */
  protected spill(): Series {
    const { health, descriptor, limit } = this.settings;
    health.overflowed++;
    if (this.#overflowCount++ === 0) {
      health.warn(`"${descriptor.name}" is at its limit of ${limit} series; further ones count as ${OVERFLOW_KEY}`);
    }
    if (!this.overflow || this.overflow.row === NO_ROW) {
      this.overflow = this.table.find(OVERFLOW) ?? this.#create({ ...OVERFLOW });
    }
    return this.#admit(this.overflow);
  }

  #hasPoint(series: Series | undefined): boolean {
    return series !== undefined && this.table.stateAt(series.row) >= WATCHED;
  }

  #discard(series: Series): void {
    if (this.#hasPoint(series)) this.#pointCount--;
    this.table.delete(series);
    this.#lastWrites?.delete(series);
  }

  #create(attributes: Attributes): Series {
    const series = this.table.add(new Series(attributes));
    this.#latestTime = series.startTime;
    return series;
  }

  #admit(series: Series): Series {
    if (!this.#hasPoint(series)) this.#pointCount++;
    this.table.setState(series.row, this.#lastWrites ? TOUCHED : LIVE);
    this.#lastWrites?.set(series, Date.now());
    return series;
  }
}
