import { EventEmitter, once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createTurns, createWarner, markOwn, type Turns } from '@meterkit/base';
import { getStringFromEnv } from '@opentelemetry/core';
import { loadHttp } from '../load-http.ts';
import { fromOptionOrVariables } from '../settings.ts';
import type { PrometheusExporterOptions } from './options.ts';
import type { ScrapeHandler } from './scrape-handler.ts';

/** How long scrapes under way may go on once the server is told to stop. */
const STOP_MILLIS = 1000;

function readPort(name: string, value: unknown): number {
  const port = String(value).trim();
  if (/^\d+$/.test(port) && Number(port) <= 65_535) return Number(port);
  throw new RangeError(`${name} must be a whole number from 0 to 65535, not ${port}`);
}

/** Serves a scrape handler at one path. Neither it nor an idle connection keeps the process alive. */
export class ScrapeServer {
  readonly #host: string;
  readonly #port: number;
  readonly #path: string;
  readonly #server: Server;
  readonly #inTurn: Turns = createTurns();
  #hasStarted: boolean = false;

  constructor(handler: ScrapeHandler, options: Pick<PrometheusExporterOptions, 'host' | 'port' | 'endpoint'>) {
    // `localhost` may resolve to ::1 alone, which a scraper of 127.0.0.1 cannot reach.
    this.#host = options.host || getStringFromEnv('OTEL_EXPORTER_PROMETHEUS_HOST') || '127.0.0.1';
    this.#port = fromOptionOrVariables(['port', options.port], ['OTEL_EXPORTER_PROMETHEUS_PORT'], readPort) ?? 9464;
    this.#path = (options.endpoint || '/metrics').replace(/^\/?/, '/');
    this.#server = loadHttp().createServer((request, response) => {
      markOwn(request);
      // A request through a proxy names its host before the path.
      const path = request.url?.replace(/^https?:\/\/[^/]*|\?.*/g, '');
      if (path !== this.#path) response.writeHead(404).end(`Metrics are at ${this.#path}\n`);
      else if (request.method === 'GET' || request.method === 'HEAD') handler(request, response);
      else response.writeHead(405, { allow: 'GET, HEAD' }).end();
    });
    // Instrumentation patches the servers' own `emit`, and would count scrapes as the application's requests.
    this.#server.emit = EventEmitter.prototype.emit;
    const warn = createWarner();
    this.#server.unref();
    this.#server.on('connection', (socket) => socket.unref());
    this.#server.on('error', (error) => {
      if (this.#server.listening) warn('server', `the Prometheus server failed: ${error.message}`);
    });
  }

  /** Where the metrics are, while the server listens. */
  get url(): string | undefined {
    const address = this.#server.address() as AddressInfo | null;
    if (!address) return undefined;
    return `http://${address.family === 'IPv6' ? `[${address.address}]` : address.address}:${address.port}${this.#path}`;
  }

  /** The address that it is to listen on. */
  get address(): { host: string; port: number; path: string } {
    return { host: this.#host, port: this.#port, path: this.#path };
  }

  /**
   * Resolves once it listens. After a failure, such as a taken port, it may be called again. With `exclusive`, a
   * cluster's worker does not share the port with the others.
   */
  start(exclusive: boolean = false): Promise<void> {
    const listen = async (): Promise<void> => {
      if (this.#server.listening) return;
      await once(this.#server.listen({ host: this.#host, port: this.#port, exclusive }), 'listening');
    };
    // The first start waits for no turn, so that a request made right after it finds the port open.
    const first = this.#hasStarted ? undefined : listen();
    this.#hasStarted = true;
    return this.#inTurn(() => first ?? listen());
  }

  /** Resolves once the port is free and the connections are closed. */
  stop(): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#server.listening) return;
      const limit = setTimeout(() => this.#server.closeAllConnections(), STOP_MILLIS);
      await new Promise((resolve) => this.#server.close(resolve));
      clearTimeout(limit);
    });
  }
}
