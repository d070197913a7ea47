import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { script } from './application.ts';

const MB = 2 ** 20;
/** Linux counts disk writes, but not to tmpfs. */
const countsWrites = process.platform === 'linux' && statfsSync(tmpdir()).type !== 0x01021994;

test('a real hang, allocation and write', async () => {
  const app = script(`import { writeFileSync } from 'node:fs';
    start({ vitals: { hangThreshold: '400ms' } });
    await sleep(900);
    block(600);
    await sleep(10);
    let big = Buffer.alloc(150 * 2 ** 20, 1);
    await sleep(10);
    writeFileSync('big', big.subarray(0, 8 * 2 ** 20));
    big = undefined;
    gc(); await sleep(100); gc(); await sleep(100);
    const { user } = process.cpuUsage();
    console.log(user / 1e6);`);
  const { stdout } = await app.run(['--expose-gc', 'app.mjs']);
  const one = async (metric: string, where = {}) => (await app.rows(metric, { where }))[0];
  const [hangs, active] = [await one('app.hang.duration'), await one('app.active.time')];
  expect(hangs.max).toBeGreaterThanOrEqual(0.6);
  // The rest before it is no hang.
  expect(active.sum - hangs.sum).toBeGreaterThan(0.5);
  expect((await one('app.hang.ratio')).last).toBeCloseTo(hangs.sum / active.sum, 1);
  const [peak, current] = [await one('app.memory.peak'), await one('process.memory.usage')];
  expect(peak.max - current.min).toBeGreaterThan(100 * MB);
  expect(current.min).toBeGreaterThan(20 * MB);
  expect((await one('process.cpu.time', { 'cpu.mode': 'user' })).sum).toBeGreaterThanOrEqual(Number(stdout) - 1e-6);
  expect((await one('v8js.gc.duration', { 'v8js.gc.type': 'major' })).count).toBeGreaterThanOrEqual(2);
  if (countsWrites)
    expect((await one('process.disk.io', { 'disk.io.direction': 'write' })).sum).toBeGreaterThanOrEqual(8 * MB);
});

test('a hang that ends in process.exit() is counted', async () => {
  const app = script('start(); block(300); process.exit();');
  await app.run();
  expect(await app.sum('app.hang.duration')).toBeGreaterThanOrEqual(0.3);
});

test.each([
  ['ready', '{}', 'await sleep(300); mark(); kit.ready(); await sleep(500); kit.ready();'],
  ['ready', "{ launch: 'ready' }", 'await kit.flush(); await sleep(300); mark(); kit.ready(); await sleep(500);'],
  [
    'listening',
    '{}',
    "await sleep(300); mark(); createServer().listen(0, '127.0.0.1', function () { setTimeout(() => this.close(), 500); });",
  ],
  ['idle', '{}', 'block(300); mark(); await sleep(1500);'],
])('launch time ends at %s, with %s', async (mark, vitals, body) => {
  const app = script(`import { createServer } from 'node:net';
    const kit = start({ vitals: ${vitals}, prometheus: { port: 0 } });
    const mark = () => console.log(performance.now() / 1000);
    process.on('exit', mark); ${body}`);
  const [marked, ended] = (await app.run()).stdout.split('\n').map(Number);
  const rows = await app.rows('app.launch.duration', { groupBy: ['app.launch.mark'] });
  expect(rows).toMatchObject([{ count: 1, attributes: { 'app.launch.mark': mark } }]);
  expect(rows[0].sum).toBeGreaterThanOrEqual(marked);
  expect(rows[0].sum).toBeLessThan(ended - 0.4);
});

test('vitals can be switched off, all or some', async () => {
  const app = script('start();', { 'meterkit.json': '{ "vitals": { "cpu": false } }' });
  await app.run(undefined, { METERKIT_VITALS: 'off' });
  expect(await app.rows('app.memory.peak')).toEqual([]);
  await app.run();
  expect(await app.rows('app.memory.peak')).toHaveLength(1);
  expect(await app.rows('process.cpu.time')).toEqual([]);
});

test('a signpost waits for a promise that is not of this realm, and gives back what only has then', async () => {
  const app = script(`import { runInNewContext } from 'node:vm';
    start({ vitals: false });
    const foreign = () => runInNewContext('new Promise((resolve) => setTimeout(resolve, 100, "waited"))', { setTimeout });
    const instance = { then() {} };
    console.log(await signpost('wait', foreign), signpost('plain', () => instance) === instance);`);
  expect((await app.run()).stdout).toBe('waited true\n');
  const [row] = await app.rows('app.signpost.duration');
  expect(row.count).toBe(2);
  expect(row.max).toBeGreaterThan(0.09);
});

