import { isRecord } from '@meterkit/model';
import { AggregationTemporality, DataPointType, type MetricData } from '@meterkit/sdk';
import { ValueType } from '@opentelemetry/api';
import { quote, Refusal } from '../refusal.ts';
import { type Fields, flag, isSet, item, list, message, text, time, unknownKey } from './fields.ts';
import type { Ledger } from './ledger.ts';
import { renewPoint } from './old-points.ts';
import {
  hasEnded,
  isInteger,
  type Point,
  readExponential,
  readHistogram,
  readNumber,
  readPoint,
  type ValueReader,
} from './read-point.ts';
import { splitSummary } from './read-summary.ts';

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

/** How the points of a metric are to be understood. */
interface Meaning {
  readonly aggregationTemporality: AggregationTemporality;
  readonly dataPointType: DataPointType;
  readonly isMonotonic: boolean;
}

const { CUMULATIVE } = AggregationTemporality;
const QUANTILES: Meaning = {
  aggregationTemporality: CUMULATIVE,
  dataPointType: DataPointType.GAUGE,
  isMonotonic: false,
};
const TOTAL: Meaning = { aggregationTemporality: CUMULATIVE, dataPointType: DataPointType.SUM, isMonotonic: true };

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
  const aggregationTemporality =
    kind === GAUGE || kind === 'summary' ? CUMULATIVE : TEMPORALITIES.get(data.aggregationTemporality);
  if (!name || aggregationTemporality === undefined) {
    const fault = name ? 'has no aggregationTemporality of 1 (delta) or 2 (cumulative)' : 'has no name';
    ledger.reject(points.length, `the metric ${quote(name)} ${fault}`);
    return [];
  }
  const [description, unit] = [text(metric.description, 'description'), text(metric.unit, 'unit')];
  const descriptor = { name, description, unit, valueType: ValueType.DOUBLE };
  const dataOf = (
    changes: Partial<typeof descriptor>,
    meaning: Meaning,
    dataPoints: readonly Point[],
  ): MetricData[] => {
    ledger.count('repeated', (sourceLength + name.length + description.length + unit.length) * dataPoints.length);
    const result = { descriptor: { ...descriptor, ...changes }, ...meaning, dataPoints };
    return dataPoints.length > 0 ? [result as MetricData] : [];
  };
  if (kind === 'summary') {
    const [quantiles, counts, sums] = splitSummary(points, name, ledger);
    return [
      ...dataOf({}, QUANTILES, quantiles),
      ...dataOf({ name: `${name}.count`, unit: '' }, TOTAL, counts),
      ...dataOf({ name: `${name}.sum` }, TOTAL, sums),
    ];
  }
  const [dataPointType, readValue] = kind;
  const dataPoints: Point[] = [];
  let valueType = ValueType.INT;
  for (const point of points) {
    const read = readPoint(point, name, readValue, ledger);
    if (!read) continue;
    dataPoints.push(read);
    if (!isInteger(point)) valueType = ValueType.DOUBLE;
  }
  return dataOf({ valueType }, { aggregationTemporality, dataPointType, isMonotonic }, dataPoints);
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
