// The names under which services report, by OpenTelemetry's conventions and by prom-client's custom.

import type { Where } from '../filters/where.ts';

export const SERVICE_KEY = 'service.name';
export const VERSION_KEY = 'service.version';
/** A counter of seconds, so its rate is in cores. */
export const CPU_METRIC = 'process.cpu.time';
export const MEMORY_METRIC = 'process.memory.usage';

/** A histogram of requests, and how to read it. */
export interface RequestMetric {
  readonly metric: string;
  /** That of its values, where it names none itself. */
  readonly unit: string;
  /** What tells its requests apart: the method, and then the route or the host. */
  readonly keys: readonly [method: string, target: string];
  /** A request that passes any of these has failed. */
  readonly errors: readonly Where[];
}

const FAILED = { gte: 500 };
const HAS_ERROR = { 'error.type': { not: null } };

const current = (side: string, target: string): RequestMetric => ({
  metric: `http.${side}.request.duration`,
  unit: 's',
  keys: ['http.request.method', target],
  errors: [HAS_ERROR, { 'http.response.status_code': FAILED }],
});

const older = (side: string, target: string): RequestMetric => ({
  metric: `http.${side}.duration`,
  unit: 'ms',
  keys: ['http.method', target],
  errors: [HAS_ERROR, { 'http.status_code': FAILED }],
});

/** The requests that a service answers. Where it has several at once, the first counts. */
export const SERVED: readonly RequestMetric[] = [
  current('server', 'http.route'),
  older('server', 'http.route'),
  { metric: 'http_request_duration_seconds', unit: 's', keys: ['method', 'route'], errors: [{ status_code: FAILED }] },
];

/** Those that it makes. */
export const CALLED: readonly RequestMetric[] = [current('client', 'server.address'), older('client', 'net.peer.name')];
