import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { freePort, hasProgram, scratch } from '@meterkit/rig';
import { startReceiver } from '@meterkit/rig/receiver';
import { describe, expect, it } from 'vitest';
import { outcome, type Point, service, tally } from './serving.ts';

const [METHOD, STATUS, ERROR] = ['http.request.method', 'http.response.status_code', 'error.type'];
const [ROUTE, VERSION] = ['http.route', 'network.protocol.version'];

function certificate() {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => scratch()(name));
  const make =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...make.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
  return { 'cert.pem': readFileSync(cert), 'key.pem': readFileSync(key) };
}

it.each(['--import', '--require'])('%s measures requests with no settings', async (flag) => {
  const app = service('', {
    'plain.cjs': `
      const server = require('express')().get('/users/:id', (request, response) => setTimeout(() => response.end(), 50));
      const listening = server.listen(0, '127.0.0.1', async () => {
        for (const id of [1, 2, 3]) await (await fetch('http://127.0.0.1:' + listening.address().port + '/users/' + id)).text();
        listening.close().closeAllConnections();
      });`,
  });
  expect((await app.run([flag, 'meterkit/register', 'plain.cjs'])).code).toBe(0);
  const [served] = await app.rows('http.server.request.duration', { groupBy: [ROUTE] });
  const [called] = await app.rows('http.client.request.duration');
  expect(served).toMatchObject({ attributes: { [ROUTE]: '/users/:id' }, count: 3 });
  expect(called.count).toBe(3);
  expect(served.min).toBeGreaterThan(0.045);
  expect(called.sum).toBeGreaterThan(0.135);
  expect(called.sum).toBeLessThan(30);
});

describe('a server', () => {
  it('takes no attribute from what a client chose', async () => {
    const { result } = await outcome(`
      begin({ http: { client: false } });
      const port = await serve((request, response) => response.writeHead(request.method === 'GET' ? 200 : 503).end());
      await ask(port, '/secret?a=b', { headers: { host: 'chosen.example', 'x-forwarded-proto': 'chosen' } });
      await ask(port, '/secret', { method: 'PURGE' });
      finish(await awaitPoints(2));`);
    const common = { 'url.scheme': 'http', [VERSION]: '1.1' };
    expect(result.map(({ attributes }) => attributes)).toEqual([
      { ...common, [METHOD]: 'GET', [STATUS]: 200 },
      { ...common, [METHOD]: '_OTHER', [STATUS]: 503, [ERROR]: '503' },
    ]);
  });

  it('counts each request once that its client gave up, with those pipelined behind it', async () => {
    const { result } = await outcome(
      `begin();
      let socket;
      const port = await serve((request, response) => {
        setRoute(request, request.url);
        if (request.url === '/whole') return response.end();
        if (request.url === '/partial') response.write('half');
        if (request.url === '/large') response.end(Buffer.alloc(64e6));
        else request.socket.once('close', () => response.end());
        if (request.url !== '/silent') setTimeout(() => socket.destroy(), 20);
      });
      const all = [];
      for (const paths of [['/whole', '/silent', '/queued'], ['/partial'], ['/large']]) {
        socket = net.connect(port, '127.0.0.1');
        socket.write(paths.map((path) => 'PURGE ' + path + ' HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n').join(''));
        all.push(...(await awaitPoints(paths.length)));
      }
      await sleep(20);
      finish([...all, ...(await points())]);`,
      { env: { OTEL_INSTRUMENTATION_HTTP_KNOWN_METHODS: 'GET,PURGE' } },
    );
    expect(tally(result, METHOD, ROUTE, STATUS, ERROR)).toEqual({
      'server PURGE /whole 200 -': 1,
      'server PURGE /silent - aborted': 1,
      'server PURGE /queued - aborted': 1,
      'server PURGE /partial 200 aborted': 1,
      'server PURGE /large 200 aborted': 1,
    });
  });
});

