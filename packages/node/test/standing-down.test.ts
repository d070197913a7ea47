import { describe, expect, it } from 'vitest';
import { outcome, type Point, service, tally } from './serving.ts';

const OFFICIAL = ['http', 'express', 'undici'].map((name) => `@opentelemetry/instrumentation-${name}`);
const SERVED = 'http.server.request.duration';

it('gives the points of the official instrumentations, and stands down beside them', async () => {
  const traffic = (instrumentations: string[]) => `
    import { createRequire } from 'node:module';
    begin({ instrumentations: ${JSON.stringify(instrumentations)} });
    const express = createRequire(import.meta.url)('express');
    const answer = (request, response) => setTimeout(() => response.status(Number(request.params.status)).end('ok'), 30);
    const port = await serve(express().use('/shops/:shop', express.Router().all('/answer/:status', answer)));
    const url = 'http://127.0.0.1:' + port;
    for (const method of ['GET', 'POST', 'PURGE']) {
      for (const status of [200, 404, 503]) await ask(port, '/shops/7/answer/' + status, { method });
    }
    await ask(port, '/nowhere');
    for (const status of [201, 500]) await (await fetch(url + '/shops/7/answer/' + status, { method: 'PUT' })).text();
    const all = await awaitPoints(24);
    await sleep(50);
    finish([...all, ...(await points())].map(({ attributes: { 'server.port': to, ...attributes }, ...point }) =>
      ({ ...point, attributes: { ...attributes, isPortRight: to && to === port } })));`;
  const [ours, official] = await Promise.all([outcome(traffic([])), outcome(traffic(OFFICIAL))]);
  const scopes = (points: Point[]) => [...new Set(points.map(({ scope }) => scope))].sort();
  expect(scopes(ours.result)).toEqual(['meterkit.http']);
  expect(scopes(official.result)).toEqual([OFFICIAL[0], OFFICIAL[2]]);
  expect(official.stderr).toBe('');

  // The one for fetch differs from that for node:http: it has the opt-in scheme and no version, and sees no error in a 500.
  for (const { scope, attributes } of official.result) {
    if (scope !== OFFICIAL[2]) continue;
    delete attributes['url.scheme'];
    attributes['network.protocol.version'] ??= '1.1';
    if (attributes['http.response.status_code'] === 500) attributes['error.type'] ??= '500';
  }
  const keys = [...new Set([...ours.result, ...official.result].flatMap(({ attributes }) => Object.keys(attributes)))];
  expect(tally(ours.result, ...keys)).toEqual(tally(official.result, ...keys));
  expect(tally(ours.result)).toEqual({ server: 12, client: 12 });
  const shapes = (points: Point[]) =>
    new Set(points.map(({ name, unit, value }) => `${name} ${unit} ${value.buckets.boundaries}`));
  expect(shapes(ours.result)).toEqual(shapes(official.result));
  for (const { attributes, value } of [...ours.result, ...official.result]) {
    if (attributes['http.route']) expect(value.sum / value.count).toBeGreaterThan(0.028);
    expect(value.sum / value.count).toBeLessThan(10);
  }
});

describe('a request counts once', () => {
  const own = `(histogram ??= meter().createHistogram('${SERVED}', { unit: 's' })).record(1)`;

  it.each([
    ['an instrument from before start()', `histogram = meter().createHistogram('${SERVED}'); start();`, own],
    ['one made at the end of the first request', 'start();', own],
    ['a typed metric', `start(); const typed = new Metric('${SERVED}');`, 'typed.record(1)'],
    [
      'one that a view gives the name',
      `start({ views: [{ instrumentName: 'latency', name: '${SERVED}' }] });`,
      "meter().createHistogram('latency').record(1)",
    ],
  ])('beside %s', async (_what, setUp, record) => {
    const app = service(`import { Metric } from 'meterkit'; let histogram; ${setUp}
      const port = await serve((request, response) => response.on('finish', () => ${record}).end());
      for (const _ of [1, 2, 3]) await ask(port, '/');
      process.exit();`);
    expect((await app.run()).code).toBe(0);
    expect(await app.rows(SERVED)).toMatchObject([{ count: 3, sum: 3 }]);
    expect(await app.rows('http.client.request.duration')).toMatchObject([{ count: 3 }]);
  });

  it('when another takes over after an export, which is told', async () => {
    const app = service(`const kit = start();
      let histogram;
      const port = await serve((request, response) => { histogram?.record(1); response.end(); });
      for (const _ of [1, 2]) await ask(port, '/');
      await kit.flush();
      histogram = meter().createHistogram('${SERVED}', { unit: 's' });
      for (const _ of [1, 2, 3]) await ask(port, '/');
      process.exit();`);
    expect((await app.run()).stderr).toContain(`test now reports ${SERVED}, so the built-in one ends`);
    expect(await app.rows(SERVED)).toMatchObject([{ count: 5 }]);
  });

  it.each(['http.server.duration', 'http_server_request_duration_seconds'])('beside %s', async (name) => {
    const { result } = await outcome(`begin(); meter().createHistogram('${name}');
      await ask(await serve((request, response) => response.end()), '/');
      finish(await awaitPoints(1));`);
    expect(tally(result)).toEqual({ client: 1 });
  });
});

it('stands down for a carried metric that a scrape would confuse with it', async () => {
  const { result } = await outcome(`import client from 'prom-client';
    begin({ promClient: client.register });
    const duration = new client.Histogram({ name: 'http_server_request_duration_seconds', help: '-' });
    await ask(await serve((request, response) => { duration.observe(1); response.end(); }), '/');
    finish(await awaitPoints(2));`);
  expect(result.map(({ name }) => name)).toEqual([
    'http.client.request.duration',
    'http_server_request_duration_seconds',
  ]);
});

it('vitals stand down one by one', async () => {
  const { result } = await outcome<Record<string, string[]>>(`
    begin({ vitals: true, instrumentations: ['@opentelemetry/instrumentation-runtime-node'] });
    meter().createObservableGauge('process.memory.usage').addCallback((result) => result.observe(1));
    await sleep(300);
    const scopes = {};
    for (const { scope, metrics } of (await reader.collect()).resourceMetrics.scopeMetrics) {
      for (const { descriptor } of metrics) (scopes[descriptor.name] ??= []).push(scope.name);
    }
    finish(scopes);`);
  const runtime = ['@opentelemetry/instrumentation-runtime-node'];
  expect(result).toMatchObject({
    'process.memory.usage': ['test'],
    'process.cpu.time': ['meterkit.vitals'],
    'v8js.memory.heap.used': runtime,
    'nodejs.eventloop.utilization': runtime,
    'nodejs.eventloop.delay.p99': runtime,
  });
});

it('says when a named instrumentation will give nothing', async () => {
  const names = ['@fastify/otel', OFFICIAL[1], '@opentelemetry/instrumentation-runtime-node'];
  const { stderr } = await outcome(`begin({ instrumentations: ${JSON.stringify(names)} }); finish(0);`);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringContaining('@fastify/otel will give no metrics: it makes none, and by name it is not attached'),
    expect.stringContaining(`${OFFICIAL[1]} will give no metrics: it makes only spans`),
  ]);
});
