// Unary calls of gRPC, as its PROTOCOL-HTTP2 describes them, with the statuses that OTLP gives a meaning to.
import type { IncomingMessage } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { PACKINGS } from '../packing.ts';
import { quote, Refusal } from '../refusal.ts';
import { packingIn } from '../server/body.ts';
import { type Protocol, typeOf } from '../server/route.ts';
import { frame, PREFIX_BYTES, unframe } from './frames.ts';

type Status = readonly [code: number, name: string];

const UNIMPLEMENTED: Status = [12, 'UNIMPLEMENTED'];
const INTERNAL: Status = [13, 'INTERNAL'];

/** By the status of HTTP. Of these, senders try again only after UNAVAILABLE. */
const STATUSES: Readonly<Record<number, Status>> = {
  400: [3, 'INVALID_ARGUMENT'],
  401: [16, 'UNAUTHENTICATED'],
  403: [7, 'PERMISSION_DENIED'],
  404: UNIMPLEMENTED,
  405: UNIMPLEMENTED,
  413: [8, 'RESOURCE_EXHAUSTED'],
  415: UNIMPLEMENTED,
  503: [14, 'UNAVAILABLE'],
};

/** Senders take 8 KiB of headers, and a character may take nine bytes there. */
const MAX_MESSAGE_LENGTH = 600;
const RESET_MILLIS = 500;
const HEADERS = { 'content-type': 'application/grpc', 'grpc-accept-encoding': ['identity', ...PACKINGS].join(',') };

/** Whether a request is a call of gRPC. */
export function isGrpc(request: IncomingMessage): boolean {
  return request.httpVersionMajor === 2 && /^application\/grpc($|\+)/.test(typeOf(request));
}

function percentEncoded(message: string): string {
  const bytes = Buffer.from(message.slice(0, MAX_MESSAGE_LENGTH)).toString('latin1');
  return bytes.replace(/[^ -$&-~]| $/g, (byte) => `%${Buffer.from(byte, 'latin1').toString('hex').toUpperCase()}`);
}

/** A `google.rpc.Status` whose one detail is a `RetryInfo`. */
function retryDetails(code: number, message: string, seconds: number): string {
  const { Varint, LengthDelimited } = WireType;
  const writer = new BinaryWriter().tag(1, Varint).int32(code).tag(2, LengthDelimited).string(message);
  writer.tag(3, LengthDelimited).fork().tag(1, LengthDelimited).string('type.googleapis.com/google.rpc.RetryInfo');
  writer.tag(2, LengthDelimited).fork().tag(1, LengthDelimited).fork().tag(1, Varint).int32(seconds);
  return Buffer.from(writer.join().join().join().finish()).toString('base64').replace(/=+$/, '');
}

/** For requests of which `isGrpc` holds. */
export const GRPC: Protocol = {
  envelopeOf(request) {
    const type = typeOf(request);
    if (type.includes('+') && !type.endsWith('+proto')) {
      throw new Refusal(415, `messages must be protobuf, not ${quote(type)}`);
    }
    return {
      overhead: PREFIX_BYTES,
      open(sent) {
        const { bytes, isPacked } = unframe(sent);
        const packing = isPacked ? packingIn(request, 'grpc-encoding') : undefined;
        if (isPacked && !packing) throw new Refusal(500, 'the message is compressed, but there is no grpc-encoding');
        return { bytes, packing };
      },
    };
  },

  succeed(response, { body }) {
    response.addTrailers({ 'grpc-status': '0' });
    response.writeHead(200, HEADERS).end(frame(Buffer.from(body)));
  },

  refuse(request, response, { status, message, headers }) {
    const [code, name] = STATUSES[status] ?? INTERNAL;
    // gRPC has no status for size alone, so senders that split a batch go by the words.
    const text = status === 413 ? `the request is too large: ${message}` : message;
    const delay = headers['retry-after'];
    const details = delay && { 'grpc-status-details-bin': retryDetails(code, text, Number(delay)) };
    const { stream } = response as unknown as Http2ServerResponse;
    if (!stream.closed && !stream.destroyed) {
      const trailers = { 'grpc-status': code, 'grpc-message': percentEncoded(text), ...details };
      stream.respond({ ':status': 200, ...HEADERS, ...trailers }, { endStream: true });
      // Tells a sender that is still uploading to stop. Done at once, that overtakes the answer on Node 26.
      const timer = setTimeout(() => stream.close(), RESET_MILLIS).unref();
      stream.once('close', () => clearTimeout(timer));
      request.resume();
    }
    return name;
  },
};
