import { gzipSync } from 'node:zlib';
import { startScript } from '@meterkit/rig';
import {
  cli,
  entriesIn,
  fixture,
  hits,
  nanos,
  otlp,
  payload,
  rowsOf,
  scratch,
  send,
  serve,
  T0,
} from '@meterkit/rig/cli';
import { hasPostgres, startPostgres } from '@meterkit/rig/postgres';
import { decodeResponse, encodeRequest, PROTOBUF } from '@meterkit/rig/receiver';
import { OTLPMetricExporter as JsonExporter } from '@opentelemetry/exporter-metrics-otlp-http';
import { OTLPMetricExporter as ProtobufExporter } from '@opentelemetry/exporter-metrics-otlp-proto';
import { AggregationType, MeterProvider, PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import { expect, onTestFinished, test } from 'vitest';

test('takes the official SDK in each encoding, compression and temporality', async () => {
  const store = scratch()('m.db');
  const { url } = await serve(store);
  let client = 0;
  for (const Exporter of [JsonExporter, ProtobufExporter]) {
    for (const compression of ['none', 'gzip'] as never[]) {
      for (const temporalityPreference of [0, 1]) {
        const exporter = new Exporter({ url: `${url}/v1/metrics`, compression, temporalityPreference });
        const provider = new MeterProvider({
          readers: [new PeriodicExportingMetricReader({ exporter })],
          views: [{ instrumentName: 'size', aggregation: { type: AggregationType.EXPONENTIAL_HISTOGRAM } }],
        });
        const meter = provider.getMeter('shop');
        const attributes = { client: client++, tags: ['é', 'b'], ok: true };
        for (const value of [3, 40]) {
          meter.createCounter('hits').add(value, attributes);
          meter.createUpDownCounter('open').add(-value, attributes);
          meter.createGauge('heat').record(value + 0.5, attributes);
          for (const name of ['wait', 'size']) meter.createHistogram(name).record(value, attributes);
          await provider.forceFlush();
        }
        await provider.shutdown();
      }
    }
  }
  const histogram = { count: 2, sum: 43, min: 3, max: 40 };
  const expected = { hits: { sum: 43 }, open: { last: -43 }, heat: { last: 40.5 }, wait: histogram, size: histogram };
  for (const [name, figures] of Object.entries(expected)) {
    const rows = await rowsOf(store, name, { groupBy: ['client'], where: { tags: ['é', 'b'], ok: true } });
    expect(rows, name).toMatchObject(new Array(8).fill(figures));
  }
});

async function survivesRestarts(store: string) {
  const post = async (url: string, ...bodies: object[]) => {
    for (const body of bodies) expect(await send(`${url}/v1/metrics`, body)).toMatchObject({ status: 200, text: '{}' });
  };
  const first = await serve(store);
  await post(first.url, hits(10, 1, 0), hits(15, 2, 0), hits(100, 2), hits(100, 2));
  first.child.kill('SIGKILL');
  await first.ended;
  const second = await serve(store);
  // Resent, grown, reset in place, and reset with a new start time.
  await post(second.url, hits(100, 2), hits(15, 2, 0), hits(18, 3, 0), hits(2, 4, 0), hits(7, 6, 5));
  await Promise.all([1, 2, 3].map(() => post(second.url, hits(1000, 7))));
  await send(`${second.url}/v1/metrics`, encodeRequest(hits(1000, 7)), PROTOBUF);
  expect(await rowsOf(store, 'hits')).toMatchObject([{ sum: 100 + 18 + 2 + 7 + 1000 }]);
  return second;
}

test.each(['m.db', 'm.jsonl'])('counts right across resends, resets and kill -9 in %s', async (name) => {
  const server = await survivesRestarts(scratch()(name));
  server.child.kill('SIGTERM');
  expect(await server.ended).toBe(0);
});

test.skipIf(!hasPostgres)('does so in PostgreSQL, and asks for a retry while that is down', async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.remove());
  const { url } = await survivesRestarts(postgres.url);
  await postgres.stop();
  const refused = await send(`${url}/v1/metrics`, hits(5, 8));
  expect(refused).toMatchObject({ status: 503, headers: { 'retry-after': '5' } });
  expect(refused.text).not.toContain(`${postgres.port}`);
  await postgres.start();
  expect((await send(`${url}/v1/metrics`, hits(5, 8))).status).toBe(200);
  expect((await send(`${url}/collect`, payload())).status).toBe(200);
  expect(await rowsOf(postgres.url, 'hits')).toMatchObject([{ sum: 1132 }]);

  const copy = scratch()('copy.db');
  await cli(['import', fixture('mistermetrics.jsonl'), '--store', postgres.url]);
  await cli(['export', copy, '--store', postgres.url]);
  expect(await entriesIn(copy)).toHaveLength((await entriesIn(postgres.url)).length);
  expect((await cli(['import', copy, '--store', postgres.url])).stdout).toContain('Copied 0 entries');
  expect((await cli(['list', '--store', postgres.url])).stdout).toMatch(/hits +counter .* 1,132 sum/);
});

