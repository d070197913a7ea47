// What one attribute's value must be.

import { canonicalJson, isRecord, type JsonValue } from '@meterkit/model';
import { wildcard } from './wildcard.ts';

/** Tests that must all hold. Only numbers compare, and text that reads as one. */
export type Condition = {
  readonly gt?: number;
  readonly gte?: number;
  readonly lt?: number;
  readonly lte?: number;
  /** It also holds where the attribute is absent, unless it names `null`. */
  readonly not?: JsonValue | Condition | (JsonValue | Condition)[];
  /** The whole value: `*` is any text, `?` is one character, and `\` makes the next one plain. */
  readonly matches?: string;
};

/** A value, a condition, or a list of which any will do. */
export type Filter = JsonValue | Condition | readonly (JsonValue | Condition)[];

type Test = (actual: JsonValue | undefined) => boolean;

/** A value that attributes can have, but that is more likely a misspelt condition. The data tells which. */
export interface Doubt {
  readonly message: string;
  /** Whether it is a mistake, as far as the values so far tell. */
  verdict: 'mistake' | 'open' | 'value';
}

const MAX_DEPTH = 8;
const COMPARISONS: Readonly<Record<string, (actual: number, bound: number) => boolean>> = {
  gt: (actual, bound) => actual > bound,
  gte: (actual, bound) => actual >= bound,
  lt: (actual, bound) => actual < bound,
  lte: (actual, bound) => actual <= bound,
};
const OPERATORS = [...Object.keys(COMPARISONS), 'not', 'matches'];
const ADVICE = `use ${OPERATORS.join(', ')}`;
/** How other languages spell them. */
const LOOKALIKE = /^([$<>=!~].*|[gl][te]e?|n?eq|ne|not|n?in|like|regexp?|match(es)?|contains|between|\w+sWith)$/i;
const COMPARISON_TEXT = /^([<>]=?|[!=]?=)\s*-?\d/;

/** A number, or text that reads as one; otherwise NaN. */
export function numberOf(value: unknown): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(value)
    ? Number(value)
    : Number.NaN;
}

function equalTo(wanted: unknown): Test {
  const json = typeof wanted === 'object' ? canonicalJson(wanted) : undefined;
  return (actual) => {
    if (actual === undefined || actual === null) return wanted === null;
    if (typeof actual === 'object') return canonicalJson(actual) === json;
    return actual === wanted || String(actual) === wanted;
  };
}

/** `fits` says whether an attribute's value is of the doubted value's sort. */
function doubted(test: Test, doubt: Doubt, fits: (actual: JsonValue) => boolean, doubts: Doubt[]): Test {
  doubts.push(doubt);
  return (actual) => {
    if (actual !== undefined && actual !== null && doubt.verdict !== 'value') {
      doubt.verdict = fits(actual) ? 'value' : 'mistake';
    }
    return test(actual);
  };
}

function operatorTest(operator: string, operand: unknown, label: string, doubts: Doubt[], depth: number): Test {
  if (!OPERATORS.includes(operator)) throw new TypeError(`${label} has no operator "${operator}": ${ADVICE}`);
  if (operator === 'not') {
    const test = filterTest(operand, `${label}.not`, doubts, depth + 1);
    return (actual) => !test(actual);
  }
  if (operator === 'matches') {
    const fits = wildcard(operand, `${label}.matches`);
    return (actual) => actual !== undefined && typeof actual !== 'object' && fits(String(actual));
  }
  const [compare, bound] = [COMPARISONS[operator] as (a: number, b: number) => boolean, numberOf(operand)];
  if (Number.isNaN(bound)) throw new TypeError(`${label}.${operator} must be a number`);
  return (actual) => compare(numberOf(actual), bound);
}

function objectTest(filter: Record<string, unknown>, label: string, doubts: Doubt[], depth: number): Test {
  const [equals, keys] = [equalTo(filter), Object.keys(filter)];
  if (!keys.some((key) => OPERATORS.includes(key))) {
    const message = `${label} has no operator${keys[0] === undefined ? '' : ` "${keys[0]}"`}: ${ADVICE}`;
    const verdict = keys.some((key) => LOOKALIKE.test(key)) ? 'mistake' : 'open';
    return doubted(equals, { message, verdict }, isRecord, doubts);
  }
  const tests = keys
    .filter((key) => filter[key] !== undefined)
    .map((key) => operatorTest(key, filter[key], label, doubts, depth));
  return (actual) => tests.every((test) => test(actual)) || equals(actual);
}

function textTest(text: string, label: string, doubts: Doubt[]): Test {
  const equals = equalTo(text);
  if (COMPARISON_TEXT.test(text)) {
    const message = `${label} holds numbers, and "${text.slice(0, 40)}" is text: it is no comparison`;
    return doubted(equals, { message, verdict: 'open' }, (actual) => Number.isNaN(numberOf(actual)), doubts);
  }
  if (!/^[1-5]xx$/i.test(text)) return equals;
  return (actual) => Math.floor(numberOf(actual) / 100) === Number(text[0]) || equals(actual);
}

/** Makes a filter's test. Throws, naming `label`, if it cannot be understood; what only may be wrong joins `doubts`. */
export function filterTest(filter: unknown, label: string, doubts: Doubt[], depth = 0): Test {
  if (depth > MAX_DEPTH) throw new RangeError(`${label} is nested more than ${MAX_DEPTH} deep`);
  if (typeof filter === 'string') return textTest(filter, label, doubts);
  if (Array.isArray(filter)) {
    const given = filter.filter((each) => each !== undefined);
    const tests = [equalTo(filter), ...given.map((each) => filterTest(each, label, doubts, depth + 1))];
    return (actual) => tests.some((test) => test(actual));
  }
  if (Object.prototype.toString.call(filter) === '[object Object]') {
    return objectTest(filter as Record<string, unknown>, label, doubts, depth);
  }
  if (filter === null || typeof filter === 'boolean' || (typeof filter === 'number' && !Number.isNaN(filter))) {
    return equalTo(filter);
  }
  throw new TypeError(`${label} must be a value, a list, or a condition such as { gte: 500 } or { matches: '/api/*' }`);
}
