import { existsSync, writeFileSync } from 'node:fs';
import { type ClientRequest, request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { gzipSync, zstdCompressSync } from 'node:zlib';
import { hasProgram, listen } from '@meterkit/rig';
import { launchChromium } from '@meterkit/rig/chromium';
import { cli, entriesIn, eventually, hits, launch, nanos, otlp, rowsOf, scratch, send, serve } from '@meterkit/rig/cli';
import { PROTOBUF } from '@meterkit/rig/receiver';
import { expect, onTestFinished, test } from 'vitest';
import { checkHost } from '../src/server/guards.ts';
import { within } from './inputs.ts';

const QUESTION = '?ask=catalogue&q={"from":0,"until":1}';
const TOKENS = ['--read-token', 'r-secret', '--write-token', 'w-secret'];
const bearer = (token: string) => ({ authorization: `Bearer ${token}` });
const basic = (pair: string) => ({ authorization: `Basic ${btoa(pair)}` });

test('refuses to start when it would be unsafe or useless', async () => {
  const at = scratch();
  writeFileSync(at('notes.db'), 'not a database, but long enough to have a header'.repeat(9));
  const taken = new URL((await serve(at('first.db'))).url).port;
  for (const [args, code, words] of [
    [['serve', '--host', '0.0.0.0'], 2, 'needs a token'],
    [['dashboard', '--host', '::'], 2, '--read-token'],
    [['serve', '--read-token', 'x', '--write-token', 'x'], 2, 'must differ'],
    [['serve', '--write-token', ''], 2, 'empty'],
    [['serve', '--allow-origin', 'shop.example'], 2, 'scheme'],
    [['serve', '--retention', 'weekly=1d'], 2, 'weekly'],
    [['serve', '--store', at('notes.db')], 1, 'notes.db'],
    [['serve', '--max-body', '1GB'], 2, '256MiB'],
    [['serve', '--port', taken], 1, 'in use'],
  ] as const) {
    const result = await cli([args[0], '--store', at('m.db'), '--port', '0', ...args.slice(1)]);
    expect(result, args.join(' ')).toMatchObject({ code, stderr: expect.stringContaining(words) });
  }
  expect(existsSync(at('m.db'))).toBe(false);
});

test('checks Host and Origin', async () => {
  const options = ['--allow-host', 'Metrics.example', '--allow-origin', 'https://Shop.example:443/'];
  const { url } = await serve(scratch()('m.db'), options);
  for (const host of ['localhost:1', 'LOCALHOST.', '[::1]:80', 'metrics.example']) {
    expect((await send(url, undefined, { host })).status, host).toBe(200);
  }
  for (const host of ['other.example', 'localhost.other.example', '127.0.0.1.other.example', '192.0.2.1']) {
    expect((await send(url, undefined, { host })).status, host).toBe(403);
    expect((await send(`${url}/v1/metrics`, {}, { host })).status, host).toBe(403);
  }
  const open = { loopback: false, hosts: [], origins: [] };
  expect(() => checkHost({ headers: { host: '192.0.2.1:4318' } } as never, open)).not.toThrow();
  const origin = 'https://shop.example';
  expect((await send(`${url}/v1/metrics`, {}, { origin })).headers['access-control-allow-origin']).toBe(origin);
  expect((await send(url, undefined, { origin })).status).toBe(403);
  for (const other of ['http://shop.example', 'null']) {
    for (const method of ['POST', 'OPTIONS']) {
      const answer = await send(`${url}/collect`, undefined, { origin: other }, method);
      expect([answer.status, answer.headers['access-control-allow-origin']]).toEqual([403, undefined]);
    }
  }
});

test('a write token cannot read, and a read token cannot write', async () => {
  const at = scratch();
  const server = await serve(at('m.db'), TOKENS);
  const statuses = async (url: string, headers: object) =>
    [await send(`${url}/${QUESTION}`, undefined, headers), await send(`${url}/v1/metrics`, {}, headers)].map(
      ({ status }) => status,
    );
  expect(await statuses(server.url, {})).toEqual([401, 401]);
  expect(await statuses(server.url, bearer('wrong'))).toEqual([401, 401]);
  expect(await statuses(server.url, bearer('w-secret'))).toEqual([403, 200]);
  expect(await statuses(server.url, basic('me:w-secret'))).toEqual([401, 200]);
  for (const headers of [bearer('r-secret'), basic('me:r-secret'), basic('r-secret:')]) {
    expect(await statuses(server.url, headers)).toEqual([200, 403]);
  }
  expect(server.stdout + server.stderr).not.toContain('secret');
  const writeOnly = await serve(at('m.db'), TOKENS.slice(2));
  expect(await statuses(writeOnly.url, {})).toEqual([403, 401]);
  const dashboard = await serve(at('none.db'), [], 'dashboard');
  expect(await statuses(dashboard.url, {})).toEqual([200, 404]);
  expect(existsSync(at('none.db'))).toBe(false);
});

test('refuses bodies past the limits, and goes on', async () => {
  const url = `${(await serve(scratch()('m.db'), ['--max-body', '100kB'])).url}/v1/metrics`;
  const large = `{}${' '.repeat(3_000_000)}`;
  expect((await send(url, large)).status).toBe(413);
  expect((await send(url, large, { 'transfer-encoding': 'chunked' })).status).toBe(413);
  expect(await send(url, gzipSync(large), { 'content-encoding': 'gzip' })).toMatchObject({
    status: 413,
    text: expect.stringContaining('unpacked'),
  });
  expect(await send(url, zstdCompressSync(large), { 'content-encoding': 'zstd' })).toMatchObject({
    status: 413,
    text: expect.stringContaining('unpacked'),
  });
  expect(await send(url, '['.repeat(90_000))).toMatchObject({ status: 400, text: expect.stringContaining('deep') });
  // resourceMetrics, resource, attributes, value, and then lists within lists.
  const deep = within([1, 1, 1, 2, ...new Array(60).fill([5, 1]).flat()]);
  expect(await send(url, deep, PROTOBUF)).toMatchObject({
    status: 400,
    text: expect.stringContaining('deep'),
  });
  expect((await send(url, otlp({ name: '"['.repeat(500) }))).status).toBe(200);
});

test('an early refusal reaches a sender that reads only once it has sent all', async () => {
  const { port } = new URL((await serve(scratch()('m.db'), ['--max-body', '100kB', ...TOKENS])).url);
  const body = ' '.repeat(16_000_000);
  const statusOf = async (path: string, changed: object) => {
    const chunked = 'transfer-encoding' in changed;
    const headers = {
      ...{ host: 'localhost', connection: 'close', 'content-type': 'application/json', ...bearer('w-secret') },
      ...(chunked ? {} : { 'content-length': body.length }),
      ...changed,
    };
    const head = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    const sent = chunked ? `${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n` : body;
    const socket = connect(Number(port), '127.0.0.1');
    await new Promise((resolve, reject) => {
      socket.on('error', reject).write(`POST ${path} HTTP/1.1\r\n${head.join('')}\r\n${sent}`, resolve);
    });
    return Number((await text(socket)).slice(9, 12));
  };
  for (const [status, changed, path = '/v1/metrics'] of [
    [413, {}],
    [413, { 'transfer-encoding': 'chunked' }],
    [413, { expect: '100-continue' }, '/collect'],
    [401, bearer('wrong')],
    [403, { host: 'other.example' }],
    [415, { 'content-type': 'text/plain' }],
    [415, { 'content-encoding': 'br' }],
    [404, {}, '/v1/traces'],
  ] as const) {
    expect(await statusOf(path, changed), JSON.stringify(changed)).toBe(status);
  }
});

test('refuses what is small to send and vast to hold, in a heap of 96 MB', async () => {
  const store = scratch()('m.db');
  const server = launch(['serve', '--store', store, '--port', '0'], {
    env: { NODE_OPTIONS: '--max-old-space-size=96' },
  });
  await eventually(() => server.stdout).toContain('Store ');
  const url = `${/http:\S+/.exec(server.stdout)}/v1/metrics`;
  const post = (body, type = {}) => send(url, gzipSync(body, { level: 1 }), { ...type, 'content-encoding': 'gzip' });
  const timeUnixNano = nanos(1);
  const many = (count: number, item: unknown) => new Array(count).fill(item);
  const buckets = (count: number) => ({ timeUnixNano, count, positive: { bucketCounts: many(count, 1) } });
  const exponential = (dataPoints) =>
    otlp({ name: 'a', exponentialHistogram: { aggregationTemporality: 1, dataPoints } });
  const gauge = (dataPoints) => otlp({ name: 'a', gauge: { dataPoints } });
  const bytes = [{ key: 'a', value: { bytesValue: 'AAAA'.repeat(400_000) } }];
  const quantiles = { timeUnixNano, attributes: many(1000, { key: 'a' }), quantileValues: many(90_000, {}) };
  for (const [request, words] of [
    [exponential([buckets(5_000_000)]), '4000000 values'],
    [exponential(many(21, buckets(100_000))), '2000000 buckets'],
    [gauge(many(100_001, {})), '100000 points'],
    [gauge([{ timeUnixNano, asInt: 1, exemplars: many(200_001, {}) }]), '200000 exemplars'],
    [gauge([{ timeUnixNano, asInt: 1, attributes: bytes }]), '1000000 attribute'],
    [otlp({ name: 'a', summary: { dataPoints: [quantiles] } }), '1000000 attribute'],
    [gauge(Array.from({ length: 250_000 }, (_, at) => ({ [`k${at}`]: 0 }))), '100000 different keys'],
    [{ resourceMetrics: many(300_001, {}) }, '300000 resources'],
  ] as const) {
    expect(await post(JSON.stringify(request))).toMatchObject({ status: 413, text: expect.stringContaining(words) });
  }
  // Down to the counts of an exponential point's positive side.
  const counts = within([1, 2, 2, 10, 1, 8, 2], (writer) => writer.raw(Buffer.alloc(20_000_000, 1)));
  expect(await post(counts, PROTOBUF)).toMatchObject({ status: 413, text: expect.stringContaining('buckets') });
  expect((await send(url, hits(3, 1))).status).toBe(200);
  expect(await entriesIn(store)).toHaveLength(1);
});

test('a burst of more than it can hold waits, and is not refused', async () => {
  const store = scratch()('m.db');
  const url = `${(await serve(store, ['--max-body', '100kB'])).url}/v1/metrics`;
  const bodies = Array.from({ length: 40 }, (_, at) => JSON.stringify(hits(1, at + 1)).padEnd(90_000));
  await Promise.all(bodies.map((body) => send(url, body)));
  expect(await rowsOf(store, 'hits')).toMatchObject([{ sum: 40 }]);
});

test('asks for a retry while it holds too much, and recovers', async () => {
  const url = `${(await serve(scratch()('m.db'), ['--max-body', '1000'])).url}/v1/metrics`;
  const slow: ClientRequest[] = [];
  const answer = async () => {
    const { status, headers } = await send(url, '{}');
    return `${status} ${headers['retry-after']}`;
  };
  const addUnfinishedUpload = () => {
    const upload = request(url, { method: 'POST', headers: { 'content-type': 'application/json' } });
    upload.on('error', () => {}).write(' '.repeat(1000));
    slow.push(upload);
    return answer();
  };
  await eventually(addUnfinishedUpload).toBe('503 1');
  for (const each of slow) each.destroy();
  await eventually(answer).toBe('200 undefined');
});

test.skipIf(!hasProgram('chromium'))('in a browser, an allowed page writes and a person reads', async () => {
  const origin = await listen((_, response) => response.end('<p>shop'));
  const store = scratch()('m.db');
  const { url } = await serve(store, [...TOKENS, '--allow-origin', origin]);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ httpCredentials: { username: '', password: 'r-secret' } });
  const fetched = (target: string, init = {}) =>
    page.evaluate(([target, init]) => fetch(target, init).then(({ status }) => status, String), [
      target,
      init,
    ] as const);
  await page.goto(origin);
  const headers = { 'content-type': 'application/json', ...bearer('w-secret') };
  expect(await fetched(`${url}/v1/metrics`, { method: 'POST', headers, body: JSON.stringify(hits(3, 1)) })).toBe(200);
  expect(await rowsOf(store, 'hits')).toMatchObject([{ sum: 3 }]);
  expect((await page.goto(url))?.status()).toBe(200);
  expect(await fetched(`${url}/${QUESTION}`)).toBe(200);
  await page.goto(origin);
  expect(await fetched(`${url}/${QUESTION}`, { credentials: 'include' })).toContain('Failed to fetch');
});
