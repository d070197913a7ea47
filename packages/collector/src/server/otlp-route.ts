import type { IncomingMessage } from 'node:http';
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { DAY } from '@meterkit/base';
import type { MetricStore } from '@meterkit/stores';
import { deliver } from '../delivery.ts';
import { isGrpc } from '../grpc/protocol.ts';
import { decodeDocument } from '../json/document.ts';
import { decodeProtobuf } from '../otlp/decode-protobuf.ts';
import { postedDelivery } from '../otlp/otlp-delivery.ts';
import { quote, Refusal } from '../refusal.ts';
import { type Answer, jsonAnswer, typeOf, type WriteRoute } from './route.ts';
import { Turns } from './turns.ts';

/** For how long a batch is known when it comes again. */
const RESEND_MILLIS = 7 * DAY;
const PROTOBUF = ['application/x-protobuf', 'application/protobuf'];

function isBinary(request: IncomingMessage): boolean {
  return isGrpc(request) || PROTOBUF.includes(typeOf(request));
}

function success(request: IncomingMessage, rejected: number, errorMessage: string): Answer {
  if (!isBinary(request)) {
    return jsonAnswer(errorMessage ? { partialSuccess: { rejectedDataPoints: String(rejected), errorMessage } } : {});
  }
  const writer = new BinaryWriter();
  if (errorMessage) {
    writer.tag(1, WireType.LengthDelimited).fork();
    writer.tag(1, WireType.Varint).int64(rejected).tag(2, WireType.LengthDelimited).string(errorMessage).join();
  }
  return { type: typeOf(request), body: writer.finish() };
}

/** OTLP by `POST /v1/metrics` and by gRPC. Answers come in the encoding of the request. */
export function otlpRoute(store: MetricStore, warn: (message: string) => void): WriteRoute {
  const turns = new Turns();
  return {
    grpcMethod: '/opentelemetry.proto.collector.metrics.v1.MetricsService/Export',
    makeWayFor: (answered) => turns.makeWayFor(answered),
    check(request) {
      const type = typeOf(request);
      if (type === 'application/json' || isBinary(request)) return;
      throw new Refusal(415, `Content-Type must be application/x-protobuf or application/json, not ${quote(type)}`);
    },
    async accept(request, body) {
      const decode = isBinary(request) ? decodeProtobuf : decodeDocument;
      const { rejected, reasons } = await turns.take(
        () => postedDelivery(decode(body), request.headers['user-agent']),
        (delivery) => deliver(store, [delivery], { keepMillis: RESEND_MILLIS }).then(() => delivery),
      );
      const reason = reasons.join('; ');
      const outcome = rejected > 0 ? `left out ${rejected} of a request's points` : 'took a doubtful request';
      if (reason) warn(`${isGrpc(request) ? 'gRPC' : '/v1/metrics'} ${outcome}: ${reason}`);
      return success(request, rejected, reason);
    },
    // A `google.rpc.Status`, whose code OTLP does not use.
    explain(request, message) {
      if (!isBinary(request)) return jsonAnswer({ message });
      const body = new BinaryWriter().tag(2, WireType.LengthDelimited).string(message).finish();
      return { type: typeOf(request), body };
    },
  };
}
