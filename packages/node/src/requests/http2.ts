// Node publishes HTTP/2 streams from 22.17 on.
import type { ClientHttp2Stream, Http2Stream, IncomingHttpHeaders, ServerHttp2Stream } from 'node:http2';
import { performance } from 'node:perf_hooks';
import { isOwn } from '@meterkit/base';
import type { Attributes } from '@opentelemetry/api';
import { OF_UNDICI } from './fetch.ts';
import { peerOf } from './peer.ts';
import { ABORTED, type Exchange, errorTypeOf, type Listeners, type RequestRecorder } from './recorder.ts';
import { routeOf } from './routes/route.ts';

interface Message<Stream> {
  readonly stream: Stream;
  readonly headers: IncomingHttpHeaders;
}

/** Undefined for a gRPC call, whose outcome is not its HTTP status, and for a push, which nobody asked for. */
function exchangeOf({ stream, headers }: Message<Http2Stream>): Exchange | undefined {
  const isPush = stream.id !== undefined && stream.id % 2 === 0;
  if (isPush || /^application\/grpc(?!-web)/.test(String(headers['content-type']))) return undefined;
  return { started: performance.now(), method: headers[':method'], target: headers[':path'], request: stream };
}

/** Measures HTTP/2 servers. */
export function watchHttp2Servers(recorder: RequestRecorder): Listeners {
  return {
    'http2.server.stream.created'(message: Message<ServerHttp2Stream>): void {
      const { stream } = message;
      const exchange = exchangeOf(message);
      if (!exchange) return;
      // Not `:scheme`, which the client chose.
      const scheme = stream.session?.encrypted ? 'https' : 'http';
      const end = (): void => {
        if (isOwn(stream)) return;
        const attributes: Attributes = { 'url.scheme': scheme, 'network.protocol.version': '2' };
        const route = routeOf(stream, exchange.target);
        if (route !== undefined) attributes['http.route'] = route;
        const status = stream.headersSent ? Number(stream.sentHeaders[':status']) : undefined;
        const isCut = status === undefined || stream.aborted || Boolean(stream.rstCode);
        recorder.record(exchange, attributes, status, isCut ? ABORTED : undefined);
      };
      stream.once('close', recorder.guard(end));
    },
  };
}

/** Measures the requests of `http2.connect`. Those of undici are counted with `fetch`. */
export function watchHttp2Clients(recorder: RequestRecorder): Listeners {
  return {
    'http2.client.stream.created'(message: Message<ClientHttp2Stream>): void {
      const { stream, headers } = message;
      const exchange = exchangeOf(message);
      const { session } = stream;
      if (!exchange || (session?.socket && Reflect.get(session.socket, OF_UNDICI))) return;
      const attributes = peerOf(`${headers[':scheme']}://${headers[':authority'] ?? headers.host}`);
      let status: number | undefined;
      let hasEnded = false;
      const end = recorder.guard(() => {
        if (hasEnded) return;
        hasEnded = true;
        if (status !== undefined) attributes['network.protocol.version'] = '2';
        // A stream that never had a connection is cancelled, with the reason as the cause.
        const error = stream.errored?.cause ?? stream.errored;
        const isCut = status === undefined || Boolean(stream.rstCode);
        recorder.record(exchange, attributes, status, error ? errorTypeOf(error) : isCut ? ABORTED : undefined);
      });
      stream.once('response', (response) => {
        status = response[':status'];
      });
      stream.once('close', end);
    },
  };
}
