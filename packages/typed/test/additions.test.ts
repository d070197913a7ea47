import { query } from '@meterkit/query';
import { InMemoryMetricExporter, MeterProvider, PeriodicExportingMetricReader } from '@meterkit/sdk';
import { metrics } from '@opentelemetry/api';
import { expect, test, vi } from 'vitest';
import { Bucket, events, Metric } from '../src/index.ts';
import { installStore, watchWarnings } from './setup.ts';

const jobs = new Bucket('jobs');

test('a metric takes its bucket as a Bucket', async () => {
  installStore();
  const metric = new Metric<number>('wait', { type: 'double', bucket: jobs });
  metric.record(3);
  expect(metric.bucket).toBe('jobs');
  expect(await jobs.doubleMetric('wait').retrieveAll()).toMatchObject([{ value: 3 }]);
  expect(() => new Metric('wait', { type: 'double', bucket: {} as never })).toThrow('the bucket of wait');
});

test("a metric's timer records a sample in its unit", async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  installStore();
  const [wait, whole] = [jobs.doubleMetric('wait', { unit: 's' }), jobs.intMetric('whole')];
  const timer = wait.startTimer({ queue: 'mail' });
  {
    using _timer = whole.startTimer();
    vi.advanceTimersByTime(250.75);
  }
  expect(timer.stop({ ok: true })).toBeCloseTo(0.25075, 9);
  expect(await wait.retrieveAll()).toMatchObject([{ value: timer.stop(), attributes: { queue: 'mail', ok: true } }]);
  expect(await whole.retrieveAll()).toMatchObject([{ value: 251 }]);
});

test("events' attributes reach the store and exporters, and their totals stay whole", async () => {
  const { store } = installStore();
  const exporter = new InMemoryMetricExporter(1);
  const provider = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter })] });
  metrics.setGlobalMeterProvider(provider);
  const attributes = { queue: 'mail', event: 'not this' };
  jobs.capture('sent', attributes);
  jobs.capture('sent');
  const failing = jobs.measure('sent', () => Promise.reject(new RangeError()), attributes);
  attributes.queue = 'changed';
  await expect(failing).rejects.toThrow();
  jobs.timer('sent', { queue: 'sms' }).stop();
  await provider.shutdown();

  const expected = [
    { event: 'sent', queue: 'mail' },
    { event: 'sent' },
    { event: 'sent', queue: 'mail', 'error.type': 'RangeError' },
    { event: 'sent', queue: 'sms' },
  ];
  const [{ metrics: exported }] = exporter.getMetrics()[0].scopeMetrics;
  expect(exported.flatMap(({ dataPoints }) => dataPoints.map((point) => point.attributes))).toEqual(expected);
  const stored = (await store.retrieveAll()).map((entry) => entry.attributes);
  expect(new Set(stored)).toEqual(new Set(expected));
  expect(await events(jobs)).toMatchObject([{ event: 'sent', count: 4, failures: 1 }]);
});

test('attributes that are too many, or unreadable, cost no event its count or its name', async () => {
  const [{ store }, warnings] = [installStore(), watchWarnings()];
  const unreadable = Object.defineProperty({}, 'id', { enumerable: true, get: () => expect.unreachable() });
  expect(jobs.measure('other', () => 5, unreadable)).toBe(5);
  for (let id = 0; id < 2100; id++) jobs.capture('seen', { id });
  jobs.capture('late');
  expect((await events(jobs)).map(({ event, count }) => [event, count])).toEqual([
    ['seen', 2100],
    ['late', 1],
    ['other', 1],
  ]);
  expect(await query(store, { metric: 'jobs.events', where: { id: 7 } })).toMatchObject([{ sum: 1 }]);
  expect(warnings).toEqual([expect.stringContaining('too many different attributes')]);
});
