import { AggregationType } from '@meterkit/sdk';
import { MetricMemoryStore, MetricNoopStore } from '@meterkit/stores';
import { Bucket, events, MetricManager } from '@meterkit/typed';
import { metrics } from '@opentelemetry/api';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { installTestMetrics, storeConformance, type TestMetrics } from '../src/index.ts';

let recorded: TestMetrics;
beforeEach(() => {
  recorded = installTestMetrics();
});
afterEach(() => recorded.restore());

test('reads every kind of instrument, as often as asked', async () => {
  const meter = metrics.getMeter('shop');
  const requests = meter.createCounter('requests');
  const depth = meter.createGauge('depth');
  requests.add(1, { route: '/a', status: 200 });
  requests.add(2, { route: '/b', status: 200 });
  depth.record(9);
  meter.createUpDownCounter('active').add(-2);
  meter.createObservableCounter('total').addCallback((result) => result.observe(10));
  expect(await Promise.all([recorded.value('requests'), recorded.value('requests')])).toEqual([3, 3]);
  requests.add(4, { route: '/a', status: 500 });
  depth.record(4);
  for (const value of [1, 5]) meter.createHistogram('wait').record(value, { value });

  expect(await recorded.value('requests', { route: '/a' })).toBe(5);
  expect(await recorded.value('requests', { status: '200' })).toBeUndefined();
  expect(await Promise.all(['depth', 'active', 'total'].map((name) => recorded.value(name)))).toEqual([4, -2, 10]);
  expect(await recorded.histogram('wait')).toEqual({ count: 2, sum: 6, min: 1, max: 5 });
  await expect(recorded.histogram('requests')).rejects.toThrow('not a histogram');
});

test('assert passes on the right value, and otherwise says what was recorded', async () => {
  const price = new Bucket('shop').doubleMetric('price');
  price.record(0.1, { item: 'tea' });
  price.record(0.2, { item: 'tea' });
  await recorded.assert('shop.price', 0.3);
  await recorded.assert('shop.price', { count: 2, max: 0.2 }, { item: 'tea' });
  await recorded.assert('shop.price', undefined, { item: 'pot' });
  await expect(recorded.assert('shop.price', { count: 3 })).rejects.toThrow(
    /expected {"count":3}.*{"item":"tea"} count 2/s,
  );
  await expect(recorded.assert('shop.prise', 0)).rejects.toThrow(/found nothing\nMetrics with values: shop.price/);
  for (const wrong of [0.31, Infinity, undefined, { cuont: 2 }]) {
    await expect(recorded.assert('shop.price', wrong)).rejects.toThrow('expected');
  }
});

test('an unknown min or max is NaN, and agrees with no number', async () => {
  await recorded.restore();
  const aggregation = {
    type: AggregationType.EXPLICIT_BUCKET_HISTOGRAM,
    options: { boundaries: [], recordMinMax: false },
  };
  recorded = installTestMetrics({ views: [{ meterName: 'bare', aggregation }] });
  metrics.getMeter('bare').createHistogram('wait').record(1);
  await expect(recorded.assert('wait', { max: 12 })).rejects.toThrow('expected');
  metrics.getMeter('shop').createHistogram('wait').record(5);
  expect(await recorded.histogram('wait')).toEqual({ count: 2, sum: 6, min: Number.NaN, max: Number.NaN });
});

test('assert allows for rounding on either side, but not between whole numbers, nor for an overflow', async () => {
  const add = (name, value) => metrics.getMeter('shop').createCounter(name).add(value);
  add('whole', 3);
  await recorded.assert('whole', (0.1 + 0.2) * 10);
  add('large', 1e15);
  await expect(recorded.assert('large', 1e15 + 1)).rejects.toThrow('expected');
  add('endless', Number.MAX_VALUE);
  await recorded.value('endless');
  add('endless', Number.MAX_VALUE);
  await expect(recorded.assert('endless', 5)).rejects.toThrow('expected');
});

test('reset forgets values, samples and events, and keeps instruments and callbacks', async () => {
  const meter = metrics.getMeter('shop');
  const requests = meter.createCounter('requests');
  let size: number | undefined = 5;
  meter.createObservableGauge('size').addCallback((result) => size && result.observe(size));
  const shop = new Bucket('shop');
  requests.add(1);
  await recorded.assert('requests', 1);
  requests.add(1);
  meter.createGauge('depth').record(1);
  shop.intMetric('n').record(1);
  shop.capture('saved');
  await recorded.reset();
  requests.add(7);
  await recorded.assert('requests', 7);
  await recorded.assert('depth', undefined);
  await recorded.assert('size', 5);
  size = undefined;
  await recorded.assert('size', undefined);
  expect([await shop.intMetric('n').retrieveAll(), await events(shop)]).toEqual([[], []]);
});

test('a callback that throws fails the read', async () => {
  const gauge = metrics.getMeter('shop').createObservableGauge('size');
  gauge.addCallback(() => JSON.parse('{'));
  await expect(recorded.value('size')).rejects.toThrow('callback failed');
});

test('restore puts back what was installed', async () => {
  const inner = installTestMetrics();
  expect(metrics.getMeterProvider()).toBe(inner.provider);
  await inner.restore();
  expect(metrics.getMeterProvider()).toBe(recorded.provider);
  expect(MetricManager.globalStore).toBe(recorded.store);
  await recorded.restore();
  expect(MetricManager.globalStore).toBeUndefined();
  expect(metrics.setGlobalMeterProvider(inner.provider)).toBe(true);
});

test('the conformance suite passes a sound store, and fails one that keeps nothing', async () => {
  const runAll = (create) => Promise.all(storeConformance({ create }).map(({ run }) => run()));
  expect((await runAll((options) => new MetricMemoryStore(options))).length).toBeGreaterThan(0);
  await expect(runAll(() => new MetricNoopStore())).rejects.toThrow('expected');
});

test('a metric with no values points to instruments that were made too early', async () => {
  await expect(recorded.assert('orders', 1)).rejects.toThrow("made before 'meterkit/testing' was imported");
});

test('works under fake timers, which in Jest hold back microtasks too', async () => {
  vi.useFakeTimers({ toFake: ['queueMicrotask', 'setTimeout', 'setInterval', 'setImmediate', 'Date', 'performance'] });
  try {
    const shop = new Bucket('shop');
    shop.capture('paid');
    shop.intMetric('items').record(2);
    await recorded.assert('shop.items', 2);
    expect(await events('shop')).toMatchObject([{ event: 'paid', count: 1 }]);
    await recorded.reset();
    await recorded.restore();
  } finally {
    vi.useRealTimers();
  }
});
