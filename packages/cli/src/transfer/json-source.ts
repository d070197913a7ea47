// Reads lines of any kind that `import` takes, telling the kind line by line.
import { isUtf8 } from 'node:buffer';
import type { FileHandle } from 'node:fs/promises';
import { messageOf } from '@meterkit/base';
import {
  type Delivery,
  isOtlp,
  otherSignalOf,
  otlpDelivery,
  parseDocument,
  reportDeliveries,
  withStacksAsText,
} from '@meterkit/collector';
import type { MetricEntry } from '@meterkit/model';
import { isRecord, LINE_VERSION, newerFormat, parseLine } from '@meterkit/model';
import { decode, type Encoding, MAX_LINE_BYTES, NOT_UTF8, OVERLONG, readBytes, readLines } from '@meterkit/stores/file';
import { inDeclaredType } from './declared-type.ts';
import type { Batch, Source } from './source.ts';

/** A file whose first lines are all unreadable is of another kind. */
const MAX_LEADING_FAULTS = 100;

export interface File {
  readonly name: string;
  readonly handle: FileHandle;
  readonly encoding: Encoding;
  readonly size: number;
}

interface Content {
  readonly entries: MetricEntry[];
  readonly deliveries: Delivery[];
  otherSignals: number;
}

/** Adds what a line or document holds, and gives the reason for whatever it could not. */
function readInto(content: Content, text: string, name: string, place: string): string | undefined {
  if (text.startsWith(NOT_UTF8)) return 'it is not UTF-8 or UTF-16; save the file as UTF-8';
  if (text === OVERLONG) return `it is longer than ${MAX_LINE_BYTES} bytes`;
  const line = parseLine(text);
  if ('newer' in line) throw newerFormat(name, line.newer, LINE_VERSION);
  const entry = 'entry' in line ? inDeclaredType(line.entry) : undefined;
  if (typeof entry === 'string') return entry;
  if (entry) content.entries.push(entry);
  if (!('fault' in line)) return undefined;
  try {
    const document = parseDocument(withStacksAsText(text));
    if (!isRecord(document)) return line.fault;
    // The OpenTelemetry Collector's file exporter may write all signals to one file.
    if (!isOtlp(document) && otherSignalOf(document)) {
      content.otherSignals++;
      return undefined;
    }
    const [delivery] = isOtlp(document) ? [otlpDelivery(document)] : (reportDeliveries(document) ?? []);
    const keys = Object.keys(document);
    if (!delivery) return `${line.fault} (its keys: ${keys.slice(0, 5).join(', ').slice(0, 200) || 'none'})`;
    content.deliveries.push({
      ...delivery,
      get reasons() {
        return delivery.reasons.map((reason) => `${name}: ${place}: ${reason}`);
      },
    });
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function itemsOf(text: string): string[] {
  try {
    const document = text.startsWith('[') && parseDocument(withStacksAsText(text));
    return Array.isArray(document) ? document.map((item) => JSON.stringify(item)) : [text];
  } catch {
    return [text];
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The records of a file that is not one to a line: a list of them, or each laid out over several lines. */
function laidOutRecords({ handle, encoding, size }: File): string[] | undefined {
  const head = decode(readBytes(handle.fd, 0, 2 ** 20), encoding).trimStart();
  const isPlain = /^(\[\s*[{\]]|\{[ \t]*[\r\n]\s*")/.test(head);
  const firstLine = /^\{[^\r\n]*(?=[\r\n])/.exec(head)?.[0];
  if (!isPlain && (!firstLine || size > MAX_LINE_BYTES || isJson(firstLine))) return undefined;
  if (size > MAX_LINE_BYTES) throw new Error(`it is over ${MAX_LINE_BYTES} bytes, so it needs one record to a line`);
  const bytes = readBytes(handle.fd, 0, size);
  // Within one JSON value a comma would stand between these, and no string holds a line break.
  const records = decode(bytes, encoding)
    .trim()
    .split(/(?<=[}\]])[ \t]*[\r\n]\s*(?=[{[])/);
  // Otherwise its first line is merely damaged.
  if (!isPlain && !isJson(records[0] as string)) return undefined;
  return encoding === 'utf8' && !isUtf8(bytes) ? [NOT_UTF8] : records.flatMap(itemsOf);
}

async function* batchesOf(file: File): AsyncIterable<Batch> {
  const { name, handle, encoding, size } = file;
  const cursor = { offset: 0, line: 0 };
  const records = laidOutRecords(file);
  let leadingFaults: string[] | undefined = [];
  const foreign = (faults: readonly string[]): Error =>
    new Error(
      `${faults[0]?.slice(name.length + 2).replace(' was skipped', '')}. It is none of Meterkit, MisterMetrics, OTLP JSON, MetricKit and CSV`,
    );
  for await (const lines of records ? [records] : readLines(handle, encoding, cursor, size, true)) {
    const content: Content = { entries: [], deliveries: [], otherSignals: 0 };
    const problems: string[] = [];
    for (const [index, line] of lines.entries()) {
      const place = `${records ? 'record' : 'line'} ${cursor.line + index + 1}`;
      const texts = records || line.startsWith(NOT_UTF8) ? [line] : line.split('\r');
      for (const text of texts.flatMap((part) => part.trim() || [])) {
        const fault = readInto(content, text, name, place);
        if (fault) (leadingFaults ?? problems).push(`${name}: ${place} was skipped: ${fault}`);
        else if (leadingFaults) {
          problems.push(...leadingFaults);
          leadingFaults = undefined;
        }
        if (leadingFaults && leadingFaults.length >= MAX_LEADING_FAULTS) throw foreign(leadingFaults);
      }
    }
    yield { ...content, problems, position: cursor.offset };
  }
  if (leadingFaults?.length) throw foreign(leadingFaults);
}

/** A file of JSON records, one to a line or laid out over many. */
export function jsonSource(file: File): Source {
  return { size: file.size, read: () => batchesOf(file) };
}
