// The fields of OTLP's metrics by number, with those of versions since 0.5 that are gone. No number was used twice.
import type { Counted } from './ledger.ts';

export type Scalar =
  | 'string'
  | 'hex'
  | 'base64'
  | 'bool'
  | 'uint32'
  | 'sint32'
  | 'int64'
  | 'uint64'
  | 'fixed64'
  | 'sfixed64'
  | 'nanos'
  | 'double';

export interface Field {
  /** As in OTLP's JSON. */
  readonly name: string;
  readonly type: Scalar | Schema;
  /** For a list, the limit against which its items count. */
  readonly counted: Counted | undefined;
}

/** The fields of a message, each at its number. */
export type Schema = (Field | undefined)[];

const one = (name: string, type: Scalar | Schema): Field => ({ name, type, counted: undefined });
const many = (counted: Counted, name: string, type: Scalar | Schema): Field => ({ name, type, counted });
const schema = (fields: Readonly<Record<number, Field>>): Schema => Object.assign([], fields);

const anyValue = schema({
  1: one('stringValue', 'string'),
  2: one('boolValue', 'bool'),
  3: one('intValue', 'int64'),
  4: one('doubleValue', 'double'),
  7: one('bytesValue', 'base64'),
});
const KEY_VALUE: Schema = schema({ 1: one('key', 'string'), 2: one('value', anyValue) });
anyValue[5] = one('arrayValue', schema({ 1: many('attributes', 'values', anyValue) }));
anyValue[6] = one('kvlistValue', schema({ 1: many('attributes', 'values', KEY_VALUE) }));

const label = schema({ 1: one('key', 'string'), 2: one('value', 'string') });
const attributes = many('attributes', 'attributes', KEY_VALUE);
const flags = one('flags', 'uint32');
const [asDouble, asInt] = [one('asDouble', 'double'), one('asInt', 'sfixed64')];
const times = { 2: one('startTimeUnixNano', 'nanos'), 3: one('timeUnixNano', 'nanos') };
const labelled = { ...times, 1: many('attributes', 'labels', label) };
const totals = { 4: one('count', 'fixed64'), 5: one('sum', 'double') };
const buckets = schema({ 1: one('offset', 'sint32'), 2: many('buckets', 'bucketCounts', 'uint64') });
const quantile = schema({ 1: one('quantile', 'double'), 2: one('value', 'double') });

function exemplars(value: Field): Field {
  return many(
    'exemplars',
    'exemplars',
    schema({
      1: many('attributes', 'filteredLabels', label),
      2: one('timeUnixNano', 'nanos'),
      3: value,
      4: one('spanId', 'hex'),
      5: one('traceId', 'hex'),
      6: asInt,
      7: many('attributes', 'filteredAttributes', KEY_VALUE),
    }),
  );
}

function data(name: string, point: Readonly<Record<number, Field>>): Field {
  const temporality = one('aggregationTemporality', 'uint32');
  return one(
    name,
    schema({ 1: many('points', 'dataPoints', schema(point)), 2: temporality, 3: one('isMonotonic', 'bool') }),
  );
}

const number = { ...labelled, 4: asDouble, 5: exemplars(asDouble), 6: asInt, 7: attributes, 8: flags };
const integer = { ...labelled, 4: asInt, 5: exemplars(asInt) };
const histogram = {
  ...labelled,
  ...totals,
  6: many('buckets', 'bucketCounts', 'fixed64'),
  7: many('bounds', 'explicitBounds', 'double'),
  8: exemplars(asDouble),
  9: attributes,
  10: flags,
  11: one('min', 'double'),
  12: one('max', 'double'),
};
const exponential = {
  ...times,
  ...totals,
  1: attributes,
  6: one('scale', 'sint32'),
  7: one('zeroCount', 'fixed64'),
  8: one('positive', buckets),
  9: one('negative', buckets),
  10: flags,
  11: exemplars(asDouble),
  12: one('min', 'double'),
  13: one('max', 'double'),
};

export const METRIC: Schema = schema({
  1: one('name', 'string'),
  2: one('description', 'string'),
  3: one('unit', 'string'),
  4: data('intGauge', integer),
  5: data('gauge', number),
  6: data('intSum', integer),
  7: data('sum', number),
  8: data('intHistogram', { ...histogram, 5: one('sum', 'sfixed64'), 8: exemplars(asInt) }),
  9: data('histogram', histogram),
  10: data('exponentialHistogram', exponential),
  11: data('summary', {
    ...labelled,
    ...totals,
    6: many('points', 'quantileValues', quantile),
    7: attributes,
    8: flags,
  }),
  12: many('attributes', 'metadata', KEY_VALUE),
});

const schemaUrl = one('schemaUrl', 'string');
const scope = schema({ 1: one('name', 'string'), 2: one('version', 'string'), 3: attributes });
const scopeMetrics = schema({ 1: one('scope', scope), 2: many('groups', 'metrics', METRIC), 3: schemaUrl });
const resourceMetrics = schema({
  1: one('resource', schema({ 1: attributes })),
  2: many('groups', 'scopeMetrics', scopeMetrics),
  3: schemaUrl,
  1000: many('groups', 'instrumentationLibraryMetrics', scopeMetrics),
});

/** An `ExportMetricsServiceRequest`. */
export const REQUEST: Schema = schema({ 1: many('groups', 'resourceMetrics', resourceMetrics) });
