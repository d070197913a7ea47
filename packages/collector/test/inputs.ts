import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { checkEntries } from '@meterkit/model';
import { nanos, otlp } from '@meterkit/rig/cli';
import * as fc from 'fast-check';
import { expect } from 'vitest';
import type { Delivery } from '../src/delivery.ts';
import { Refusal } from '../src/refusal.ts';

const point = {
  attributes: [
    { key: '__proto__', value: { kvlistValue: { values: [{ key: 'n', value: { intValue: '-9007199254740993' } }] } } },
  ],
  startTimeUnixNano: nanos(0),
  timeUnixNano: nanos(1),
  exemplars: [{ timeUnixNano: nanos(1), asDouble: 1 }],
};
const data = (value: object) => ({
  aggregationTemporality: 2,
  isMonotonic: true,
  dataPoints: [{ ...point, ...value }],
});
/** One point of each of four types. */
export const REQUEST = otlp(
  { name: 'a', sum: data({ asInt: '3' }) },
  { name: 'b', histogram: data({ count: 3, sum: 4, min: 0, max: 3, explicitBounds: [1], bucketCounts: [1, 2] }) },
  {
    name: 'c',
    exponentialHistogram: data({ count: 3, scale: -1, zeroCount: 1, positive: { offset: -2, bucketCounts: [2] } }),
  },
  { name: 'd', summary: data({ count: 3, sum: 4, quantileValues: [{ quantile: 0.5, value: 1 }], exemplars: [] }) },
);

/** Bytes within messages, by their field numbers. */
export function within(fields: number[], write?: (writer: BinaryWriter) => unknown) {
  const writer = new BinaryWriter();
  for (const field of fields) writer.tag(field, WireType.LengthDelimited).fork();
  write?.(writer);
  for (const _ of fields) writer.join();
  return writer.finish();
}

/** Bytes with a few of them replaced, and maybe cut short. */
export function damagedBytes(original: Uint8Array) {
  const edits = fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), { maxLength: 3 });
  return fc.tuple(edits, fc.option(fc.nat(original.length), { freq: 2 })).map(([changes, cut]) => {
    const bytes = Buffer.from(original);
    for (const [at, byte] of changes) bytes[at] = byte;
    return bytes.subarray(0, cut ?? undefined);
  });
}

/** A document with a few of its values replaced. */
export function damaged(document: object) {
  const odd = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(-1, 1e308, -1e308, 2 ** 31, 0.5, 'NaN', 'Infinity', '1e999', '', null),
  );
  return fc.array(fc.tuple(fc.nat(), odd), { minLength: 1, maxLength: 3 }).map((changes) => {
    const copy = JSON.parse(JSON.stringify(document));
    const slots = (value: unknown): [Record<string, unknown>, string][] =>
      value && typeof value === 'object'
        ? Object.entries(value).flatMap(([key, each]) => [[value as never, key], ...slots(each)])
        : [];
    const all = slots(copy);
    for (const [index, value] of changes) {
      const [holder, key] = all[index % all.length] as (typeof all)[number];
      holder[key] = value;
    }
    return copy;
  });
}

export function expectStorableOrRefused(read: () => Delivery[] | undefined) {
  let deliveries: Delivery[] = [];
  try {
    deliveries = read() ?? [];
  } catch (error) {
    expect(error).toBeInstanceOf(Refusal);
  }
  for (const { build } of deliveries) expect(() => checkEntries(build(new Map()).entries)).not.toThrow();
}
