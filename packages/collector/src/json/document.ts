import { isUtf8 } from 'node:buffer';
import { decode, encodingOf } from '@meterkit/stores/file';
import { Refusal } from '../refusal.ts';

/** How deep JSON may nest: room for an attribute value of 24 levels, each of which takes four in OTLP. */
const MAX_JSON_DEPTH = 128;

/** How many objects, lists or messages one request may hold. Empty ones cost far more memory than bytes. */
export const MAX_PARTS = 2_000_000;

/** How many values of any type. A 0 is two bytes in a list, and eight in memory. */
const MAX_VALUES = 4_000_000;

/** How many different keys. Each gives its object a shape of its own, which costs far more than the object. */
const MAX_KEYS = 100_000;
/** They are told apart by this many bits of a hash, which counts a few too few. */
const KEY_BITS = 20;

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN, CLOSE] = [0x22, 0x5c, 0x2c, 0x3a, 0x7b, 0x7d];

function checkShape(text: string): void {
  const seen = text.length > MAX_PARTS ? new Uint8Array(2 ** KEY_BITS) : undefined;
  let [depth, parts, values, keys, hash] = [0, 0, 0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      for (hash = 0; ++at < text.length; ) {
        const inner = text.charCodeAt(at);
        if (inner === QUOTE) break;
        if (inner === BACKSLASH) at++;
        hash = Math.imul(hash ^ inner, 0x9e3779b1);
      }
    } else if (code === COLON) {
      if (seen?.[hash >>> (32 - KEY_BITS)] !== 0) continue;
      seen[hash >>> (32 - KEY_BITS)] = 1;
      if (++keys > MAX_KEYS) throw new Refusal(413, `the JSON has more than ${MAX_KEYS} different keys`);
    } else if (code === COMMA) {
      if (++values > MAX_VALUES) throw new Refusal(413, `the JSON has more than ${MAX_VALUES} values`);
      // A square bracket differs from its curly one in this bit.
    } else if ((code | 0x20) === OPEN) {
      if (++depth > MAX_JSON_DEPTH) throw new Refusal(400, `the JSON is nested more than ${MAX_JSON_DEPTH} deep`);
      if (++parts > MAX_PARTS) throw new Refusal(413, `the JSON has more than ${MAX_PARTS} objects and lists`);
    } else if ((code | 0x20) === CLOSE) depth--;
  }
}

/** Parses JSON from outside, after checking that its depth and its number of parts are within the limits. */
export function parseDocument(text: string): unknown {
  checkShape(text);
  try {
    return JSON.parse(text.trim());
  } catch (error) {
    throw new Refusal(400, `it is not valid JSON: ${(error as Error).message}`);
  }
}

/** Bytes in UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf8' && !isUtf8(bytes)) throw new Refusal(400, 'the JSON is not valid UTF-8');
  return decode(bytes, encoding);
}

/**
 * Parses such bytes for a reader that bounds its own depth. Text too short to take much memory is then checked
 * only if it is not JSON, as the check costs a third of what parsing does.
 */
export function decodeDocument(bytes: Buffer): unknown {
  const text = decodeText(bytes);
  try {
    if (text.length <= MAX_PARTS) return JSON.parse(text);
  } catch {
    // What follows names the cause.
  }
  return parseDocument(text);
}
