import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { DAY, HOUR, pause } from '@meterkit/base';
import { query } from '@meterkit/query';
import { appendOnce } from '@meterkit/rig/points';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { SqlThread } from '../../src/sqlite/files/thread.ts';
import { MetricSqliteStore } from '../../src/sqlite/index.ts';
import { enqueue } from '../../src/writing/samples.ts';
import { sample, scratch, T0, valuesOf } from '../back-ends.ts';
import { countOf, histogramOf, randomFrom, sql } from './traffic.ts';

const SCENARIOS = join(import.meta.dirname, 'scenarios.mjs');
const path = scratch();
const execute = promisify(execFile);
const node20 = process.env.PATH.split(':')
  .map((folder) => `${folder}/node`)
  .find((node) => existsSync(node) && spawnSync(node, ['-v'], { encoding: 'utf8' }).stdout?.startsWith('v20.'));
const canMount = spawnSync('unshare', ['-Urm', 'mount', '-t', 'tmpfs', 'none', dirname(path('x'))]).status === 0;

function open(file = path('metrics.db'), options = {}) {
  const errors = [];
  return {
    store: new MetricSqliteStore(file, { onError: ({ message }) => errors.push(message), ...options }),
    errors,
    file,
  };
}

const samples = (count, value = 1) => Array.from({ length: count }, (_, at) => sample(at, value));
const totalOf = async (store, metric = 'n') => (await query(store, { metric }))[0]?.count;

/** As a writer of version 1 adds samples of the metric `n`. */
const oldWrite = (rows) => `
  INSERT OR IGNORE INTO metrics VALUES (90, 'n', '{"name":"n","type":"double"}');
  INSERT OR IGNORE INTO series VALUES (90, 90, 0, '{}', 0, ${HOUR - 1});
  INSERT INTO entries (metric_id, series_id, time, value)
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT ${rows}) SELECT 90, 90, i, i + 0.5 FROM n;
  INSERT INTO totals VALUES (60000, 0, 90, 1, 1, 1) ON CONFLICT DO UPDATE SET entries = entries + 1`;

function version1(rows) {
  const file = path('metrics.db');
  copyFileSync(join(import.meta.dirname, '../fixtures/sqlite-v1.db'), file);
  const database = new DatabaseSync(file);
  database.exec(oldWrite(rows));
  database.close();
  return file;
}

test('waits for a locked database while the event loop goes on', async () => {
  const { store } = open();
  await store.append([sample(0, 1)]);
  const other = new DatabaseSync(store.path);
  other.exec('BEGIN IMMEDIATE');
  enqueue(store, sample(1, 2));
  const synced = store.sync();
  await pause(50);
  expect(store.health).toMatchObject({ pending: 1, failedWrites: 0 });
  other.close();
  await synced;
  expect(await valuesOf(store)).toEqual([1, 2]);
  await store.close();
});

