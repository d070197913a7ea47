import { startScript } from '@meterkit/rig';
import { startReceiver } from '@meterkit/rig/receiver';
import {
  AggregationTemporality,
  InstrumentType,
  MeterProvider,
  MetricReader,
  PeriodicExportingMetricReader,
} from '@meterkit/sdk';
import { ExportResultCode } from '@opentelemetry/core';
import * as fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { MemoryStorage } from '../src/delivery/queue-storage.ts';
import { DurableExporter, OTLPMetricExporter } from '../src/otlp/for-node.ts';
import { captureLog, deltas, exportTo, PATIENTLY, range } from './samples.ts';

/** An exporter that fails with what `decide` returns, and otherwise keeps the values. */
function scripted(decide: (values: number[]) => object | 'hang' | undefined) {
  const exporter = {
    values: [] as number[],
    export(batch, done) {
      const values = batch.scopeMetrics[0].metrics[0].dataPoints.map((point) => point.value);
      const error = decide(values);
      if (!error) exporter.values.push(...values);
      if (error !== 'hang') done(error ? { code: ExportResultCode.FAILED, error } : { code: ExportResultCode.SUCCESS });
    },
    forceFlush: async () => {},
    shutdown: async () => {},
  };
  return exporter;
}

/** Gives a function that reads the exporter's health metrics. */
function watchHealth(exporter: DurableExporter) {
  const reader = new (class extends MetricReader {
    async onShutdown() {}
    async onForceFlush() {}
  })();
  exporter.setSelfObsMeterProvider(new MeterProvider({ readers: [reader] }));
  return async () => {
    const [{ metrics }] = (await reader.collect()).resourceMetrics.scopeMetrics;
    const entries = metrics.flatMap(({ descriptor, dataPoints }) =>
      dataPoints.map(({ attributes, value }) => [attributes.reason ?? descriptor.name, value]),
    );
    return Object.fromEntries(entries);
  };
}

test('every delta arrives in order after an outage, with no further export to prompt it', async () => {
  const receiver = await startReceiver((_, response) => void response.destroy());
  const exporter = new DurableExporter(new OTLPMetricExporter({ url: receiver.url }), {
    retryDelay: 5,
    maxRetryDelay: '20ms',
  });
  const health = watchHealth(exporter);
  for (const value of range(5))
    expect(await exportTo(exporter, deltas([value]))).toEqual({ code: ExportResultCode.SUCCESS });
  await vi.waitFor(
    async () => expect((await health())['meterkit.sdk.delivery.attempts.failed']).toBeGreaterThan(1),
    PATIENTLY,
  );
  expect((await health())['meterkit.sdk.queue.size']).toBeGreaterThan(1000);
  receiver.reply = () => 200;
  await vi.waitFor(() => expect(receiver.values()).toEqual(range(5)), PATIENTLY);
  await exporter.shutdown();
  expect((await health())['meterkit.sdk.queue.size']).toBe(0);
});

test('neither exports nor flushes cut Retry-After short', async () => {
  const receiver = await startReceiver((_, response, index) => {
    response.setHeader('retry-after', '1');
    return index === 0 ? 429 : 200;
  });
  const exporter = new DurableExporter(new OTLPMetricExporter({ url: receiver.url }), { retryDelay: 1 });
  for (const value of range(3)) {
    await exportTo(exporter, deltas([value]));
    await exporter.forceFlush();
  }
  await exporter.shutdown();
  expect(receiver.values()).toEqual([1, 2, 3]);
  expect(receiver.seen[1].time - receiver.seen[0].time).toBeGreaterThan(990);
});

test('refused and rejected points are counted, and block nothing', async () => {
  const receiver = await startReceiver((_, response, index) => {
    if (index === 1) return void response.end('{"partialSuccess":{"rejectedDataPoints":1}}');
    return index === 0 ? 403 : 200;
  });
  const exporter = new DurableExporter(new OTLPMetricExporter({ url: receiver.url }));
  const health = watchHealth(exporter);
  for (const values of [[1, 2, 3], [4, 5], [6]]) await exportTo(exporter, deltas(values));
  await exporter.shutdown();
  expect(receiver.values()).toEqual([6]);
  expect(await health()).toMatchObject({ refused: 3, rejected: 1 });
});

