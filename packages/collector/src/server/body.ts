import type { IncomingMessage } from 'node:http';
import { messageOf } from '@meterkit/base';
import { PACKINGS, type Packing, unpack } from '../packing.ts';
import { quote, Refusal } from '../refusal.ts';
import { WaitingRoom } from './waiting-room.ts';

const MAX_REQUESTS = 256;
/** The bodies in memory together may be this many times the largest one allowed. */
const BODIES_IN_MEMORY = 3;
const MAX_FRAMES = 1000;
/** Guesses at a body's size, where its headers do not give it. */
const [USUAL_BYTES, USUAL_PACKING] = [500_000, 10];

/** How a protocol carries a body. */
export interface Envelope {
  /** The bytes that it adds. */
  readonly overhead: number;
  /** Takes the body out of what was sent. */
  open(sent: Buffer): { readonly bytes: Buffer; readonly packing: Packing | undefined };
}

function overloaded(): Refusal {
  return new Refusal(503, 'the collector is overloaded: try again', { 'retry-after': '1' });
}

function tooLarge(maxBytes: number, state: string): Refusal {
  return new Refusal(413, `the body is larger than ${maxBytes} bytes${state}: send less at a time`);
}

/** The packing that a header names. Throws a `Refusal` for one that is not taken. */
export function packingIn(request: IncomingMessage, header: string): Packing | undefined {
  const name =
    String(request.headers[header] ?? '')
      .trim()
      .toLowerCase() || 'identity';
  const packing = PACKINGS.find((each) => each === name);
  if (packing || name === 'identity') return packing;
  const advice = name === 'zstd' ? ', which the collector takes from Node 22.15 on' : '';
  throw new Refusal(415, `${header} must be ${PACKINGS.join(', ')} or absent, not ${quote(name)}${advice}`, {
    'accept-encoding': PACKINGS.join(', '),
  });
}

/** Gives each chunk to `take`, until that throws. The request is then left open, so that it can be answered. */
function receive(request: IncomingMessage, take: (chunk: Buffer) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const cutOff = (): void => reject(new Refusal(400, 'the connection ended before the body did'));
    const onData = (chunk: Buffer): void => {
      try {
        take(chunk);
      } catch (error) {
        request.off('data', onData);
        reject(error);
      }
    };
    if (request.destroyed || request.aborted) return cutOff();
    // Over HTTP/2, a request that was cancelled has an `end` too.
    request.on('data', onData).on('error', cutOff).on('aborted', cutOff).on('end', resolve).on('close', cutOff);
  });
}

/** Reads and unpacks request bodies, and bounds how many of them, and how many bytes, are in hand at once. */
export class BodyReader {
  private requests = 0;
  private freeBytes: number;
  private readonly room: WaitingRoom;

  constructor(private readonly maxBytes: number) {
    this.freeBytes = BODIES_IN_MEMORY * maxBytes;
    this.room = new WaitingRoom(maxBytes);
  }

  /** Throws the `Refusal` that can be known before a body is sent. */
  check(request: IncomingMessage, { overhead }: Envelope): void {
    if (Number(request.headers['content-length']) > this.maxBytes + overhead) throw tooLarge(this.maxBytes, '');
    if (this.requests >= MAX_REQUESTS) throw overloaded();
  }

  /** Calls `use` with the body, which counts as in hand until that is done. Rejects with a `Refusal` past a limit. */
  async withBody<T>(request: IncomingMessage, envelope: Envelope, use: (body: Buffer) => Promise<T>): Promise<T> {
    const chunks: Buffer[] = [];
    let held = 0;
    const hold = (chunk: Buffer, limit: number, state: string): void => {
      if (held + chunk.length > limit) throw tooLarge(this.maxBytes, state);
      if (chunk.length > this.freeBytes) throw overloaded();
      this.freeBytes -= chunk.length;
      held += chunk.length;
      chunks.push(chunk);
    };
    const { 'content-length': length = USUAL_BYTES, 'content-encoding': encoding } = request.headers;
    const expected = Math.min(Number(length) * (encoding ? USUAL_PACKING : 1), this.maxBytes);
    this.requests++;
    try {
      if (!(await this.room.enter(expected))) throw overloaded();
      await receive(request, (chunk) => hold(chunk, this.maxBytes + envelope.overhead, ''));
      const { bytes, packing } = envelope.open(Buffer.concat(chunks.splice(0)));
      if (!packing) return await use(bytes);
      const limit = held + this.maxBytes;
      const packed = { size: bytes.length, read: (at: number, length: number) => bytes.subarray(at, at + length) };
      try {
        for await (const chunk of unpack(packed, packing, MAX_FRAMES)) hold(chunk, limit, ' when unpacked');
      } catch (error) {
        throw error instanceof Refusal
          ? error
          : new Refusal(400, `the body is not valid ${packing}: ${messageOf(error)}`);
      }
      return await use(Buffer.concat(chunks.splice(0)));
    } finally {
      chunks.length = 0;
      this.requests--;
      this.room.leave(expected);
      this.freeBytes += held;
    }
  }
}
