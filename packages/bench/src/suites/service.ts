// What metrics cost a whole service: 10 histograms and 10 counters of 500 series each, at 5,000 requests a second.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { bytesIn } from '../disk.ts';
import { formatNumber, printTable } from '../report.ts';
import type { ServiceCost, ServiceSetting } from '../service/process.ts';
import { check } from '../trials.ts';

const SCRIPT = new URL('../service/process.ts', import.meta.url);
const LABELS: Readonly<Record<ServiceSetting['subject'], string>> = {
  none: 'No metrics',
  official: 'The official SDK, sending OTLP',
  meterkit: '`start()`',
  everything: '`start()` with OTLP too, and a mounted dashboard that is watched',
};

/** Asks what an open overview and an open histogram's page ask, until the service ends. */
async function watch(port: number): Promise<void> {
  const ask = (name: string, question: object): Promise<Response> => {
    const q = JSON.stringify({ from: Date.now() - 3_600_000, until: Date.now(), ...question });
    return fetch(`http://127.0.0.1:${port}/?${new URLSearchParams({ ask: name, q })}`);
  };
  const metric = 'service.part0.duration';
  for (;;) {
    await sleep(5000, undefined, { ref: false });
    const asked = [
      ask('overview', {}),
      ask('describe', { metric }),
      ask('timeline', { metric, by: ['http.route'], heat: true }),
    ];
    const answers = await Promise.all(asked).catch(() => undefined);
    if (!answers) return;
    for (const { status } of answers) check('a status of the dashboard', status, 200);
  }
}

async function measure(setting: ServiceSetting, delayMillis: number): Promise<ServiceCost & { diskBytes: number }> {
  await sleep(delayMillis);
  const cwd = mkdtempSync(join(tmpdir(), 'meterkit-bench-'));
  try {
    const env = { PATH: process.env.PATH, METERKIT_LOG_LEVEL: 'warn' };
    const child = fork(SCRIPT, [JSON.stringify(setting)], { cwd, env, stdio: ['ignore', 'pipe', 'inherit', 'ipc'] });
    child.once('message', (port) => void watch(port as number));
    const cost: ServiceCost = JSON.parse(await text(child.stdout as NodeJS.ReadableStream));
    if (cost.stored !== undefined) check('the count of stored requests', cost.stored, cost.requests);
    return { ...cost, diskBytes: bytesIn(cwd) };
  } finally {
    rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** The services run side by side, nearly idle, and start apart so that no two export at once. */
async function compare(subjects: ServiceSetting['subject'][], setting: Omit<ServiceSetting, 'subject'>): Promise<void> {
  const costs = await Promise.all(subjects.map((subject, at) => measure({ subject, ...setting }, at * 2500)));
  const none = costs[0] as ServiceCost;
  const megabytes = (bytes: number): string => formatNumber((bytes - none.residentBytes) / 1e6);
  const rows = costs.map((cost, at) => [
    LABELS[subjects[at] as ServiceSetting['subject']],
    formatNumber(cost.busyMillis),
    formatNumber(cost.stallMillis),
    `${((cost.cpuShare - none.cpuShare) * 100).toFixed(1)}%`,
    megabytes(cost.residentBytes),
    megabytes(cost.peakBytes),
    formatNumber(cost.diskBytes / 1e6),
  ]);
  const title = `${(setting.scale * 10_000).toLocaleString('en')} series`;
  printTable([title, 'longest stall, CPU ms', 'by the clock', 'added CPU', 'added MB', 'at most', 'MB on disk'], rows);
}

export async function run({ quick }: { quick: boolean }): Promise<void> {
  const receiver = createServer((request, response) => request.resume().on('end', () => response.end()));
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const otlpUrl = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/v1/metrics`;
  try {
    // The full run is long enough for the store to compact and checkpoint.
    await compare(['none', 'meterkit', 'official', 'everything'], { scale: 1, otlpUrl, seconds: quick ? 30 : 330 });
    if (!quick) await compare(['none', 'meterkit'], { scale: 10, otlpUrl, seconds: 60 });
  } finally {
    receiver.close().closeAllConnections();
  }
}
