import { deliver, pointsDelivery } from '@meterkit/collector';
import { digest, MAX_TIME, type MetricEntry } from '@meterkit/model';
import { AggregationTemporality, DataPointType, type PushMetricExporter, type ResourceMetrics } from '@meterkit/sdk';
import { type MetricStore, transact } from '@meterkit/stores';

export const T0 = Date.UTC(2026, 0, 1);
export const LATENCY = { name: 'latency', bucket: 'app', type: 'double' };

export const sample = (offset: number, value: unknown, attributes = {}, metric = LATENCY) => ({
  timestamp: new Date(T0 + offset),
  metric,
  value,
  attributes,
});

const hr = (offset: number) => [Math.floor((T0 + offset) / 1000), (offset % 1000) * 1e6];

/** A collection with one point: by default of a cumulative counter. */
export function collection(end: number, value: unknown, options: Record<string, unknown> & { start?: number } = {}) {
  const { start = 0, resource = {}, attributes = {}, exemplars, name = 'requests', ...shape } = options;
  const metric = {
    descriptor: { name, unit: '1', description: 'Served', valueType: 1 },
    aggregationTemporality: AggregationTemporality.CUMULATIVE,
    dataPointType: DataPointType.SUM,
    isMonotonic: true,
    dataPoints: [{ startTime: hr(start), endTime: hr(end), attributes, value, exemplars }],
    ...shape,
  };
  return { resource: { attributes: resource }, scopeMetrics: [{ scope: { name: 'shop' }, metrics: [metric] }] };
}

export const exportTo = (exporter: PushMetricExporter, metrics: ResourceMetrics) =>
  new Promise((resolve) => exporter.export(metrics, resolve));

/** Writes entries unless `key` is known, and resolves to whether it was new. */
export async function appendOnce(store: MetricStore, entries: MetricEntry[], key: string) {
  const mark = digest(`batch ${key}`);
  let fresh: boolean | undefined;
  await transact(store, {
    keys: [mark],
    build(known) {
      fresh = !known.has(mark);
      return { entries: fresh ? entries : [], marks: new Map([[mark, { value: '', expires: MAX_TIME }]]) };
    },
  });
  return fresh;
}

/** Stores collections as the collector does, unless `key` is known, and resolves to whether it was new. */
export async function ingest(store: MetricStore, collections: ResourceMetrics[], key?: string) {
  const delivery = { ...pointsDelivery({ collections }, true), ids: [digest(`batch ${key ?? Math.random()}`)] };
  return (await deliver(store, [delivery]))[0] !== undefined;
}
