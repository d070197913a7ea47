import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { eventually, script } from './application.ts';

/** Runs on day argv[2] of a shifted clock as version argv[3], adds argv[4], and prints the reports that it gets. */
const DAILY = `
  const [day, serviceVersion, jobs, fails] = process.argv.slice(2);
  const shift = Date.UTC(new Date().getUTCFullYear() + 1, 0, Number(day), 12) - Date.now();
  const now = Date.now;
  Date.now = () => now() + shift;
  const kit = start({ serviceName: 'shop', serviceVersion, flushTimeout: '30s' });
  kit.subscribe(async (report) => {
    console.log(JSON.stringify(report));
    await sleep(50);
    if (fails === 'exits') process.exit();
    if (fails) throw new Error('upload failed');
  });
  count(Number(jobs));
`;

function daily(files = {}) {
  const app = script(DAILY, files);
  return async (...args) => {
    const { stdout } = await app.run(['app.mjs', ...args.map(String)]);
    return stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  };
}

const brief = (report) => [
  report.from.slice(5, 10),
  report.app.version,
  report.metrics.find(({ name }) => name === 'jobs').sum,
];

test.each(['m.db', 'm.jsonl'])(
  '%s: days that ended while the app was down come at the next start, once',
  async (store) => {
    const run = daily({ 'meterkit.yml': `store: ${store}` });
    expect(await run(1, '1.0', 3)).toEqual([]);
    expect(await run(1, '1.1', 4)).toEqual([]);
    const reports = await run(9, '2.0', 5);
    expect(reports.map(brief).sort()).toEqual([
      ['01-01', '1.0', 3],
      ['01-01', '1.1', 4],
    ]);
    expect(reports[0]).toMatchObject({ format: 'meterkit.report', version: 1, platform: { runtime: 'nodejs' } });
    expect(reports[0].until).toMatch(/01-02T00:00:00.000Z$/);
    expect(await run(9, '2.0', 1)).toEqual([]);
    const together = await Promise.all([run(10, '2.0', 1), run(10, '2.0', 1)]);
    expect(together.flat().map(brief)).toEqual([['01-09', '2.0', 6]]);
  },
);

test.each(['throws', 'exits'])(
  'if a subscriber %s, the report comes again with the same id, ahead of later ones',
  async (how) => {
    // A rollup between the runs would round the percentiles of vitals.
    const run = daily({ 'meterkit.yml': 'vitals: false' });
    await run(1, '1.0', 3);
    const failed = await run(5, '1.0', 4, how);
    const later = [...(await run(5, '1.0', 0)), 'next day', ...(await run(6, '1.0', 0))];
    expect(later.splice(1, 1)).toEqual(['next day']);
    expect(later.map(brief)).toEqual([
      ['01-01', '1.0', 3],
      ['01-05', '1.0', 4],
    ]);
    expect(failed).toEqual([later[0]]);
  },
);

test('reports come while the app runs, to each subscriber, until it unsubscribes', async () => {
  const app = script(`const kit = start({ exportInterval: 50 });
    const totals = [0, 0];
    const stops = totals.map((_, i) => kit.subscribe((report) => {
      totals[i] += report.metrics.find(({ name }) => name === 'jobs')?.sum ?? 0;
    }, { period: '1s' }));
    const until = async (isSo) => { while (!isSo()) await sleep(20); };
    count(3);
    await until(() => totals.every((total) => total > 2.999999));
    stops[0]();
    count(4);
    await until(() => totals[1] > 6.999999);
    console.log(totals.map((total) => total.toFixed(4) * 1).join());`);
  expect((await app.run()).stdout).toBe('3,7\n');
});

test('a report on demand holds what was just recorded, as plain JSON', async () => {
  const app = script(`import assert from 'node:assert';
    const kit = start({ serviceName: 'shop', serviceVersion: '1.2.0' });
    signpost('import', () => block(20));
    new Bucket('app').metric('startup', { type: 'Startup' }).record({ totalMs: 7 });
    assert.throws(() => kit.subscribe(() => {}, { period: 'daily' }), /period must be milliseconds/);
    const report = await kit.report();
    assert.deepStrictEqual(JSON.parse(JSON.stringify(report)), report);
    console.log(JSON.stringify(report));`);
  const { stdout, stderr } = await app.run();
  expect(stdout, stderr).not.toBe('');
  const { app: about, metrics } = JSON.parse(stdout);
  expect(about).toEqual({ name: 'shop', version: '1.2.0' });
  const named = (wanted: string) => metrics.find(({ name }) => name === wanted);
  expect(named('app.signpost.duration')).toMatchObject({
    count: 1,
    unit: 's',
    attributes: { 'signpost.name': 'import' },
  });
  expect(named('app.startup.totalMs')).toMatchObject({ sum: 7, p50: 7 });
  expect(named('app.launch.duration').buckets).toHaveLength(1);
});

