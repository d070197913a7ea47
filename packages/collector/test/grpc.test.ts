import { once } from 'node:events';
import { type ClientHttp2Session, connect, constants } from 'node:http2';
import { connect as connectTcp } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { gzipSync, zstdCompressSync } from 'node:zlib';
import { Client, credentials, Metadata, status } from '@grpc/grpc-js';
import { startScript } from '@meterkit/rig';
import { eventually, hits, nanos, otlp, rowsOf, scratch, send, serve } from '@meterkit/rig/cli';
import { decodeResponse, encodeRequest } from '@meterkit/rig/receiver';
import { OTLPMetricExporter } from '@opentelemetry/exporter-metrics-otlp-grpc';
import { MeterProvider, PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { damagedBytes } from './inputs.ts';

const METHOD = '/opentelemetry.proto.collector.metrics.v1.MetricsService/Export';

/** A call by the official library. */
function clientOf(url: string, options = {}) {
  const client = new Client(new URL(url).host, credentials.createInsecure(), options);
  onTestFinished(() => client.close());
  return (bytes: Uint8Array, headers = {}, method = METHOD) =>
    new Promise((resolve) => {
      const metadata = Metadata.fromHttp2Headers(headers);
      client.makeUnaryRequest(method, Buffer.from, decodeResponse, bytes, metadata, (error, response) =>
        resolve(error ? { code: error.code, details: error.details, metadata: error.metadata } : response),
      );
    });
}

function sessionTo(url: string) {
  const session = connect(url).on('error', () => {});
  onTestFinished(() => session.destroy());
  return session;
}

function framed(message: Uint8Array, flag = 0) {
  const prefix = Buffer.from([flag, 0, 0, 0, 0]);
  prefix.writeUInt32BE(message.length, 1);
  return Buffer.concat([prefix, message]);
}

/** A call made by hand, whose body is for the test to write. */
function open(session: ClientHttp2Session, headers = {}) {
  const stream = session.request({
    ':method': 'POST',
    ':path': METHOD,
    'content-type': 'application/grpc',
    ...headers,
  });
  const seen = {};
  for (const event of ['response', 'trailers']) stream.on(event, (each) => Object.assign(seen, each));
  const answer = new Promise((resolve) => stream.on('error', () => {}).on('close', () => resolve(seen)));
  return Object.assign(stream.resume(), { answer });
}

const call = (session: ClientHttp2Session, body: Uint8Array, headers = {}) => open(session, headers).end(body).answer;

test('takes the official exporter, packed or not, and our own splits what is too large', async () => {
  const store = scratch()('m.db');
  const { url, stdout } = await serve(store, ['--write-token', 'secret', '--max-body', '3kB']);
  expect(stdout).toContain(`gRPC       ${url}  (needs the write token)\n`);
  const metadata = Metadata.fromHttp2Headers({ authorization: 'Bearer secret' });
  for (const compression of ['none', 'gzip'] as never[]) {
    const exporter = new OTLPMetricExporter({ url, metadata, compression });
    const provider = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter })] });
    for (const value of [3, 40]) {
      provider.getMeter('shop').createCounter('hits').add(value, { compression });
      provider.getMeter('shop').createHistogram('wait').record(value, { compression });
      await provider.forceFlush();
    }
    await provider.shutdown();
  }
  expect(await rowsOf(store, 'hits')).toMatchObject([{ sum: 86 }]);
  expect(await rowsOf(store, 'wait')).toMatchObject([{ count: 4, sum: 86, min: 3, max: 40 }]);

  const app = startScript(`
    import { start } from 'meterkit/node';
    const otlp = { url: '${url}', protocol: 'grpc', headers: { authorization: 'Bearer secret' } };
    const kit = start({ serviceName: 'shop', store: false, vitals: false, otlp });
    for (let id = 0; id < 200; id++) kit.provider.getMeter('shop').createCounter('orders').add(1, { id });
    await kit.shutdown();
  `);
  expect(await app.ended, app.stderr).toBe(0);
  expect(await rowsOf(store, 'orders'), app.stderr).toMatchObject([{ sum: 200 }]);
});

test('has the tokens, hosts, limits and partial success of HTTP, and logs each failure', async () => {
  const store = scratch()('m.db');
  const server = await serve(store, ['--read-token', 'r', '--write-token', 'w', '--max-body', '100kB']);
  const [ask, token] = [clientOf(server.url), { authorization: 'Bearer w' }];
  const request = encodeRequest(hits(5, 1));
  const large = Buffer.alloc(8_000_000);
  for (const [answer, code, words] of [
    [ask(request), 'UNAUTHENTICATED', 'write token'],
    [ask(large), 'UNAUTHENTICATED', 'write token'],
    [ask(request, { authorization: 'Bearer r' }), 'PERMISSION_DENIED', 'may not write'],
    [clientOf(server.url, { 'grpc.default_authority': 'a.example' })(request, token), 'PERMISSION_DENIED', 'a.example'],
    [ask(request, { ...token, origin: 'https://%.example' }), 'PERMISSION_DENIED', '//%.example'],
    [ask(large, token), 'RESOURCE_EXHAUSTED', '100000 bytes'],
    [clientOf(server.url, { 'grpc.default_compression_algorithm': 2 })(large, token), 'RESOURCE_EXHAUSTED', 'unpacked'],
    [clientOf(server.url, { 'grpc.default_compression_algorithm': 1 })(request, token), 'UNIMPLEMENTED', 'deflate'],
    [ask(request.subarray(0, 9), token), 'INVALID_ARGUMENT', 'not an OTLP request'],
    [ask(request, token, METHOD.replace('metrics.v1.Metrics', 'trace.v1.Trace')), 'UNIMPLEMENTED', 'MetricsService'],
  ] as const) {
    expect(await answer).toMatchObject({ code: status[code], details: expect.stringContaining(words) });
    await eventually(() => server.stderr).toMatch(new RegExp(`answered ${code}: .*${words}`));
  }
  expect([await ask(request, token), await ask(request, token), await ask(Buffer.alloc(0), token)]).toEqual([
    {},
    {},
    {},
  ]);
  const dataPoints = [{ timeUnixNano: nanos(1), asInt: 2 }, { asInt: 1 }];
  expect(await ask(encodeRequest(otlp({ name: 'héat', gauge: { dataPoints } })), token)).toEqual({
    partialSuccess: { rejectedDataPoints: 1, errorMessage: expect.stringContaining('héat') },
  });
  expect(await rowsOf(store, 'hits')).toMatchObject([{ sum: 5 }]);

  connectTls(Number(new URL(server.url).port), '127.0.0.1').on('error', () => {});
  await eventually(() => server.stderr).toContain('began with TLS');
  const overFirst = await send(`${server.url}${METHOD}`, request, { 'content-type': 'application/grpc' });
  expect(overFirst).toMatchObject({ status: 415, text: expect.stringContaining('HTTP/2') });
});

