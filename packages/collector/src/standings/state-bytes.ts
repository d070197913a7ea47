// A series' state as bytes: see docs/formats.md. As JSON, a histogram's would take longer than the rest of its way.
import type { Total } from '@meterkit/model';
import type { ExponentialHistogram, Histogram } from '@meterkit/sdk';
import { Hash } from './hash.ts';

/** A value begins with an unsigned LEB128 number. Past these, an even one is a whole number and an odd one a list. */
const [ABSENT, FALSE, TRUE, DOUBLE, EXPLICIT, EXPONENTIAL] = [0, 1, 2, 3, 4, 5];
const FIRST_WHOLE = 6;
const MAX_WHOLE = 2 ** 50;
/** Stands for boundaries other than the current ones, which is all that matters of them: no point has these. */
const OTHER_BOUNDARIES = [1, 0];

let lastEdges: { boundaries: readonly number[]; id: number } = { boundaries: [], id: 0 };

/** A metric's points mostly have equal boundaries. */
function idOfEdges(boundaries: readonly number[]): number {
  const known = lastEdges.boundaries;
  let at = known === boundaries ? known.length : 0;
  while (at < known.length && known[at] === boundaries[at]) at++;
  if (at === known.length && at === boundaries.length) lastEdges.boundaries = boundaries;
  else {
    const hash = boundaries.reduce((sum, edge) => sum.number(edge), new Hash());
    lastEdges = { boundaries, id: boundaries.length > 0 ? hash.end().low >>> 0 : 0 };
  }
  return lastEdges.id;
}

/** Appends to a buffer that grows. */
export class StateWriter {
  bytes: Buffer = Buffer.allocUnsafe(4096);
  view: DataView = viewOf(this.bytes);
  length = 0;

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const wider = Buffer.allocUnsafe(2 * (this.length + count));
    this.bytes.copy(wider, 0, 0, this.length);
    [this.bytes, this.view] = [wider, viewOf(wider)];
  }

  value(value: unknown): void {
    if (typeof value === 'number') this.number(value);
    else if (value === undefined || value === null) this.head(ABSENT);
    else if (typeof value === 'boolean') this.head(value ? TRUE : FALSE);
    else if (Array.isArray(value)) {
      this.head(FIRST_WHOLE + 2 * value.length + 1);
      for (let at = 0; at < value.length; at++) this.value(value[at]);
    } else this.histogram(value as Histogram | ExponentialHistogram);
  }

  private histogram(value: Histogram | ExponentialHistogram): void {
    this.head('buckets' in value ? EXPLICIT : EXPONENTIAL);
    this.number(value.count);
    this.value(value.sum);
    this.value(value.min);
    this.value(value.max);
    if ('buckets' in value) {
      this.number(idOfEdges(value.buckets.boundaries));
      this.counts(value.buckets.counts);
      return;
    }
    this.number(value.scale);
    this.number(value.zeroCount);
    for (const { offset, bucketCounts } of [value.positive, value.negative]) {
      this.number(offset);
      this.counts(bucketCounts);
    }
  }

  private counts(counts: readonly number[]): void {
    this.head(FIRST_WHOLE + 2 * counts.length + 1);
    for (let at = 0; at < counts.length; at++) this.number(counts[at] as number);
  }

  private number(value: number): void {
    if (Number.isInteger(value) && value >= 0 && value < MAX_WHOLE) this.head(FIRST_WHOLE + 2 * value);
    else {
      this.head(DOUBLE);
      this.view.setFloat64(this.length, value, true);
      this.length += 8;
    }
  }

  /** Leaves room for a double. */
  private head(head: number): void {
    this.reserve(16);
    let rest = head;
    while (rest >= 128) {
      // The lowest bits survive the cut to 32.
      this.bytes[this.length++] = (rest & 127) | 128;
      rest = Math.floor(rest / 128);
    }
    this.bytes[this.length++] = rest;
  }
}

/** Reads what a `StateWriter` wrote. It throws at the end of its bytes. */
export class StateReader {
  readonly view: DataView;
  private at = 0;
  private current: Total | undefined;

  constructor(readonly bytes: Buffer) {
    this.view = viewOf(bytes);
  }

  /** `current` is the series' latest value, which lends a histogram its boundaries. */
  read(at: number, current: Total | undefined): unknown {
    this.at = at;
    this.current = current;
    return this.value();
  }

  private value(): unknown {
    const head = this.head();
    if (head === DOUBLE || (head >= FIRST_WHOLE && (head & 1) === 0)) return this.number(head);
    if (head < DOUBLE) return head === ABSENT ? undefined : head === TRUE;
    if (head < FIRST_WHOLE) return this.histogram(head);
    const items: unknown[] = [];
    for (let left = (head - FIRST_WHOLE - 1) / 2; left > 0; left--) items.push(this.value());
    return items;
  }

  private histogram(kind: number): object {
    const count = this.number();
    const sum = this.value();
    const min = this.value();
    const max = this.value();
    if (kind === EXPONENTIAL) {
      const side = (): object => ({ offset: this.number(), bucketCounts: this.counts() });
      return {
        count,
        sum,
        min,
        max,
        scale: this.number(),
        zeroCount: this.number(),
        positive: side(),
        negative: side(),
      };
    }
    const own = (this.current as Partial<Histogram> | undefined)?.buckets?.boundaries ?? [];
    const boundaries = this.number() === idOfEdges(own) ? own : OTHER_BOUNDARIES;
    return { count, sum, min, max, buckets: { boundaries, counts: this.counts() } };
  }

  private counts(): number[] {
    const counts: number[] = new Array((this.head() - FIRST_WHOLE - 1) / 2);
    for (let at = 0; at < counts.length; at++) counts[at] = this.number();
    return counts;
  }

  private number(head: number = this.head()): number {
    if (head !== DOUBLE) return head < 128 ? (head - FIRST_WHOLE) >> 1 : (head - FIRST_WHOLE) / 2;
    this.at += 8;
    return this.view.getFloat64(this.at - 8, true);
  }

  private head(): number {
    let byte = this.view.getUint8(this.at++);
    if (byte < 128) return byte;
    let head = byte & 127;
    for (let weight = 128; byte >= 128; weight *= 128) {
      byte = this.view.getUint8(this.at++);
      head += (byte & 127) * weight;
    }
    return head;
  }
}

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}