test('answers partial success and failure in the encoding of the request', async () => {
  const store = scratch()('m.db');
  const url = `${(await serve(store)).url}/v1/metrics`;
  const timeUnixNano = nanos(1);
  const dataPoints = [{ timeUnixNano, asDouble: 0 }, { timeUnixNano, asDouble: 'NaN' }, { asDouble: 1 }, { flags: 1 }];
  const request = otlp({ name: 'heat', gauge: { dataPoints }, future: 1 }, { name: 'x', sum: { dataPoints } });
  expect(JSON.parse((await send(url, request)).text).partialSuccess).toEqual({
    rejectedDataPoints: '5',
    errorMessage: expect.stringMatching(/no timeUnixNano.*NaN/),
  });
  const binary = await send(url, encodeRequest(request), PROTOBUF);
  expect(binary).toMatchObject({ status: 200, headers: PROTOBUF });
  expect(decodeResponse(binary.body).partialSuccess.rejectedDataPoints).toBe(5);
  expect(await rowsOf(store, 'heat')).toMatchObject([{ count: 1, last: 0 }]);

  expect(await send(url, '', PROTOBUF)).toMatchObject({ status: 200, text: '' });
  expect(await send(url, {})).toMatchObject({ status: 200, text: '{}' });
  const torn = await send(url, encodeRequest(request).subarray(0, 20), PROTOBUF);
  expect(torn).toMatchObject({ status: 400, headers: PROTOBUF });
  expect([...torn.body.subarray(0, 2)]).toEqual([0x12, torn.body.length - 2]);
  for (const [body, headers, status, words] of [
    ['{', {}, 400, 'not valid JSON'],
    [{ resourceMetrics: 1 }, {}, 400, 'must be a list'],
    [{ resourceSpans: [] }, {}, 400, 'OTLP traces'],
    [{}, { 'content-type': 'text/plain' }, 415, 'Content-Type'],
    [{}, { 'content-encoding': 'br' }, 415, 'gzip'],
    [gzipSync('{}').subarray(0, 12), { 'content-encoding': 'gzip' }, 400, 'gzip'],
    [undefined, {}, 405, 'POST'],
  ] as const) {
    const answer = await send(url, body, headers);
    expect([answer.status, JSON.parse(answer.text).message]).toEqual([status, expect.stringContaining(words)]);
  }
});

test('keeps exemplars, and splits a summary', async () => {
  const store = scratch()('m.db');
  const { url } = await serve(store);
  const timeUnixNano = nanos(1);
  const exemplars = [{ timeUnixNano, asDouble: 2, traceId: Buffer.alloc(16, 0xab), spanId: Buffer.alloc(8, 1) }];
  const quantileValues = [{ quantile: 0.5, value: 7 }];
  const request = otlp(
    {
      name: 'wait',
      histogram: { aggregationTemporality: 1, dataPoints: [{ timeUnixNano, count: 1, sum: 2, exemplars }] },
    },
    {
      name: 'old',
      summary: { dataPoints: [{ startTimeUnixNano: nanos(0), timeUnixNano, count: 4, sum: 30, quantileValues }] },
    },
  );
  await send(`${url}/v1/metrics`, encodeRequest(request), PROTOBUF);
  expect(await rowsOf(store, 'wait')).toMatchObject([{ exemplars: [{ traceId: 'ab'.repeat(16), value: 2 }] }]);
  expect(await rowsOf(store, 'old', { where: { quantile: 0.5 } })).toMatchObject([{ last: 7 }]);
  expect(await rowsOf(store, 'old.count')).toMatchObject([{ sum: 4 }]);
  expect(await rowsOf(store, 'old.sum')).toMatchObject([{ sum: 30 }]);
});

test('keeps a MetricKit payload whole and once, and turns it into metrics', async () => {
  const store = scratch()('m.db');
  const url = `${(await serve(store)).url}/collect`;
  const form = { 'content-type': 'application/x-www-form-urlencoded' };
  expect(JSON.parse((await send(url, payload(), form)).text)).toEqual({ accepted: 1, duplicates: 0, problems: [] });
  expect(JSON.parse((await send(url, JSON.stringify([payload()], null, 1))).text).duplicates).toBe(1);
  const whole = (await entriesIn(store)).filter(({ metric }) => metric.name === 'payload');
  expect(whole).toMatchObject([{ value: payload(), timestamp: new Date('2026-03-27T23:59:00Z') }]);
  const where = { 'service.version': '2.4.1', 'device.model.identifier': 'iPhone15,2', 'device.region': 'US' };
  for (const [name, figures, more] of [
    ['app.memory.peak', { p50: 2e8 }],
    ['app.active.time', { sum: 700, rate: expect.closeTo(700 / 86_340, 9) }],
    ['app.launch.duration', { count: 4, min: null, max: null, avg: null, accuracy: 'interpolated' }],
    ['app.hang.duration', { count: 2, avg: null }],
    ['process.disk.io', { sum: 2_750_000 }, { 'disk.io.direction': 'write' }],
    ['app.signpost.cpu.time', { sum: 0.12 }, { 'signpost.name': 'Café menu' }],
    ['metrickit.exits', { sum: 1 }, { state: 'foreground', reason: 'app_watchdog' }],
    ['metrickit.memory.average_suspended_memory', { last: 64_512_000 }],
  ] as const) {
    expect(await rowsOf(store, name, { where: { ...where, ...more } }), name).toMatchObject([figures]);
  }
  for (const other of [{}, 3, hits(1, 1)]) expect((await send(url, other)).status).toBe(400);
});

