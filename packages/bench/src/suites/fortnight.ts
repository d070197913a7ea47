import { fork } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { launchChromium } from '@meterkit/rig/chromium';
import { buildFortnight, END, REQUESTS, SERVICES } from '../dashboard/fortnight.ts';
import { withDatabases } from '../dashboard/kept.ts';
import { timePage } from '../dashboard/time-page.ts';
import { printHeader, printRow, whole } from '../report.ts';

const RANGES = { '1 h': 1, '6 h': 6, '1 d': 24, '7 d': 168, '14 d': 336 };
const BOARD = [
  { metric: REQUESTS, stat: 'rate', groupBy: ['service.name'] },
  { metric: REQUESTS, where: { 'service.name': 'shop' }, share: { 'http.response.status_code': { gte: 500 } } },
  { metric: 'histogram_1' },
  { metric: 'process.memory.usage' },
];
const PAGES = {
  Services: '?',
  'A service': 'service/shop?',
  'A route of a service': 'service/shop?where.http.route=/route/7&',
  'A board of four charts': `board?${new URLSearchParams(BOARD.map((chart) => ['chart', JSON.stringify(chart)]))}&`,
  Metrics: 'metrics?',
  'Metrics of one service': 'metrics?service=shop&',
  'A counter': 'metric/counter_1?',
  'A counter by route': 'metric/counter_1?by=route&',
  'A histogram': 'metric/histogram_1?',
  'A histogram by route': 'metric/histogram_1?by=route&',
  'A histogram of one route': 'metric/histogram_1?where.route=/route/7&',
};

/** How soon Chromium shows each page for 2,000 series kept 14 days. BENCH_DATA names a folder that keeps the database. */
export function run({ quick }: { quick: boolean }): Promise<void> {
  return withDatabases(async (databases) => {
    const series = quick ? 50 : 500;
    const path = await databases(`fortnight-of-services-${series}.db`, (partial) => buildFortnight(partial, series));
    const server = fork(new URL('../dashboard/server.ts', import.meta.url), [path, String(END)]);
    const [[port], browser] = await Promise.all([once(server, 'message'), launchChromium()]);
    const urlOf = (view: string, hours: number): string => {
      const range = [END - hours * 3_600_000, END - 1].map((time) => new Date(time).toISOString()).join('..');
      return `http://127.0.0.1:${port}/#/${view}range=${range}`;
    };
    try {
      // The first page pays for starting the browser's processes.
      await timePage(browser, urlOf(PAGES.Services, 2), SERVICES.length);
      printHeader([
        `About ${whole(4 * series)} series in ${whole(statSync(path).size / 1e6)} MB, ms`,
        ...Object.keys(RANGES),
      ]);
      for (const [name, view] of Object.entries(PAGES)) {
        const times: string[] = [];
        for (const hours of Object.values(RANGES))
          times.push(whole(await timePage(browser, urlOf(view, hours), SERVICES.length)));
        printRow([name, ...times]);
      }
    } finally {
      await browser.close();
      server.kill();
    }
  });
}
