import { isUtf8 } from 'node:buffer';
import { decode, encodingOf } from '@meterkit/stores/file';
import { Refusal } from '../refusal.ts';

/** How deep JSON may nest: room for an attribute value of 24 levels, each of which takes four in OTLP. */
const MAX_JSON_DEPTH = 128;

/** How many objects, lists or messages one request may hold. Empty ones cost far more memory than bytes. */
export const MAX_PARTS = 2_000_000;

function checkShape(text: string): void {
  let depth = 0;
  let parts = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
    } else if (character === '{' || character === '[') {
      if (++depth > MAX_JSON_DEPTH) throw new Refusal(400, `the JSON is nested more than ${MAX_JSON_DEPTH} deep`);
      if (++parts > MAX_PARTS) throw new Refusal(413, `the JSON has more than ${MAX_PARTS} objects and lists`);
    } else if (character === '}' || character === ']') depth--;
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

/** `parseDocument` for such bytes. */
export function decodeDocument(bytes: Buffer): unknown {
  return parseDocument(decodeText(bytes));
}
