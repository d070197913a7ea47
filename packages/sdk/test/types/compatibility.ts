// Compiled, never run.
import { type MeterProvider as ApiProvider, metrics } from '@opentelemetry/api';
import { OTLPMetricExporter as JsonExporter } from '@opentelemetry/exporter-metrics-otlp-http';
import { OTLPMetricExporter as ProtobufExporter } from '@opentelemetry/exporter-metrics-otlp-proto';
import { PrometheusExporter } from '@opentelemetry/exporter-prometheus';
import * as official from '@opentelemetry/sdk-metrics';
import * as ours from '../../src/index.ts';

const provider = new ours.MeterProvider({
  readers: [
    new ours.PeriodicExportingMetricReader({ exporter: new JsonExporter() }),
    new ours.PeriodicExportingMetricReader({ exporter: new ProtobufExporter() }),
    new official.PeriodicExportingMetricReader({ exporter: new ours.ConsoleMetricExporter() }),
    new PrometheusExporter(),
  ],
});
metrics.setGlobalMeterProvider(provider satisfies ApiProvider);
new official.MeterProvider({ readers: [new ours.PeriodicExportingMetricReader({ exporter: new JsonExporter() })] });

type Both<A extends B, B extends C, C = A> = true;
export type Fits = [
  Both<ours.AggregationOption, official.AggregationOption>,
  Both<ours.AggregationSelector, official.AggregationSelector>,
  Both<ours.AggregationTemporalitySelector, official.AggregationTemporalitySelector>,
  Both<ours.CollectionResult, official.CollectionResult>,
  Both<ours.DataPoint<ours.Sum>, official.DataPoint<official.Sum>>,
  Both<ours.ExponentialHistogram, official.ExponentialHistogram>,
  Both<ours.ExponentialHistogramMetricData, official.ExponentialHistogramMetricData>,
  Both<ours.GaugeMetricData, official.GaugeMetricData>,
  Both<ours.Histogram, official.Histogram>,
  Both<ours.HistogramMetricData, official.HistogramMetricData>,
  Both<ours.IAttributesProcessor, official.IAttributesProcessor>,
  Both<ours.IMetricReader, official.IMetricReader>,
  Both<ours.LastValue, official.LastValue>,
  Both<ours.MeterProviderOptions, official.MeterProviderOptions>,
  Both<ours.MetricCollectOptions, official.MetricCollectOptions>,
  Both<ours.MetricData, official.MetricData>,
  Both<ours.MetricDescriptor, official.MetricDescriptor>,
  Both<ours.MetricProducer, official.MetricProducer>,
  Both<ours.MetricReaderOptions, official.MetricReaderOptions>,
  Both<ours.PeriodicExportingMetricReaderOptions, official.PeriodicExportingMetricReaderOptions>,
  Both<ours.PushMetricExporter, official.PushMetricExporter>,
  Both<ours.ResourceMetrics, official.ResourceMetrics>,
  Both<ours.ScopeMetrics, official.ScopeMetrics>,
  Both<ours.SumMetricData, official.SumMetricData>,
  Both<ours.ViewOptions, official.ViewOptions>,
];

const requests = provider.getMeter('m').createCounter<{ route: string }>('requests');
requests.bind({ route: '/' }).add(1);
// @ts-expect-error: a misspelt attribute
requests.bind({ rout: '/' });
// @ts-expect-error: a counter's handle adds
requests.bind({ route: '/' }).record(1);

export const readers: ours.MetricReader[] = [new PrometheusExporter()];
export const periodic: ours.PeriodicExportingMetricReader = new official.PeriodicExportingMetricReader({
  exporter: new JsonExporter(),
});
export const printer: ours.ConsoleMetricExporter = new official.ConsoleMetricExporter();
export const memory: ours.InMemoryMetricExporter = new official.InMemoryMetricExporter(0);

export class Closing extends ours.PeriodicExportingMetricReader {
  constructor() {
    super({ exporter: new ours.InMemoryMetricExporter(0) });
  }
  protected override onShutdown(): Promise<void> {
    return super.onShutdown();
  }
}
export class Telling extends ours.InMemoryMetricExporter {
  isOver = (): boolean => this._shutdown;
}
// @ts-expect-error: a reader must say how it flushes and shuts down
export class Unfinished extends ours.MetricReader {}

type Route = { route: string; status?: number };
for (const meter of [provider.getMeter('m'), ours.extendMeter(metrics.getMeter('m'))]) {
  const latency = meter.createHistogram<Route>('latency');
  latency.startTimer({ route: '/' }).stop({ status: 200 }) satisfies number;
  latency.bind({ route: '/' }).startTimer().stop();
  latency.zero({ route: '/' });
  meter.createCounter('requests').remove();
  // @ts-expect-error: a misspelt attribute
  latency.startTimer().stop({ statos: 200 });
  // @ts-expect-error: only a histogram times
  meter.createGauge('level').startTimer();
}
// What was written before there were timers.
export class Wrapping extends ours.MeterProvider {
  override getMeter(_name: string): ours.Meter {
    return new ours.NoopMeter();
  }
}