test.each([
  ['3.51.2', 'FULL'],
  ['3.51.3', 'PASSIVE'],
])('the last checkpoint of SQLite %s is %s, also when the file was moved', async (version, mode) => {
  const { prepare } = DatabaseSync.prototype;
  vi.spyOn(DatabaseSync.prototype, 'prepare').mockImplementation(function (text) {
    return prepare.call(this, text.replace('sqlite_version()', `'${version}'`));
  });
  const exec = vi.spyOn(DatabaseSync.prototype, 'exec');
  onTestFinished(() => vi.restoreAllMocks());
  const { store, file } = open();
  await store.append(samples(3));
  renameSync(file, `${file}.old`);
  await store.append(samples(2));
  await store.close();
  expect(exec.mock.calls.flatMap(([text]) => /wal_checkpoint\((\w+)/.exec(text)?.[1] ?? [])).toEqual([mode, mode]);
  expect([countOf(`${file}.old`, 'meterkit_samples'), countOf(file, 'meterkit_samples')]).toEqual([3, 2]);
});

test('a thread that died while it was idle is replaced', async () => {
  const post = vi.spyOn(Worker.prototype, 'postMessage');
  onTestFinished(() => vi.restoreAllMocks());
  const [thread, file] = [new SqlThread(), path('any.db')];
  await thread.run(file, 'rwc', 'CREATE TABLE t (n)');
  await post.mock.contexts[0].terminate();
  await thread.run(file, 'rw', 'INSERT INTO t VALUES (1)');
  thread.stop();
  expect([countOf(file, 't'), new Set(post.mock.contexts).size]).toEqual([1, 2]);
});

test('a caller may change its attributes between two appends of points', async () => {
  const { store } = open();
  const attributes = {};
  const metric = { name: 'n', type: 'double', kind: 'counter', meter: 'm', resolution: 'point' };
  for (const route of ['a', 'b']) {
    await store.append([sample(0, { count: 1, sum: 1, last: 1 }, Object.assign(attributes, { route }), metric)]);
  }
  expect((await store.retrieveAll()).map((entry) => entry.attributes)).toEqual([{ route: 'a' }, { route: 'b' }]);
  await store.close();
});

describe('a database of version 1', () => {
  test('is read without any change', async () => {
    const file = version1(100);
    const before = readFileSync(file);
    const { store } = open(file, { readOnly: true });
    expect(await query(store, { metric: 'n' })).toMatchObject([{ count: 100, sum: 5100, p50: 50.5 }]);
    await store.close();
    expect([readFileSync(file).equals(before), readdirSync(dirname(file))]).toEqual([true, ['metrics.db']]);
  });

  test('is packed in steps that survive kill -9', async () => {
    const file = version1(40_000);
    const { store } = open(file, { readOnly: true });
    let runs = 0;
    for (let left = Infinity; left > 500 || runs < 2; ) {
      const child = spawn(process.execPath, [SCENARIOS, 'migrate', file], { stdio: ['ignore', 'pipe', 'inherit'] });
      await once(child.stdout, 'data');
      const target = Math.max(Math.min(left, 40_000) - 20_000, 500);
      while (countOf(file, 'entries') > target) await pause(5);
      child.kill('SIGKILL');
      await once(child, 'close');
      left = countOf(file, 'entries');
      expect(await totalOf(store)).toBe(40_000 + 2000 * ++runs);
    }
    expect(await appendOnce(open(file).store, [], 'fixture')).toBe(false);
    expect(sql(file, 'PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }]);
    await store.close();
  }, 60_000);

  test('keeps what a writer of that version adds afterwards, and its sweep takes no series', async () => {
    const { store, file } = open(version1(600), { retention: { raw: '100y' } });
    const old = new DatabaseSync(file);
    await store.rollUp();
    expect(countOf(file, 'entries')).toBe(0);
    old.exec(
      'DELETE FROM series WHERE last_time < 9e15; DELETE FROM resources WHERE id NOT IN (SELECT resource_id FROM series)',
    );
    old.exec(oldWrite(3));
    old.close();
    expect([await totalOf(store), await totalOf(store, 'app.latency')]).toEqual([603, 1]);
    await store.close();
  });

  test('loses nothing to a default limit that is less than its size', async () => {
    const { store, errors } = open(version1(40_000), { defaultMaxSize: 1e6 });
    await store.append(samples(100));
    await store.rollUp();
    expect([await query(store, { metric: 'n' }), errors]).toMatchObject([[{ count: 40_000, accuracy: 'exact' }], []]);
    await store.close();
  });
});

describe('files that change under a running store', () => {
  test('a deleted folder is made again', async () => {
    const { store, errors, file } = open();
    await store.append(samples(1));
    expect(await valuesOf(store)).toEqual([1]);
    rmSync(dirname(file), { recursive: true });
    await store.append(samples(5, 2));
    expect([await valuesOf(store), errors]).toEqual([[2, 2, 2, 2, 2], [expect.stringContaining('was deleted')]]);
    await store.close();
    expect(countOf(file, 'meterkit_samples')).toBe(5);
  });

  test('a file that takes its place is not given its log', async () => {
    const { store, errors, file } = open();
    await store.append(samples(1));
    const copy = path('copy.db');
    await store.backup(copy);
    await store.append(samples(200, 2));
    renameSync(copy, file);
    await store.append([sample(1, 3)]);
    expect([await valuesOf(store), errors]).toEqual([[1, 3], [expect.stringContaining('was replaced')]]);
    await store.close();
  });

  test.each([process.execPath, node20].filter(Boolean))('locks that were dropped lose nothing, on %s', async (node) => {
    const file = path('metrics.db');
    expect(await execute(node, [SCENARIOS, 'dropLocks', file]).catch(({ signal }) => signal)).toBe('SIGKILL');
    expect(await totalOf(open(file, { readOnly: true }).store)).toBe(22);
  });
});

/** Runs a scenario in a file system of 12 MB, and gives what it says. */
async function onSmallDisk(scenario, argument) {
  const file = path('metrics.db');
  const mount = ['-Urm', 'sh', '-c', 'mount -t tmpfs -o size=12m none "$0" && exec "$@"', dirname(file)];
  const { stdout } = await execute('unshare', [...mount, process.execPath, SCENARIOS, scenario, file, argument]);
  return JSON.parse(stdout);
}

test.runIf(canMount)('an upgrade waits out a full disk, and every value can be read meanwhile', async () => {
  const { tries, left } = await onSmallDisk('upgradeWhenFull', version1(50_000));
  expect(tries.map(({ count }) => count)).toEqual([50_000, 50_000, 50_000, 50_000]);
  expect([tries[0].failed, tries[3].failed, left]).toEqual([true, false, 0]);
});

test.runIf(canMount).each(['filledByItself', 'filledWhileOpen', 'filledAfterClose', 'filledAtVersion1'])(
  'a prune frees a disk that was %s',
  async (scenario) => {
    const { before, removed, ...after } = await onSmallDisk(scenario, scenario.endsWith('1') ? version1(50_000) : '');
    expect([before < 300_000, removed >= 50_000, after]).toEqual([true, true, { freed: true, left: 0 }]);
  },
  60_000,
);

test('a backup of a live store holds one moment, with its marks', async () => {
  const { store } = open();
  await appendOnce(store, samples(1000), 'first');
  const copy = path("it's a copy.db");
  let isDone = false;
  const copying = store.backup(copy).finally(() => {
    isDone = true;
  });
  for (; !isDone; await pause(1)) await store.append(samples(50));
  await copying;
  await store.close();
  expect(readdirSync(dirname(copy))).toEqual(["it's a copy.db"]);
  const restored = open(copy).store;
  const count = await totalOf(restored, 'app.latency');
  expect([count >= 1000, count % 50, await appendOnce(restored, [], 'first')]).toEqual([true, 0, false]);
  await restored.close();
});

describe('maxSize', () => {
  const MAX = 1_500_000;
  const random = randomFrom(1);

  async function fill(batches, make) {
    const { store, errors, file } = open(undefined, { maxSize: '1.5MB' });
    const sizeOf = (name) => statSync(join(dirname(file), name), { throwIfNoEntry: false })?.size ?? 0;
    let peak = 0;
    const look = () => {
      peak = Math.max(
        peak,
        readdirSync(dirname(file)).reduce((sum, name) => sum + sizeOf(name), 0),
      );
    };
    const timer = setInterval(look, 1);
    for (let at = 0; at < batches; at++, look()) await store.append(make(at));
    await store.close();
    clearInterval(timer);
    expect([peak > MAX / 2, peak <= MAX]).toEqual([true, true]);
    return { store, errors };
  }

  test('makes the oldest data coarser, and keeps every value', async () => {
    const metric = { name: 'n', type: 'double', kind: 'histogram', meter: 'm', resolution: 'point' };
    const { store, errors } = await fill(600, (at) =>
      Array.from({ length: 50 }, (_, series) => {
        const value = { ...histogramOf([random(), random(), random()]), start: T0 + (at - 1) * 10_000 + 1 };
        return sample(at * 10_000 + 1, value, { series }, metric);
      }),
    );
    expect([await totalOf(store), store.health.evicted]).toEqual([90_000, 0]);
    expect(errors).toContainEqual(expect.stringContaining('folded into minutes'));
    expect((await store.retrieveAll()).at(-1).metric.resolution).toBe('point');
  }, 60_000);

  test('deletes the oldest when nothing can get coarser, and says so', async () => {
    const { store, errors } = await fill(100, (at) =>
      Array.from({ length: 100 }, (_, id) =>
        sample(at * DAY, at, { id: `${at}-${id}`.repeat(8) }, { name: 'n', type: 'int' }),
      ),
    );
    expect(errors).toContainEqual(expect.stringContaining('deleted'));
    expect(await query(store, { metric: 'n' })).toMatchObject([{ count: 10_000 - store.health.evicted, max: 99 }]);
  }, 60_000);

  test('refuses a limit that is no size, or too small, and a batch that could never fit', async () => {
    expect(() => open(undefined, { maxSize: 'big' })).toThrow(
      "maxSize must be a number of bytes or text such as '500MB'",
    );
    expect(() => open(undefined, { maxSize: 500 })).toThrow('at least 1MB');
    const { store } = open(undefined, { maxSize: '1MB' });
    await store.append(samples(1));
    await expect(store.append([sample(1, 'x'.repeat(2e6))])).rejects.toThrow('no room');
    expect(await valuesOf(store)).toEqual([1]);
    await store.close();
  });
});