describe('a client', () => {
  const SERVER = `
    begin({ http: { server: false } });
    const port = await serve((request, response) => {
      if (request.url === '/reset') request.socket.destroy();
      else if (request.url === '/cut') response.write('half', () => setTimeout(() => request.socket.destroy(), 20));
      else if (request.url === '/moved') response.writeHead(302, { location: '/200' }).end('moved');
      else if (request.url !== '/hang') response.writeHead(Number(request.url.slice(1))).end('ok');
    });`;

  it('of node:http counts answers, network errors and aborts', async () => {
    const closed = await freePort();
    const { result } = await outcome<[number, Point[]]>(`${SERVER}
      for (const path of ['/200', '/404', '/reset', '/cut']) await ask(port, path, { headers: { host: '127.0.0.1:1' } });
      await ask(port, '/hang', { signal: AbortSignal.timeout(100) });
      await ask(${closed}, '/');
      finish([port, await awaitPoints(6)]);`);
    const [port, points] = result;
    expect(tally(points, 'server.address', 'server.port', STATUS, ERROR)).toEqual({
      [`client 127.0.0.1 ${port} 200 -`]: 1,
      [`client 127.0.0.1 ${port} 404 404`]: 1,
      [`client 127.0.0.1 ${port} - ECONNRESET`]: 1,
      [`client 127.0.0.1 ${port} 200 aborted`]: 1,
      [`client 127.0.0.1 ${port} - AbortError`]: 1,
      [`client 127.0.0.1 ${closed} - ECONNREFUSED`]: 1,
    });
  });

  it('of node:http names the host that it asks a proxy for, and nothing else of the URL', async () => {
    const { result } = await outcome(`
      begin({ http: { server: false } });
      const proxy = await serve((request, response) => response.end());
      for (const path of ['http://A.example/x', 'https://user:secret@b.example:8443/', 'HTTPS://c.example?key=a@b']) await ask(proxy, path);
      finish(await awaitPoints(3));`);
    expect(tally(result, 'server.address', 'server.port')).toEqual({
      'client a.example 80': 1,
      'client b.example 8443': 1,
      'client c.example 443': 1,
    });
  });

  it('of node:http still fails on an error that nobody handles', async () => {
    const app = service(`begin(); http.get('http://127.0.0.1:${await freePort()}');`);
    expect(await app.run()).toMatchObject({ code: 1, stderr: expect.stringContaining('ECONNREFUSED') });
  });

  it('of fetch counts answers, redirects, network errors and aborts', async () => {
    const closed = await freePort();
    const { result } = await outcome<[number, Point[]]>(`${SERVER}
      const get = (port, path, signal) => fetch('http://127.0.0.1:' + port + path, { signal }).then((r) => r.text()).catch(() => {});
      for (const path of ['/200', '/404', '/moved', '/reset', '/cut']) await get(port, path);
      await get(port, '/hang', AbortSignal.timeout(100));
      await get(${closed}, '/');
      finish([port, await awaitPoints(8)]);`);
    const [port, points] = result;
    expect(tally(points, 'server.address', 'server.port', STATUS, ERROR)).toEqual({
      [`client 127.0.0.1 ${port} 200 -`]: 2,
      [`client 127.0.0.1 ${port} 302 -`]: 1,
      [`client 127.0.0.1 ${port} 404 404`]: 1,
      [`client 127.0.0.1 ${port} - UND_ERR_SOCKET`]: 1,
      [`client 127.0.0.1 ${port} 200 UND_ERR_SOCKET`]: 1,
      [`client 127.0.0.1 ${port} - TimeoutError`]: 1,
      [`client 127.0.0.1 ${closed} - ECONNREFUSED`]: 1,
    });
  });
});

it.runIf(hasProgram('openssl'))('TLS counts once on each side, whichever version of HTTP fetch chooses', async () => {
  const { result } = await outcome(
    `import { readFileSync } from 'node:fs'; import http2 from 'node:http2'; import https from 'node:https';
    begin();
    const pem = { cert: readFileSync('cert.pem'), key: readFileSync('key.pem'), allowHTTP1: true };
    const versions = [];
    const port = await serve(http2.createSecureServer(pem, (request, response) => response.end(request.httpVersion)));
    const [response] = await once(https.get('https://127.0.0.1:' + port), 'response');
    await once(response.resume(), 'end');
    for (const _ of [1, 2]) versions.push(await (await fetch('https://127.0.0.1:' + port)).text());
    const all = await awaitPoints(6);
    await sleep(50);
    finish({ versions, points: [...all, ...(await points())] });`,
    { files: certificate(), env: { NODE_EXTRA_CA_CERTS: 'cert.pem' } },
  );
  const { versions, points } = result as unknown as { versions: string[]; points: Point[] };
  expect(tally(points, 'url.scheme', STATUS, ERROR)).toEqual({ 'server https 200 -': 3, 'client - 200 -': 3 });
  const overHttp2 = versions.filter((version) => version === '2.0').length;
  expect(tally(points, VERSION)).toMatchObject({ 'server 1.1': 3 - overHttp2, 'client 1.1': 3 - overHttp2 });
});

it('HTTP/2 counts on both sides, with routes, resets and refusals, but not gRPC', async ({ skip }) => {
  const { result } = await outcome<Point[] | null>(`
    import { channel } from 'node:diagnostics_channel'; import http2 from 'node:http2'; import Fastify from 'fastify';
    begin();
    let isPublished = false;
    channel('http2.server.stream.created').subscribe(() => { isPublished = true; });
    let stream;
    const app = Fastify({ http2: true }).get('/users/:id', async () => 'ok').get('/hang', () => void stream.close(8));
    await app.listen({ host: '127.0.0.1', port: 0 });
    const call = (session, headers) => new Promise((resolve) => {
      stream = session.request(headers).on('error', () => {}).on('close', resolve).resume();
    });
    const session = http2.connect('http://127.0.0.1:' + app.server.address().port);
    await call(session, { ':path': '/users/7', 'content-type': 'application/grpc' });
    await call(session, { ':path': '/users/7', ':scheme': 'https' });
    await call(session, { ':path': '/hang' });
    await call(http2.connect('http://127.0.0.1:${await freePort()}').on('error', () => {}), {});
    finish(isPublished ? await awaitPoints(5) : null);`);
  if (!result) return skip('this Node publishes no HTTP/2 streams');
  expect(tally(result, 'url.scheme', 'server.address', VERSION, ROUTE, STATUS, ERROR)).toEqual({
    'server http - 2 /users/:id 200 -': 1,
    'server http - 2 /hang - aborted': 1,
    'client - 127.0.0.1 2 - 200 -': 1,
    'client - 127.0.0.1 - - - aborted': 1,
    'client - 127.0.0.1 - - - ECONNREFUSED': 1,
  });
});

