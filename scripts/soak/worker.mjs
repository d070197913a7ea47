// Records as fast as its event loop allows. It tells its parent, in lines that survive `kill -9`, how much it is
// about to record and how much a flush has acknowledged.
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { getHeapSpaceStatistics } from 'node:v8';
import { Bucket } from 'meterkit';
import { start } from 'meterkit/node';

const BURST = 200;
const { worker, options } = JSON.parse(process.argv[2]);
const kit = start(options);
const meter = kit.provider.getMeter('soak');
const jobs = meter.createCounter('jobs');
const byUser = meter.createHistogram('by_user');
const samples = new Bucket('soak').intMetric('sample', { instrument: 'none' });
const tell = (news) => writeSync(1, `${JSON.stringify(news)}\n`);

let done = 0;
let isStopping = false;
process.stdin.on('end', () => (isStopping = true)).resume();

async function work() {
  while (!isStopping) {
    tell({ attempted: done + BURST });
    for (let i = 0; i < BURST; i++) {
      jobs.add(1, { worker, kind: i % 2 });
      if (i % 20 === 0) samples.record(i, { worker });
      byUser.record(i, { user: `${worker}-${done}` });
      done++;
    }
    await sleep(5);
  }
}

async function acknowledge() {
  while (!isStopping) {
    await sleep(1000);
    const acknowledged = done;
    await kit.flush();
    await kit.store.sync();
    globalThis.gc();
    const { heapUsed: heap, rss } = process.memoryUsage();
    const young = getHeapSpaceStatistics().find((each) => each.space_name === 'new_space').physical_space_size;
    tell({ acknowledged, memory: { heap, resident: rss - young, young } });
  }
}

await Promise.all([work(), acknowledge()]);
await kit.flush();
tell({ acknowledged: done });
// Stays, so that there is someone to scrape, until the parent's signal.
setInterval(() => {}, 1000);
