import { isRecord } from '@meterkit/model';
import { AggregationTemporality, DataPointType, type MetricData, type ResourceMetrics } from '@meterkit/sdk';
import { ValueType } from '@opentelemetry/api';
import { quote, Refusal } from '../refusal.ts';
import { attributes, type Fields, flag, has, message, messages, number, numbers, text, time } from './fields.ts';

const NO_RECORDED_VALUE = 1;
const MAX_REPEATED = 200_000_000;
const KINDS = ['gauge', 'sum', 'histogram', 'exponentialHistogram', 'summary'] as const;
// OTLP forbids the names, but protobuf's JSON printers write them unless told not to.
const TEMPORALITIES: ReadonlyMap<unknown, AggregationTemporality> = new Map<unknown, AggregationTemporality>([
  ...[1, '1', 'AGGREGATION_TEMPORALITY_DELTA'].map((code) => [code, AggregationTemporality.DELTA] as const),
  ...[2, '2', 'AGGREGATION_TEMPORALITY_CUMULATIVE'].map((code) => [code, AggregationTemporality.CUMULATIVE] as const),
]);

type Kind = (typeof KINDS)[number];

/** The counts of one request. */
class Ledger {
  rejected = 0;
  reason: string | undefined;
  private repeated = 0;

  reject(points: number, reason: string): void {
    this.rejected += points;
    if (points > 0) this.reason ??= reason;
  }

  /** Notes text that is sent once and stored with each of many points, which would let a small request grow vast. */
  repeat(length: number, times: number): void {
    this.repeated += length * times;
    if (this.repeated <= MAX_REPEATED) return;
    throw new Refusal(413, `names and resources, counted once for each point, exceed ${MAX_REPEATED} characters`);
  }
}

/** What an `ExportMetricsServiceRequest` holds. */
export interface OtlpRequest {
  readonly collections: ResourceMetrics[];
  /** How many points were left out, and the reason for the first. */
  readonly rejected: number;
  readonly reason: string | undefined;
}

function numberOf(point: Fields): number | undefined {
  return number(point, 'asDouble') ?? number(point, 'asInt');
}

/** Whether a point only says that its series has ended. */
function hasEnded(point: Fields): boolean {
  return ((number(point, 'flags') ?? 0) & NO_RECORDED_VALUE) !== 0;
}

function totalsOf(point: Fields): object {
  const [sum, min, max] = ['sum', 'min', 'max'].map((name) => number(point, name));
  return { count: number(point, 'count') ?? 0, sum, min, max };
}

function sideOf(side: Fields): object {
  return { offset: number(side, 'offset') ?? 0, bucketCounts: numbers(side, 'bucketCounts') };
}

const VALUES: Readonly<Record<Kind, readonly [DataPointType, (point: Fields) => unknown]>> = {
  gauge: [DataPointType.GAUGE, numberOf],
  sum: [DataPointType.SUM, numberOf],
  histogram: [
    DataPointType.HISTOGRAM,
    (point) => ({
      ...totalsOf(point),
      buckets: { boundaries: numbers(point, 'explicitBounds'), counts: numbers(point, 'bucketCounts') },
    }),
  ],
  exponentialHistogram: [
    DataPointType.EXPONENTIAL_HISTOGRAM,
    (point) => ({
      ...totalsOf(point),
      scale: number(point, 'scale') ?? 0,
      zeroCount: number(point, 'zeroCount') ?? 0,
      positive: sideOf(message(point, 'positive')),
      negative: sideOf(message(point, 'negative')),
    }),
  ],
  summary: [DataPointType.GAUGE, numberOf],
};

function readPoint(point: Fields, value: unknown): object {
  return {
    attributes: attributes(point),
    startTime: time(point, 'startTimeUnixNano'),
    endTime: time(point, 'timeUnixNano'),
    ...(hasEnded(point) ? { ended: true } : { value }),
    exemplars: messages(point, 'exemplars').map((exemplar) => ({
      timestamp: time(exemplar, 'timeUnixNano'),
      value: numberOf(exemplar),
      traceId: text(exemplar, 'traceId').toLowerCase() || undefined,
      spanId: text(exemplar, 'spanId').toLowerCase() || undefined,
      filteredAttributes: attributes(exemplar, 'filteredAttributes'),
    })),
  };
}

/** Quantiles cannot be added up, so a summary becomes what Prometheus makes of it: a gauge and two counters. */
function splitSummary(metric: Fields, points: readonly Fields[], ledger: Ledger): Fields[] {
  for (const point of points) {
    const shared = JSON.stringify([point.attributes, point.timeUnixNano]);
    ledger.repeat(shared.length, messages(point, 'quantileValues').length);
  }
  const quantiles = points.flatMap((point) =>
    messages(point, 'quantileValues').map((each) => ({
      timeUnixNano: point.timeUnixNano,
      attributes: [...messages(point, 'attributes'), { key: 'quantile', value: { doubleValue: each.quantile ?? 0 } }],
      asDouble: each.value ?? 0,
    })),
  );
  const { name, description, unit } = metric;
  const total = (field: string): Fields => ({
    aggregationTemporality: 2,
    isMonotonic: true,
    dataPoints: points.map((point) => ({ ...point, asDouble: point[field] ?? 0 })),
  });
  return [
    { name, description, unit, gauge: { dataPoints: quantiles } },
    { name: `${name}.count`, description, sum: total('count') },
    { name: `${name}.sum`, description, unit, sum: total('sum') },
  ];
}

