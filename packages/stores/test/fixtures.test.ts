// The fixtures are what released versions stored. They are never written again: a new format adds its own.
import { appendFileSync, copyFileSync, readFileSync } from 'node:fs';
import { overview, query } from '@meterkit/query';
import { appendOnce, collection, ingest } from '@meterkit/rig/points';
import { createDatabase, hasPostgres } from '@meterkit/rig/postgres';
import pg from 'pg';
import { expect, test } from 'vitest';
import { MetricKeyValueStore } from '../src/index.ts';
import { openStore } from '../src/open.ts';
import { sample, scratch, T0, valuesOf, webStorage } from './back-ends.ts';
import { FIXTURE_ENTRIES as entries } from './fixture-entries.ts';

const postgres = hasPostgres ? { url: await createDatabase() } : undefined;
const path = scratch();
const fixture = (name) => new URL(`fixtures/${name}`, import.meta.url);

function openCopy(name) {
  const file = path(name);
  copyFileSync(fixture(name), file);
  return openStore(file);
}

async function restore(name) {
  const client = new pg.Client(postgres.url);
  await client.connect();
  await client.query(readFileSync(fixture(name), 'utf8')).finally(() => client.end());
  return openStore(postgres.url);
}

function fromStorage(name) {
  const storage = webStorage();
  storage.setItem('meterkit', readFileSync(fixture(name), 'utf8'));
  return new MetricKeyValueStore(storage);
}

test.each([
  ['lines-v1.jsonl', openCopy],
  ['key-value-v1.txt', fromStorage],
  ['sqlite-v1.db', openCopy],
  ...(postgres ? [['postgres-v1.sql', restore]] : []),
])('%s opens whole, and takes more', async (name, open) => {
  const store = await open(name);
  expect(await store.retrieveAll({ until: new Date(T0 + 3) })).toEqual(entries);
  expect(await query(store, { metric: 'sizes', percentiles: [40] })).toMatchObject([{ count: 5, p40: 0 }]);
  const { metrics } = await overview(store, { until: new Date(T0 + 86_400_000) });
  expect(metrics.map(({ whole }) => whole.sum)).toEqual([428.5, 1, 1, 10, 27]);
  if (open !== fromStorage) {
    expect(await appendOnce(store, entries, 'fixture')).toBe(false);
    await ingest(store, [collection(2000, 15)]);
    expect(await query(store, { metric: 'requests' })).toMatchObject([{ sum: 15 }]);
  }
  await store.append([sample(9, 1.5)]);
  expect(await query(store, { metric: 'app.latency' })).toMatchObject([{ sum: 430 }]);
  await store.close();
});

test('a MisterMetrics file opens, and takes more', async () => {
  const store = openCopy('mistermetrics.jsonl');
  await store.append([sample(0, 1)]);
  const entry = (time, metric, value) => ({ timestamp: new Date(time), metric, value, attributes: {} });
  expect(await store.retrieveAll()).toEqual([
    entry('2001-01-01T00:00:00.125Z', { name: 'fps', bucket: 'game', type: 'double' }, 59.5),
    entry('2001-01-01T00:00:01Z', { name: 'level', type: 'int' }, 7),
    entry('2001-01-01T00:00:02Z', { name: 'paused', bucket: 'game', type: 'bool' }, false),
    entry('2001-01-01T00:00:03Z', { name: 'player', bucket: 'game', type: 'string' }, 'Zoë???'),
    entry('2001-01-01T00:00:04Z', { name: 'frame', bucket: 'game', type: 'FrameTimes' }, { drawMs: 4 }),
    sample(0, 1),
  ]);
  expect(store.health.damaged).toBe(0);
});

test('an hour with the levels of two processes opens, and knows each process again', async () => {
  const store = openCopy('levels-v1.jsonl');
  expect(await query(store, { metric: 'queue' })).toMatchObject([{ count: 2, last: 7 }]);
  const resource = { 'service.name': 'job', 'service.instance.id': 'b', 'process.pid': 2 };
  await ingest(store, [collection(3000, 10, { name: 'queue', isMonotonic: false, resource })]);
  expect(await query(store, { metric: 'queue' })).toMatchObject([{ count: 3, last: 13 }]);
  await store.close();
});

test('a write that was cut short is completed from its log, unless the file has changed since', async () => {
  for (const changed of [false, true]) {
    const store = openCopy('cut-v1.jsonl');
    copyFileSync(fixture('cut-v1.jsonl.redo'), `${store.path}.redo`);
    if (changed) appendFileSync(store.path, '\n');
    await store.append([sample(9, 4)]);
    expect(await valuesOf(store)).toEqual(changed ? [1, 4] : [1, 2, 4]);
    expect(await appendOnce(store, [], 'fixture')).toBe(changed);
    await store.close();
  }
});
