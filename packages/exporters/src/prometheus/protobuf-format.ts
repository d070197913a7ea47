// Prometheus' protobuf format (`io.prometheus.client`), the only one that carries native histograms.
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import type { Exemplar, ExponentialHistogram, Histogram } from '@meterkit/sdk';
import type { HrTime } from '@opentelemetry/api';
import { exemplarLabels, latestExemplar } from './exemplars.ts';
import { combineBuckets, isExponential } from './exponential.ts';
import type { Family, Point, Warn } from './families.ts';
import type { Label } from './labels.ts';
import type { ExpositionOptions } from './options.ts';
import { listSeries, milliseconds, POINTS_PER_STEP } from './series.ts';

const { Varint, Bit64, LengthDelimited } = WireType;
const METRIC_TYPES = { counter: 0, gauge: 1, info: 1, histogram: 4 };
/** Native histograms know the scales from -4 to 8. */
const MIN_SCHEMA = -4;
const MAX_SCHEMA = 8;
/** What the compatibility specification gives a point that has no threshold of its own. */
const ZERO_THRESHOLD = 1e-128;

function open(writer: BinaryWriter, field: number): BinaryWriter {
  return writer.tag(field, LengthDelimited).fork();
}

/** A small count is spared the `BigInt` that the writer would make of it. */
function writeCount(writer: BinaryWriter, count: number): BinaryWriter {
  return writer.tag(1, Varint)[count >>> 0 === count ? 'uint32' : 'uint64'](count);
}

function writeLabels(writer: BinaryWriter, labels: Label[]): void {
  for (const [name, value] of labels) {
    open(writer, 1).tag(1, LengthDelimited).string(name).tag(2, LengthDelimited).string(value).join();
  }
}

function writeTime(writer: BinaryWriter, field: number, [seconds, nanos]: HrTime): void {
  open(writer, field).tag(1, Varint).int64(seconds).tag(2, Varint).int32(Math.trunc(nanos)).join();
}

function writeExemplar(writer: BinaryWriter, field: number, exemplar: Exemplar | undefined): void {
  if (!exemplar) return;
  writeLabels(open(writer, field), exemplarLabels(exemplar));
  writeTime(writer.tag(2, Bit64).double(exemplar.value), 3, exemplar.timestamp);
  writer.join();
}

function writeClassicBuckets(writer: BinaryWriter, { buckets, count }: Histogram, exemplars?: Exemplar[]): void {
  let total = 0;
  let lower = -Infinity;
  for (let index = 0; ; index++) {
    const bound = buckets.boundaries[index] ?? Infinity;
    total = bound === Infinity ? count : total + (buckets.counts[index] ?? 0);
    writeCount(open(writer, 3), total).tag(2, Bit64).double(bound);
    writeExemplar(writer, 3, latestExemplar(exemplars, lower, bound));
    writer.join();
    if (bound === Infinity) return;
    lower = bound;
  }
}

function writeNativeBuckets(writer: BinaryWriter, histogram: ExponentialHistogram, exemplars: Exemplar[] = []): void {
  const schema = Math.min(histogram.scale, MAX_SCHEMA);
  writer.tag(5, Varint).sint32(schema).tag(6, Bit64).double(ZERO_THRESHOLD).tag(7, Varint).uint64(histogram.zeroCount);
  for (const [buckets, spanField] of [
    [histogram.negative, 9],
    [histogram.positive, 12],
  ] as const) {
    const { offset, bucketCounts } = combineBuckets([[buckets, histogram.scale - schema]]);
    if (bucketCounts.length === 0) continue;
    // Prometheus numbers a bucket by its upper bound, OpenTelemetry by its lower one.
    const firstIndex = offset + 1;
    open(writer, spanField).tag(1, Varint).sint32(firstIndex).tag(2, Varint).uint32(bucketCounts.length).join();
    bucketCounts.forEach((count, i) => {
      writer.tag(spanField + 1, Varint).sint64(count - (bucketCounts[i - 1] ?? 0));
    });
  }
  for (const exemplar of exemplars) writeExemplar(writer, 16, exemplar);
}

function writeValue(writer: BinaryWriter, family: Family, point: Point, options: ExpositionOptions): void {
  const { value, exemplars } = point;
  if (typeof value !== 'number') {
    writeCount(open(writer, 7), value.count);
    writer.tag(2, Bit64).double(value.sum ?? Number.NaN);
    if (isExponential(value)) writeNativeBuckets(writer, value, exemplars);
    else writeClassicBuckets(writer, value, exemplars);
    if (options.withCreatedTimestamps) writeTime(writer, 15, point.startTime);
  } else if (family.type === 'counter') {
    writeExemplar(open(writer, 3).tag(1, Bit64).double(value), 2, latestExemplar(exemplars));
    if (options.withCreatedTimestamps) writeTime(writer, 3, point.startTime);
  } else {
    open(writer, 2).tag(1, Bit64).double(value);
  }
  writer.join();
  if (options.appendTimestamp && family.type !== 'info') {
    writer.tag(6, Varint).int64(milliseconds(point.endTime));
  }
}

/** Writes an exposition as `writeText` does. A family's length goes before it, so one is held whole at a time. */
export function* writeProtobuf(
  families: Family[],
  options: ExpositionOptions,
  warn: Warn,
): Generator<Uint8Array | undefined> {
  const writer = new BinaryWriter();
  for (const family of families) {
    writer.tag(1, LengthDelimited).string(family.name).tag(2, LengthDelimited).string(family.help);
    const chunks = [writer.tag(3, Varint).uint32(METRIC_TYPES[family.type]).finish()];
    let written = 0;
    for (const group of family.groups.values()) {
      for (const point of (yield* listSeries(family, group, warn)).points) {
        if (isExponential(point.value) && point.value.scale < MIN_SCHEMA) {
          warn(`Prometheus does not get a series of ${family.name}: its scale is below ${MIN_SCHEMA}`);
          continue;
        }
        writeLabels(open(writer, 4), [...family.labeler.labels(point.attributes), ...group.sharedLabels]);
        writeValue(writer, family, point, options);
        writer.join();
        if (++written % POINTS_PER_STEP > 0) continue;
        chunks.push(writer.finish());
        yield;
      }
    }
    chunks.push(writer.finish());
    if (written === 0) continue;
    yield writer.uint32(chunks.reduce((length, chunk) => length + chunk.length, 0)).finish();
    yield* chunks;
  }
}
