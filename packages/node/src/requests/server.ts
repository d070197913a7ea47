import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { performance } from 'node:perf_hooks';
import { isOwn } from '@meterkit/base';
import type { Attributes } from '@opentelemetry/api';
import { ABORTED, type Exchange, type Listeners, type RequestRecorder } from './recorder.ts';
import { routeOf } from './routes/route.ts';

/** What Node publishes at both ends of a request. */
interface Message {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly socket: Socket & { encrypted?: boolean };
  readonly server: Server;
}

interface Served extends Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly version: string;
}

interface Connection {
  readonly scheme: string;
  readonly server: Server;
  /** Oldest first, which is the order of the answers. It has several only if the client pipelines. */
  readonly open: Served[];
}

/**
 * Measures HTTP/1 servers. The state is kept per connection, which needs no listener on each response and sees the
 * end of pipelined requests too. All that can be is read at the start: Express then swaps the prototypes of request
 * and response, after which each access to them misses V8's caches.
 */
export function watchServers(recorder: RequestRecorder): Listeners {
  const connections = new WeakMap<Socket, Connection>();

  function end(served: Served, { scheme, server }: Connection, isCut: boolean): void {
    const { request, response } = served;
    if (isOwn(request)) return;
    const attributes: Attributes = { 'url.scheme': scheme, 'network.protocol.version': served.version };
    const route = routeOf(request, served.target, server);
    if (route !== undefined) attributes['http.route'] = route;
    if (isCut) recorder.record(served, attributes, response.headersSent ? response.statusCode : undefined, ABORTED);
    else recorder.record(served, attributes, response.statusCode);
  }

  function connect({ socket, server }: Message): Connection {
    const connection: Connection = { scheme: socket.encrypted ? 'https' : 'http', server, open: [] };
    const cut = recorder.guard((served: Served) => end(served, connection, true));
    connections.set(socket, connection);
    socket.once('close', () => connection.open.splice(0).forEach(cut));
    return connection;
  }

  return {
    'http.server.request.start'(message: Message): void {
      const { request, response } = message;
      const { method, url: target, httpVersion: version } = request;
      const { open } = connections.get(message.socket) ?? connect(message);
      open.push({ started: performance.now(), method, target, request, response, version });
    },
    'http.server.response.finish'({ response, socket }: Message): void {
      const connection = connections.get(socket);
      // Otherwise it began before we listened.
      if (connection?.open[0]?.response !== response) return;
      // A response also finishes when its last write fails.
      end(connection.open.shift() as Served, connection, socket.destroyed);
    },
  };
}