test("a subscriber's place of version 1 is taken up", async () => {
  const app = script(
    `start({ serviceName: 'shop', store: 'm.jsonl', flushTimeout: '30s' }).subscribe((report) => console.log(JSON.stringify(report)));`,
    { 'm.jsonl': readFileSync(new URL('fixtures/subscriber-v1.jsonl', import.meta.url)) },
  );
  // The file also has data of the day before the place.
  expect(JSON.parse((await app.run()).stdout)).toMatchObject({
    from: '2023-11-15T00:00:00.000Z',
    metrics: [{ name: 'x.jobs', sum: 4 }],
  });
});

test('meterkit serve takes a report, and counts it once', async () => {
  const app = script(`const kit = start({ serviceName: 'shop', serviceVersion: '1.2.0' });
    count(3); signpost('import', () => block(150));
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(await kit.report()) };
    for (const _ of [1, 2]) console.log((await fetch(process.argv[2] + '/collect', request)).ok);`);
  const server = app.launch(['node_modules/meterkit/dist/cli.mjs', 'serve', '--port', '0', '--store', 'fleet.db']);
  const url = await eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(server.stdout + server.stderr)[0]);
  expect((await app.run(['app.mjs', url])).stdout).toBe('true\ntrue\n');
  const rows = (metric: string) => app.rows(metric, { groupBy: ['service.version'] }, 'fleet.db');
  expect(await rows('jobs')).toMatchObject([{ sum: 3, attributes: { 'service.version': '1.2.0' } }]);
  expect((await rows('app.signpost.duration'))[0].p50).toBeGreaterThan(0.14);
});

const REPORT_V1 = readFileSync(new URL('fixtures/report-v1.json', import.meta.url), 'utf8');

test('a report of version 1 is imported whole', async () => {
  const app = script('', { 'report.json': REPORT_V1 });
  const cli = (...args: string[]) => app.run(['node_modules/meterkit/dist/cli.mjs', ...args]);
  expect((await cli('import', 'report.json')).code).toBe(0);
  const where = { 'service.name': 'shop', 'service.version': '1.2.0' };
  const row = async (metric: string) => (await app.rows(metric, { where }))[0];
  expect(await row('wait')).toMatchObject({ count: 3, sum: 700, min: 100, max: 400, p50: expect.closeTo(200, -1) });
  expect(await row('orders')).toMatchObject({ sum: 3 });
  expect(await row('queue.length')).toMatchObject({ last: 7 });
  expect(await row('connections')).toMatchObject({ last: 2 });
  expect(await app.rows('shop.locale', { groupBy: ['value'] })).toMatchObject([
    { sum: 1, attributes: { value: 'nb' } },
  ]);
  expect(JSON.parse((await cli('export', '--metric', 'meterkit.report')).stdout).value).toEqual(JSON.parse(REPORT_V1));
});

test("today's report has all that one of version 1 has", async () => {
  const app = script(`const kit = start({ serviceName: 'shop', serviceVersion: '1.2.0', vitals: false });
    meter().createCounter('orders').add(3);
    meter().createGauge('queue.length').record(7);
    meter().createUpDownCounter('connections').add(2);
    for (const value of [100, 200, 400]) meter().createHistogram('wait', { unit: 'ms' }).record(value);
    new Bucket('shop').stringMetric('locale').record('nb');
    console.log(JSON.stringify(await kit.report()));`);
  const [now, then] = [JSON.parse((await app.run()).stdout), JSON.parse(REPORT_V1)];
  expect(now).toMatchObject({ format: then.format, version: 1, app: then.app });
  expect(Object.keys(now)).toEqual(expect.arrayContaining(Object.keys(then)));
  expect(Object.keys(now.platform)).toEqual(expect.arrayContaining(Object.keys(then.platform)));
  expect(now.metrics.filter(({ name }) => !name.startsWith('meterkit.'))).toMatchObject(then.metrics);
});