it('exports, scrapes and the dashboard do not count, from either build', async () => {
  const scrapes = await freePort();
  const receiver = await startReceiver();
  const { result } = await outcome(`
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    const skip = ({ side, path }) => side === 'client' && path !== '/v1/metrics';
    const kit = begin({ store: 'm.db', otlp: { url: '${receiver.url}' }, prometheus: { port: ${scrapes} }, http: { skip } });
    const dashboard = require('meterkit/dashboard').createDashboardHandler({ store: kit.store });
    const scrape = new (require('meterkit/prometheus').PrometheusExporter)({ preventServerStart: true });
    new (require('meterkit').MeterProvider)({ readers: [scrape] });
    const port = await serve((request, response) => {
      if (request.url === '/dashboard') dashboard(request, response);
      else if (request.url === '/metrics') scrape.getMetricsRequestHandler(request, response);
      else response.writeHead(204).end();
    });
    count(1);
    await kit.flush();
    const statuses = [await ask(${scrapes}, '/metrics'), await ask(${scrapes}, '/')];
    for (const path of ['/dashboard', '/metrics', '/']) statuses.push(await ask(port, path));
    if (statuses.join() !== '200,404,200,200,204') throw new Error(statuses.join());
    finish(await awaitPoints(1));`);
  expect(receiver.accepted.length).toBeGreaterThan(0);
  expect(tally(result, STATUS)).toEqual({ 'server 204': 1 });
});

describe('the option http', () => {
  const traffic = (options: string) => `
    import express from 'express';
    const kit = begin(${options});
    const port = await serve(express().get('/:kind/:id', (request, response) => response.end()));
    for (const path of ['/users/7?a', '/health?a', '/static/a/b']) {
      if ((await ask(port, path, { headers: { 'x-plan': 'free' } })) instanceof Error) throw new Error(path);
    }
    await sleep(20);
    finish(await points());`;

  it('skips paths and routes from the settings file', async () => {
    const files = { 'meterkit.yml': 'http:\n  client: false\n  skip: [/health, "/:kind/:id"]' };
    expect(tally((await outcome(traffic(''), { files })).result, STATUS)).toEqual({ 'server 404': 1 });
    const { result } = await outcome(traffic("{ http: { skip: ['/static/*', '/health'] } }"));
    expect(tally(result)).toEqual({ server: 1, client: 3 });
  });

  it('skips the routes that begin as a pattern does', async () => {
    const { result } = await outcome(traffic("{ http: { client: false, skip: ['/:kind/*'] } }"));
    expect(tally(result, STATUS)).toEqual({ 'server 404': 2 });
  });

  it('is switched off by a variable', async () => {
    expect((await outcome(traffic(''), { env: { METERKIT_HTTP: 'false' } })).result).toEqual([]);
  });

  it('takes functions that skip and add attributes', async () => {
    const options = `{ http: {
      skip: ({ path }) => path !== '/users/7',
      attributes: ({ side, raw, attributes }) => side === 'server' ? { plan: raw.headers['x-plan'] + attributes['http.route'] } : undefined,
    } }`;
    const { result } = await outcome(traffic(options));
    expect(tally(result, 'plan', STATUS)).toEqual({ 'server free/:kind/:id 200': 1, 'client - 200': 1 });
  });

  it('counts a request whose functions fail, and says so once', async () => {
    const options = `{ http: { skip() { throw new Error('oops'); }, async attributes() { throw new Error('late'); } } }`;
    const { result, stderr } = await outcome(traffic(options));
    expect(tally(result)).toEqual({ server: 3, client: 3 });
    expect(stderr.trim().split('\n')).toEqual([
      'meterkit: http.skip failed, so the request counts without it: oops',
      'meterkit: http.attributes failed, so the request counts without it: it must not be async',
    ]);
  });
});

it('a shutdown leaves no subscriber, and the next start() counts once', async () => {
  const { result } = await outcome<[boolean, Point[]]>(`
    import { hasSubscribers } from 'node:diagnostics_channel';
    const port = await serve((request, response) => response.end());
    await begin({ readers: [] }).shutdown();
    const isHeard = ['http.server.request.start', 'http.client.request.start', 'undici:request:create'].some(hasSubscribers);
    begin();
    await ask(port, '/');
    finish([isHeard, await awaitPoints(2)]);`);
  expect([result[0], tally(result[1])]).toEqual([false, { server: 1, client: 1 }]);
});