test('takes a message in any pieces, refuses any other framing, and stores only what it acknowledged', async () => {
  const store = scratch()('m.db');
  const session = sessionTo((await serve(store)).url);
  let [second, total] = [0, 0];
  const next = () => encodeRequest(hits(1, ++second));
  const inPieces = async (encoding: string, sizes: number[]) => {
    const pack = { gzip: gzipSync, zstd: zstdCompressSync }[encoding];
    let rest = pack ? framed(pack(next()), 1) : framed(next());
    const stream = open(session, { 'grpc-encoding': encoding });
    for (const size of sizes) {
      await new Promise((resolve) => stream.write(rest.subarray(0, size), resolve));
      rest = rest.subarray(size);
    }
    expect(await stream.end(rest).answer).toMatchObject({ 'grpc-status': '0', 'meterkit-ends': '1' });
    total++;
  };
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { maxLength: 4 });
  await fc.assert(fc.asyncProperty(fc.constantFrom('identity', 'gzip', 'zstd'), sizes, inPieces), {
    seed: 17,
    numRuns: 30,
  });

  const prefix = framed(next()).subarray(0, 5);
  const misframed = async (head: Buffer, tail: Uint8Array) => {
    const isSound = head.equals(prefix) && tail.length === 0;
    const answer = await call(session, Buffer.concat([head, next(), tail]));
    expect(answer['grpc-status']).toMatch(isSound ? /^0$/ : /^(3|13)$/);
    if (isSound) total++;
  };
  const tails = fc.oneof(fc.constant(Buffer.alloc(0)), fc.uint8Array(), fc.constant(framed(next())));
  await fc.assert(fc.asyncProperty(damagedBytes(prefix), tails, misframed), { seed: 17, numRuns: 150 });

  const cancelled = open(session);
  cancelled.write(framed(next()), () => cancelled.destroy(new Error('cancelled')));
  await cancelled.answer;
  expect(await call(session, Buffer.alloc(0))).toMatchObject({ 'grpc-status': '3' });
  expect(await call(session, framed(next()), { 'content-type': 'application/grpc+json' })).toMatchObject({
    'grpc-status': '12',
  });
  expect(await call(session, next(), { 'content-type': 'text/plain' })).toMatchObject({ ':status': 404 });
  const plain = { ':path': '/v1/metrics', 'content-type': 'application/x-protobuf' };
  expect(await call(session, next(), plain)).toMatchObject({ ':status': 200 });
  expect(await open(session, { ':method': 'GET', ':path': '/', 'content-type': 'a/b' }).answer).toMatchObject({
    ':status': 200,
  });
  expect(await rowsOf(store, 'hits')).toMatchObject([{ sum: total + 1 }]);
});

test('bounds the calls in hand, asks for a retry, and recovers', async () => {
  const { url } = await serve(scratch()('m.db'));
  const sessions = [1, 2, 3].map(() => sessionTo(url));
  for (const session of sessions) for (let count = 0; count < 90; count++) open(session).write('\0');
  const ask = clientOf(url);
  let answer: { code?: number; metadata?: Metadata };
  const code = async () => {
    answer = await ask(Buffer.alloc(0));
    return status[answer.code ?? 0];
  };
  await eventually(code).toBe('UNAVAILABLE');
  // A RetryInfo whose delay is one second.
  expect(String(answer.metadata.get('grpc-status-details-bin')[0])).toContain(
    'google.rpc.RetryInfo\x12\x04\n\x02\b\x01',
  );
  expect(sessions[0].remoteSettings.maxConcurrentStreams).toBe(100);
  for (const session of sessions) session.destroy();
  await eventually(code).toBe('OK');
});

test('at a signal, a call under way is stored, and idle connections are let go', async () => {
  const store = scratch()('m.db');
  const server = await serve(store);
  const silent = connectTcp(Number(new URL(server.url).port), '127.0.0.1').resume();
  await clientOf(server.url)(encodeRequest(hits(1, 1)));
  const session = sessionTo(server.url);
  const stream = open(session);
  await call(session, framed(Buffer.alloc(0)));
  server.child.kill('SIGTERM');
  const [[code]] = await Promise.all([once(session, 'goaway'), once(silent, 'close')]);
  expect(code).toBe(constants.NGHTTP2_NO_ERROR);
  expect(await stream.end(framed(encodeRequest(hits(20, 2)))).answer).toMatchObject({ 'grpc-status': '0' });
  expect([await server.ended, server.stderr]).toEqual([0, '']);
  expect(await rowsOf(store, 'hits')).toMatchObject([{ sum: 21 }]);
});
