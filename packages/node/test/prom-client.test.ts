import { PrometheusExporter } from '@meterkit/exporters/prometheus';
import { listMetrics, query } from '@meterkit/query';
import { listen } from '@meterkit/rig';
import { AggregationTemporality, MeterProvider, MetricReader, PeriodicExportingMetricReader } from '@meterkit/sdk';
import { MetricMemoryStore, StoreExporter } from '@meterkit/stores';
import { DiagLogLevel, diag } from '@opentelemetry/api';
import * as official from '@opentelemetry/sdk-metrics';
import successor from '@prometheus-io/client';
import express from 'express';
import promBundle from 'express-prom-bundle';
import * as fc from 'fast-check';
import fastify from 'fastify';
import fastifyMetrics from 'fastify-metrics';
import original from 'prom-client';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PromClientProducer } from '../src/prom-client/producer.ts';
import { samplesIn } from './exposition.ts';

const { CUMULATIVE, DELTA } = AggregationTemporality;
const OPENMETRICS = 'application/openmetrics-text; version=1.0.0; charset=utf-8';

function readerOf(producer, temporality = CUMULATIVE, sdk: object = { MetricReader, MeterProvider }) {
  const reader = new (class extends sdk.MetricReader {
    async onShutdown() {}
    async onForceFlush() {}
  })({ metricProducers: [producer], aggregationTemporalitySelector: () => temporality });
  new sdk.MeterProvider({ readers: [reader] });
  return async (options?: object) => {
    const { resourceMetrics, errors } = await reader.collect(options);
    const metrics = resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics);
    const points = (name: string) =>
      metrics.filter(({ descriptor }) => descriptor.name === name).flatMap(({ dataPoints }) => dataPoints);
    return { metrics, errors, points, values: (name: string) => points(name).map(({ value }) => value) };
  };
}

async function scraperOf(registry) {
  const metricProducers = [new PromClientProducer(registry)];
  const exporter = new PrometheusExporter({ port: 0, withoutTargetInfo: true, metricProducers });
  const provider = new MeterProvider({ readers: [exporter] });
  onTestFinished(() => provider.shutdown());
  await exporter.startServer();
  return async (accept = 'text/plain') => samplesIn(await (await fetch(exporter.url, { headers: { accept } })).text());
}

function storeOf(registry) {
  const store = new MetricMemoryStore();
  const metricProducers = [new PromClientProducer(registry)];
  const reader = new PeriodicExportingMetricReader({ exporter: new StoreExporter(store), metricProducers });
  const provider = new MeterProvider({ readers: [reader] });
  onTestFinished(() => provider.shutdown());
  return { store, flush: () => provider.forceFlush(), rows: (metric, more = {}) => query(store, { metric, ...more }) };
}

function warnings() {
  const heard: string[] = [];
  diag.setLogger({ ...console, warn: (message) => heard.push(message) }, DiagLogLevel.WARN);
  onTestFinished(() => diag.disable());
  return heard;
}