test('whatever mix of outages and size limits it meets, each point arrives once and in order', async () => {
  const script = fc.array(fc.constantFrom('ok', 'down', 'large'), { maxLength: 25 });
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 5 });
  const property = fc.asyncProperty(script, sizes, fc.boolean(), async (answers, lengths, stored) => {
    const left = [...answers];
    const inner = scripted((values) => {
      const answer = left.shift();
      if (answer === 'down') return new Error('down');
      return answer === 'large' && values.length > 1 ? { name: 'OTLPExporterError', code: 413 } : undefined;
    });
    const storage = stored ? new MemoryStorage() : undefined;
    const exporter = new DurableExporter(inner, { storage, retryDelay: 1, maxRetryDelay: 1 });
    let total = 0;
    await Promise.all(lengths.map((length) => exportTo(exporter, deltas(range(length).map(() => ++total)))));
    await vi.waitFor(() => expect(inner.values.at(-1)).toBe(total), { ...PATIENTLY, interval: 2 });
    await exporter.shutdown();
    expect(inner.values).toEqual(range(total));
  });
  await fc.assert(property, { seed: 5, numRuns: 60 });
});

test('a storage that fails at any moment loses, repeats and reorders nothing', async () => {
  const flags = fc.array(fc.boolean(), { maxLength: 8 });
  const faultyCalls = fc.array(fc.nat(40), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(faultyCalls, flags, async (faults, outages) => {
    const outagesLeft = [...outages];
    let calls = 0;
    const storage = new MemoryStorage();
    for (const name of ['list', 'read', 'write', 'remove', 'tryExclusive']) {
      const works = storage[name].bind(storage);
      storage[name] = (...args) => (faults.includes(calls++) ? Promise.reject(new Error('I/O error')) : works(...args));
    }
    const inner = scripted(() => (outagesLeft.shift() ? new Error('down') : undefined));
    const exporter = new DurableExporter(inner, { storage, retryDelay: 1, maxRetryDelay: 1 });
    for (const value of range(6)) await exportTo(exporter, deltas([value]));
    await vi.waitFor(() => expect(inner.values).toHaveLength(6), { timeout: 5000, interval: 2 });
    await exporter.shutdown();
    expect(inner.values).toEqual(range(6));
  });
  await fc.assert(property, { seed: 7, numRuns: 300 });
});

test('a full queue drops its oldest batches, and counts them', async () => {
  const log = captureLog();
  let down = true;
  const inner = scripted(() => (down ? new Error('down') : undefined));
  const exporter = new DurableExporter(inner, { maxBytes: 2000, retryDelay: '1h' });
  const health = watchHealth(exporter);
  for (const value of range(20)) await exportTo(exporter, deltas([value]));
  await exportTo(exporter, deltas(range(100)));
  expect((await health())['meterkit.sdk.queue.size']).toBeLessThanOrEqual(2000);
  down = false;
  await exporter.shutdown();
  expect(inner.values).toEqual([16, 17, 18, 19, 20]);
  expect((await health()).queue_full).toBe(115);
  expect(log.join()).toContain('the export queue is full');
});

test('a full queue drops nothing for room that another sender has just made', async () => {
  const storage = new MemoryStorage();
  storage.tryExclusive = async () => false;
  const inner = scripted(() => undefined);
  const exporter = new DurableExporter(inner, { storage, maxBytes: 2000, retryDelay: '1h', flushTimeout: 1 });
  const health = watchHealth(exporter);
  for (const value of range(5)) await exportTo(exporter, deltas([value]));
  const [oldest, ...rest] = await storage.list();
  const read = storage.read.bind(storage);
  storage.read = (id) => storage.remove(oldest).then(() => read(id));
  await exportTo(exporter, deltas([6]));
  expect(await storage.list()).toEqual([...rest, expect.any(String)]);
  expect((await health()).queue_full).toBeUndefined();
  await exporter.shutdown();
});

test('an exporter that throws or never answers is tried again, and one that refuses is not', async () => {
  let calls = 0;
  const inner = scripted(([value]) => {
    if (++calls === 1) throw new Error('thrown');
    if (calls === 2) return 'hang';
    return value === 2 ? { retryable: false } : undefined;
  });
  const exporter = new DurableExporter(inner, { retryDelay: 1, attemptTimeout: 20 });
  for (const value of range(3)) await exportTo(exporter, deltas([value]));
  await exporter.shutdown();
  expect(inner.values).toEqual([1, 3]);
});

test('shutdown gives up on an exporter that never answers, and reports the loss', async () => {
  const log = captureLog();
  const never = () => new Promise<void>(() => {});
  const inner = { ...scripted(() => 'hang'), forceFlush: never, shutdown: never };
  const exporter = new DurableExporter(inner, { flushTimeout: 50, attemptTimeout: '1h' });
  await exportTo(exporter, deltas([1, 2]));
  await exporter.forceFlush();
  await expect(exporter.shutdown()).rejects.toThrow('2 queued points were not delivered before shutdown');
  expect(log).toEqual([expect.stringContaining('dropped 2 points')]);
  expect((await exportTo(exporter, deltas([3]))).error).toMatchObject({ retryable: false });
});

test.each(['plain', 'durable'])('a 200 ms limit on shutdown holds for a silent receiver (%s)', async (kind) => {
  const log = captureLog();
  const receiver = await startReceiver(() => 'hang');
  const plain = new OTLPMetricExporter({ url: receiver.url, timeoutMillis: 2000 });
  const exporter = kind === 'plain' ? plain : new DurableExporter(plain, { flushTimeout: 300 });
  const provider = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter })] });
  provider.getMeter('m').createCounter('jobs').add(1);
  await expect(provider.shutdown({ timeoutMillis: 200 })).rejects.toThrow('timed out after 200 ms');
  await vi.waitFor(() => expect(log.join()).toMatch(/1 metric points? (is|are) lost|dropped 1 point/), PATIENTLY);
});

