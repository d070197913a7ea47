// The shop stays open: customers keep coming, a bad version is deployed, and `meterkit dashboard` shows it all.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { sendCustomers } from './customers.mjs';

const DEPLOY_SECONDS = Number(process.env.SHOP_DEPLOY_SECONDS ?? 20);
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const CLI = join(createRequire(import.meta.url).resolve('meterkit/package.json'), '../dist/cli.mjs');

/** Starts a program, and waits until it has printed its address. */
async function launch(args, variables) {
  // Whatever the environment says, this example sends nothing anywhere.
  const own = Object.entries(process.env).filter(([name]) => !/^(OTEL|METERKIT|HONEYCOMB)_/.test(name));
  const env = { ...Object.fromEntries(own), METERKIT_CONFIG: here('meterkit.yml'), ...variables };
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'exit');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended]);
  if (typeof line !== 'string') throw new Error(`${args.join(' ')} ended at once`);
  return { url: /http:\S+/.exec(line)[0], stop: () => child.kill() && ended };
}

/** Runs the shop, its payments and their dashboard, with the metrics in the file `store`, until it is told to stop. */
export async function showLive(store) {
  let open = true;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      open = false;
    });
  }
  const running = [];
  async function run(args, variables) {
    running.push(await launch(args, { METERKIT_STORE: store, ...variables }));
    return running.at(-1);
  }
  const deploy = (...args) => run([here('server.mjs'), ...args]);
  try {
    const payments = await deploy('payments', '2.3.1');
    let shop = await deploy('shop', '1.0.0', payments.url);
    const { url } = await run([CLI, 'dashboard', '--port', '0']);
    console.log(`\nThe shop stays open. Watch it at ${url}/#/?range=5m (Ctrl+C stops it).`);
    console.log(`In ${DEPLOY_SECONDS} s version 1.1.0 is deployed. See if you can find what it breaks.`);
    let deployAt = Date.now() + 1000 * DEPLOY_SECONDS;
    while (open) {
      // A rush about once a minute.
      const customers = 5 + Math.round(3 * Math.sin(Date.now() / 10_000) + 2 * Math.random());
      await Promise.all([sendCustomers(shop.url, customers, { search: true }), sleep(600)]);
      if (Date.now() < deployAt) continue;
      const old = shop;
      [shop, deployAt] = [await deploy('shop', '1.1.0', payments.url), Infinity];
      await old.stop();
    }
  } catch (error) {
    // Ctrl+C reaches the servers too.
    await sleep(100);
    if (open) throw error;
  } finally {
    await Promise.all(running.map(({ stop }) => stop()));
  }
}
