// Ports that speak both HTTP/1 and HTTP/2 without TLS. Node's servers speak one each, so the first bytes choose.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import * as http2 from 'node:http2';
import type { AddressInfo, Socket } from 'node:net';
import { MINUTE } from '@meterkit/base';
import type { Handler } from './server.ts';

const REQUEST_MILLIS = 30_000;
/** Longer than senders' intervals and proxies' patience: a request is lost if it meets the closing of its connection. */
const IDLE_MILLIS = 5 * MINUTE;
const GRACE_MILLIS = 5000;
const MAX_CONNECTIONS = 4096;
const MAX_STREAMS = 100;
/** What a call may send before it is read. HTTP/2's own 64 KiB would take a round trip for each. */
const WINDOW_BYTES = 2 ** 18;
const PREFACE = 'PRI ';
const TLS_HANDSHAKE = 0x16;

/** Takes connections from `listen` on, and holds their requests until `serve`. */
export class Listener {
  private readonly servers: Server[] = [];
  private readonly sockets: Set<Socket> = new Set();
  /** Connections that have not yet said which version they speak. */
  private readonly silent: Set<Socket> = new Set();
  private readonly sessions: Set<http2.Http2Session> = new Set();
  private readonly second: http2.Http2Server;
  private readonly handler: Promise<Handler>;
  private closing: Promise<void> | undefined;
  /** Answers requests from now on, and those that have waited. */
  serve!: (handler: Handler) => void;

  constructor(private readonly warn: (message: string) => void) {
    this.handler = new Promise((resolve) => {
      this.serve = resolve;
    });
    const settings = { maxConcurrentStreams: MAX_STREAMS, initialWindowSize: WINDOW_BYTES };
    const onRequest = (request: http2.Http2ServerRequest, response: http2.Http2ServerResponse): void => {
      const { stream } = request;
      const cancel = (): unknown => stream.state.remoteClose || stream.close(http2.constants.NGHTTP2_CANCEL);
      const deadline = setTimeout(cancel, REQUEST_MILLIS).unref();
      stream.once('close', () => clearTimeout(deadline));
      this.handle(request as unknown as IncomingMessage, response as unknown as ServerResponse);
    };
    this.second = http2
      .createServer({ settings }, onRequest)
      .on('checkContinue', onRequest)
      .on('session', (session) => this.keep(session))
      .on('sessionError', (error: NodeJS.ErrnoException) => {
        if (error.code?.startsWith('ERR_HTTP2')) warn(`a connection of HTTP/2 failed: ${error.message}`);
      });
  }

  /** Opens one more port, and resolves to its number. */
  async listen(port: number, address: string): Promise<number> {
    const options = {
      requestTimeout: REQUEST_MILLIS,
      keepAliveTimeout: IDLE_MILLIS,
      connectionsCheckingInterval: 2000,
    };
    const server = createServer(options, this.handle).on('checkContinue', this.handle);
    const [speakFirst] = server.listeners('connection') as [(socket: Socket) => void];
    server.removeListener('connection', speakFirst);
    server.on('connection', (socket) => this.greet(socket, () => speakFirst.call(server, socket)));
    server.maxConnections = MAX_CONNECTIONS;
    await once(server.listen(port, address), 'listening');
    this.servers.push(server.on('error', (error) => this.warn(error.message)));
    return (server.address() as AddressInfo).port;
  }

  /** Takes no more requests, and gives those under way five seconds to finish. */
  close(): Promise<void> {
    this.closing ??= this.drain();
    return this.closing;
  }

  private readonly handle = (request: IncomingMessage, response: ServerResponse): void => {
    void this.handler.then((handler) => request.destroyed || handler(request, response));
  };

  private greet(socket: Socket, speakFirst: () => void): void {
    const drop = (): unknown => socket.destroy();
    const deadline = setTimeout(drop, REQUEST_MILLIS).unref();
    // A fleet too large to stay connected takes turns.
    if (this.sockets.add(socket).size > 0.9 * MAX_CONNECTIONS) this.closeIdle();
    this.silent.add(socket);
    socket.once('close', () => {
      clearTimeout(deadline);
      this.sockets.delete(socket);
      this.silent.delete(socket);
    });
    let head: Buffer = Buffer.alloc(0);
    const onData = (chunk: Buffer): void => {
      head = head.length > 0 ? Buffer.concat([head, chunk]) : chunk;
      if (head.length < PREFACE.length) return;
      clearTimeout(deadline);
      this.silent.delete(socket);
      socket.off('data', onData).off('end', drop).pause().unshift(head);
      if (head[0] === TLS_HANDSHAKE) {
        this.warn('a sender began with TLS, which is not spoken here: give it an endpoint with http://');
        drop();
      } else if (head.toString('latin1', 0, PREFACE.length) === PREFACE) {
        // HTTP/1's server lets a connection stay half open, which would keep a session whose sender has gone.
        socket.allowHalfOpen = false;
        this.second.emit('connection', socket);
      } else {
        speakFirst();
        socket.resume();
      }
    };
    socket.on('error', drop).on('end', drop).on('data', onData);
  }

  private keep(session: http2.ServerHttp2Session): void {
    this.sessions.add(session);
    session.once('close', () => this.sessions.delete(session));
    session.setLocalWindowSize(16 * WINDOW_BYTES);
    session.setTimeout(IDLE_MILLIS, () => session.destroy());
  }

  private closeIdle(): void {
    for (const server of this.servers) server.closeIdleConnections();
  }

  private async drain(): Promise<void> {
    const closed = this.servers.map((server) => once(server.close(), 'close'));
    for (const socket of this.silent) socket.destroy();
    for (const session of this.sessions) session.close();
    const sweeper = setInterval(() => this.closeIdle(), 50);
    const deadline = setTimeout(() => {
      for (const socket of this.sockets) socket.destroy();
    }, GRACE_MILLIS);
    await Promise.all(closed);
    clearInterval(sweeper);
    clearTimeout(deadline);
  }
}
