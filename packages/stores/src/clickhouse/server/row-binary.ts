/** Writes ClickHouse's format RowBinary: unlike text, it keeps every bit of a double, and costs little to read. */
export class RowBinary {
  #bytes: Buffer = Buffer.allocUnsafeSlow(4096);
  #view: DataView = new DataView(this.#bytes.buffer);
  #length = 0;

  get bytes(): Buffer {
    return this.#bytes.subarray(0, this.#length);
  }

  uint16(value: number): this {
    const at = this.#take(2);
    this.#view.setUint16(at, value, true);
    return this;
  }

  int32(value: number): this {
    const at = this.#take(4);
    this.#view.setInt32(at, value, true);
    return this;
  }

  /** Of a whole number. */
  int64(value: number): this {
    return this.int32(value >>> 0).int32(Math.floor(value / 2 ** 32));
  }

  uint64(value: bigint): this {
    const at = this.#take(8);
    this.#view.setBigUint64(at, value, true);
    return this;
  }

  float64(value: number): this {
    const at = this.#take(8);
    this.#view.setFloat64(at, value, true);
    return this;
  }

  /** What comes before the items of an array or a map. */
  size(count: number): this {
    for (let left = count; ; left = Math.floor(left / 128)) {
      const at = this.#take(1);
      this.#bytes[at] = left < 128 ? left : (left % 128) + 128;
      if (left < 128) return this;
    }
  }

  string(value: string | Buffer): this {
    if (value.length === 0) return this.size(0);
    const length = Buffer.byteLength(value);
    const at = this.size(length).#take(length);
    if (typeof value === 'string') this.#bytes.write(value, at);
    else this.#bytes.set(value, at);
    return this;
  }

  #take(count: number): number {
    const at = this.#length;
    this.#length += count;
    if (this.#length > this.#bytes.length) {
      const wider = Buffer.allocUnsafeSlow(2 * this.#length);
      this.#bytes.copy(wider, 0, 0, at);
      [this.#bytes, this.#view] = [wider, new DataView(wider.buffer)];
    }
    return at;
  }
}
