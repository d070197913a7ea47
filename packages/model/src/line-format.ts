// An entry as a line of JSON, and the lines that MisterMetrics writes. docs/formats.md describes both.

import type { MetricEntry, MetricInfo } from './entry.ts';
import { faultOf } from './entry-check.ts';
import { isRecord, perObject } from './json.ts';
import type { Mark } from './marks.ts';

/** The version of the line format. */
export const LINE_VERSION = 1;

export const SWIFT_EPOCH_SECONDS = 978_307_200;
const SWIFT_TYPES: Readonly<Record<string, string>> = { Double: 'double', Int: 'int', Bool: 'bool', String: 'string' };
const MAX_DEPTH = 256;

/** What a line holds. */
export type Line =
  | { readonly entry: MetricEntry }
  | { readonly key: string; readonly mark: Mark }
  | { readonly newer: number }
  | { readonly fault: string };

/** Makes a function that writes an entry as one line of JSON, without its line break. */
export function createLineEncoder(): (entry: MetricEntry) => string {
  const middleOf = perObject((metric: MetricInfo) => `","metric":${JSON.stringify(metric)},"value":`);
  let time = Number.NaN;
  let start = '';
  return ({ timestamp, metric, value, attributes }) => {
    // `toISOString` costs as much as the rest of a line, and a busy stream has many entries a millisecond.
    if (timestamp.getTime() !== time) {
      start = `{"v":${LINE_VERSION},"timestamp":"${timestamp.toISOString()}`;
      time = timestamp.getTime();
    }
    return `${start}${middleOf(metric)}${JSON.stringify(value)},"attributes":${JSON.stringify(attributes)}}`;
  };
}

/** A mark as one line of JSON. */
export function encodeMark(key: string, { value, expires }: Mark): string {
  return JSON.stringify({ v: LINE_VERSION, mark: key, state: value, expires });
}

function fromMisterMetrics({ metric, timestamp, value }: Record<string, unknown>): MetricEntry {
  const { name, bucket, valueTypeString: type } = metric as { name: string; bucket?: string; valueTypeString: string };
  if (typeof timestamp !== 'number' || typeof value !== 'string') throw new TypeError('not an entry');
  const bytes = Uint8Array.from(atob(value), (character) => character.charCodeAt(0));
  return {
    timestamp: new Date(Math.round((timestamp + SWIFT_EPOCH_SECONDS) * 1000)),
    metric: {
      name,
      ...(bucket && { bucket }),
      type: Object.hasOwn(SWIFT_TYPES, type) ? (SWIFT_TYPES[type] as string) : type,
    },
    value: JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes)),
    attributes: {},
  };
}

/** Reads a parsed line. */
function readRecord(record: unknown): Line {
  if (!isRecord(record)) return { fault: 'it is not an entry' };
  const { v, timestamp, metric, value, attributes = {}, mark, state, expires } = record;
  let entry: MetricEntry;
  if (typeof v === 'number' && v > LINE_VERSION) return { newer: v };
  if (v === LINE_VERSION) {
    if (typeof mark === 'string' && typeof state === 'string' && typeof expires === 'number') {
      return { key: mark, mark: { value: state, expires } };
    }
    const time = typeof timestamp === 'string' ? timestamp : Number.NaN;
    entry = { timestamp: new Date(time), metric, value, attributes } as MetricEntry;
  } else if (isRecord(metric) && 'valueTypeString' in metric) {
    try {
      entry = fromMisterMetrics(record);
    } catch {
      return { fault: 'it lacks a time, or its value is not JSON in base64' };
    }
  } else return { fault: 'it is not an entry' };
  const fault = faultOf(entry);
  return fault ? { fault } : { entry };
}

function isDeeper(value: unknown, limit: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return limit === 0 || Object.values(value).some((field) => isDeeper(field, limit - 1));
}

/** Reads a line of text, and never throws. */
export function parseLine(text: string): Line {
  let record: unknown;
  try {
    record = JSON.parse(text);
  } catch {
    return { fault: 'it is not valid JSON' };
  }
  const line = readRecord(record);
  if ('entry' in line && text.length > 2 * MAX_DEPTH && isDeeper(line.entry, MAX_DEPTH)) {
    return { fault: `it is nested more than ${MAX_DEPTH} deep` };
  }
  return line;
}

/** The error for stored data that this release must leave alone. */
export function newerFormat(name: string, version: number, known: number): Error {
  return new Error(`${name} has format version ${version}, and this Meterkit reads up to ${known}: upgrade Meterkit`);
}
