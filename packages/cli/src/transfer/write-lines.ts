import { createOtlpEncoder } from '@meterkit/collector';
import type { MetricEntry } from '@meterkit/model';
import { createLineEncoder, SWIFT_EPOCH_SECONDS } from '@meterkit/model';
import type { Progress } from '../terminal/progress.ts';
import { counted, visible } from '../terminal/text.ts';
import { createCsvEncoder } from './csv-encoder.ts';
import type { Source } from './source.ts';

/** The kinds of line that `export` writes. */
export const FORMATS = ['meterkit', 'otlp', 'mistermetrics', 'csv'] as const;

/** One of `FORMATS`. */
export type Format = (typeof FORMATS)[number];

const ENTRIES_PER_REQUEST = 500;
const SWIFT_TYPES: ReadonlyMap<string, string> = new Map(
  ['Double', 'Int', 'Bool', 'String'].map((type) => [type.toLowerCase(), type]),
);

/** What was written, and what the format had no room for. */
export interface Written {
  entries: number;
  omitted: number;
  withoutAttributes: number;
  /** Those of whose values only the count and sum, or the last, were written. */
  summed: number;
}

function misterMetricsLine({ timestamp, metric: { bucket, name, type }, value }: MetricEntry): string {
  return JSON.stringify({
    metric: { bucket, name, valueTypeString: SWIFT_TYPES.get(type) ?? type },
    timestamp: (+timestamp - SWIFT_EPOCH_SECONDS * 1000) / 1000,
    value: Buffer.from(JSON.stringify(value)).toString('base64'),
  });
}

function createEncoder(format: Format, written: Written): (entries: readonly MetricEntry[]) => string[] {
  if (format === 'otlp') {
    const encode = createOtlpEncoder(() => written.omitted++);
    return (entries) => [encode(entries)].filter(Boolean);
  }
  const encode = createLineEncoder();
  if (format === 'meterkit') return (entries) => entries.map(encode);
  return (entries) => {
    const samples = entries.filter(({ metric }) => !metric.resolution);
    written.omitted += entries.length - samples.length;
    written.withoutAttributes += samples.filter(({ attributes }) => Object.keys(attributes).length > 0).length;
    return samples.map(misterMetricsLine);
  };
}

function asText(encode: (entries: readonly MetricEntry[]) => string[]): (entries: readonly MetricEntry[]) => string {
  return (entries) =>
    encode(entries)
      .map((line) => `${visible(line)}\n`)
      .join('');
}

/** Streams a store's entries to `write`. With `progress`, they are counted first. */
export async function writeLines(
  source: Source,
  format: Format,
  write: (text: string) => Promise<unknown>,
  progress?: Progress,
): Promise<Written> {
  let total = 0;
  for await (const { position } of progress ? source.read() : []) {
    total = position;
    progress?.(0, 1, 'reading the source');
  }
  const written: Written = { entries: 0, omitted: 0, withoutAttributes: 0, summed: 0 };
  const [header, encode] =
    format === 'csv' ? await createCsvEncoder(source, written) : ['', asText(createEncoder(format, written))];
  if (header) await write(header);
  for await (const { entries, position } of source.read()) {
    for (let at = 0; at < entries.length; at += ENTRIES_PER_REQUEST) {
      await write(encode(entries.slice(at, at + ENTRIES_PER_REQUEST)));
    }
    written.entries += entries.length;
    progress?.(position, total, `${counted(written.entries, 'entry', 'entries')} written`);
  }
  return { ...written, entries: written.entries - written.omitted };
}
