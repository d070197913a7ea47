import { addValues } from '@meterkit/exporters/prometheus';
import { canonicalJson } from '@meterkit/model';
import { type DataPoint, DataPointType, isBefore, type MetricData, OVERFLOW, type ScopeMetrics } from '@meterkit/sdk';
import type { GaugeMerge, PrometheusOptions } from '../settings/options.ts';
import type { Part } from './snapshot.ts';

type Point = DataPoint<MetricData['dataPoints'][number]['value']>;

interface Series {
  point: Point;
  /** How many points it was made of. */
  sources: number;
}

const GAUGE_MERGES: Readonly<Record<GaugeMerge, (merged: number, next: number, sources: number) => number>> = {
  max: (merged, next) => Math.max(merged, next),
  min: (merged, next) => Math.min(merged, next),
  sum: (merged, next) => merged + next,
  avg: (merged, next, sources) => merged + (next - merged) / sources,
};

/** Combines the points of several processes, series by series. */
export class Merge {
  readonly #scopes: Map<string, Map<string, Part & { series: Map<string, Series> }>> = new Map();
  readonly #gauges: PrometheusOptions['mergeGauges'];
  readonly #maxSeries: number;
  #previous: Point | undefined;

  /** Past `maxSeries` in a metric, further ones count as its overflow series. */
  constructor(gauges?: PrometheusOptions['mergeGauges'], maxSeries: number = Infinity) {
    this.#gauges = gauges;
    this.#maxSeries = maxSeries;
  }

  /** Of two histograms whose buckets differ, the one that is added later stays. */
  add(part: Part): void {
    const series = this.#seriesOf(part);
    const mergeGauges = part.metric.dataPointType === DataPointType.GAUGE && this.#gaugeMerge(part.metric);
    for (let point of part.metric.dataPoints as Point[]) {
      let key = canonicalJson(point.attributes);
      if (series.size >= this.#maxSeries && !series.has(key)) {
        point = { ...point, attributes: OVERFLOW };
        key = canonicalJson(OVERFLOW);
      }
      const known = series.get(key);
      if (!known) {
        series.set(key, { point: this.#slim(point), sources: 1 });
        continue;
      }
      const before = known.point;
      known.point = {
        attributes: before.attributes,
        startTime: isBefore(point.startTime, before.startTime) ? point.startTime : before.startTime,
        endTime: isBefore(point.endTime, before.endTime) ? before.endTime : point.endTime,
        exemplars: point.exemplars ?? before.exemplars,
        value: mergeGauges
          ? mergeGauges(before.value as number, point.value as number, ++known.sources)
          : (addValues(before.value, point.value) ?? point.value),
      };
    }
  }

  /** Adds only the series that are not there yet. */
  fillIn(part: Part): void {
    const series = this.#seriesOf(part);
    for (const point of part.metric.dataPoints as Point[]) {
      const key = canonicalJson(point.attributes);
      if (!series.has(key)) series.set(key, { point, sources: 1 });
    }
  }

  result(): ScopeMetrics[] {
    return [...this.#scopes.values()].map((byName) => {
      const parts = [...byName.values()];
      const metrics = parts.map(
        ({ metric, series }) =>
          ({ ...metric, dataPoints: Array.from(series.values(), ({ point }) => point) }) as MetricData,
      );
      return { scope: (parts[0] as Part).scope, metrics };
    });
  }

  /** Has a parsed point share what it repeats of the one before, as the garbage collector copies all that is kept. */
  #slim(point: Point): Point {
    const previous = this.#previous ?? point;
    const shared = <List extends number[]>(own: List, other: List | undefined): List =>
      other?.length === own.length && own.every((each, i) => each === other[i]) ? other : own;
    const bucketsOf = ({ value }: Point): { boundaries: number[] } | undefined => Reflect.get(Object(value), 'buckets');
    const buckets = bucketsOf(point);
    if (buckets) buckets.boundaries = shared(buckets.boundaries, bucketsOf(previous)?.boundaries);
    this.#previous = Object.assign(point, {
      startTime: shared(point.startTime, previous.startTime),
      endTime: shared(point.endTime, previous.endTime),
    });
    return point;
  }

  #gaugeMerge({ descriptor }: MetricData): (typeof GAUGE_MERGES)[GaugeMerge] {
    const rules = this.#gauges;
    const rule = typeof rules === 'object' ? Object.hasOwn(rules, descriptor.name) && rules[descriptor.name] : rules;
    return GAUGE_MERGES[rule || 'max'];
  }

  #seriesOf({ scope, metric }: Part): Map<string, Series> {
    const scopeKey = canonicalJson(scope);
    const byName = this.#scopes.get(scopeKey) ?? new Map();
    this.#scopes.set(scopeKey, byName);
    const { descriptor, dataPointType } = metric;
    const isMonotonic = 'isMonotonic' in metric && metric.isMonotonic;
    const key = JSON.stringify([descriptor.name, descriptor.unit, dataPointType, isMonotonic]);
    if (!byName.has(key)) byName.set(key, { scope, metric, series: new Map() });
    return byName.get(key).series;
  }
}
