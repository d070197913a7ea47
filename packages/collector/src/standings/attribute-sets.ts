// Senders repeat their attribute sets in every request. One object for each spares copying it, and back ends know
// it by its identity.
import { canonicalJson, type StoredAttributes, toStoredAttributes } from '@meterkit/model';
import { Hash } from './hash.ts';

/** Roughly: 100,000 ordinary sets. */
const MAX_BYTES = 32_000_000;
const HASH: unique symbol = /* @__PURE__ */ Symbol('hash');

type Shared = StoredAttributes & { readonly [HASH]: Hash };
type Given = Readonly<Record<string, unknown>>;

const shared: Map<number, Shared> = new Map();
let bytes = 0;

function isPlain(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/** The same in any order of keys. Undefined if a value is one that a store changes, unless the set `isStored`. */
function hashOf(attributes: Given, isStored: boolean): Hash | undefined {
  let [high, low] = [0, 0];
  for (const key in attributes) {
    const value = attributes[key];
    if (!isStored && !isPlain(value)) return undefined;
    const pair = new Hash().text(key);
    if (typeof value === 'string') pair.text(value);
    else if (typeof value === 'number') pair.word(1).number(value);
    else pair.word(2).text(canonicalJson(value));
    pair.end();
    high = (high + pair.high) | 0;
    low = (low + pair.low) | 0;
  }
  return new Hash(high, low);
}

function areEqual(known: Given, given: Given): boolean {
  let count = 0;
  for (const key in given) {
    if (known[key] !== given[key] && (isPlain(given[key]) || canonicalJson(known[key]) !== canonicalJson(given[key]))) {
      return false;
    }
    count++;
  }
  for (const _ in known) count--;
  return count === 0;
}

/** As `toStoredAttributes`, but equal sets are mostly one object, which nobody may change. */
export function sharedAttributes(given: object): StoredAttributes {
  const plain = hashOf(given as Given, false);
  const attributes = plain ? (given as Given) : toStoredAttributes(given);
  const hash = plain ?? (hashOf(attributes, true) as Hash);
  const known = shared.get(hash.id);
  if (known && areEqual(known, attributes)) return known;
  // Through JSON, so that its texts are not slices that keep a whole request alive.
  const text = JSON.stringify(attributes);
  const made: Shared = Object.defineProperty(JSON.parse(text), HASH, { value: hash });
  bytes += 2 * text.length + 200;
  if (bytes > MAX_BYTES) {
    shared.clear();
    bytes = 0;
  }
  shared.set(hash.id, made);
  return made;
}

/** Of a set that `sharedAttributes` gave. */
export function hashOfShared(attributes: StoredAttributes): Hash {
  return (attributes as Shared)[HASH];
}