describe.each([
  ['prom-client', original],
  ['@prometheus-io/client', successor],
])('%s', (_name, client) => {
  function setUp(contentType?: string) {
    const registry = new client.Registry(contentType);
    const make = (kind: string, name: string, more = {}) =>
      new client[kind]({ name, help: 'Some "help"', registers: [registry], ...more });
    return { registry, make, producer: new PromClientProducer(registry) };
  }

  test.each([undefined, OPENMETRICS])("a scrape has the registry's own samples (%s)", async (contentType) => {
    const { registry, make } = setUp(contentType);
    registry.setDefaultLabels({ app: 'shop', code: 'none' });
    const labelNames = ['code', 'a__b', '_c'];
    make('Counter', 'jobs', { labelNames }).inc({ code: 200, a__b: 'x"\\\n', _c: undefined }, 2.5);
    make('Counter', 'ns:odd__name_total').inc();
    make('Counter', 'untouched_total');
    make('Counter', 'spoilt_total').inc(Number.NaN);
    const gauge = make('Gauge', 'level_total', { labelNames });
    for (const value of [Number.NaN, Infinity, -Infinity, -0.5]) gauge.set({ code: `${value}` }, value);
    const histogram = make('Histogram', 'wait_seconds', { labelNames, buckets: [-1, 0, 1e-7, 1, 2.5, 1e7] });
    for (const value of [-9, 0, 1, 1.5]) histogram.observe({ code: 500 }, value);
    histogram.observe({ _c: 'far' }, 1e9);
    histogram.zero({ code: 404 });
    const summary = make('Summary', 'size_bytes', { labelNames });
    for (const value of [1, 2, 30]) summary.observe({ a__b: 'y' }, value);
    make('Summary', 'empty');
    make('Summary', 'drift').observe(-4);
    const scrape = await scraperOf(registry);

    for (let round = 0; round < 2; round++) {
      const [text, open] = [await scrape(), await scrape(OPENMETRICS)];
      const expected = samplesIn(await registry.metrics());
      expect(Object.keys(expected).length).toBeGreaterThan(30);
      expect(text).toEqual(expected);
      expect(open).toEqual(expected);
      registry.resetMetrics();
      histogram.observe({ code: 500 }, 2);
    }
  });

  test('an aggregated registry, whose metrics have only get(), is scraped as it stands', async () => {
    const { registry, make } = setUp();
    make('Counter', 'jobs_total').inc(2);
    make('Gauge', 'depth').set(3);
    make('Histogram', 'wait', { labelNames: ['a'], buckets: [1, 2] }).observe({ a: 'b' }, 1.5);
    make('Summary', 'size').observe(4);
    const json = await registry.getMetricsAsJSON();
    const merged = client.AggregatorRegistry.aggregate([json, structuredClone(json)]);
    const samples = await (await scraperOf(merged))();
    expect(samples).toEqual(samplesIn(await merged.metrics()));
    expect(samples).toMatchObject({ 'jobs_total{}': 4, 'wait_bucket{a="b",le="2"}': 2, 'size_sum{}': 8 });
  });

  test('the default metrics keep their series, and the store takes them all', async () => {
    const { registry } = setUp();
    client.collectDefaultMetrics({ register: registry });
    const steady = (samples) => Object.keys(samples).filter((key) => !/active_|gc_duration/.test(key));
    const scrape = await scraperOf(registry);
    expect(steady(await scrape()).sort()).toEqual(steady(samplesIn(await registry.metrics())).sort());

    const { store, flush, rows } = storeOf(registry);
    await flush();
    await flush();
    const counted = (await registry.getSingleMetric('process_cpu_seconds_total').get()).values[0].value;
    expect((await rows('process_cpu_seconds_total'))[0]).toMatchObject({ sum: expect.closeTo(counted, 9) });
    expect(store.health.dropped).toBe(0);
  });

  test('readers that collect at different times each count every increase once', async () => {
    const step = fc.tuple(
      fc.constantFrom('add', 'add', 'add', 'reset', 'remove', 'first', 'second'),
      fc.constantFrom('a', 'b'),
      fc.integer({ min: 1, max: 9 }),
    );
    const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
      const { make, producer } = setUp();
      const counter = make('Counter', 'n_total', { labelNames: ['k'] });
      const histogram = make('Histogram', 'h', { labelNames: ['k'], buckets: [4] });
      const zero = () => ({ n: 0, sum: 0, low: 0, high: 0 });
      const [truth, got] = [zero(), { first: zero(), second: zero() }];
      const readers = { first: readerOf(producer, DELTA), second: readerOf(producer, DELTA) };
      const cumulative = readerOf(producer);
      const collect = async (name) => {
        const { values } = await readers[name]();
        for (const value of values('n_total')) got[name].n += value;
        for (const { sum, buckets } of values('h')) {
          got[name].sum += sum;
          got[name].low += buckets.counts[0];
          got[name].high += buckets.counts[1];
        }
      };
      const held = new Map();
      for (const [action, k, value] of steps) {
        if (action === 'add') {
          counter.inc({ k }, value);
          histogram.observe({ k }, value);
          truth.n += value;
          truth.sum += value;
          truth[value <= 4 ? 'low' : 'high']++;
          const isNew = !held.has(k);
          held.set(k, (held.get(k) ?? 0) + value);
          // A series that comes and goes between two collections is seen by nobody.
          if (isNew) await Promise.all([collect('first'), collect('second')]);
        } else if (action === 'reset' || action === 'remove') {
          for (const metric of [counter, histogram]) metric[action]({ k });
          if (action === 'reset') held.clear();
          held.delete(k);
        } else await collect(action);
      }
      await Promise.all([collect('first'), collect('second')]);
      expect(got).toEqual({ first: truth, second: truth });
      expect(new Map((await cumulative()).points('n_total').map((p) => [p.attributes.k, p.value]))).toEqual(held);
    });
    await fc.assert(property, { seed: 15, numRuns: 60 });
  });

  test('a reset starts a series anew, also if it has passed its old value since', async () => {
    const { make, producer } = setUp();
    const [counter, summary] = [make('Counter', 'n_total'), make('Summary', 's')];
    const [cumulative, delta] = [readerOf(producer), readerOf(producer, DELTA)];
    counter.inc(5);
    for (const value of [1, 2]) summary.observe(value);
    const [first] = (await cumulative()).points('n_total');
    expect(first.startTime[0]).toBe(Math.floor(performance.timeOrigin / 1000));
    await delta();
    const [second] = (await cumulative()).points('n_total');
    expect(second.startTime).toEqual(first.startTime);
    counter.inc(1);
    counter.reset();
    counter.inc(7);
    summary.reset();
    summary.observe(10);
    expect((await cumulative()).points('n_total')).toMatchObject([{ value: 7, startTime: second.endTime }]);
    const { values } = await delta();
    expect([values('n_total'), values('s_count'), values('s_sum')]).toEqual([[8], [1], [10]]);
  });

  test('a total that collect() copies by reset() and inc() counts by its gains, also after a gap', async () => {
    const { make, producer } = setUp();
    const outside = [100, 103, undefined, 110, 4];
    const collect = () => {
      const total = outside.shift();
      for (const counter of counters) counter.reset();
      if (total) for (const counter of counters) counter.inc({ k: 'a' }, total);
    };
    const counters = [
      make('Counter', 'own', { labelNames: ['k'], collect }),
      make('Counter', 'other', { labelNames: ['k'] }),
    ];
    const read = readerOf(producer, DELTA);
    for (const gain of [[100], [3], [], [7], [4]]) {
      const { values } = await read();
      expect([values('own'), values('other')]).toEqual([gain, gain]);
    }
  });

  test('a collect() that throws or hangs costs only its own series, and its counts come later', async () => {
    const { make, producer } = setUp();
    const answer = Promise.withResolvers();
    let calls = 0;
    make('Gauge', 'broken', { collect: () => Promise.reject(new Error('no database')) });
    const slow = make('Counter', 'slow', {
      collect: async () => void (calls++ === 0 && slow.inc(await answer.promise)),
    });
    make('Counter', 'fine').inc(1);
    const readers = [readerOf(producer, DELTA), readerOf(producer, DELTA)];
    for (const { metrics, errors } of await Promise.all(readers.map((read) => read({ timeoutMillis: 50 })))) {
      expect(metrics.map(({ descriptor }) => descriptor.name)).toEqual(['fine']);
      expect(errors.map(String)).toEqual([
        'Error: the collect() of broken failed: no database',
        'TimeoutError: the collect() of slow timed out after 40 ms',
      ]);
    }
    expect(calls).toBe(1);
    answer.resolve(6);
    for (const read of readers) expect((await read()).values('slow')).toEqual([6]);
  });

  test('a metric that leaves the registry gives its last gain, and nothing twice if it returns', async () => {
    const { registry, make, producer } = setUp();
    const [counter, read] = [make('Counter', 'n'), readerOf(producer, DELTA)];
    counter.inc(5);
    await read();
    counter.inc(2);
    registry.clear();
    expect((await read()).values('n')).toEqual([2]);
    registry.registerMetric(counter);
    counter.inc(1);
    expect((await read()).values('n')).toEqual([1]);
  });

  test('series past the limit add up in one that never falls', async () => {
    const { registry, make } = setUp();
    const producer = new PromClientProducer(registry, { cardinalityLimit: 3 });
    const [counter, gauge] = ['Counter', 'Gauge'].map((kind) => make(kind, kind, { labelNames: ['k'] }));
    for (const k of [1, 2, 3, 4, 5]) for (const metric of [counter, gauge]) metric.inc({ k }, k);
    const [cumulative, delta] = [readerOf(producer), readerOf(producer, DELTA)];
    const { points, values } = await cumulative();
    expect(values('Counter')).toEqual([1, 2, 12]);
    expect(points('Gauge').map((point) => point.attributes)).toEqual([
      { k: '1' },
      { k: '2' },
      { 'otel.metric.overflow': true },
    ]);
    await delta();
    counter.remove({ k: 1 });
    counter.remove({ k: 5 });
    for (const k of [3, 6, 7]) counter.inc({ k }, 10);
    expect((await cumulative()).values('Counter')).toEqual([2, 10, 32]);
    expect((await delta()).values('Counter')).toEqual([10, 20]);
  });

  test('the store gets each kind, and no invented figure', async () => {
    const { registry, make } = setUp();
    const [histogram, summary] = [make('Histogram', 'wait_seconds'), make('Summary', 'size', { percentiles: [0.5] })];
    make('Summary', 'empty');
    make('Gauge', 'unknown').set(Number.NaN);
    make('Gauge', 'depth').set(-3);
    const { store, flush, rows } = storeOf(registry);
    for (const value of [0.25, 0.5, 3]) {
      histogram.observe(value);
      summary.observe(value);
      await flush();
    }
    expect(await rows('wait_seconds')).toMatchObject([{ count: 3, sum: 3.75 }]);
    expect(await rows('size', { groupBy: ['quantile'] })).toMatchObject([
      { last: 0.5, attributes: { quantile: '0.5' } },
    ]);
    expect([await rows('size_count'), await rows('size_sum')]).toMatchObject([[{ sum: 3 }], [{ sum: 3.75 }]]);
    expect(await rows('depth')).toMatchObject([{ last: -3 }]);
    expect(await listMetrics(store)).toContainEqual(expect.objectContaining({ name: 'wait_seconds', unit: 's' }));
    expect([await rows('empty'), await rows('unknown'), store.health.dropped]).toEqual([[], [], 0]);
  });

  test('exemplars keep their trace', async () => {
    const { make, producer } = setUp(OPENMETRICS);
    const exemplarLabels = { traceId: 'ab'.repeat(16), spanId: 'no id' };
    make('Histogram', 'h', { enableExemplars: true }).observe({ value: 2, exemplarLabels });
    expect((await readerOf(producer, DELTA)()).points('h')[0].exemplars).toMatchObject([
      { value: 2, traceId: exemplarLabels.traceId, spanId: undefined, filteredAttributes: { spanId: 'no id' } },
    ]);
  });
});

