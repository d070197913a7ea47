import { readdirSync } from 'node:fs';
import { metricsOf, startReceiver } from '@meterkit/rig/receiver';
import { MeterProvider, PeriodicExportingMetricReader } from '@meterkit/sdk';
import { OTLPMetricExporter as OfficialExporter } from '@opentelemetry/exporter-metrics-otlp-http';
import { expect, test } from 'vitest';
import { DurableExporter, OTLPMetricExporter } from '../src/otlp/for-node.ts';
import { startGrpcReceiver } from './grpc-receiver.ts';
import { batchOf, captureLog, exportTo, metric, point, scratchFolder } from './samples.ts';

const VALUES = ['jobs 1', 'pool 10', 'pool 20', 'heat 5'];
const ENDS = ['end pool 10', 'end pool 20', 'end heat 5'];

const asCollector = (_, response) => response.setHeader('meterkit-ends', '1') && 200;

/** The life of a process with a counter, a level of two series and a gauge. */
async function live(exporter, maxExportBatchSize?: number): Promise<void> {
  const provider = new MeterProvider({
    readers: [new PeriodicExportingMetricReader({ exporter, maxExportBatchSize })],
  });
  const meter = provider.getMeter('m');
  meter.createCounter('jobs').add(1);
  for (const size of [10, 20]) meter.createUpDownCounter('pool').add(size, { size });
  meter.createGauge('heat').record(5);
  await provider.shutdown();
}

function pointsOf({ accepted }) {
  return accepted
    .flatMap(metricsOf)
    .flatMap(({ name, sum, gauge }) => (sum ?? gauge).dataPoints.map((point) => ({ name, ...point })));
}

const received = (receiver) =>
  pointsOf(receiver).map(({ name, flags, asDouble }) => `${flags === 1 ? 'end ' : ''}${name} ${asDouble}`);

const EXPORTERS = {
  JSON: (url: string) => new OTLPMetricExporter({ url }),
  protobuf: (url: string) => new OTLPMetricExporter({ url, protocol: 'http/protobuf', temporalityPreference: 'delta' }),
  'a queue': (url: string) => new DurableExporter(new OTLPMetricExporter({ url })),
};

test.each(Object.keys(EXPORTERS))('by %s, a shutdown ends the levels at our collector alone', async (way) => {
  const [ours, other] = [await startReceiver(asCollector), await startReceiver()];
  await live(EXPORTERS[way](ours.url), 1);
  await live(EXPORTERS[way](other.url));
  expect(received(ours)).toEqual([...VALUES, ...ENDS]);
  const [value, end] = pointsOf(ours).filter(({ name }) => name === 'heat');
  expect(BigInt(end.timeUnixNano)).toBeGreaterThan(BigInt(value.timeUnixNano));
  expect([received(other), other.seen.length]).toEqual([VALUES, 1]);
});

test('points that a producer repeats with their old time are remembered, and ended, once', async () => {
  const receiver = await startReceiver(asCollector);
  const exporter = EXPORTERS.JSON(receiver.url);
  const { resource } = batchOf();
  for (const size of [10, 20, 10, 20, 10, 20]) {
    await exportTo(exporter, { ...batchOf(metric('pool', [point(size, { size })], { isMonotonic: false })), resource });
  }
  await exporter.shutdown();
  expect(received(receiver).slice(6)).toEqual(['end pool 10', 'end pool 20']);
});

test('over gRPC, the header is metadata', async () => {
  const receiver = await startGrpcReceiver([], {}, { 'meterkit-ends': '1' });
  await live(new OTLPMetricExporter({ url: receiver.url, protocol: 'grpc' }));
  expect(received(receiver)).toEqual([...VALUES, ...ENDS]);
});

test.each([
  ['with the values', 0, OTLPMetricExporter, asCollector, ENDS],
  ['alone', 1, OTLPMetricExporter, asCollector, ENDS],
  ['for another receiver', 1, OTLPMetricExporter, () => 200, []],
  ['for another exporter', 0, OfficialExporter, asCollector, []],
])('ends that an outage left in the queue %s', async (_, answered, Next, reply, ends) => {
  const log = captureLog();
  const directory = scratchFolder();
  const receiver = await startReceiver((seen, response, index) =>
    index < answered ? asCollector(seen, response) : 503,
  );
  await live(new DurableExporter(new OTLPMetricExporter({ url: receiver.url }), { directory }));
  receiver.reply = reply;
  await new DurableExporter(new Next({ url: receiver.url }), { directory }).shutdown();
  expect(received(receiver)).toEqual([...VALUES, ...ends]);
  expect(readdirSync(directory)).toEqual([]);
  expect(log.join()).not.toContain('dropped');
});

test('ends that cannot be sent are no loss to a queue in memory', async () => {
  const receiver = await startReceiver((seen, response, index) => (index === 0 ? asCollector(seen, response) : 503));
  await live(EXPORTERS['a queue'](receiver.url));
  expect([received(receiver), receiver.seen.length]).toEqual([VALUES, 2]);
});
