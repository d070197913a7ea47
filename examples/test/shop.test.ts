import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';

const main = fileURLToPath(new URL('../shop/main.mjs', import.meta.url));

test('the shop ends by itself, with the same counts sent, stored and exported', async () => {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [main], { timeout: 50_000 });
  const counts = [...stdout.matchAll(/^(\S+) +(\d+) +(\d+) +(\d+) /gm)].map((row) => row.slice(1).join(' '));
  // 200 customers look; 150 of them check out; 30 of those ask for something that is not sold.
  expect(counts).toEqual([
    'http.server.request.duration 350 350 350',
    'shop.order_value 120 120 120',
    'shop.payment_method 120 120 120',
    'shop.events 200 200 200',
    'shop.events.duration 150 150 150',
  ]);
  expect(stderr).toBe('');
});

test('in a terminal it goes on serving a live dashboard with a bad deploy, and leaves nothing behind when it is stopped', async () => {
  const temporary = mkdtempSync(join(tmpdir(), 'meterkit-shop-test-'));
  const asTerminal = ['--import', 'data:text/javascript,process.stdout.isTTY=true'];
  const env = { ...process.env, TMPDIR: temporary, SHOP_DEPLOY_SECONDS: '1' };
  const shop = spawn(process.execPath, [...asTerminal, main], { env });
  onTestFinished(() => {
    shop.kill();
    rmSync(temporary, { recursive: true, force: true });
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    shop[stream].on('data', (text) => {
      output[stream] += text;
    });
  }
  const patiently = { timeout: 40_000, interval: 200 };
  await expect.poll(() => output.stdout, patiently).toMatch(/All counts agree.*http:\/\/127\.0\.0\.1:\d+/s);
  const [origin] = /http:\/\/[\d.:]+/.exec(output.stdout);
  expect(await (await fetch(origin)).text()).toContain('<title>Meterkit');

  async function ask(name, question) {
    const q = JSON.stringify({ from: Date.now() - 300_000, until: Date.now(), ...question });
    return (await fetch(`${origin}/?${new URLSearchParams({ ask: name, q })}`)).json();
  }
  await expect
    .poll(() => ask('status'), patiently)
    .toMatchObject([
      { service: 'payments', up: true, errorShare: 0 },
      { service: 'shop', up: true, version: '1.1.0', instances: 1 },
    ]);
  const { routes } = await ask('requests', { service: 'shop' });
  expect(routes.map(({ target }) => target).sort()).toEqual(['/checkout', '/products', '/search/:word']);
  await expect.poll(() => output.stderr, patiently).toContain('"few errors" is failing');

  shop.kill('SIGINT');
  expect(await once(shop, 'exit')).toEqual([0, null]);
  expect(output.stderr).toMatch(/^\S+ Check "few errors" is failing/m);
  expect(output.stderr.replace(/^\S+ Check .*\n/gm, '')).toBe('');
  expect(readdirSync(temporary)).toEqual([]);
});
