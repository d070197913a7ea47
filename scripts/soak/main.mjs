// `npm run soak -- [seconds]`: workers under load write to SQLite, OTLP and Prometheus, while they are killed and the
// receiver goes away and returns. Every destination must end up with at least what was acknowledged, and no more than
// what was attempted. One attribute is a new id each time, and yet the default store and the memory of a worker that
// lives throughout must level off. Everything is on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '@meterkit/rig/ports';
import { query } from 'meterkit';
import { MetricSqliteStore } from 'meterkit/stores/sqlite';

const seconds = Number(process.argv[2] ?? 120);
if (!(seconds >= 30 && seconds <= 3600)) {
  console.error('The soak takes a number of seconds from 30 to 3600.');
  process.exit(2);
}
/** One typed sample is recorded per this many jobs. */
const JOBS_PER_SAMPLE = 20;
const STORE = '.meterkit/metrics.db';
const MAX_SIZE = 2_000_000;
const CARDINALITY_LIMIT = 200;
const folder = mkdtempSync(join(tmpdir(), 'meterkit-soak-'));
const children = new Set();
const faults = [];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});
process.on('SIGINT', () => process.exit(130));

function launch(script, args) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const child = spawn(process.execPath, ['--expose-gc', path, ...args], {
    cwd: folder,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  children.add(child);
  child.on('close', () => children.delete(child));
  return child;
}

async function kill(child, signal) {
  if (!children.has(child)) return void faults.push('a process ended by itself');
  child.kill(signal);
  await once(child, 'close');
}

const [receiverPort, scrapePort] = [await freePort(), await freePort()];
const startReceiver = () =>
  launch('../../dist/cli.mjs', ['serve', '--store', 'received.db', '--port', `${receiverPort}`]);
const options = {
  serviceName: 'soak',
  maxSize: MAX_SIZE,
  otlp: { url: `http://127.0.0.1:${receiverPort}/v1/metrics`, temporalityPreference: 'delta', queueDirectory: 'queue' },
  prometheus: { port: scrapePort },
  cardinalityLimit: CARDINALITY_LIMIT,
  logLevel: 'none',
};

const workers = [];
function startWorker() {
  const id = `w${workers.length}`;
  const worker = {
    id,
    attempted: 0,
    acknowledged: 0,
    memory: [],
    child: launch('worker.mjs', [JSON.stringify({ worker: id, options })]),
  };
  createInterface(worker.child.stdout).on('line', (line) => {
    const { memory, ...counts } = JSON.parse(line);
    Object.assign(worker, counts);
    if (memory) worker.memory.push(memory);
  });
  workers.push(worker);
  return worker;
}

/** The greatest total that a scrape has shown for each worker. */
const scraped = new Map();
let scrapes = 0;
async function scrape() {
  const response = await fetch(`http://127.0.0.1:${scrapePort}/metrics`).catch(() => undefined);
  const text = response?.ok ? await response.text().catch(() => undefined) : undefined;
  // The port changes hands when its holder is killed.
  if (text === undefined) return;
  scrapes++;
  const totals = new Map();
  for (const [, id, value] of text.matchAll(/^jobs_total\{.*worker="(\w+)".*\} (\S+)$/gm)) {
    totals.set(id, (totals.get(id) ?? 0) + Number(value));
  }
  for (const [id, before] of scraped)
    if (!(totals.get(id) >= before)) faults.push(`${id} fell from ${before} to ${totals.get(id)} in a scrape`);
  for (const [id, total] of totals) scraped.set(id, total);
}

async function totalsIn(file, metric, field, key = 'worker') {
  const store = new MetricSqliteStore(join(folder, file), { readOnly: true });
  const rows = await query(store, { metric, groupBy: [key] });
  await store.close();
  return new Map(rows.map((row) => [row.attributes[key], row[field]]));
}

const sizeOf = (suffix) => statSync(join(folder, STORE + suffix), { throwIfNoEntry: false })?.size ?? 0;
const disk = [];

let receiver = startReceiver();
// The survivor starts last, so that the scrape port has to change hands.
const victims = [startWorker(), startWorker()];
await sleep(1000);
const survivor = startWorker();
let outages = 0;
const end = Date.now() + seconds * 1000;
for (let turn = 1; Date.now() < end; turn++) {
  await sleep(500 + Math.random() * 1000);
  await scrape();
  disk.push(sizeOf('') + sizeOf('-wal') + sizeOf('-shm') + sizeOf('-spare'));
  if (turn % 4 === 0) {
    await kill(victims.shift().child, 'SIGKILL');
    victims.push(startWorker());
  }
  if (turn % 15 === 7) {
    await kill(receiver, 'SIGKILL');
    outages++;
  }
  if (turn % 15 === 12) receiver = startReceiver();
}
if (!children.has(receiver)) receiver = startReceiver();

const living = [...victims, survivor];
for (const { child } of living) child.stdin.end();
const isBehind = (totals) => workers.some(({ id, acknowledged }) => (totals.get(id) ?? 0) < acknowledged);
// The queue backs off during an outage, and takes over the batches of dead workers in its own time.
for (const deadline = Date.now() + 90_000; Date.now() < deadline; await sleep(1000)) {
  const isIdle = living.every(({ attempted, acknowledged }) => attempted > 0 && attempted === acknowledged);
  if (isIdle && !isBehind(await totalsIn('received.db', 'jobs', 'sum'))) break;
}
await scrape();
for (const { child } of living) await kill(child, 'SIGTERM');
await kill(receiver, 'SIGTERM');

const samples = await totalsIn(STORE, 'soak.sample', 'count');
const destinations = {
  'SQLite, points': await totalsIn(STORE, 'jobs', 'sum'),
  'SQLite, samples': new Map([...samples].map(([id, count]) => [id, count * JOBS_PER_SAMPLE])),
  OTLP: await totalsIn('received.db', 'jobs', 'sum'),
  Prometheus: scraped,
};
const total = (numbers) => [...numbers].reduce((sum, each) => sum + each, 0);
const table = { acknowledged: total(workers.map((each) => each.acknowledged)) };
for (const [name, totals] of Object.entries(destinations)) {
  table[name] = total(totals.values());
  for (const { id, acknowledged, attempted } of workers) {
    const held = totals.get(id) ?? 0;
    if (held < acknowledged || held > attempted)
      faults.push(`${name}: ${id} has ${held}, not ${acknowledged} to ${attempted}`);
  }
}
table.attempted = total(workers.map((each) => each.attempted));
console.table(table);

/** One figure for each third of the soak, in MB. */
function thirds(readings, pick) {
  const edge = (index) => Math.floor((index * readings.length) / 3);
  return [0, 1, 2].map((index) => +(pick(...readings.slice(edge(index), edge(index + 1))) / 1e6).toFixed(1));
}
// The least, since a scrape or an export in hand raises single readings.
const leastOf = (kind) =>
  thirds(
    survivor.memory.map((each) => each[kind]),
    Math.min,
  );
// V8 widens its young generation up to a fixed size, by some 100 MB, and on a slow machine does so late.
const memory = { heap: leastOf('heap'), 'resident memory less the young generation': leastOf('resident') };
for (const [name, [, middle, last]] of Object.entries(memory)) {
  if (!(last <= middle * 1.15)) faults.push(`the surviving worker's ${name} grew by over 15%`);
}
if (Math.max(...disk) > MAX_SIZE) faults.push(`the store took ${Math.max(...disk)} bytes, past its maxSize`);
console.log('MB in each third:');
console.table({ ...memory, young: leastOf('young'), store: thirds(disk, Math.max) });

const users = await totalsIn(STORE, 'by_user', 'count', 'user');
// A soak may cross midnight, and so have two days' sets.
const days = 1 + Number(new Date(end - seconds * 1000).getUTCDate() !== new Date().getUTCDate());
if (users.size > days * 10 * CARDINALITY_LIMIT) faults.push(`the store has ${users.size} ids, past its bound`);
if (total(users.values()) < table.acknowledged) faults.push('measurements past the bound on ids were lost');
console.log(`${total(users.values())} ids were drawn, and the store has ${users.size} series of them.`);
console.log(`${workers.length - living.length} workers killed, ${outages} outages, ${scrapes} scrapes.`);
for (const fault of faults) console.error(`FAULT: ${fault}`);
process.exit(faults.length > 0 ? 1 : 0);
