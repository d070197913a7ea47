import { readFileSync } from 'node:fs';
import { type IncomingHttpHeaders, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { MetricEntry } from '@meterkit/model';
import { type QueryOptions, query } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { openStore } from '@meterkit/stores/open';
import { expect } from 'vitest';
import { type Program, ROOT, startProgram } from './programs.ts';

export { scratch } from './scratch.ts';

const BIN = join(ROOT, 'dist/cli.mjs');

/** One of the files that `meterkit import` and the collector take. */
export const fixture = (name: string): string => join(ROOT, 'packages/cli/test/fixtures', name);
export const payload = (): object => JSON.parse(readFileSync(fixture('metrickit.json'), 'utf8'));

/** Starts the built command, and ends it with the test. */
export function launch(args: string[], { cwd = tmpdir(), env = {} } = {}): Program {
  const own = Object.entries(process.env).filter(([name]) => !/^(METERKIT|OTEL)_/.test(name));
  return startProgram(process.execPath, [BIN, ...args], 'SIGKILL', {
    cwd,
    env: { ...Object.fromEntries(own), TZ: 'UTC', ...env },
  });
}

export async function cli(args: string[], options: { cwd?: string; env?: object; input?: Uint8Array | string } = {}) {
  const program = launch(args, options);
  program.child.stdin.end(options.input);
  return { code: await program.ended, stdout: program.stdout, stderr: program.stderr };
}

export const eventually = (read: () => string | Promise<string>) =>
  expect.poll(read, { timeout: 40_000, interval: 10 });

export async function serve(store: string, args: string[] = [], command = 'serve') {
  const program = launch([command, '--store', store, '--port', '0', ...args]);
  await eventually(() => program.stdout + program.stderr).toContain('Store ');
  return Object.assign(program, { url: /http:\S+/.exec(program.stdout)?.[0] as string });
}

/** Unlike `fetch`, it can set Host and Origin. With a body it posts JSON. */
export function send(url: string, body?: unknown, headers: object = {}, method = body === undefined ? 'GET' : 'POST') {
  const bytes = typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body);
  return new Promise<{ status?: number; headers: IncomingHttpHeaders; body: Buffer; text: string }>(
    (resolve, reject) => {
      const options = { method, headers: { 'content-type': 'application/json', ...headers } };
      request(url, options, async (response) => {
        const all = Buffer.concat(await response.toArray());
        resolve({ status: response.statusCode, headers: response.headers, body: all, text: all.toString() });
      })
        .on('error', reject)
        .end(bytes);
    },
  );
}

export async function using<T>(location: string, use: (store: MetricStore) => Promise<T>, options = {}) {
  const store = openStore(location, options);
  try {
    return await use(store);
  } finally {
    await store.close();
  }
}

export const fill = (location: string, entries: MetricEntry[]) => using(location, (store) => store.append(entries));
export const entriesIn = (location: string) => using(location, (store) => store.retrieveAll());
export const rowsOf = (location: string, metric: string, options: Partial<QueryOptions> = {}) =>
  using(location, (store) => query(store, { metric, ...options }));

export const T0 = Date.UTC(2026, 2, 28, 12);

export function sample(name: string, seconds: number, value: unknown, attributes = {}, more = {}): MetricEntry {
  const type = { number: 'double', string: 'string', boolean: 'bool' }[typeof value as string] ?? 'Object';
  return {
    timestamp: new Date(T0 + seconds * 1000),
    metric: { name, type, ...more },
    value,
    attributes,
  } as MetricEntry;
}

export const nanos = (seconds: number) => `${T0 + seconds * 1000}000000`;
export const otlp = (...metrics: object[]) => ({ resourceMetrics: [{ scopeMetrics: [{ metrics }] }] });

/** A request with one point of the counter `hits`: a delta, or cumulative when it has a start. */
export function hits(value: number, at: number, start?: number) {
  const point = { asInt: `${value}`, timeUnixNano: nanos(at), startTimeUnixNano: nanos(start ?? at - 1) };
  const aggregationTemporality = start === undefined ? 1 : 2;
  return otlp({ name: 'hits', sum: { aggregationTemporality, isMonotonic: true, dataPoints: [point] } });
}
