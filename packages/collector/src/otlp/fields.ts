// Reads single fields as protobuf's JSON mapping has them: null is absent, and a number may be text.
// Each takes the field's value, and its name only for the message: a look-up by name costs more than the check.
import { isRecord } from '@meterkit/model';
import type { HrTime } from '@opentelemetry/api';
import { quote, Refusal } from '../refusal.ts';

/** An OTLP message that is not checked yet. */
export type Fields = Readonly<Record<string, unknown>>;

const NUMBER = /^(-?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|NaN|-?Infinity)$/;
const MAX_FIELDS = 1000;
const NO_FIELDS: Fields = {};
const NO_ITEMS: readonly never[] = [];

/** A time that came as protobuf, and needs no check. */
export class Instant {
  constructor(readonly time: HrTime) {}
}

function wrong(name: string, expected: string, value: unknown): Refusal {
  return new Refusal(400, `${name} must be ${expected}, not ${quote(value)}`);
}

/** Whether a field is set. */
export function isSet(value: unknown): boolean {
  return value !== undefined && value !== null;
}

/** A message with its snake_case keys, which protobuf's own JSON parsers take too, in lowerCamelCase. */
function inCamelCase(fields: Fields): Fields {
  const pairs = new Map<string, unknown>();
  for (const key in fields) {
    if (pairs.size >= MAX_FIELDS) throw new Refusal(400, `a message has more than ${MAX_FIELDS} fields`);
    const name = key.replace(/(?<=[a-z])_([a-z])/g, (_, letter: string) => letter.toUpperCase());
    if (!isSet(pairs.get(name))) pairs.set(name, fields[key]);
    else if (isSet(fields[key])) throw new Refusal(400, `${quote(name)} is given in two spellings`);
  }
  return Object.fromEntries(pairs);
}

/** A message, with its keys in lowerCamelCase; empty when it is absent. */
export function message(value: unknown, name: string): Fields {
  if (!isSet(value)) return NO_FIELDS;
  if (!isRecord(value)) throw wrong(name, 'an object', value);
  for (const key in value) if (key.includes('_')) return inCamelCase(value);
  return value;
}

/** A message in a list, where none can be absent. */
export function item(value: unknown, name: string): Fields {
  if (!isRecord(value)) throw wrong(`each of ${name}`, 'an object', value);
  return message(value, name);
}

/** The first field of a message that holds something, and is not one of `known`. */
export function unknownKey(fields: Fields, known: readonly string[]): string | undefined {
  return Object.keys(fields).find((key) => !known.includes(key) && isSet(fields[key]));
}

/** A list; empty when it is absent. */
export function list(value: unknown, name: string): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (isSet(value)) throw wrong(name, 'a list', value);
  return NO_ITEMS;
}

/** The number that some digits make; NaN if there is anything else among them. */
function digits(value: string, from: number, to: number): number {
  let sum = 0;
  for (let at = from; at < to; at++) {
    const digit = value.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return Number.NaN;
    sum = sum * 10 + digit;
  }
  return sum;
}

/** A 64-bit integer as protobuf.js holds one, and as some JavaScript exporters let it into their JSON. */
function isLong(value: unknown): value is { low: number; high: number } {
  return isRecord(value) && Number.isInteger(value.low) && Number.isInteger(value.high);
}

function toNumber(value: unknown, name: string): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'string') {
    const whole = value.length > 0 && value.length <= 15 ? digits(value, 0, value.length) : Number.NaN;
    if (whole >= 0) return whole;
    if (NUMBER.test(value)) return Number(value);
  }
  if (isLong(value)) return value.high * 2 ** 32 + (value.low >>> 0);
  throw wrong(name, 'a number', value);
}

/** A number of any type; undefined when it is absent. */
export function number(value: unknown, name: string): number | undefined {
  return isSet(value) ? toNumber(value, name) : undefined;
}

/** A list of numbers: the one given, if it holds nothing else. */
export function numbers(items: readonly unknown[], name: string): readonly number[] {
  let at = 0;
  while (at < items.length && typeof items[at] === 'number') at++;
  if (at === items.length) return items as number[];
  const all: number[] = new Array(items.length);
  for (at = 0; at < items.length; at++) all[at] = toNumber(items[at], name);
  return all;
}

/** A string; empty when it is absent. */
export function text(value: unknown, name: string): string {
  if (typeof value === 'string') return value;
  if (isSet(value)) throw wrong(name, 'text', value);
  return '';
}

/** A boolean; false when it is absent. */
export function flag(value: unknown, name: string): boolean {
  if (typeof value === 'boolean') return value;
  if (isSet(value)) throw wrong(name, 'true or false', value);
  return false;
}

/** Nanoseconds since 1970; 0 when they are absent. */
export function time(value: unknown, name: string): HrTime {
  if (value instanceof Instant) return value.time;
  if (typeof value === 'string' && value.length > 0) {
    const split = Math.max(value.length - 9, 0);
    const seconds = digits(value, 0, split);
    const nanos = digits(value, split, value.length);
    if (seconds * 1e9 + nanos <= 2 ** 64) return [seconds, nanos];
  }
  const rough = number(value, name) ?? 0;
  if (!(rough >= 0 && rough <= 2 ** 64)) throw wrong(name, 'nanoseconds since 1970', value);
  // A JSON number of this size is off by up to 128 ns, which must not tip it into the millisecond before.
  const micros = Math.round(rough / 1000);
  return [Math.floor(micros / 1e6), (micros % 1e6) * 1000];
}