test('an official reader gets totals, or the deltas that the producer is told to give', async () => {
  const registry = new original.Registry();
  const counter = new original.Counter({ name: 'n', help: 'n', registers: [registry] });
  const cumulative = readerOf(new PromClientProducer(registry), DELTA, official);
  const producer = new PromClientProducer(registry, { aggregationTemporalitySelector: () => DELTA });
  const delta = readerOf(producer, DELTA, official);
  for (const total of [4, 8]) {
    counter.inc(4);
    expect((await cumulative()).metrics).toMatchObject([
      { aggregationTemporality: CUMULATIVE, dataPoints: [{ value: total }] },
    ]);
    expect((await delta()).metrics).toMatchObject([{ aggregationTemporality: DELTA, dataPoints: [{ value: 4 }] }]);
  }
});

test('a total that is NaN, or is copied outside collect(), is told', async () => {
  const [heard, registry] = [warnings(), new original.Registry()];
  const [spoilt, copy] = ['nan', 'copy'].map(
    (name) => new original.Counter({ name, help: 'n', registers: [registry] }),
  );
  const read = readerOf(new PromClientProducer(registry));
  spoilt.inc(Number.NaN);
  for (const total of [5, 6, 7, 8]) {
    copy.reset();
    copy.inc(total);
    expect((await read()).values('nan')).toEqual([]);
  }
  expect(heard).toEqual([
    expect.stringContaining('"nan" has a series whose total is NaN'),
    expect.stringContaining('"copy" is reset'),
  ]);
});