function faultOf(point: Fields, kind: Kind): string | undefined {
  if (!number(point, 'timeUnixNano')) return 'it has no timeUnixNano';
  if (hasEnded(point)) return undefined;
  if (kind === 'gauge' || kind === 'sum') return numberOf(point) === undefined ? 'it has no value' : undefined;
  if (kind !== 'histogram') return undefined;
  const [counts, bounds] = [numbers(point, 'bucketCounts').length, numbers(point, 'explicitBounds').length];
  return counts > 0 && counts !== bounds + 1 ? `it has ${counts} buckets for ${bounds} bounds` : undefined;
}

function readMetric(metric: Fields, sourceLength: number, ledger: Ledger): MetricData[] {
  const name = text(metric, 'name');
  const kind = KINDS.find((each) => has(metric, each));
  if (!kind) return [];
  const data = message(metric, kind);
  // Only a level has anything to end. Other such marks are no data, and so no loss.
  const canEnd = kind === 'gauge' || (kind === 'sum' && !flag(data, 'isMonotonic'));
  const isKept = (point: Fields): boolean => !hasEnded(point) || (canEnd && !!number(point, 'timeUnixNano'));
  const all = messages(data, 'dataPoints').filter(isKept);
  if (name && kind === 'summary')
    return splitSummary(metric, all, ledger).flatMap((part) => readMetric(part, sourceLength, ledger));
  const aggregationTemporality =
    kind === 'gauge' ? AggregationTemporality.CUMULATIVE : TEMPORALITIES.get(data.aggregationTemporality);
  if (!name || aggregationTemporality === undefined) {
    const fault = name ? 'has no aggregationTemporality of 1 (delta) or 2 (cumulative)' : 'has no name';
    ledger.reject(all.length, `the metric ${quote(name)} ${fault}`);
    return [];
  }
  const points = all.filter((point) => {
    const fault = faultOf(point, kind);
    if (fault) ledger.reject(1, `a point of ${quote(name)} was dropped: ${fault}`);
    return !fault;
  });
  const [description, unit] = [text(metric, 'description'), text(metric, 'unit')];
  ledger.repeat(sourceLength + name.length + description.length + unit.length, points.length);
  const [dataPointType, read] = VALUES[kind];
  const isInteger = points.every((point) => has(point, 'asInt') || (hasEnded(point) && !has(point, 'asDouble')));
  const valueType = isInteger ? ValueType.INT : ValueType.DOUBLE;
  const result = {
    descriptor: { name, description, unit, valueType },
    aggregationTemporality,
    dataPointType,
    isMonotonic: kind === 'sum' && flag(data, 'isMonotonic'),
    dataPoints: points.map((point) => readPoint(point, read(point))),
  };
  return points.length > 0 ? [result as MetricData] : [];
}

const SCOPE_LISTS = [
  'scopeMetrics',
  'scope_metrics',
  'instrumentationLibraryMetrics',
  'instrumentation_library_metrics',
];

/** Whether a parsed document is OTLP metrics, in any spelling: a request, or one resource of it. */
export function isOtlp(document: unknown): boolean {
  return isRecord(document) && ['resourceMetrics', 'resource_metrics', ...SCOPE_LISTS].some((key) => key in document);
}

/**
 * Checks a request in the shape of OTLP's JSON encoding. A field of the wrong type throws a `Refusal`; a point that
 * is well formed but cannot be used is counted in `rejected`; unknown fields are ignored.
 */
export function readRequest(request: unknown): OtlpRequest {
  if (!isRecord(request)) throw new Refusal(400, 'an OTLP request is an object with a list "resourceMetrics"');
  // Ignoring it as an unknown field would acknowledge data that was not stored.
  if (has(request, 'resource_metrics')) {
    throw new Refusal(400, 'OTLP JSON has keys in lowerCamelCase: write resourceMetrics, not resource_metrics');
  }
  const ledger = new Ledger();
  const sources = has(request, 'scopeMetrics') ? [request] : messages(request, 'resourceMetrics');
  const collections = sources.map((source) => {
    const resource = { attributes: attributes(message(source, 'resource')) };
    const resourceLength = JSON.stringify(resource).length;
    const scopeMetrics = messages(source, 'scopeMetrics').map((group) => {
      const fields = message(group, 'scope');
      const scope = { name: text(fields, 'name'), version: text(fields, 'version'), attributes: attributes(fields) };
      const length = resourceLength + JSON.stringify(scope).length;
      return { scope, metrics: messages(group, 'metrics').flatMap((metric) => readMetric(metric, length, ledger)) };
    });
    return { resource, scopeMetrics };
  });
  const { rejected, reason } = ledger;
  // A store reads nothing of a resource but its attributes.
  return { collections: collections as unknown as ResourceMetrics[], rejected, reason };
}