test('signposts measure sections, and pass on results and errors', async () => {
  const app = script(`import { writeFileSync } from 'node:fs';
    signpost('before start', () => {});
    start();
    const spin = () => { for (const from = process.cpuUsage(); process.cpuUsage(from).user < 100_000; ); return 'spun'; };
    console.log(signpost('spin', spin), await signpost('wait', () => sleep(200).then(() => 'waited')));
    try { signpost('fail', () => { throw new Error('thrown'); }); } catch (error) { console.log(error.message); }
    await signpost('fail', () => Promise.reject(new Error('rejected'))).catch((error) => console.log(error.message));
    const section = beginSignpost('write');
    const big = Buffer.alloc(80 * 2 ** 20, 1);
    writeFileSync('big', big.subarray(0, 4 * 2 ** 20));
    section.end(); section.end(); big.fill(0);`);
  expect((await app.run()).stdout).toBe('spun waited\nthrown\nrejected\n');
  const by = async (metric: string, field = 'sum') => {
    const rows = await app.rows(`app.signpost.${metric}`, { groupBy: ['signpost.name'] });
    return Object.fromEntries(rows.map((row) => [row.attributes['signpost.name'], row[field]]));
  };
  expect(await by('duration', 'count')).toEqual({ spin: 1, wait: 1, fail: 2, write: 1 });
  expect((await by('duration')).wait).toBeGreaterThan(0.19);
  expect((await by('cpu.time')).spin).toBeGreaterThanOrEqual(0.1);
  const memory = await by('memory.usage');
  expect(memory.write - memory.wait).toBeGreaterThan(60 * MB);
  if (countsWrites) expect((await by('disk.writes')).write).toBeGreaterThanOrEqual(4 * MB);
});

test('active time covers all that CPU time does, also what came before start()', async () => {
  const app = script('block(500); start();');
  await app.run();
  expect(await app.sum('app.active.time')).toBeGreaterThanOrEqual(0.5);
});

test('each reader gets the event loop since its own last collection, and the heap as V8 counts it', async () => {
  const app = script(`import { MetricReader } from 'meterkit';
    const [often, seldom] = [0, 1].map(() => new (class extends MetricReader { onForceFlush() {} onShutdown() {} })());
    start({ store: false, readers: [often, seldom] });
    const read = async (reader) => Object.fromEntries((await reader.collect()).resourceMetrics.scopeMetrics
      .flatMap(({ metrics }) => metrics)
      .map(({ descriptor, dataPoints }) => [descriptor.name.split('.').at(-1), dataPoints.reduce((sum, { value }) => sum + value, 0)]));
    await sleep(120);
    await read(often);
    const before = performance.eventLoopUtilization();
    await sleep(100); block(400); await sleep(100);
    const { utilization } = performance.eventLoopUtilization(before);
    const busy = await read(often);
    globalThis.kept = Array.from({ length: 4e6 }, (_, i) => i + 0.5);
    await sleep(60);
    await read(often);
    await sleep(400);
    const { heapUsed } = process.memoryUsage();
    console.log(JSON.stringify({ busy, utilization, quiet: await read(often), whole: await read(seldom), heapUsed }));
    process.exit();`);
  const { busy, utilization, quiet, whole, heapUsed } = JSON.parse((await app.run()).stdout);
  expect(busy.utilization).toBeCloseTo(utilization, 1);
  expect(busy.max).toBeGreaterThanOrEqual(0.35);
  expect(whole.max).toBeGreaterThanOrEqual(busy.max);
  expect(quiet.max).toBeLessThan(0.3);
  expect(quiet.utilization).toBeLessThan(busy.utilization);
  // The timer's own interval is no delay.
  expect(quiet.p50).toBeLessThan(0.04);
  const ordered = [whole.min, whole.p50, whole.p90, whole.p99, whole.max];
  expect(ordered).toEqual(ordered.toSorted((a, b) => a - b));
  expect(whole.stddev).toBeGreaterThan(whole.mean);
  expect(heapUsed).toBeGreaterThan(30 * MB);
  expect(Math.abs(quiet.used - heapUsed)).toBeLessThan(10 * MB);
});
