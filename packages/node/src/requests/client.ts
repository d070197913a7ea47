import { errorMonitor } from 'node:events';
import type { ClientRequest, IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { performance } from 'node:perf_hooks';
import { isOwn } from '@meterkit/base';
import type { Attributes } from '@opentelemetry/api';
import { peerOf } from './peer.ts';
import { ABORTED, errorTypeOf, type Listeners, type RequestRecorder } from './recorder.ts';

type Request = ClientRequest & { agent?: object; socketPath?: string; res?: IncomingMessage | null };

/** The port of the host that was asked for. Through a proxy, the socket leads to another. */
function directPort({ host, socket }: Request): number | undefined {
  const { _host, remoteAddress, remotePort } = (socket ?? {}) as Partial<Socket> & { _host?: string };
  return _host === host || remoteAddress === host ? remotePort : undefined;
}

/** A request keeps its port only in the Host header. That comes last, as a gateway may pass on its client's. */
function namedPort(request: Request, error: unknown): number {
  const named = peerOf(`${request.protocol}//${request.getHeader('host')}`);
  if (named['server.address'] === request.host.toLowerCase()) return named['server.port'] as number;
  return (error as { port?: number } | undefined)?.port ?? (request.protocol === 'https:' ? 443 : 80);
}

/** Measures the requests of `node:http` and `node:https`, until the end of the response's body. */
export function watchClients(recorder: RequestRecorder): Listeners {
  const calls = new WeakMap<Request, (response: IncomingMessage) => void>();

  function begin(request: Request): (response: IncomingMessage) => void {
    const exchange = { started: performance.now(), method: request.method, target: request.path, request };
    let port: number | undefined;
    let hasEnded = false;
    const end = recorder.guard((error: unknown) => {
      if (hasEnded || isOwn(request) || isOwn(request.agent)) return;
      hasEnded = true;
      const { res: response, socketPath, host } = request;
      const { address, port: refused } = Object(error) as { address?: string; port?: number };
      port ??= directPort(request) ?? (address === host ? refused : undefined) ?? namedPort(request, error);
      // The conventions name the host that a proxy is asked for, by a whole URL, and not the proxy.
      const asked = exchange.target.startsWith('/') ? undefined : peerOf(exchange.target);
      const direct = socketPath ? { 'server.address': socketPath } : { 'server.address': host, 'server.port': port };
      const attributes: Attributes = asked?.['server.address'] ? asked : direct;
      if (response) attributes['network.protocol.version'] = response.httpVersion;
      // An upgrade has no body to complete.
      const isWhole = response?.complete || (response as { upgrade?: boolean } | null)?.upgrade;
      const errorType = isWhole ? undefined : error ? errorTypeOf(error) : ABORTED;
      recorder.record(exchange, attributes, response?.statusCode, errorType);
    });
    // A listener of `error` itself would swallow an error that the application does not handle.
    request.on(errorMonitor, end).on('close', end);
    const onResponse = (response: IncomingMessage): void => {
      port = directPort(request);
      response.on('end', end);
    };
    calls.set(request, onResponse);
    return onResponse;
  }

  const callOf = ({ request }: { request: Request }): ((response: IncomingMessage) => void) =>
    calls.get(request) ?? begin(request);

  // Node 20 publishes no `created`. There a request is first seen once it is sent in full, answered or has failed.
  return {
    'http.client.request.created': callOf,
    'http.client.request.start': callOf,
    'http.client.request.error': callOf,
    'http.client.response.finish': (message: { request: Request; response: IncomingMessage }) =>
      callOf(message)(message.response),
  };
}
