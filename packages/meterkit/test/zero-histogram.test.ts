import { PrometheusExporter } from '@meterkit/exporters/prometheus';
import { metricsOf, startReceiver } from '@meterkit/rig/receiver';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  AggregationType,
  listMetrics,
  MeterProvider,
  MetricMemoryStore,
  PeriodicExportingMetricReader,
  query,
  StoreExporter,
} from '../src/index.ts';
import { OTLPMetricExporter } from '../src/otlp.ts';

describe.each(['EXPLICIT_BUCKET_HISTOGRAM', 'EXPONENTIAL_HISTOGRAM'])('an %s at zero', (type) => {
  function setUp(reader) {
    const views = [{ instrumentName: 'wait', aggregation: { type: AggregationType[type] } }];
    const provider = new MeterProvider({ readers: [reader], views });
    onTestFinished(() => provider.shutdown());
    return { provider, histogram: provider.getMeter('m').createHistogram('wait') };
  }

  test("is scraped, and leaves the other series' buckets as they were", async () => {
    const exporter = new PrometheusExporter({ port: 0, withoutScopeInfo: true });
    const { histogram } = setUp(exporter);
    await exporter.startServer();
    const lines = async (k: string) =>
      (await (await fetch(exporter.url)).text()).split('\n').filter((line) => line.includes(`k="${k}"`));
    for (const value of [3, 4]) histogram.record(value, { k: 'busy' });
    const before = await lines('busy');
    histogram.zero({ k: 'idle' });
    expect(await lines('busy')).toEqual(before);
    expect(await lines('idle')).toEqual(before.map((line) => line.replace('busy', 'idle').replace(/\d+$/, '0')));
  });

  test('is sent with no min or max', async () => {
    const receiver = await startReceiver();
    const exporter = new OTLPMetricExporter({ url: receiver.url });
    const { provider, histogram } = setUp(new PeriodicExportingMetricReader({ exporter }));
    histogram.zero();
    await provider.forceFlush();
    const [metric] = metricsOf(receiver.accepted[0]);
    const [point] = (metric.histogram ?? metric.exponentialHistogram).dataPoints;
    expect([Number(point.count ?? 0), point.sum, point.min, point.max]).toEqual([0, 0, undefined, undefined]);
  });

  test('is stored as a time in which nothing happened', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    const store = new MetricMemoryStore();
    const { provider, histogram } = setUp(new PeriodicExportingMetricReader({ exporter: new StoreExporter(store) }));
    const after = async (millis: number) => {
      vi.advanceTimersByTime(millis);
      await provider.forceFlush();
      return query(store, { metric: 'wait' });
    };
    histogram.zero({ k: 'idle' });
    expect(await after(10_000)).toEqual([]);
    expect(await listMetrics(store)).toMatchObject([{ name: 'wait', kind: 'histogram' }]);
    histogram.record(7, { k: 'idle' });
    expect(await after(10_000)).toMatchObject([{ count: 1, min: 7, max: 7, rate: 1 / 20 }]);
    expect(store.health.dropped).toBe(0);
  });
});