test('it stands in for the exporter that it wraps', () => {
  const sink = Symbol.for('meterkit.sink');
  const inner = {
    ...scripted(() => undefined),
    [sink]: {},
    selectAggregationTemporality: () => AggregationTemporality.DELTA,
    selectAggregation: () => ({ type: 1 }),
    setSelfObsMeterProvider: vi.fn(),
  };
  const exporter = new DurableExporter(inner);
  watchHealth(exporter);
  expect(exporter[sink]).toBe(inner[sink]);
  expect(exporter.selectAggregationTemporality(InstrumentType.COUNTER)).toBe(AggregationTemporality.DELTA);
  expect(exporter.selectAggregation(InstrumentType.COUNTER)).toEqual({ type: 1 });
  expect(inner.setSelfObsMeterProvider).toHaveBeenCalledOnce();
});

test.each([
  [{ maxBytes: '1MB' }, 'maxBytes must be a number above 0, not 1MB'],
  [{ retryDelay: 'soon' }, 'retryDelay must be'],
  [{ directory: '' }, 'directory must be the path of a folder'],
  [{ directory: 'a', storage: new MemoryStorage() }, 'not both'],
])('%o is refused by name', (options, message) => {
  expect(
    () =>
      new DurableExporter(
        scripted(() => undefined),
        options,
      ),
  ).toThrow(message);
});

test.each([
  ['process.exit()', false, 'process.exit()', true],
  ['process.exit() right after an export', false, 'exporter.export(batch, () => {}); process.exit()', true],
  ['the end of its work', false, '', true],
  ['a shutdown, which has reported the loss', false, 'await exporter.shutdown().catch(() => {})', false],
  ['delivering all', true, 'process.exit()', false],
])('a process that ends by %s tells of points left in memory', async (_, isUp, ending, tells) => {
  const program = startScript(`
    import { MeterProvider, PeriodicExportingMetricReader } from 'meterkit';
    import { DurableExporter } from 'meterkit/otlp';
    let batch;
    const inner = {
      export: (given, done) => { batch = given; done({ code: ${isUp ? 0 : 1} }); },
      forceFlush: async () => {},
      shutdown: async () => {},
    };
    const exporter = new DurableExporter(inner, { retryDelay: '1h' });
    const provider = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter })] });
    for (const name of ['a', 'b']) provider.getMeter('shop').createCounter(name).add(1);
    await provider.forceFlush();
    ${ending}`);
  expect(await program.ended).toBe(0);
  const points = ending.includes('export(') ? 4 : 2;
  expect(program.stderr).toMatch(tells ? `ended with ${points} metric points not yet delivered` : /^$/);
});
