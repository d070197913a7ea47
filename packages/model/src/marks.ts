import type { MetricEntry } from './entry.ts';

/** A note kept beside the entries: that a batch was stored, or where a cumulative series stood. */
export interface Mark {
  readonly value: string;
  /** When it may be forgotten, in milliseconds since 1970. */
  readonly expires: number;
}

/** What a transaction writes. Nobody changes its entries afterwards. */
export interface Changes {
  readonly entries: readonly MetricEntry[];
  readonly marks: ReadonlyMap<string, Mark>;
}

/** A write that depends on marks. */
export interface Transaction {
  /** The marks that it reads. */
  readonly keys: readonly string[];
  /** Gets the values of those that exist. It may be called again when the write is retried. */
  build(marks: ReadonlyMap<string, string>): Changes;
}

/** A 128-bit digest, to keep keys short. It is stored, so it must never change; it is not cryptographic. */
export function digest(text: string): string {
  let [a, b, c, d] = [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344];
  // Four more rounds than there are characters, so that the last one reaches every word.
  for (let index = 0; index < text.length + 4; index++) {
    const code = index < text.length ? text.charCodeAt(index) : 0x10000;
    a = Math.imul(a ^ code ^ (d >>> 15), 0x9e3779b1);
    b = Math.imul(b + code + (a >>> 13), 0x85ebca77);
    c = Math.imul(c ^ code ^ (b >>> 16), 0xc2b2ae3d);
    d = Math.imul(d + code + (c >>> 11), 0x27d4eb2f);
  }
  return [a, b, c, d].map((word) => (word >>> 0).toString(36).padStart(7, '0')).join('');
}
