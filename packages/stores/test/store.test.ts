import { query } from '@meterkit/query';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { MetricKeyValueStore, MetricMemoryStore, MetricNoopStore, MetricStore } from '../src/index.ts';
import { openStore } from '../src/open.ts';
import { addSource, enqueue, setSampleAttributes } from '../src/writing/samples.ts';
import { ArrayStore, sample, valuesOf, webStorage } from './back-ends.ts';

afterEach(() => vi.useRealTimers());

class FlakyStore extends ArrayStore {
  error = undefined;
  async append(entries) {
    if (this.error) throw this.error;
    this.entries.push(...entries);
  }
}

test('a steady stream is written within 250 ms', async () => {
  vi.useFakeTimers();
  const store = new FlakyStore();
  for (let time = 0; time < 2000; time += 10) {
    enqueue(store, sample(time, time));
    await vi.advanceTimersByTimeAsync(10);
    expect(store.entries.at(-1)?.value ?? 0).toBeGreaterThan(time - 250);
  }
});

test('through an outage entries wait up to the bound, the rest are counted, and recovery needs no call', async () => {
  vi.useFakeTimers();
  const errors = [];
  const store = new FlakyStore({ maxBuffered: 3, onError: (error) => errors.push(error.message) });
  store.error = new Error('disk on fire');
  enqueue(store, sample(0, 0));
  await expect(store.sync()).rejects.toThrow('disk on fire');
  expect([1, 2, 3, 4].map((value) => enqueue(store, sample(0, value)))).toEqual([true, true, false, false]);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(store.health).toMatchObject({ pending: 3, dropped: 2 });
  expect(errors).toContain("dropping entries, as the store's buffer of 3 is full: disk on fire");
  store.error = undefined;
  await vi.advanceTimersByTimeAsync(5000);
  expect(store.entries.map(({ value }) => value)).toEqual([0, 1, 2]);
});

test('large values count as several towards the bound', () => {
  const store = new MetricMemoryStore({ maxBuffered: 1000, onError() {} });
  for (let count = 0; count < 100; count++) enqueue(store, sample(0, { text: 'x'.repeat(51_200) }));
  expect(store.health).toMatchObject({ pending: 10, dropped: 90 });
});

test('a batch that is refused for good does not block the next, and a broken handler does no harm', async () => {
  const store = new FlakyStore({ onError: () => expect.unreachable() });
  store.error = Object.assign(new Error('bad'), { retryable: false });
  enqueue(store, sample(0, 1));
  await expect(store.sync()).rejects.toThrow('bad');
  store.error = undefined;
  enqueue(store, sample(0, 2));
  expect(await valuesOf(store)).toEqual([2]);
  expect(store.health.dropped).toBe(1);
});

test('closing during an outage rejects and counts the loss', async () => {
  const store = new FlakyStore({ onError() {} });
  store.error = new Error('gone');
  enqueue(store, sample(0, 1));
  await expect(store.close()).rejects.toThrow('gone');
  expect(store.health).toMatchObject({ pending: 0, dropped: 1 });
});

test('methods may be class fields, and append may begin by reading its own store', async () => {
  class Fields extends ArrayStore {
    retrieveAll = async () => this.entries;
    append = async (entries) => {
      this.entries = [...(await this.retrieveAll()), ...entries];
    };
  }
  const store = new Fields();
  enqueue(store, sample(0, 1));
  expect(await valuesOf(store)).toEqual([1]);
});

test('a write that hangs frees its waiters with an explanation', async () => {
  vi.useFakeTimers();
  const store = new ArrayStore({ onError() {} });
  store.append = () => new Promise(() => {});
  enqueue(store, sample(0, 1));
  const failure = store.sync().catch((error) => error.message);
  await vi.advanceTimersByTimeAsync(61_000);
  expect(await failure).toContain('over a minute');
});

test('sources are drained before reads and before closing', async () => {
  const store = new MetricMemoryStore();
  const waiting = [1];
  addSource(store, () => {
    for (const value of waiting.splice(0)) enqueue(store, sample(0, value));
  });
  expect(await query(store, { metric: 'app.latency' })).toMatchObject([{ sum: 1 }]);
  waiting.push(2);
  await store.close();
  expect(await valuesOf(store)).toEqual([1, 2]);
});

test("a store's sample attributes go under a sample's own, and not onto up-down counters", async () => {
  const store = new MetricMemoryStore();
  setSampleAttributes(store, { screen: 'cart', tab: 1 });
  enqueue(store, sample(0, 1, { tab: 2 }));
  enqueue(store, sample(1, 1, {}, { name: 'open', type: 'int', kind: 'upDownCounter' }));
  setSampleAttributes(store, undefined);
  enqueue(store, sample(2, 1));
  expect((await store.retrieveAll()).map(({ attributes }) => attributes)).toEqual([{ screen: 'cart', tab: 2 }, {}, {}]);
});

