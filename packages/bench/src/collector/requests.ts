// What a fleet posts, written ahead by the official serializers, so that the senders take little of the machine.
import { JsonMetricsSerializer, ProtobufMetricsSerializer } from '@opentelemetry/otlp-transformer';
import { AggregationTemporality, DataPointType, type ResourceMetrics } from '@opentelemetry/sdk-metrics';
import { durations } from '../stores/traffic.ts';

/** Of each of the two metrics. */
export const SERIES = 1000;
/** How many values each series gains between two exports. */
export const GAIN = 10;
export const ENCODINGS = {
  JSON: { type: 'application/json', serializer: JsonMetricsSerializer },
  protobuf: { type: 'application/x-protobuf', serializer: ProtobufMetricsSerializer },
} as const;
export type Encoding = keyof typeof ENCODINGS;

const INTERVAL_SECONDS = 10;
/** The official SDK's default. */
const BOUNDARIES = [0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, 2500, 5000, 7500, 10000];
const INSTANCE = 'instance-####';

/** One export of a service, as the parts of the body that its instance with this number posts. */
export type Request = (instance: number) => Buffer[];

function requestOf(collection: object, encoding: Encoding): Request {
  const body = Buffer.from(ENCODINGS[encoding].serializer.serializeRequest(collection as ResourceMetrics) ?? []);
  const at = body.indexOf(INSTANCE);
  return (instance) => [
    body.subarray(0, at),
    Buffer.from(INSTANCE.replace('####', String(instance).padStart(4, '0'))),
    body.subarray(at + INSTANCE.length),
  ];
}

/** The cumulative exports of one service, the last of them now. No other service has its routes. */
export function requestsOf(service: number, rounds: number, encoding: Encoding): Request[] {
  const start = Math.floor(Date.now() / 1000) - rounds * INTERVAL_SECONDS;
  const series = Array.from({ length: SERIES }, (_, at) => ({
    attributes: { method: at % 2 ? 'GET' : 'POST', route: `/s${service}/r${at >> 2}`, status: at & 2 ? 404 : 200 },
    startTime: [start, 1e6 * (at % 1000)],
    total: { count: 0, sum: 0, min: Infinity, max: 0, counts: new Array<number>(BOUNDARIES.length + 1).fill(0) },
  }));
  return Array.from({ length: rounds }, (_, round) => {
    for (const { total } of series) {
      for (const value of durations(GAIN)) {
        [total.count, total.sum] = [total.count + 1, total.sum + value];
        [total.min, total.max] = [Math.min(total.min, value), Math.max(total.max, value)];
        (total.counts[BOUNDARIES.filter((edge) => edge < value).length] as number)++;
      }
    }
    const endTime = [start + (round + 1) * INTERVAL_SECONDS, 0];
    const metricOf = (name: string, unit: string, dataPointType: DataPointType): object => ({
      descriptor: { name, unit, description: '', valueType: 1 },
      aggregationTemporality: AggregationTemporality.CUMULATIVE,
      dataPointType,
      isMonotonic: true,
      dataPoints: series.map(({ attributes, startTime, total: { counts, ...total } }) => {
        const value = unit ? { ...total, buckets: { boundaries: BOUNDARIES, counts } } : total.count;
        return { attributes, startTime, endTime, value };
      }),
    });
    const metrics = [metricOf('requests', '', DataPointType.SUM), metricOf('duration', 'ms', DataPointType.HISTOGRAM)];
    const attributes = { 'service.name': `service-${service}`, 'service.instance.id': INSTANCE };
    return requestOf({ resource: { attributes }, scopeMetrics: [{ scope: { name: 'app' }, metrics }] }, encoding);
  });
}
