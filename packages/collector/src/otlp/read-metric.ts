import { isRecord } from '@meterkit/model';
import { AggregationTemporality, DataPointType, type MetricData } from '@meterkit/sdk';
import { ValueType } from '@opentelemetry/api';
import { quote, Refusal } from '../refusal.ts';
import { type Fields, flag, isSet, item, list, message, number, text, time, unknownKey } from './fields.ts';
import { type Ledger, LIMITS, tooMany } from './ledger.ts';
import { renewPoint } from './old-points.ts';
import { readAttributes } from './read-attributes.ts';
import {
  hasEnded,
  isInteger,
  readExponential,
  readHistogram,
  readNumber,
  readPoint,
  type ValueReader,
} from './read-point.ts';

type Kind = readonly [DataPointType, ValueReader] | 'summary';

const GAUGE: Kind = [DataPointType.GAUGE, readNumber];
const SUM: Kind = [DataPointType.SUM, readNumber];
const HISTOGRAM: Kind = [DataPointType.HISTOGRAM, readHistogram];

/** By the name of a metric's data, today's or an old one. */
const KINDS: ReadonlyMap<string, Kind> = new Map<string, Kind>([
  ...['gauge', 'intGauge', 'doubleGauge'].map((type) => [type, GAUGE] as const),
  ...['sum', 'intSum', 'doubleSum'].map((type) => [type, SUM] as const),
  ...['histogram', 'intHistogram', 'doubleHistogram'].map((type) => [type, HISTOGRAM] as const),
  ...['summary', 'doubleSummary'].map((type) => [type, 'summary'] as const),
  ['exponentialHistogram', [DataPointType.EXPONENTIAL_HISTOGRAM, readExponential]],
]);

// OTLP forbids the names, but protobuf's JSON printers write them unless told not to.
const TEMPORALITIES: ReadonlyMap<unknown, AggregationTemporality> = new Map<unknown, AggregationTemporality>([
  ...[1, '1', 'AGGREGATION_TEMPORALITY_DELTA'].map((code) => [code, AggregationTemporality.DELTA] as const),
  ...[2, '2', 'AGGREGATION_TEMPORALITY_CUMULATIVE'].map((code) => [code, AggregationTemporality.CUMULATIVE] as const),
]);

/** Quantiles cannot be added up, so a summary becomes what Prometheus makes of it: a gauge and two counters. */
function splitSummary({ name, description, unit }: Fields, points: readonly Fields[], ledger: Ledger): Fields[] {
  let [made, copied] = [0, 0];
  const quantiles = points.flatMap((point) => {
    const values = list(point.quantileValues, 'quantileValues');
    const attributes = list(point.attributes, 'attributes');
    ledger.count('repeated', JSON.stringify(readAttributes(attributes, ledger)).length * values.length);
    // The ledger counts these only once they are made.
    made += values.length;
    copied += attributes.length * values.length;
    if (made > LIMITS.points) throw tooMany('points');
    if (copied > LIMITS.attributes) throw tooMany('attributes');
    return values.map((each) => {
      const { quantile, value } = item(each, 'quantileValues');
      return {
        timeUnixNano: point.timeUnixNano,
        attributes: [...attributes, { key: 'quantile', value: { doubleValue: number(quantile, 'quantile') ?? 0 } }],
        asDouble: orZero(value, 'value'),
      };
    });
  });
  const total = (field: string): Fields => ({
    aggregationTemporality: 2,
    isMonotonic: true,
    dataPoints: points.map((point) => ({ ...point, labels: undefined, asDouble: orZero(point[field], field) })),
  });
  return [
    { name, description, unit, gauge: { dataPoints: quantiles } },
    { name: `${name}.count`, description, sum: total('count') },
    { name: `${name}.sum`, description, unit, sum: total('sum') },
  ];
}

/** Protobuf leaves out a 0. A null is how JavaScript writes NaN, and is no value. */
function orZero(value: unknown, name: string): number | undefined {
  return value === undefined ? 0 : number(value, name);
}

