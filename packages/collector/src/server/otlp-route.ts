import type { IncomingMessage } from 'node:http';
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { DAY } from '@meterkit/base';
import type { MetricStore } from '@meterkit/stores';
import { deliver } from '../delivery.ts';
import { decodeDocument } from '../json/document.ts';
import { decodeProtobuf } from '../otlp/decode-protobuf.ts';
import { postedDelivery } from '../otlp/otlp-delivery.ts';
import { quote, Refusal } from '../refusal.ts';
import { type Answer, jsonAnswer, type WriteRoute } from './route.ts';

/** For how long a batch is known when it comes again. */
const RESEND_MILLIS = 7 * DAY;
const PROTOBUF = ['application/x-protobuf', 'application/protobuf'];

function typeOf(request: IncomingMessage): string {
  return (request.headers['content-type'] ?? '').replace(/;.*/, '').trim().toLowerCase();
}

function success(type: string, rejected: number, errorMessage: string): Answer {
  if (!PROTOBUF.includes(type)) {
    return jsonAnswer(errorMessage ? { partialSuccess: { rejectedDataPoints: String(rejected), errorMessage } } : {});
  }
  const writer = new BinaryWriter();
  if (errorMessage) {
    writer.tag(1, WireType.LengthDelimited).fork();
    writer.tag(1, WireType.Varint).int64(rejected).tag(2, WireType.LengthDelimited).string(errorMessage).join();
  }
  return { type, body: writer.finish() };
}

/** `POST /v1/metrics`: OTLP over HTTP. Answers come in the encoding of the request. */
export function otlpRoute(store: MetricStore, maxBytes: number, warn: (message: string) => void): WriteRoute {
  return {
    maxBytes,
    check(request) {
      const type = typeOf(request);
      if (type === 'application/json' || PROTOBUF.includes(type)) return;
      throw new Refusal(415, `Content-Type must be application/x-protobuf or application/json, not ${quote(type)}`);
    },
    async accept(request, body) {
      const type = typeOf(request);
      const document = PROTOBUF.includes(type) ? decodeProtobuf(body) : decodeDocument(body);
      const delivery = postedDelivery(document, request.headers['user-agent']);
      await deliver(store, [delivery], { keepMillis: RESEND_MILLIS });
      const reason = delivery.reasons.join('; ');
      const outcome =
        delivery.rejected > 0 ? `left out ${delivery.rejected} of a request's points` : 'stored a doubtful point';
      if (reason) warn(`/v1/metrics ${outcome}: ${reason}`);
      return success(type, delivery.rejected, reason);
    },
    // A `google.rpc.Status`, whose code OTLP does not use.
    explain(request, message) {
      const type = typeOf(request);
      if (!PROTOBUF.includes(type)) return jsonAnswer({ message });
      return { type, body: new BinaryWriter().tag(2, WireType.LengthDelimited).string(message).finish() };
    },
  };
}
