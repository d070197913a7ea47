// Applications that answer and make requests, and then print the points of the request metrics.
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { script } from './application.ts';

const installed = fileURLToPath(new URL('../node_modules', import.meta.url));
const FRAMEWORKS = 'express express4 router22 fastify koa koa-mount hono hono4 @koa @hono @fastify prom-client'.split(
  ' ',
);

const HELPERS = `
  import { once } from 'node:events';
  import http from 'node:http';
  import net from 'node:net';
  import { AggregationTemporality, MetricReader } from 'meterkit';
  import { routeMiddleware, setRoute } from 'meterkit/node';
  const reader = new (class extends MetricReader {
    async onForceFlush() {}
    async onShutdown() {}
  })({ aggregationTemporalitySelector: () => AggregationTemporality.DELTA });
  const begin = (options) => start({ store: false, vitals: false, readers: [reader], ...options });
  const serve = async (listener) => {
    const server = listener instanceof net.Server ? listener : http.createServer(listener);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return server.address().port;
  };
  /** Gives the status, or the error, once the server is done too. */
  const ask = (port, path, options) => new Promise((resolve) => {
    http.request({ host: '127.0.0.1', port, path, agent: false, ...options }, (response) => {
      response.resume().socket.on('close', () => resolve(response.statusCode));
    }).on('error', resolve).end(options?.body);
  });
  /** Those since the last call. */
  const points = async () => (await reader.collect()).resourceMetrics.scopeMetrics.flatMap(({ scope, metrics }) =>
    metrics.filter(({ descriptor }) => descriptor.name.startsWith('http')).flatMap(({ descriptor, dataPoints }) =>
      dataPoints.map(({ attributes, value }) => ({ scope: scope.name, ...descriptor, attributes, value }))));
  /** Waits until so many requests have ended. */
  const awaitPoints = async (count) => {
    const all = [];
    while (all.reduce((sum, { value }) => sum + value.count, 0) < count) all.push(...(await sleep(5).then(points)));
    return all;
  };
  const finish = (result) => process.stdout.write(JSON.stringify(result), () => process.exit());
`;

export interface Point {
  scope: string;
  name: string;
  unit: string;
  attributes: Record<string, unknown>;
  value: { count: number; sum: number; buckets: { boundaries: number[] } };
}

/** A project whose app.mjs has the helpers above and every framework. */
export function service(source: string, files = {}) {
  const app = script(HELPERS + source, files);
  for (const name of FRAMEWORKS) symlinkSync(join(installed, name), join(app.folder, 'node_modules', name));
  // This package has more instrumentations than the examples.
  const scope = join(app.folder, 'node_modules/@opentelemetry');
  rmSync(scope);
  symlinkSync(join(installed, '@opentelemetry'), scope);
  return app;
}

/** Runs one, and gives what it passed to `finish`. */
export async function outcome<Result = Point[]>(source: string, { files = {}, env = {}, args = ['app.mjs'] } = {}) {
  const { code, stdout, stderr } = await service(source, files).run(args, env);
  expect(code, stderr).toBe(0);
  return { result: JSON.parse(stdout) as Result, stderr };
}

/** Counts by side and the values of some attributes, such as `server GET 200`. An absent one shows as `-`. */
export function tally(points: Point[], ...keys: string[]) {
  const counts: Record<string, number> = {};
  for (const { name, attributes, value } of points) {
    const key = [name.split('.')[1], ...keys.map((each) => attributes[each] ?? '-')].join(' ');
    counts[key] = (counts[key] ?? 0) + value.count;
  }
  return counts;
}