function readData(metric: Fields, type: string, kind: Kind, sourceLength: number, ledger: Ledger): MetricData[] {
  const name = text(metric.name, 'name');
  const data = message(metric[type], type);
  const given = list(data.dataPoints, 'dataPoints');
  const unknown = given.length === 0 && unknownKey(data, ['dataPoints', 'aggregationTemporality', 'isMonotonic']);
  if (unknown) ledger.reject(1, `the ${type} ${quote(name)} has no dataPoints, but the unknown ${quote(unknown)}`);
  ledger.count('points', given.length);
  const isMonotonic = kind === SUM && flag(data.isMonotonic, 'isMonotonic');
  // Only a level has anything to end. Other such marks are no data, and so no loss.
  const canEnd = kind === GAUGE || (kind === SUM && !isMonotonic);
  const isOld = /^(int|double)/.test(type);
  const points: Fields[] = [];
  for (const each of given) {
    const point = item(each, 'dataPoints');
    const isKept = !hasEnded(point) || (canEnd && time(point.timeUnixNano, 'timeUnixNano').some(Boolean));
    if (isKept) points.push(isOld || isSet(point.labels) || isSet(point.value) ? renewPoint(point, type) : point);
  }
  if (points.length === 0) return [];
  if (name && kind === 'summary') {
    return splitSummary(metric, points, ledger).flatMap((part) => readMetric(part, sourceLength, ledger));
  }
  const aggregationTemporality =
    kind === GAUGE ? AggregationTemporality.CUMULATIVE : TEMPORALITIES.get(data.aggregationTemporality);
  if (!name || kind === 'summary' || aggregationTemporality === undefined) {
    const fault = name ? 'has no aggregationTemporality of 1 (delta) or 2 (cumulative)' : 'has no name';
    ledger.reject(points.length, `the metric ${quote(name)} ${fault}`);
    return [];
  }
  const [description, unit] = [text(metric.description, 'description'), text(metric.unit, 'unit')];
  ledger.count('repeated', (sourceLength + name.length + description.length + unit.length) * points.length);
  const [dataPointType, readValue] = kind;
  const dataPoints: object[] = [];
  let valueType = ValueType.INT;
  for (const point of points) {
    const read = readPoint(point, name, readValue, ledger);
    if (!read) continue;
    dataPoints.push(read);
    if (!isInteger(point)) valueType = ValueType.DOUBLE;
  }
  const descriptor = { name, description, unit, valueType };
  const result = { descriptor, aggregationTemporality, dataPointType, isMonotonic, dataPoints };
  return dataPoints.length > 0 ? [result as MetricData] : [];
}

function rejectUnknown(metric: Fields, ledger: Ledger): void {
  const type = unknownKey(metric, ['name', 'description', 'unit', 'metadata']);
  const data = type && metric[type];
  const points = isRecord(data) ? (data.dataPoints ?? data.data_points) : data;
  const count = Array.isArray(points) ? points.length : Number(type !== undefined);
  ledger.reject(count, `the metric ${quote(metric.name)} has ${type ? `the unknown type ${quote(type)}` : 'no data'}`);
}

/** What a metric holds. `sourceLength` is the length of its resource and scope as text. */
export function readMetric(metric: Fields, sourceLength: number, ledger: Ledger): MetricData[] {
  let found: MetricData[] | undefined;
  try {
    for (const type in metric) {
      const kind = KINDS.get(type);
      if (!kind || !isSet(metric[type])) continue;
      const read = readData(metric, type, kind, sourceLength, ledger);
      found = found ? [...found, ...read] : read;
    }
  } catch (error) {
    if (!(error instanceof Refusal) || error.status !== 400) throw error;
    throw new Refusal(400, `in the metric ${quote(metric.name)}, ${error.message}`);
  }
  if (!found) rejectUnknown(metric, ledger);
  return found ?? [];
}
