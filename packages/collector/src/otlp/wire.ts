// Protobuf's wire format. A general reader makes a BigInt of each 64-bit number and a decoder call of each string,
// which alone cost more than all of `JSON.parse` does for the same request.
import { Instant } from './fields.ts';

export const [VARINT, FIXED64, DELIMITED, FIXED32] = [0, 1, 2, 5] as const;

const MAX_SHARED_LENGTH = 64;
const SHARED_SLOTS = 4096;

/** Reads the values of a message one after another. Throws a `RangeError` where the bytes run out. */
export class Wire {
  at = 0;
  /** The upper half of the last varint. */
  private high = 0;
  private readonly view: DataView;
  /** Short ASCII strings by their hash: the keys of attributes, and most values, come again in every point. */
  private readonly shared: (string | undefined)[];

  constructor(private readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.shared = new Array(Math.min(SHARED_SLOTS, bytes.length + 1));
  }

  /** The lower half of a varint, unsigned. */
  uint32(): number {
    const first = this.view.getUint8(this.at++);
    this.high = 0;
    if (first < 0x80) return first;
    let low = first & 0x7f;
    for (let shift = 7; shift < 70; shift += 7) {
      const byte = this.view.getUint8(this.at++);
      if (shift < 32) low |= (byte & 0x7f) << shift;
      if (shift >= 28) this.high |= shift < 32 ? (byte & 0x7f) >> 4 : (byte & 0x7f) << (shift - 32);
      if (byte < 0x80) return low >>> 0;
    }
    throw new Error('a number is longer than ten bytes');
  }

  uint64(): number {
    return this.uint32() + (this.high >>> 0) * 2 ** 32;
  }

  /** As text where a number would not be exact. */
  int64(): number | string {
    const low = this.uint32();
    const value = low + this.high * 2 ** 32;
    return Number.isSafeInteger(value) ? value : String((BigInt(this.high) << 32n) + BigInt(low));
  }

  sint32(): number {
    const zigzag = this.uint32();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  fixed64(): number {
    this.at += 8;
    return this.view.getUint32(this.at - 8, true) + this.view.getUint32(this.at - 4, true) * 2 ** 32;
  }

  sfixed64(): number {
    this.at += 8;
    return this.view.getUint32(this.at - 8, true) + this.view.getInt32(this.at - 4, true) * 2 ** 32;
  }

  double(): number {
    this.at += 8;
    return this.view.getFloat64(this.at - 8, true);
  }

  /** The seconds are off by one at most, and the lower half of the number gives the exact remainder. */
  nanos(): Instant {
    const seconds = Math.floor(this.fixed64() / 1e9);
    const rest = (this.view.getInt32(this.at - 8, true) - Math.imul(seconds, 1e9)) | 0;
    const carry = Math.floor(rest / 1e9);
    return new Instant([seconds + carry, rest - carry * 1e9]);
  }

  /** Reads a length, and gives the place where that many bytes end. */
  endOfField(limit: number): number {
    const end = this.uint64() + this.at;
    if (end > limit) throw new Error('a field is longer than its message');
    return end;
  }

  /** How many varints end between here and `end`. */
  varintsBefore(end: number): number {
    let count = 0;
    for (let at = this.at; at < end; at++) if ((this.bytes[at] as number) < 0x80) count++;
    return count;
  }

  /** The bytes up to `end`, in an encoding. */
  encoded(end: number, encoding: BufferEncoding): string {
    const start = this.at;
    this.at = end;
    return this.bytes.toString(encoding, start, end);
  }

  string(end: number): string {
    const { bytes, shared, at: start } = this;
    const length = end - start;
    if (length > MAX_SHARED_LENGTH) return this.encoded(end, 'utf8');
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + (bytes[at] as number)) | 0;
    const slot = (hash & 0x3fffffff) % shared.length;
    const known = shared[slot];
    if (known?.length === length) {
      let same = 0;
      while (same < length && known.charCodeAt(same) === bytes[start + same]) same++;
      if (same === length) {
        this.at = end;
        return known;
      }
    }
    const text = this.encoded(end, 'utf8');
    // With a byte to each character it is ASCII, or has replacement characters, which match no byte.
    if (text.length === length) shared[slot] = text;
    return text;
  }

  skip(wireType: number, limit: number): void {
    if (wireType === VARINT) this.uint32();
    else if (wireType === DELIMITED) this.at = this.endOfField(limit);
    else if (wireType === FIXED64 || wireType === FIXED32) this.at += wireType === FIXED64 ? 8 : 4;
    else throw new Error(`it has the wire type ${wireType}, which OTLP never uses`);
  }
}
