import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { messageOf } from '@meterkit/base';
import { GRPC, isGrpc } from '../grpc/protocol.ts';
import { quote, Refusal } from '../refusal.ts';
import { BodyReader } from './body.ts';
import { type Access, checkHost, checkOrigin, checkToken } from './guards.ts';
import { PLAIN_HTTP } from './plain-http.ts';
import { type Protocol, typeOf, type WriteRoute } from './route.ts';

/** Answers a request of HTTP/1, or one of HTTP/2 in the shape that Node gives it for such handlers. */
export type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;

/** What a server does. */
export interface ServerOptions {
  readonly access: Access;
  /** By path. Every other request reads, and goes to `dashboard`. */
  readonly routes: ReadonlyMap<string, WriteRoute>;
  /** The limit of a body, both as it is sent and unpacked. */
  readonly maxBytes: number;
  readonly dashboard: Handler;
  /** Hears of refused data and failed writes. */
  readonly warn: (message: string) => void;
}

function setHeaders(response: ServerResponse, headers: Readonly<Record<string, string>>): void {
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
}

function allowPreflight(request: IncomingMessage, response: ServerResponse): void {
  setHeaders(response, {
    allow: 'POST, OPTIONS',
    'access-control-allow-methods': 'POST',
    'access-control-allow-headers': request.headers['access-control-request-headers'] ?? 'content-type',
    'access-control-allow-private-network': 'true',
    'access-control-max-age': '7200',
  });
  response.writeHead(204).end();
}

/** A handler that puts the guards before the dashboard and the routes that take data. It never rejects. */
export function createGuardedHandler({ access, routes, maxBytes, dashboard, warn }: ServerOptions): Handler {
  const bodies = new BodyReader(maxBytes);
  const methods = new Map(Array.from(routes.values(), (route) => [route.grpcMethod, route]));

  async function write(
    request: IncomingMessage,
    response: ServerResponse,
    route: WriteRoute,
    protocol: Protocol,
  ): Promise<void> {
    if (request.method === 'OPTIONS') return allowPreflight(request, response);
    if (request.method !== 'POST') throw new Refusal(405, 'send data by POST', { allow: 'POST, OPTIONS' });
    checkToken(request, access, true);
    route.check?.(request);
    // Tells our own exporter that it may mark the end of a series, which another receiver might store as a zero.
    response.setHeader('meterkit-ends', '1');
    const envelope = protocol.envelopeOf(request);
    bodies.check(request, envelope);
    // A sender that asks first has been refused by now, before it uploads.
    if (request.headers.expect) response.writeContinue();
    protocol.succeed(response, await bodies.withBody(request, envelope, (body) => route.accept(request, body)));
  }

  function noRoute(request: IncomingMessage): Refusal {
    if (routes.size === 0) return new Refusal(404, 'the dashboard takes no data: run "meterkit serve"');
    if (isGrpc(request)) return new Refusal(404, "only OTLP's MetricsService takes data");
    if (typeOf(request).startsWith('application/grpc')) return new Refusal(415, 'gRPC needs HTTP/2, from a proxy too');
    return new Refusal(404, `only ${[...routes.keys()].join(' and ')} take data`);
  }

  async function read(request: IncomingMessage, response: ServerResponse, path: string): Promise<void> {
    if (path) throw new Refusal(404, 'nothing is here: the dashboard is at /');
    checkToken(request, access, false);
    for (const route of routes.values()) route.makeWayFor?.(once(response, 'close'));
    await dashboard(request, response);
  }

  function refusalOf(error: unknown): Refusal {
    if (error instanceof Refusal) return error;
    if ((error as { retryable?: boolean })?.retryable === false) return new Refusal(400, messageOf(error));
    // The cause may name paths and hosts, which are for the operator alone.
    warn(`the store failed: ${messageOf(error)}`);
    return new Refusal(503, 'the store is not available: try again', { 'retry-after': '5' });
  }

  return async (request, response) => {
    const path = (request.url?.split('?')[0] ?? '').replace(/\/$/, '');
    const [protocol, route] = isGrpc(request) ? [GRPC, methods.get(path)] : [PLAIN_HTTP, routes.get(path)];
    const reads = !route && protocol === PLAIN_HTTP && (request.method === 'GET' || request.method === 'HEAD');
    setHeaders(response, { 'x-content-type-options': 'nosniff', vary: 'origin' });
    try {
      checkHost(request, access);
      setHeaders(response, checkOrigin(request, access, route !== undefined));
      if (!route && !reads) throw noRoute(request);
      await (route ? write(request, response, route, protocol) : read(request, response, path));
    } catch (error) {
      const refusal = refusalOf(error);
      if (response.headersSent) return void response.destroy();
      const status = protocol.refuse(request, response, refusal, route);
      if (!reads) warn(`${route ? path : quote(path)} answered ${status}: ${refusal.message}`);
    }
  };
}
