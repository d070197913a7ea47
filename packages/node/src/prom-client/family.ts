// One metric of a registry as OpenTelemetry's points, for one reader.
import { createWarner } from '@meterkit/base';
import { perObject } from '@meterkit/model';
import {
  AggregationTemporality,
  type DataPoint,
  DataPointType,
  type Histogram,
  InstrumentType,
  type MetricData,
  OVERFLOW,
  OVERFLOW_KEY,
} from '@meterkit/sdk';
import { type Attributes, type HrTime, ValueType } from '@opentelemetry/api';
import { hrTimeToMilliseconds } from '@opentelemetry/core';
import { nameRows, toExemplar, unitOf } from './naming.ts';
import { type Figures, isTotal, type Snapshot, SUM } from './registry.ts';
import { type Total, Totals } from './totals.ts';

const { CUMULATIVE, DELTA } = AggregationTemporality;
const { HISTOGRAM, OBSERVABLE_COUNTER, OBSERVABLE_GAUGE, OBSERVABLE_UP_DOWN_COUNTER } = InstrumentType;

/** What a reader wants. */
export interface Wishes {
  temporalityOf(type: InstrumentType): AggregationTemporality;
  limitOf(type: InstrumentType): number;
  /** A scrape shows what the registry would: NaN, and 0 for the quantiles of nothing. Others get no point for those. */
  readonly isScrape: boolean;
}

/** One collection of a registry. */
export interface Round extends Wishes {
  readonly time: HrTime;
  readonly defaults: Attributes;
  readonly isOpenMetrics: boolean;
}

type Level = [attributes: Attributes, value: number];

const warner: (message: string) => void = /* @__PURE__ */ createWarner();
const byQuantile: (attributes: Attributes) => Record<string, Attributes> = /* @__PURE__ */ perObject(() => ({}));

function metricOf(name: string, help: string | undefined, type: InstrumentType, rest: object): MetricData {
  // Official exporters read `type`.
  const descriptor = { name, description: help ?? '', unit: unitOf(name), valueType: ValueType.DOUBLE, type };
  return { descriptor, aggregationTemporality: CUMULATIVE, ...rest } as unknown as MetricData;
}

export class Family {
  /** The time of its last collection. */
  #since: HrTime;
  #totals: Totals = new Totals();
  #shape: string | undefined;
  /** A summary may be given negative values. Its sum is then no counter. */
  #sumCanFall: boolean = false;

  /** Nothing of the metric was counted before `since`. */
  constructor(since: HrTime) {
    this.#since = since;
  }

  get wasCollected(): boolean {
    return this.#shape !== undefined;
  }

  collect(snapshot: Snapshot, isCopy: boolean, round: Round): MetricData[] {
    const shape = `${snapshot.type} ${snapshot.bounds}`;
    if (shape !== this.#shape) this.#totals = new Totals();
    this.#shape = shape;
    const metrics = isTotal(snapshot) ? this.#total(snapshot, isCopy, round) : [this.#gauge(snapshot, round)];
    this.#since = round.time;
    return metrics.filter(({ dataPoints }) => dataPoints.length > 0);
  }

  #gauge(snapshot: Snapshot, round: Round): MetricData {
    const limit = round.limitOf(OBSERVABLE_GAUGE);
    const levels = nameRows(snapshot.rows, round.defaults).map(
      ({ attributes, row }): Level => [attributes, row.figures[0] as number],
    );
    if (levels.length > limit) {
      warner(`"${snapshot.name}" is at its limit of ${limit} series; further ones count as ${OVERFLOW_KEY}`);
      levels.splice(limit - 1, Infinity, [OVERFLOW, (levels.at(-1) as Level)[1]]);
    }
    return this.#levels(snapshot, levels, round);
  }

  #levels({ name, help }: Snapshot, levels: Level[], { time, isScrape }: Round): MetricData {
    const dataPoints = levels
      .filter(([, value]) => isScrape || !Number.isNaN(value))
      .map(([attributes, value]) => ({ attributes, startTime: this.#since, endTime: time, value }));
    return metricOf(name, help, OBSERVABLE_GAUGE, { dataPointType: DataPointType.GAUGE, dataPoints });
  }

  #total(snapshot: Snapshot, isCopy: boolean, round: Round): MetricData[] {
    const { name, help, type, bounds } = snapshot;
    const instrument = type === 'histogram' ? HISTOGRAM : OBSERVABLE_COUNTER;
    const totals = this.#totals.advance(nameRows(snapshot.rows, round.defaults), {
      snapshot,
      isCopy,
      since: this.#since,
      limit: round.limitOf(instrument),
      warn: (message) => warner(`"${name}" ${message}`),
    });
    const temporality = round.temporalityOf(instrument);
    if (type === 'histogram') {
      const histogramOf = ([count = 0, sum, ...counts]: Figures): Histogram => ({
        count,
        sum,
        buckets: { boundaries: bounds, counts },
      });
      const dataPoints = this.#points(totals, temporality, round, histogramOf);
      const rest = { aggregationTemporality: temporality, dataPointType: DataPointType.HISTOGRAM, dataPoints };
      return [metricOf(name, help, HISTOGRAM, rest)];
    }
    const sum = (fullName: string, place: number, isMonotonic: boolean = true): MetricData => {
      const aggregationTemporality = isMonotonic ? temporality : CUMULATIVE;
      const dataPoints = this.#points(totals, aggregationTemporality, round, (figures) => figures[place]);
      const rest = { aggregationTemporality, dataPointType: DataPointType.SUM, isMonotonic, dataPoints };
      return metricOf(fullName, help, isMonotonic ? OBSERVABLE_COUNTER : OBSERVABLE_UP_DOWN_COUNTER, rest);
    };
    if (type === 'counter') return [sum(round.isOpenMetrics ? `${name.replace(/_total$/, '')}_total` : name, 0)];

    // Quantiles cannot be added up, so a summary becomes what Prometheus makes of it: a gauge and two counters.
    const quantiles = totals.flatMap(({ attributes, row }) =>
      (row?.quantiles ?? []).map(([quantile, value]): Level => {
        const known = byQuantile(attributes);
        known[quantile] ??= { ...attributes, quantile };
        return [known[quantile], value ?? (round.isScrape ? 0 : Number.NaN)];
      }),
    );
    this.#sumCanFall ||= totals.some(({ gain }) => (gain?.[SUM] ?? 0) < 0);
    const parts = [sum(`${name}_sum`, SUM, !this.#sumCanFall), sum(`${name}_count`, 0)];
    return [this.#levels(snapshot, quantiles, round), ...parts];
  }

  #points<Value>(
    totals: readonly Total[],
    temporality: AggregationTemporality,
    { time: endTime, isScrape }: Round,
    toValue: (figures: Figures) => Value,
  ): DataPoint<Value>[] {
    const isDelta = temporality === DELTA;
    return totals.flatMap(({ attributes, row, figures, start, gain }) => {
      const given = isDelta ? gain : figures;
      if (!given || !(isScrape || given.every(Number.isFinite))) return [];
      const startTime = isDelta ? this.#since : start;
      const point = { attributes, startTime, endTime, value: toValue(given) };
      // An exemplar's time is in whole milliseconds.
      const exemplars = row?.exemplars
        ?.map(toExemplar)
        .filter(({ timestamp }) => hrTimeToMilliseconds(timestamp) >= Math.floor(hrTimeToMilliseconds(startTime)));
      return exemplars?.length ? { ...point, exemplars } : point;
    });
  }
}
