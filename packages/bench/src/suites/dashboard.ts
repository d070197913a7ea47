import { fork } from 'node:child_process';
import { once } from 'node:events';
import { launchChromium } from '@meterkit/rig/chromium';
import type { Browser } from 'playwright-core';
import { buildDatabase, END, METRIC_COUNT } from '../dashboard/database.ts';
import { type Databases, withDatabases } from '../dashboard/kept.ts';
import { printTable, whole } from '../report.ts';
import { check, median } from '../trials.ts';

const RANGES = { 'an hour': 1, 'a day': 24, 'a week': 168 };
const ROUNDS = 3;

/** The milliseconds from navigation until the overview is painted, with a new server and an empty browser cache. */
async function timeOverview(browser: Browser, path: string, hours: number, rows: number): Promise<number> {
  const server = fork(new URL('../dashboard/server.ts', import.meta.url), [path]);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  try {
    const [port] = await once(server, 'message');
    const range = [END - hours * 3_600_000, END - 1].map((time) => new Date(time).toISOString()).join('..');
    await page.addInitScript(() => {
      new MutationObserver((_, observer) => {
        if (!document.querySelector('.tile .sparkline')) return;
        observer.disconnect();
        // A task that is queued in a frame runs once that frame is painted.
        requestAnimationFrame(() => setTimeout(() => console.info(performance.now())));
      }).observe(document, { childList: true, subtree: true });
    });
    // The page reports the time itself: polling it would run Playwright's own scripts there while it loads.
    const [report] = await Promise.all([
      page.waitForEvent('console', (message) => message.type() === 'info'),
      page.goto(`http://127.0.0.1:${port}/#/metrics?range=${range}`),
    ]);
    check('the number of metrics', await page.textContent('h1 .count'), whole(METRIC_COUNT));
    if (hours === RANGES['a week']) {
      const total = await page.textContent('.tile[title="section_1.metric_1"] strong');
      check("a counter's total", total, whole(rows / METRIC_COUNT));
    }
    return Number(report.text());
  } finally {
    await page.close();
    server.kill();
  }
}

async function measure(databases: Databases, quick: boolean): Promise<void> {
  const sizes = quick ? [200_000, 400_000] : [1_000_000, 10_000_000];
  const paths: string[] = [];
  for (const rows of sizes) paths.push(await databases(`dashboard-${rows}.db`, (path) => buildDatabase(path, rows)));
  const browser = await launchChromium();
  try {
    const table: string[][] = [];
    for (const [name, hours] of Object.entries(RANGES)) {
      const times = sizes.map((): number[] => []);
      for (let round = 0; round < ROUNDS; round++) {
        for (const [index, rows] of sizes.entries())
          times[index]?.push(await timeOverview(browser, paths[index] as string, hours, rows));
      }
      const [small, large] = times.map(median) as [number, number];
      table.push([
        name,
        whole(small),
        whole(large),
        whole(Math.max(...(times[1] ?? []))),
        `${(large / small).toFixed(2)}×`,
      ]);
    }
    printTable(['Overview of', ...sizes.map((rows) => `${whole(rows)} rows, ms`), 'Slowest, ms', 'Ratio'], table);
  } finally {
    await browser.close();
  }
}

/** How soon Chromium shows the overview of 1,000 metrics in SQLite. BENCH_DATA names a folder that keeps the databases. */
export function run({ quick }: { quick: boolean }): Promise<void> {
  return withDatabases((databases) => measure(databases, quick));
}