test('what is no registry is refused', () => {
  expect(() => new PromClientProducer(original as never)).toThrow('takes a registry');
  expect(() => new PromClientProducer(original.register, { cardinalityLimit: 0 })).toThrow('cardinalityLimit');
});

test('express-prom-bundle', async () => {
  const promRegistry = new original.Registry();
  const app = express().use(promBundle({ includeMethod: true, includePath: true, promRegistry }));
  const url = await listen(app.get('/users/:id', (_request, response) => response.end()));
  const [scrape, { flush, rows }] = [await scraperOf(promRegistry), storeOf(promRegistry)];
  for (const path of ['users/1', 'users/2', 'nowhere']) await (await fetch(`${url}/${path}`)).text();
  expect(await scrape()).toEqual(samplesIn(await (await fetch(`${url}/metrics`)).text()));
  await flush();
  const stored = await rows('http_request_duration_seconds', { where: { status_code: '200' }, groupBy: ['path'] });
  expect(stored).toMatchObject([{ count: 2, attributes: { path: '/users/#val' } }]);
});

test('fastify-metrics', async () => {
  const app = fastify();
  await app.register(fastifyMetrics, { defaultMetrics: { enabled: false } });
  app.get('/users/:id', async () => 'ok');
  const { register } = app.metrics.client;
  onTestFinished(() => register.clear());
  const [scrape, { flush, rows }] = [await scraperOf(register), storeOf(register)];
  for (const path of ['/users/1', '/users/2']) await app.inject(path);
  await flush();
  expect(await scrape()).toEqual(samplesIn((await app.inject('/metrics')).body));
  const stored = await rows('http_request_duration_seconds', { groupBy: ['route'] });
  expect(stored).toMatchObject([{ count: 2, attributes: { route: '/users/:id' } }]);
  expect(await rows('http_request_summary_seconds_count')).toMatchObject([{ sum: 2 }]);
});
