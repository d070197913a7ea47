import type { Cadence } from '@meterkit/sdk';
import {
  AggregationTemporality,
  type DataPoint,
  DataPointType,
  type MetricData,
  type ResourceMetrics,
  type ScopeMetrics,
} from '@meterkit/sdk';
import { ValueType } from '@opentelemetry/api';
import type { MetricEntry, MetricInfo, MetricKind, StoredAttributes } from '../entry.ts';
import { MAX_TIME } from '../entry.ts';
import { canonicalJson, perObject } from '../json.ts';
import { isLevel } from '../levels.ts';
import { digest } from '../marks.ts';
import { toStoredAttributes } from './attributes.ts';
import type { Point, Stream } from './conversion.ts';
import { Conversion, millisOf } from './conversion.ts';
import type { Total } from './cumulative.ts';
import { histogramFault } from './histogram.ts';
import type { States } from './states.ts';

const MAX_SHARED_METRICS = 10_000;

/** What is known of collections besides their points. */
export interface PointOrigin {
  /** Whether an instrument's points are left out. */
  skips?(meter: string, instrument: string): boolean;
  /** Whether a point that starts when it ends is a first value. That of a JavaScript SDK's resource always is. */
  knowsStart?(start: number): boolean;
  /** Of our own reader, whose attribute objects never change. */
  readonly cadence?: Cadence;
  /** Stands in for `toStoredAttributes`. */
  attributesOf?(given: object): StoredAttributes;
  /** What tells this sender from others with the same resource, if that takes anything. */
  runOf?(resource: StoredAttributes): string | undefined;
}

/** Collected points on their way to becoming entries. */
export interface PointBatch {
  readonly points: readonly Point[];
  /** How many points cannot be stored, and the reason for the first. */
  readonly rejected: number;
  readonly reason: string | undefined;
  /** The levels that come as deltas, and so only when they change. */
  readonly sparse: ReadonlySet<MetricInfo>;
  convert(states: States): { entries: MetricEntry[]; warnings: string[] };
}

function kindOf(data: MetricData): MetricKind {
  if (data.dataPointType === DataPointType.SUM) return data.isMonotonic ? 'counter' : 'upDownCounter';
  return data.dataPointType === DataPointType.GAUGE ? 'gauge' : 'histogram';
}

function faultOf(point: DataPoint<Total | undefined> & { ended?: boolean }, kind: MetricKind): string | undefined {
  const { value, endTime } = point;
  if (!(Math.abs(millisOf(endTime)) <= MAX_TIME)) return 'its time is not valid';
  if (typeof value === 'number') {
    return Number.isFinite(value) && (value >= 0 || kind !== 'counter') ? undefined : `its value is ${value}`;
  }
  if (value === undefined && point.ended) return undefined;
  return value && kind === 'histogram' ? histogramFault(value) : 'it has no value';
}

// Back ends cache by the identity of an entry's metric and attributes, so equal ones are handed out again.
const sharedMetrics: Map<string, MetricInfo> = /* @__PURE__ */ new Map();
const sharedAttributes: (attributes: object) => StoredAttributes = /* @__PURE__ */ perObject(toStoredAttributes);

function metricOf(data: MetricData, meter: string, resource: StoredAttributes, source: string): MetricInfo {
  const { name, unit, description, valueType } = data.descriptor;
  const metric: MetricInfo = {
    name: String(name),
    type: valueType === ValueType.INT ? 'int' : 'double',
    ...(unit && { unit }),
    ...(description && { description }),
    kind: kindOf(data),
    meter,
    resolution: 'point',
  };
  const key = source + digest(JSON.stringify(metric));
  if (sharedMetrics.size >= MAX_SHARED_METRICS) sharedMetrics.clear();
  if (!sharedMetrics.has(key)) sharedMetrics.set(key, { ...metric, resource });
  return sharedMetrics.get(key) as MetricInfo;
}

/**
 * Prepares collections for a store. Counters and histograms are stored as deltas, and gauges and up-down counters
 * as levels, whichever temporality they come in.
 */
export function readPoints(collections: readonly ResourceMetrics[], origin: PointOrigin = {}): PointBatch {
  const { cadence, attributesOf = cadence ? sharedAttributes : toStoredAttributes } = origin;
  const points: Point[] = [];
  const sparse = new Set<MetricInfo>();
  let rejected = 0;
  let reason: string | undefined;
  for (const collection of collections) {
    const resource = toStoredAttributes(collection.resource?.attributes);
    const source = digest(canonicalJson(resource));
    const isJavaScript = ['nodejs', 'webjs'].includes(resource['telemetry.sdk.language'] as string);
    const knowsStart = (start: number): boolean => isJavaScript || origin.knowsStart?.(start) === true;
    const run = origin.runOf?.(resource);
    const life = { interval: cadence?.intervalMillis, isLast: cadence?.isLast, run };
    const read = (scope: ScopeMetrics['scope'], data: MetricData): void => {
      const { name, unit } = data.descriptor;
      const metric = metricOf(data, String(scope.name ?? ''), resource, source);
      const cumulative = data.aggregationTemporality === AggregationTemporality.CUMULATIVE;
      if (isLevel(metric) && !cumulative) sparse.add(metric);
      const scopeAttributes = toStoredAttributes((scope as { attributes?: object }).attributes);
      const text = canonicalJson([source, scope.name, scope.version ?? '', scopeAttributes, name, unit, metric.kind]);
      const isPlain = cadence !== undefined && cumulative === isLevel(metric);
      const stream: Stream = { metric, text, cumulative, isPlain, knowsStart, life };
      for (const point of data.dataPoints as Point['data'][]) {
        const fault = faultOf(point, metric.kind as MetricKind);
        if (fault) {
          rejected++;
          reason ??= `a point of "${name}" was dropped: ${fault}`;
          continue;
        }
        points.push({ stream, attributes: attributesOf(point.attributes), data: point });
      }
    };
    for (const { scope, metrics } of collection.scopeMetrics) {
      for (const data of metrics) if (!origin.skips?.(scope.name, data.descriptor.name)) read(scope, data);
    }
  }
  const convert: PointBatch['convert'] = (states) => {
    const { entries, warnings } = new Conversion(points, states);
    return { entries, warnings: [...warnings].map(([{ name }, warning]) => `"${name}": ${warning}`) };
  };
  return { points, rejected, reason, sparse, convert };
}
