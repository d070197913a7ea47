import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { script } from './application.ts';

const CLI = 'node_modules/meterkit/dist/cli.mjs';
const LINE = '{"v":1,"timestamp":"2026-03-28T12:00:00.000Z","metric":{"name":"a","type":"int"},"value":1}\n';

test.each([
  ['start()', 'start(); count(1);', {}, ['app.mjs']],
  ['start(), in a folder that was there', 'start(); count(1);', { '.meterkit/notes': '' }, ['app.mjs']],
  ['start(), by its name', `start({ store: './.meterkit/metrics.db' }); count(1);`, {}, ['app.mjs']],
  ['an import', '', { 'old.jsonl': LINE }, [CLI, 'import', 'old.jsonl']],
])('git ignores the default store when it is made by %s', async (_, source, files, args) => {
  const app = script(source, files);
  expect((await app.run(args)).code).toBe(0);
  const git = (...words: string[]) => execFileSync('git', words, { cwd: app.folder, env: { PATH: process.env.PATH } });
  git('init', '--quiet');
  const status = String(git('status', '--short', '--ignored', '--untracked-files=all', '.meterkit'));
  expect(status).toContain('!! .meterkit/metrics.db');
  expect(status).not.toContain('??');
});

test("the user's own .gitignore stays", async () => {
  const app = script('start(); count(1);', { '.meterkit/.gitignore': '*-wal\n' });
  await app.run();
  expect(readFileSync(join(app.folder, '.meterkit/.gitignore'), 'utf8')).toBe('*-wal\n');
});

test('an application that sets up its own provider under the preload is told that it gets nothing', async () => {
  const app = script(`metrics.setGlobalMeterProvider(new (await import('meterkit')).MeterProvider());`);
  expect((await app.run(['--import', 'meterkit/register', 'app.mjs'])).stderr).toContain('remove one of the two');
});

test.each([
  [`start({ store: class {} })`, 'store must be an instance of a class that extends MetricStore'],
  [`start({ store: { append() {} } })`, 'store must be an instance of a class that extends MetricStore'],
  [`start({ instrumentations: ['http'] })`, 'such as @opentelemetry/instrumentation-http'],
  [`start({ instrumentations: ['@shop/instrumentation'] })`, "add it to the application's dependencies"],
  [`signpost('load')`, 'or use beginSignpost()'],
])('%s says what to do', async (source, message) => {
  expect((await script(source).run()).stderr).toContain(message);
});

test('a callback that throws and an exporter that fails are named', async () => {
  const app =
    script(`const exporter = { export: (_, done) => done({ code: 1, error: new Error('no such table') }), async forceFlush() {}, async shutdown() {} };
    const { PeriodicExportingMetricReader } = await import('meterkit');
    const kit = start({ readers: [new PeriodicExportingMetricReader({ exporter })], logLevel: 'warn' });
    kit.provider.getMeter('app').createObservableGauge('depth').addCallback(() => { throw new Error('no queue'); });
    count(2);
    await kit.shutdown();`);
  const { stderr } = await app.run();
  expect(stderr).toMatch(/^meterkit: an export lacks the series of a source that failed: .*no queue$/m);
  expect(stderr).toMatch(/^meterkit: an export failed: no such table$/m);
  expect(await app.sum('jobs')).toBe(2);
});
