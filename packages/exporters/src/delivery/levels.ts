import {
  AggregationTemporality,
  DataPointType,
  type MetricData,
  type ResourceMetrics,
  type ScopeMetrics,
} from '@meterkit/sdk';
import { millisToHrTime } from '@opentelemetry/core';

/** Whether a metric's points say that their series have ended. The mark survives slicing and the queue. */
export function isEnd(metric: MetricData | undefined): boolean {
  return (metric as { isEnd?: boolean } | undefined)?.isEnd === true;
}

/** Whether a batch is made of ends. They never share one with measurements. */
export function holdsEnds(batch: ResourceMetrics): boolean {
  return isEnd(batch.scopeMetrics[0]?.metrics[0]);
}

function isLevel(metric: MetricData): boolean {
  if (metric.dataPointType !== DataPointType.SUM) return metric.dataPointType === DataPointType.GAUGE;
  return !metric.isMonotonic && metric.aggregationTemporality === AggregationTemporality.CUMULATIVE;
}

/** The latest points of one metric: several parts if its collection came in several batches. */
interface Latest {
  readonly scope: ScopeMetrics['scope'];
  readonly time: string;
  /** By their first series. */
  readonly parts: Map<string, MetricData>;
}

/** Tells the parts of one collection apart. A producer's attributes may hold anything, so nested ones are left out. */
function firstSeries({ dataPoints: [first] }: MetricData): string {
  const pairs = Object.entries(first?.attributes ?? {});
  return pairs.map(([key, value]) => (typeof value === 'object' ? key : `${key}=${String(value)}`)).join();
}

/** Remembers the latest points of levels and gauges, so that a shutdown can end their series. */
export class Levels {
  #resource: ResourceMetrics['resource'] | undefined;
  readonly #latest: Map<string, Latest> = new Map();

  /** Costs a step per metric, not per point. */
  note({ resource, scopeMetrics }: ResourceMetrics): void {
    // Another resource has other series, and remembering each would have no bound.
    if (resource !== this.#resource) this.#latest.clear();
    this.#resource = resource;
    for (const { scope, metrics } of scopeMetrics) {
      for (const metric of metrics.filter(isLevel)) {
        const key = [scope.name, scope.version, metric.descriptor.name, metric.descriptor.unit].join('\n');
        const time = String(metric.dataPoints[0]?.endTime);
        const earlier = this.#latest.get(key);
        const series = firstSeries(metric);
        // A producer may give the same time for ever, so a part replaces the one that it repeats.
        if (earlier?.time === time) earlier.parts.set(series, metric);
        else this.#latest.set(key, { scope, time, parts: new Map([[series, metric]]) });
      }
    }
  }

  /** An end for each series, if there is one. It repeats the last value, so that no reader can take it for a zero. */
  ends(): ResourceMetrics | undefined {
    // Later than the last point, which may be of this very millisecond.
    const endTime = millisToHrTime(Date.now() + 1);
    const end = (metric: MetricData): MetricData => {
      const dataPoints = metric.dataPoints.map((point) => ({ ...point, endTime, exemplars: undefined }));
      return Object.assign({}, metric, { dataPoints, isEnd: true });
    };
    const scopeMetrics = [...this.#latest.values()].map(({ scope, parts }) => ({
      scope,
      metrics: [...parts.values()].map(end),
    }));
    return this.#resource && scopeMetrics.length > 0 ? { resource: this.#resource, scopeMetrics } : undefined;
  }
}