test('retention runs in the background, and says so when the store cannot prune', async () => {
  vi.useFakeTimers({ now: Date.UTC(2026, 5, 1) });
  const errors = [];
  const stores = [
    new MetricMemoryStore({ retention: '30d' }),
    new FlakyStore({ retention: '30d', onError: (e) => errors.push(e.message) }),
  ];
  for (const store of stores)
    for (const entry of [sample(0, 1), { ...sample(0, 2), timestamp: new Date() }]) enqueue(store, entry);
  await vi.advanceTimersByTimeAsync(2000);
  expect(await valuesOf(stores[0])).toEqual([2]);
  expect(errors).toEqual([expect.stringContaining('FlakyStore cannot prune')]);
});

test('a store that closes before its first rollup applies retention then', async () => {
  const store = new MetricMemoryStore({ retention: { hour: 0 } });
  for (const value of [1, 2]) enqueue(store, sample(0, value));
  await store.close();
  expect(await valuesOf(store)).toMatchObject([{ count: 2, sum: 3 }]);
});

test.each([
  [{ retention: { minutes: '1d' } }, 'no setting "minutes"'],
  [{ retention: { raw: '2d', hour: '1d' } }, 'retention.hour must not be shorter than retention.raw'],
  [{ retention: 'soon' }, 'retention must be a number of milliseconds'],
  [{ maxEntries: 0 }, 'maxEntries must be a whole number'],
])('%j is refused', (options, message) => {
  expect(() => new MetricMemoryStore(options)).toThrow(message);
});

test('the memory store keeps the newest entries, safe from its readers; the no-op store keeps none', async () => {
  const [memory, noop] = [new MetricMemoryStore({ maxEntries: 2 }), new MetricNoopStore()];
  for (const store of [memory, noop]) for (const n of [1, 2, 3]) enqueue(store, sample(n, { n }));
  (await valuesOf(memory))[0].n = 99;
  expect(await valuesOf(memory)).toEqual([{ n: 2 }, { n: 3 }]);
  expect(memory.health.evicted).toBe(1);
  expect([await valuesOf(noop), noop.health.pending]).toEqual([[], 0]);
});

test('the key-value store is bounded under one key', async () => {
  const storage = webStorage();
  const store = new MetricKeyValueStore(storage, { key: 'k', maxLength: 300, onError() {} });
  await store.append([1, 2, 3, 4, 'x'.repeat(400)].map((value) => sample(0, value)));
  expect(await valuesOf(store)).toEqual([3, 4]);
  expect([...storage.items.keys()]).toEqual(['k']);
  expect(store.health).toMatchObject({ evicted: 2, dropped: 1 });
});

test('a full quota is reported, and the entries are written once there is room', async () => {
  const storage = webStorage(10);
  const store = new MetricKeyValueStore(storage);
  enqueue(store, sample(0, 1));
  await expect(store.sync()).rejects.toThrow('its quota is full');
  storage.quota = Infinity;
  expect(await valuesOf(store)).toEqual([1]);
});

test.each([
  ['{"theme":"dark"}', 'holds something else'],
  ['{"v":2}', 'format version 2'],
])('the key-value store leaves %s alone', async (text, message) => {
  const storage = webStorage();
  storage.setItem('meterkit', text);
  await expect(new MetricKeyValueStore(storage).append([sample(0, 1)])).rejects.toThrow(message);
  expect(storage.getItem('meterkit')).toBe(text);
});

test('openStore picks the back end, and shows no password', () => {
  const kinds = ['a.DB', 'a.jsonl', 'postgresql://127.0.0.1/x'].map((location) => openStore(location).constructor.name);
  expect(kinds).toEqual(['MetricSqliteStore', 'MetricFileStore', 'MetricPostgresStore']);
  expect(() => openStore('mysql://me:secret@host/a.db?password=secret')).toThrow('"mysql://host/a.db" names no store');
});

test('once a failed write has succeeded, the next entry does not wait for the retry timer', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const store = new ArrayStore({ onError() {} });
  store.append = () => Promise.reject(new Error('down'));
  enqueue(store, sample(0, 1));
  await vi.advanceTimersByTimeAsync(7000);
  store.append = async (entries) => void store.entries.push(...entries);
  await store.sync();
  enqueue(store, sample(1, 2));
  await vi.advanceTimersByTimeAsync(250);
  expect(store.entries).toHaveLength(2);
});

test('a store that lacks a method is told which, and one may give it as a field', async () => {
  class Half extends MetricStore {
    retrieveAll = async () => [];
  }
  await expect(new Half().sync()).rejects.toThrow('Half has no sync(): a store needs append, retrieveAll and sync');
  expect(await new Half().retrieveAll()).toEqual([]);
});

test.each([30, { day: 30 }])('a retention of %o is refused, as it would delete everything', (retention) => {
  expect(() => new MetricMemoryStore({ retention })).toThrow("such as '30d'");
});

test('prune deletes nothing when its metric is misspelt as that of a scan', async () => {
  const store = new MetricMemoryStore();
  await store.append([sample(0, 1)]);
  await expect(store.prune({ before: new Date(), metrics: ['other'] })).rejects.toThrow('not "metrics"');
  expect(await valuesOf(store)).toEqual([1]);
});
