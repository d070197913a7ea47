// Reads a binary `ExportMetricsServiceRequest` into the shape of OTLP's JSON encoding, so that one reader checks both.
import { messageOf } from '@meterkit/base';
import { MAX_PARTS } from '../json/document.ts';
import { Refusal } from '../refusal.ts';
import { type Counted, Ledger } from './ledger.ts';
import { type Field, METRIC, REQUEST, type Scalar, type Schema } from './schema.ts';
import { DELIMITED, FIXED64, VARINT, Wire } from './wire.ts';

/** The limit of protobuf's own parsers. */
const MAX_DEPTH = 100;
/** Each name of an unknown field gives its object a shape of its own, which costs more than the object. */
const MAX_NAMED = 10_000;

/** Traces and logs are wrapped as metrics are. By the tags of their times, which no metric has. */
const OTHER_SIGNALS: Readonly<Record<number, string>> = {
  [(7 << 3) | FIXED64]: 'traces',
  [(1 << 3) | FIXED64]: 'logs',
  [(11 << 3) | FIXED64]: 'logs',
};

type Message = Record<string, unknown>;

class Decoder extends Wire {
  private parts = 0;
  private unknowns = 0;
  /** Its own, so that a request past a limit is refused before it is all in memory. */
  private readonly ledger: Ledger = new Ledger();

  message(schema: Schema, message: Message, end: number, depth: number): Message {
    if (depth > MAX_DEPTH) throw new Refusal(400, `the request is nested more than ${MAX_DEPTH} messages deep`);
    if (++this.parts > MAX_PARTS) throw new Refusal(413, `the request has more than ${MAX_PARTS} messages`);
    if (schema === METRIC) this.refuseOtherSignals(end);
    let isKnown = true;
    // The items of a list follow each other.
    let listed: Field | undefined;
    let items: unknown[] = [];
    while (this.at < end) {
      const tag = this.uint32();
      const field = schema[tag >>> 3];
      const wireType = tag & 7;
      if (!field) {
        if (tag < 8) throw new Error('a field has the number 0');
        // The first is kept by name, for the reader to report if it stands in the place of the data.
        if (isKnown) message[++this.unknowns > MAX_NAMED ? 'field' : `field ${tag >>> 3}`] = true;
        isKnown = false;
        this.skip(wireType, end);
      } else if (!field.counted) message[field.name] = this.value(field, wireType, end, depth, message);
      else {
        if (field !== listed) {
          listed = field;
          items = (message[field.name] ?? []) as unknown[];
          message[field.name] = items;
        }
        if (typeof field.type === 'string' && wireType === DELIMITED) this.packedInto(items, field, end);
        else {
          this.ledger.count(field.counted, 1);
          items.push(this.value(field, wireType, end, depth));
        }
      }
    }
    if (this.at > end) throw new Error('a field is longer than its message');
    return message;
  }

  private refuseOtherSignals(end: number): void {
    const start = this.at;
    while (this.at < end) {
      const tag = this.uint32();
      const signal = OTHER_SIGNALS[tag];
      if (signal) throw new Refusal(400, `it holds OTLP ${signal}, and only OTLP metrics are taken here`);
      this.skip(tag & 7, end);
    }
    this.at = start;
  }

  private value({ name, type }: Field, wireType: number, limit: number, depth: number, holder?: Message): unknown {
    let value: unknown;
    if (wireType === DELIMITED) {
      const end = this.endOfField(limit);
      // A single message that comes in several pieces is merged.
      if (typeof type !== 'string') value = this.message(type, (holder?.[name] as Message) ?? {}, end, depth + 1);
      else if (type === 'string') value = this.string(end);
      else if (type === 'hex' || type === 'base64') value = this.encoded(end, type);
    } else if (wireType === FIXED64) value = this.fixed(type);
    else if (wireType === VARINT) value = this.varint(type);
    if (value === undefined) throw new Error(`${name} has the wrong wire type`);
    return value;
  }

  private fixed(type: Scalar | Schema): unknown {
    if (type === 'nanos') return this.nanos();
    if (type === 'double') return this.double();
    if (type === 'fixed64') return this.fixed64();
    return type === 'sfixed64' ? this.sfixed64() : undefined;
  }

  private varint(type: Scalar | Schema): unknown {
    if (type === 'int64') return this.int64();
    if (type === 'uint32') return this.uint32();
    if (type === 'sint32') return this.sint32();
    if (type === 'uint64') return this.uint64();
    return type === 'bool' ? this.uint64() !== 0 : undefined;
  }

  private packedInto(items: unknown[], { name, type, counted }: Field, limit: number): void {
    const end = this.endOfField(limit);
    this.ledger.count(counted as Counted, type === 'uint64' ? this.varintsBefore(end) : (end - this.at) / 8);
    if (type === 'double') while (this.at < end) items.push(this.double());
    else if (type === 'fixed64') while (this.at < end) items.push(this.fixed64());
    else while (this.at < end) items.push(this.uint64());
    if (this.at > end) throw new Error(`${name} ends inside a number`);
  }
}

/** Decodes a request. Anything malformed or past a limit throws a `Refusal`. */
export function decodeProtobuf(bytes: Uint8Array): Message {
  const decoder = new Decoder(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  try {
    return decoder.message(REQUEST, {}, bytes.length, 0);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const cause = error instanceof RangeError ? 'it ends inside a field' : messageOf(error);
    throw new Refusal(400, `it is not an OTLP request in protobuf: ${cause}`);
  }
}
