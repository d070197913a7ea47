import { createRequire } from 'node:module';
import { metricsOf, startReceiver } from '@meterkit/rig/receiver';
import { expect, test } from 'vitest';
import { eventually, freePort, script } from './application.ts';
import { samplesIn } from './exposition.ts';

const require = createRequire(import.meta.url);

function application(source: string, client = 'prom-client') {
  return script(`import client from ${JSON.stringify(require.resolve(client))};
    const { register } = client;
    const make = (kind, name, more) => new client[kind]({ name, help: name, ...more });
    const orders = make('Counter', 'orders_total');
    ${source}`);
}

test.each([
  ['by itself', '', 'prom-client', 'cumulative'],
  ['by process.exit()', 'process.exit()', 'prom-client', 'delta'],
  ['by process.exit(), with the newer client', 'process.exit()', '@prometheus-io/client', 'cumulative'],
])('the store and OTLP get each count once from a process that ends %s', async (_name, ending, client, temporality) => {
  const receiver = await startReceiver();
  const app = application(
    `client.collectDefaultMetrics();
    const [wait, size] = [make('Histogram', 'wait_seconds'), make('Summary', 'size', { percentiles: [0.5] })];
    let depth = 0;
    make('Gauge', 'depth', { collect() { this.set(depth); } });
    const work = (n) => { orders.inc(n); wait.observe(n); size.observe(n); depth = n; };
    work(1);
    const kit = start({ promClient: register, otlp: { url: '${receiver.url}' } });
    work(2); await kit.flush(); await sleep(2); work(4);
    process.on('exit', () => orders.inc(10));
    ${ending}`,
    client,
  );
  const env = { OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE: temporality, METERKIT_LOG_LEVEL: 'warn' };
  expect(await app.run(['app.mjs'], env)).toMatchObject({ code: 0, stderr: '' });
  const stored = await Promise.all(
    ['orders_total', 'wait_seconds', 'size_sum', 'size', 'depth'].map((n) => app.rows(n)),
  );
  expect(stored.flat()).toMatchObject([{ sum: 17 }, { count: 3, sum: 7 }, { sum: 7 }, { last: 2 }, { last: 4 }]);
  const sent = receiver.accepted.flatMap(metricsOf).filter(({ name }) => name === 'orders_total');
  const values = sent.map(({ sum }) => sum.dataPoints[0].asDouble);
  expect(temporality === 'delta' ? values.reduce((a, b) => a + b) : values.at(-1)).toBe(17);
});

test('an exit during a collect() that hangs loses nothing else, and names that one', async () => {
  const app = application(`
    make('Counter', 'rows_total', { collect: () => new Promise(() => {}) });
    const kit = start({ promClient: register, logLevel: 'warn' });
    orders.inc(3); count(5); void kit.flush(); await sleep(50); process.exit();`);
  expect((await app.run()).stderr).toMatch(
    /^meterkit: the process ended before the collect\(\) of rows_total did.*\n$/,
  );
  expect([await app.sum('orders_total'), await app.sum('jobs')]).toEqual([3, 5]);
});

test('an end by itself waits for an asynchronous collect(), and not for ever', async () => {
  const app = application(`
    make('Counter', 'rows_total', { async collect() { this.reset(); await sleep(10); this.inc(40); } });
    make('Gauge', 'stuck', { collect: () => new Promise(() => {}) });
    start({ promClient: register, flushTimeout: 1000, logLevel: 'warn' });
    orders.inc(3);`);
  expect(await app.run()).toMatchObject({ code: 0, stderr: expect.stringContaining('collect() of stuck') });
  expect([await app.sum('orders_total'), await app.sum('rows_total')]).toEqual([3, 40]);
});

test('after the preload, and again after a shutdown, the past counts once', async () => {
  const app = application(`orders.inc(1);
    await start({ promClient: register }).shutdown();
    orders.inc(2);
    start({ promClient: register });
    orders.inc(4);`);
  expect((await app.run(['--import', 'meterkit/register', 'app.mjs'])).stderr).not.toContain('too late');
  expect(await app.sum('orders_total')).toBe(7);
});

test('one scrape adds up the registries of a cluster, under their own names', async () => {
  const port = await freePort();
  const app = application(`import cluster from 'node:cluster';
    make('Histogram', 'wait', { buckets: [1] }).observe(cluster.isPrimary ? 1 : 2);
    make('Gauge', 'unknown').set(NaN);
    orders.inc(cluster.isPrimary ? 1 : 2);
    start({ promClient: register, store: false, prometheus: { port: ${port} } });
    if (cluster.isPrimary) { stay(); cluster.fork().on('exit', () => console.log('ended')); }
    else { await sleep(100); process.exit(); }`);
  await app.launch().says('ended');
  await eventually(async () => {
    const text = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
    expect(samplesIn(text)).toMatchObject({ 'orders_total{}': 3, 'wait_bucket{le="1"}': 1, 'wait_sum{}': 3 });
    expect(text).not.toContain('null');
  });
});
