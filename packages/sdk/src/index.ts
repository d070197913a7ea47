export { TimeoutError } from '@meterkit/base';
export {
  type AggregationOption,
  type AggregationSelector,
  type AggregationTemporalitySelector,
  AggregationType,
} from './aggregation-option.ts';
export type { PackedBuckets } from './aggregations/packed-buckets.ts';
export type {
  BatchObservableCallback,
  BoundCounter,
  BoundHistogram,
  BoundRecorder,
  Counter,
  ExtendedMeter,
  HistogramRecorder,
  HistogramTimer,
  InstrumentOptions,
  Meter,
  MeterOptions,
  Observable,
  ObservableCallback,
  ObservableOptions,
  Recorder,
} from './api.ts';
export { copyAttributes, sameValue } from './attributes.ts';
export {
  createAllowListAttributesProcessor,
  createDenyListAttributesProcessor,
  type IAttributesProcessor,
} from './attributes-processor.ts';
export { countPoints, mapMetrics, splitBatch } from './batches.ts';
export { isBefore, nowAfter } from './clock.ts';
export { collectStreams, DEFAULT_DEADLINE_MILLIS, unfinished } from './collector.ts';
export { adoptEarlyInstruments, holdEarlyInstruments } from './early-instruments.ts';
export type { ExemplarFilter, ExemplarReservoir } from './exemplars.ts';
export type { PushMetricExporter } from './exporter.ts';
export { extendMeter } from './following-meter.ts';
export { SdkMeter } from './meter.ts';
export { MeterProvider, type MeterProviderOptions } from './meter-provider.ts';
export * from './metric-data.ts';
export { NoopInstrument, NoopMeter, NoopMeterProvider } from './noop.ts';
export { startCall } from './observable.ts';
export { ObservedStream, ROUNDING } from './observed-stream.ts';
export type { PeriodicExportingMetricReaderOptions } from './periodic-reader.ts';
export {
  ConsoleMetricExporter,
  InMemoryMetricExporter,
  MetricReader,
  PeriodicExportingMetricReader,
} from './public-classes.ts';
export {
  type CollectLimit,
  DEFAULT_CARDINALITY_LIMIT,
  type IMetricReader,
  type MetricCollectOptions,
  type MetricProducer,
  type MetricReaderOptions,
} from './reader.ts';
export { CADENCE, type Cadence, EXCEPT_SINK, READER, SINK } from './sink.ts';
export type { Steps } from './steps.ts';
export { OVERFLOW, OVERFLOW_KEY, Stream } from './stream.ts';
export { startTimer } from './timer.ts';
export type { ViewOptions } from './view.ts';
