// Runs a built application, uses it, ends it, and compares what was stored and exported with what it was asked to do.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '@meterkit/rig/ports';
import { startReceiver } from '../../examples/shop/receiver.mjs';
import { launch, root, run, workspace } from '../checks/commands.mjs';

const PRICE = 5;
const WAIT_MILLIS = 90_000;

export async function listen(onConnection) {
  const server = createServer(onConnection);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

/** Repeats `attempt` until it gives something, for as long as the program runs. */
export async function until({ child }, what, attempt) {
  const deadline = performance.now() + WAIT_MILLIS;
  while (child.exitCode === null && child.signalCode === null && performance.now() < deadline) {
    const result = await attempt();
    if (result) return result;
    await sleep(100);
  }
  throw new Error(`Waited in vain for ${what}`);
}

async function storedRows(folder, metric, ...flags) {
  const args = ['query', metric, '--where', 'service.name=named-in-the-file', '--json', ...flags];
  return JSON.parse(await run({ ...workspace, cwd: folder }, 'node', join(root, 'dist/cli.mjs'), ...args));
}

async function storedSum(folder, metric) {
  return (await storedRows(folder, metric))[0]?.sum;
}

/** `routes` has the template of each path that was asked for once. The dashboard must not count. */
async function checkRequests({ cwd, routes = {} }, orders) {
  // The command warns of an attribute that no series has.
  const by = Object.keys(routes).length > 0 ? ['--by', 'http.route'] : [];
  const rows = await storedRows(cwd, 'http.server.request.duration', ...by);
  const counts = Object.fromEntries(rows.map(({ attributes, count }) => [attributes['http.route'] ?? 'none', count]));
  // The process ends before it answers.
  delete counts['/exit'];
  const expected = {};
  for (const [route = 'none', count] of [
    [routes['/order'], orders],
    ...pathsOf(routes).map((path) => [routes[path], 1]),
  ]) {
    expected[route] = (expected[route] ?? 0) + count;
  }
  assert.deepEqual(counts, expected);
}

const pathsOf = (routes = {}) => Object.keys(routes).filter((path) => path !== '/order');

async function checkDashboard(get) {
  assert.match(await (await get('/api/dashboard')).text(), /<script[^>]+page\.js/);
  assert.match(await (await get('/api/dashboard?asset=page.js')).text(), /preact/);
  const font = await (await get('/api/dashboard?asset=inter.woff2')).arrayBuffer();
  assert.equal(Buffer.from(font).toString('latin1', 0, 4), 'wOF2');
}

/**
 * Starts `command` with default settings, but for a settings file and the receiver's address. `use` may place more
 * orders. `ending` is a signal or `exit`, and `endsWith` the signal or code that the application has without Meterkit.
 */
export async function checkService(place, command, { ending, endsWith, use }) {
  rmSync(join(place.cwd, '.meterkit'), { recursive: true, force: true });
  cpSync(new URL('apps/meterkit.yml', import.meta.url), join(place.cwd, 'meterkit.yml'));
  const receiver = await startReceiver();
  const port = await freePort();
  const env = { ...place.env, PORT: port, HOSTNAME: '127.0.0.1', OTEL_EXPORTER_OTLP_METRICS_ENDPOINT: receiver.url };
  const program = launch({ ...place, env }, ...command);
  const get = (path) => fetch(`http://127.0.0.1:${port}${path}`, { headers: { connection: 'close' } });
  let orders = 0;
  async function order() {
    const response = await get('/order');
    assert.equal(response.status, 200);
    orders++;
    return response.json();
  }

  try {
    await until(program, 'the server', () =>
      get('/api/dashboard').then(
        (response) => response.text(),
        () => {},
      ),
    );
    await checkDashboard(get);
    for (const path of pathsOf(place.routes)) await (await get(path)).arrayBuffer();
    while (orders < 3) await order();
    await use?.(program, order);
    if (ending === 'exit') await get('/exit').catch(() => {});
    else program.child.kill(ending);
    assert.equal(await program.ended, endsWith);
    const warnings = program.output
      .match(/meterkit: .*|\w*Warning: .*/g)
      ?.filter((line) => !line.includes('keeping metrics in'));
    assert.deepEqual(warnings ?? [], []);
    const [stored, typed] = [await storedSum(place.cwd, 'orders'), await storedSum(place.cwd, 'shop.price')];
    assert.deepEqual(
      { stored, typed, exported: receiver.count('orders') },
      { stored: orders, typed: orders * PRICE, exported: orders },
    );
    await checkRequests(place, orders);
  } catch (error) {
    throw new Error(`${command.join(' ')}, ended by ${ending}: ${error.message}\n${program.output}`);
  } finally {
    program.child.kill();
    await program.ended;
    await receiver.close();
  }
}
