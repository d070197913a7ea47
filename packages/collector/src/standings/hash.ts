// Hashes that are stored, and so must never change. They are not cryptographic: a sender can only confuse its own series.

const DOUBLE: DataView = /* @__PURE__ */ new DataView(new ArrayBuffer(8));

/** A running hash of 64 bits. */
export class Hash {
  constructor(
    public high = 0x243f6a88,
    public low = 0x13198a2e,
  ) {}

  /** Takes in 32 bits. */
  word(word: number): this {
    const high = Math.imul(this.high ^ word, 0x9e3779b1);
    const low = Math.imul(this.low + word, 0x85ebca77);
    this.high = (high ^ (low >>> 15)) | 0;
    this.low = (low ^ (high >>> 13)) | 0;
    return this;
  }

  text(text: string): this {
    for (let at = 0; at < text.length; at += 2) {
      this.word(text.charCodeAt(at) | (at + 1 < text.length ? text.charCodeAt(at + 1) << 16 : 0));
    }
    return this.word(~text.length);
  }

  number(value: number): this {
    // Adding 0 turns -0 into 0, as JSON does.
    DOUBLE.setFloat64(0, value + 0);
    return this.word(DOUBLE.getInt32(0)).word(DOUBLE.getInt32(4));
  }

  /** Takes in another hash. */
  hash({ high, low }: Hash): this {
    return this.word(high).word(low);
  }

  /** Lets the last word reach every bit. */
  end(): this {
    return this.word(0x3c6ef372).word(0x1f83d9ab);
  }

  /** 53 of its bits as a whole number: all but the lowest 11 of `high`. */
  get id(): number {
    return (this.high >>> 11) * 2 ** 32 + (this.low >>> 0);
  }
}