test('reports an ambiguous value, and stores the rest', async () => {
  const store = scratch()('m.db');
  const server = await serve(store);
  const body = {
    timeStampEnd: '2026-03-27 23:59:00',
    cpuMetrics: { cumulativeCPUTime: '1.250 sec' },
    memoryMetrics: { peakMemoryUsage: '9 kB' },
  };
  const { problems } = JSON.parse((await send(`${server.url}/collect`, body)).text);
  expect(problems).toEqual([expect.stringMatching(/^cpuMetrics.cumulativeCPUTime: .*ambiguous.* 1.25 or 1250/)]);
  expect(await rowsOf(store, 'process.cpu.time')).toEqual([]);
  expect(await rowsOf(store, 'app.memory.peak')).toMatchObject([{ last: 9000 }]);
});

test('says how many problems it does not name', async () => {
  const { url } = await serve(scratch()('m.db'));
  const cpuMetrics = Object.fromEntries(Array.from({ length: 53 }, (_, index) => [`field${index}`, '1 furlong']));
  const { problems } = JSON.parse((await send(`${url}/collect`, { timeStampEnd: '2026-03-27', cpuMetrics })).text);
  expect(problems.slice(49)).toEqual([expect.stringContaining('field49'), 'and 3 more']);
});

test('counts a Meterkit report once, by its id', async () => {
  const store = scratch()('m.db');
  const url = `${(await serve(store)).url}/collect`;
  const blank = { unit: '', attributes: {}, min: null, max: null, last: null };
  const report = {
    ...{ format: 'meterkit.report', version: 1, id: 'a', from: new Date(T0), until: new Date(T0 + 1000) },
    app: { name: 'shop', version: '1.2.0' },
    metrics: [
      { ...blank, name: 'hits', kind: 'counter', count: 9, sum: 50 },
      { ...blank, name: 'wait', kind: 'histogram', count: 2, sum: 3, min: 1, max: 2, buckets: [[1, 2, 2]] },
      { ...blank, name: 'broken', kind: 'gauge', count: 'many' },
    ],
  };
  expect(JSON.parse((await send(url, report)).text)).toMatchObject({
    accepted: 1,
    problems: [expect.stringContaining('[2]')],
  });
  expect(JSON.parse((await send(url, { ...report, platform: {} })).text).duplicates).toBe(1);
  expect(await rowsOf(store, 'hits', { where: { 'service.version': '1.2.0' } })).toMatchObject([{ sum: 50 }]);
  expect(await rowsOf(store, 'wait')).toMatchObject([{ count: 2, p50: 1.5 }]);
  expect(await send(url, { ...report, version: 2 })).toMatchObject({
    status: 400,
    text: expect.stringContaining('upgrade'),
  });
});

test('takes what start() exports and reports, and does not count both', async () => {
  const at = scratch();
  const [both, reportsOnly] = [await serve(at('both.db')), await serve(at('reports.db'))];
  const app = startScript(`
    import { start } from 'meterkit/node';
    const store = ${JSON.stringify(at('own.db'))};
    const kit = start({ serviceName: 'shop', serviceVersion: '3.1.0', store, otlp: { url: '${both.url}/v1/metrics' } });
    kit.provider.getMeter('shop').createCounter('hits').add(4);
    kit.ready();
    console.log(JSON.stringify(await kit.report()));
    await kit.shutdown();
  `);
  expect(await app.ended, app.stderr).toBe(0);
  const post = async (url: string) => JSON.parse((await send(`${url}/collect`, app.stdout)).text);
  expect(await post(reportsOnly.url)).toEqual({ accepted: 1, duplicates: 0, problems: [] });
  expect(await post(reportsOnly.url)).toEqual({ accepted: 0, duplicates: 1, problems: [] });
  for (const { url } of [both, await serve(at('own.db'))]) {
    expect(await post(url)).toMatchObject({ accepted: 1, problems: [expect.stringContaining('only kept whole')] });
  }
  const where = { 'service.version': '3.1.0' };
  for (const store of ['both.db', 'reports.db', 'own.db']) {
    expect(await rowsOf(at(store), 'hits', { where }), store).toMatchObject([{ sum: 4 }]);
    expect(await rowsOf(at(store), 'app.launch.duration', { where }), store).toMatchObject([{ count: 1 }]);
  }
});
