// What defines a typed metric, and the checks that refuse a wrong definition.
import type { MetricInfo, MetricKind } from '@meterkit/model';
import type { Bucket } from './bucket.ts';
import { isKind } from './instrument-link.ts';
import { describe } from './json.ts';
import type { MetricSchema } from './value-check.ts';

/** What every typed metric takes. */
export interface MetricSettings<T> {
  /** Such as `ms` or `By`. */
  readonly unit?: string;
  readonly description?: string;
  /** Default: a histogram for a number and for each numeric field of an object, a counter otherwise. */
  readonly instrument?: MetricKind | 'none';
  /** The upper bounds of a histogram's buckets, for exporters that use explicit ones. */
  readonly boundaries?: readonly number[];
  /** Checks each value when it is recorded and when it is read. */
  readonly schema?: MetricSchema<T>;
}

type TypeName<T> = [T] extends [number]
  ? 'double' | 'int'
  : [T] extends [boolean]
    ? 'bool'
    : [T] extends [string]
      ? 'string'
      : string;

/** The settings, and the name of the value's type. With a schema, `type` may be left out and is then `json`. */
export type MetricDefinition<T> = MetricSettings<T> &
  ({ readonly type: NoInfer<TypeName<T>> } | { readonly type?: undefined; readonly schema: MetricSchema<T> });

/** Throws, naming `label`, unless `text` is a string with something in it. */
export function checkName(text: string, label: string): string {
  if (typeof text === 'string' && text !== '') return text;
  throw new TypeError(`${label} must be a string that is not empty, not ${text === '' ? "''" : describe(text)}`);
}

/** The name of a bucket that is given as itself or by name. Throws as `checkName` does. */
export function bucketName(bucket: string | Bucket, label: string): string {
  return checkName(typeof bucket === 'object' ? (bucket?.name ?? bucket) : bucket, label);
}

const OPTIONS: readonly string[] = ['unit', 'description', 'instrument', 'boundaries', 'schema', 'type', 'bucket'];

/** Throws unless `options` is absent or an object of known options: a misspelt unit would be stored as none. */
export function checkOptions<Options>(name: string, options: Options): Options {
  if (options == null) return options;
  if (typeof options !== 'object') {
    throw new TypeError(`the options of ${name} must be an object, such as { unit: 'ms' }, not ${describe(options)}`);
  }
  if ('~standard' in options) throw new TypeError(`give the schema of ${name} as an option: { schema }`);
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown) throw new TypeError(`the metric ${name} has no option "${unknown}": use ${OPTIONS.join(', ')}`);
  return options;
}

export function infoOf(
  name: string,
  options: MetricSettings<unknown> & { type?: string; bucket?: string | Bucket },
): MetricInfo {
  const { bucket, type = 'json', unit, description, instrument, schema } = options;
  checkName(name, "a metric's name");
  if (instrument !== undefined && instrument !== 'none' && !isKind(instrument)) {
    const allowed = 'counter, upDownCounter, gauge, histogram or none';
    throw new TypeError(`the instrument of ${name} must be ${allowed}, not ${String(instrument)}`);
  }
  if (schema !== undefined && typeof schema?.['~standard']?.validate !== 'function') {
    throw new TypeError(`the schema of ${name} must be a Standard Schema, such as one of zod or valibot`);
  }
  return {
    name,
    ...(bucket !== undefined && { bucket: bucketName(bucket, `the bucket of ${name}`) }),
    type: checkName(type, `the type of ${name}`),
    ...(unit && { unit: checkName(unit, `the unit of ${name}`) }),
    ...(description && { description: checkName(description, `the description of ${name}`) }),
    ...(isKind(instrument) && { kind: instrument }),
  };
}
