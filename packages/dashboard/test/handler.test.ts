import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { overview } from '@meterkit/query';
import { MetricMemoryStore, MetricStore } from '@meterkit/stores';
import { openStore } from '@meterkit/stores/open';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createDashboardHandler } from '../src/index.ts';
import { shopEntries } from './seed.ts';
import { serve } from './serving.ts';

const NOW = Date.UTC(2026, 0, 10);
const HOUR = { from: NOW - 3_600_000, until: NOW };
const QUESTIONS = [
  ...['overview', 'catalogue', 'overflows', 'describe', 'totals', 'timeline', 'samples', 'events'],
  ...['frame', 'status', 'requests', 'calls', 'changes'],
];

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'meterkit-dashboard-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** A store whose scans never end by themselves. */
class EndlessStore extends MetricStore {
  scanning = 0;
  most = 0;
  async append() {}
  async sync() {}
  async retrieveAll() {
    return [];
  }
  async *scan() {
    this.most = Math.max(this.most, ++this.scanning);
    try {
      for (;;) yield await sleep(5, []);
    } finally {
      this.scanning--;
    }
  }
}

test('the page comes with a strict policy, its assets and their licences', async () => {
  const { url } = await serve(new MetricMemoryStore());
  const page = await fetch(`${url}/any/path?token=1`);
  const policy = page.headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none'; script-src 'self'; style-src 'self';/);
  expect(policy).not.toMatch(/unsafe|\*|http/);
  const links = [...(await page.text()).matchAll(/(?:src|href)="(.*?)"/g)].map(([, link]) => link);
  expect(links).toEqual(['?asset=icon.svg', '?asset=inter.woff2', '?asset=page.css', '?asset=page.js']);
  const licences = await (await fetch(`${url}?asset=licenses.txt`)).text();
  expect(licences).toMatch(/Jason Miller.*Leon Sorokin.*SIL OPEN FONT LICENSE/s);

  const script = await fetch(`${url}?asset=page.js`);
  expect(script.headers.get('content-encoding')).toBe('gzip');
  const headers = { 'if-none-match': script.headers.get('etag') };
  expect((await fetch(`${url}?asset=page.js`, { headers })).status).toBe(304);
  const plain = await fetch(`${url}?asset=page.js`, { headers: { 'accept-encoding': 'gzip;q=0' } });
  expect(plain.headers.get('content-encoding')).toBeNull();
  expect(await plain.text()).toBe(await script.text());
});

test('what it does not serve is refused', async () => {
  const { url } = await serve(new MetricMemoryStore());
  for (const query of ['asset=../dashboard.mjs', 'asset=constructor', 'ask=constructor']) {
    expect((await fetch(`${url}?${query}`)).status).toBe(404);
  }
  const post = await fetch(url, { method: 'POST' });
  expect([post.status, post.headers.get('allow')]).toEqual([405, 'GET, HEAD']);
});

test.each([
  [[], /JSON object/],
  [{ metric: 'a', from: '1', until: 2 }, /whole numbers/],
  [{ metric: 'a', from: 0, until: 1e18 }, /whole numbers/],
  [{ metric: 'a', from: 2, until: 1 }, /end before it starts/],
  [HOUR, /name a metric/],
  [{ ...HOUR, metric: 'a', where: { a: 1 } }, /list of values/],
  [{ ...HOUR, metric: 'a', where: { a: [{ gte: 'many' }] } }, /where.a.gte must be a number/],
  [{ ...HOUR, metric: 'a', figure: 'constructor' }, /figure must be one of/],
  [{ ...HOUR, metric: 'a', figure: 'share' }, /go together/],
  [{ ...HOUR, metric: 'a', figure: 'share', share: [7] }, /share must be an object/],
  [{ ...HOUR, metric: 'a', service: 7 }, /must be text/],
  [{ ...HOUR, metric: 'a', by: [...'abcde'] }, /at most 4/],
  [{ ...HOUR, metric: 'a'.repeat(9000) }, /at most 8192/],
  [{ ...HOUR, metric: 'a', where: { a: JSON.parse('['.repeat(99) + ']'.repeat(99)) } }, /nested/],
])('bad question %# is refused with its reason', async (question, reason) => {
  const response = await (await serve(new MetricMemoryStore())).request('timeline', question);
  expect(response.status).toBe(400);
  expect((await response.json()).error).toMatch(reason);
});

test('wrong options are named', () => {
  const store = new MetricMemoryStore();
  expect(() => createDashboardHandler({ store: 'metrics.db' })).toThrow(/MetricStore, not a path/);
  expect(() => createDashboardHandler({ store, path: '/x' })).toThrow(/no option "path"/);
  expect(() => createDashboardHandler({ store, timeout: 0 })).toThrow(/1 ms to an hour/);
});

test.each(['metrics.db', 'metrics.jsonl'])('reading neither creates nor changes %s', async (file) => {
  const folder = newFolder();
  const path = join(folder, file);
  async function askEverything() {
    const store = openStore(path, { retention: '1m' });
    const { request } = await serve(store);
    for (const name of QUESTIONS)
      expect((await request(name, { ...HOUR, metric: 'shop.order_value', service: 'shop' })).status).toBe(200);
    await store.close();
  }
  await askEverything();
  expect(readdirSync(folder)).toEqual([]);

  const writer = openStore(path);
  await writer.append(shopEntries(NOW, 1));
  await writer.close();
  const before = readFileSync(path);
  await askEverything();
  expect(readFileSync(path).equals(before)).toBe(true);
  expect(readdirSync(folder)).toEqual([file]);
});

test("SQLite's overview lets the application run between its steps", async () => {
  const store = openStore(join(newFolder(), 'metrics.db'));
  await store.append(shopEntries(NOW, 1));
  // Each step seems to take a second.
  let clock = 0;
  const now = vi.spyOn(performance, 'now').mockImplementation(() => ++clock * 1000);
  let turns = 0;
  let timer = setImmediate(function count() {
    turns++;
    timer = setImmediate(count);
  });
  await overview(store, { from: new Date(HOUR.from), until: new Date(NOW), points: 64 }).finally(() => {
    clearImmediate(timer);
    now.mockRestore();
  });
  await store.close();
  expect(turns).toBeGreaterThan(10);
});

test('a store that cannot be read gives its reason', async () => {
  const path = join(newFolder(), 'notes.db');
  writeFileSync(path, 'These are my notes. '.repeat(50));
  const response = await (await serve(openStore(path))).request('overview', HOUR);
  expect(response.status).toBe(500);
  expect((await response.json()).error).toMatch(/notes\.db is not a SQLite database/);
});

test('a read that takes too long is answered and stopped', async () => {
  const store = new EndlessStore();
  const response = await (await serve(store, { timeout: 50 })).request('timeline', { ...HOUR, metric: 'a' });
  expect(response.status).toBe(504);
  expect((await response.json()).error).toMatch(/shorter time range/);
  await vi.waitFor(() => expect([store.most, store.scanning]).toEqual([1, 0]), { timeout: 20_000 });
});

test('two reads run at once, a flood is turned away, and those whose readers leave are stopped', async () => {
  const store = new EndlessStore();
  const { url, request } = await serve(store, { timeout: '1m' });
  const controller = new AbortController();
  const requests = Array.from({ length: 67 }, () => request('overview', HOUR, { signal: controller.signal }));
  const refused = await Promise.race(requests);
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  expect((await fetch(url)).status).toBe(200);
  controller.abort();
  await Promise.allSettled(requests);
  await vi.waitFor(() => expect([store.most, store.scanning]).toEqual([2, 0]), { timeout: 20_000 });
});
