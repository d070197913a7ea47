import { performance } from 'node:perf_hooks';
import { peerOf } from './peer.ts';
import { type Exchange, errorTypeOf, type Listeners, type RequestRecorder } from './recorder.ts';

/** On the sockets over which undici speaks HTTP/2. A property, as a session shows only a proxy of its socket. */
export const OF_UNDICI: unique symbol = Symbol('undici');

/** The parts of undici's messages that we read. */
interface Message {
  readonly request: { readonly origin: string | URL; readonly method: string; readonly path: string };
  readonly response?: { readonly statusCode: number };
  readonly socket?: { readonly alpnProtocol?: unknown; [OF_UNDICI]?: true };
  readonly error?: unknown;
}

interface Call extends Exchange {
  status: number | undefined;
  version: string;
}

/** Measures `fetch` and all else that goes through undici, until the end of the body. Each redirect is a request. */
export function watchFetch(recorder: RequestRecorder): Listeners {
  const calls = new WeakMap<object, Call>();

  function end({ request }: Message, errorType?: string): void {
    const call = calls.get(request);
    if (!call) return;
    calls.delete(request);
    const attributes = peerOf(request.origin);
    if (call.status !== undefined) attributes['network.protocol.version'] = call.version;
    recorder.record(call, attributes, call.status, errorType);
  }

  return {
    'undici:request:create'({ request }: Message): void {
      const { method, path: target } = request;
      calls.set(request, { started: performance.now(), method, target, request, status: undefined, version: '1.1' });
    },
    'undici:client:sendHeaders'({ request, socket }: Message): void {
      if (!socket) return;
      socket[OF_UNDICI] = true;
      const call = calls.get(request);
      if (call && socket.alpnProtocol === 'h2') call.version = '2';
    },
    'undici:request:headers'({ request, response }: Message): void {
      const call = calls.get(request);
      if (call) call.status = response?.statusCode;
    },
    'undici:request:trailers': (message: Message) => end(message),
    'undici:request:error': (message: Message) => end(message, errorTypeOf(message.error)),
  };
}
