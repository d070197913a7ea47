import { evaluate } from '@meterkit/query';
import { hasChromium } from '@meterkit/rig/pages';
import { describe, expect, test } from 'vitest';
import { createDashboard } from '../src/index.ts';
import { picksErrors } from '../src/server/errors.ts';
import { goTo, open, press, settled, texts, violationsOf, visit } from './browser.ts';
import { fleet, run, steady } from './fleet.ts';
import { entry, listen, storeOf } from './serving.ts';

const REQUESTS = 'http.server.request.duration';
const STATUS = 'http.response.status_code';
const FAILED = { [STATUS]: { gte: 500 } };
const CHECKS = [
  { name: 'quick', service: 'billing', metric: REQUESTS, stat: 'p95', over: 300_000, below: { value: 1 } },
  { name: 'orders', metric: 'orders', stat: 'rate', over: 300_000, above: { value: 1 } },
  {
    name: 'errors',
    service: 'shop',
    metric: REQUESTS,
    share: FAILED,
    stat: 'share',
    over: 300_000,
    below: { value: 0.01 },
  },
];
const BOARD = {
  name: 'On call',
  charts: [
    { title: 'Checkout', metric: REQUESTS, where: { 'http.route': '/checkout' }, share: FAILED, stat: 'share' },
    { metric: REQUESTS, stat: 'p99.9' },
    { metric: 'process.cpu.time', groupBy: ['service.name'] },
  ],
};

async function openFleet(hash, options = {}) {
  const store = await storeOf(fleet(Date.now()));
  const checks = await Promise.all(CHECKS.map((check) => evaluate(store, check)));
  return visit(
    `${await listen(createDashboard({ store }, { boards: [BOARD], checks: () => checks }))}/${hash}`,
    options,
  );
}

const rowsOf = (title) => `.panel:has(h2:text-is("${title}")) tbody tr`;
const follow = (page, name) => page.getByRole('link', { name }).first().click();
const linkTo = (...charts) => `#/board?${new URLSearchParams(charts.map((chart) => ['chart', chart]))}`;
const labelsOfCharts = (page) =>
  page.getByRole('application').evaluateAll((charts) => charts.map((chart) => chart.ariaLabel));

test.each([
  [{ [STATUS]: 503 }, true],
  [{ status_code: ['500', '5xx'] }, true],
  [FAILED, true],
  [{ 'error.type': 'TimeoutError' }, true],
  [{ [STATUS]: [404, 500] }, false],
  [{ [STATUS]: { not: 200 } }, false],
  [{ [STATUS]: 'ok' }, false],
  [{ 'error.type': null }, false],
  [{ size: 500 }, false],
])('%j picks only errors: %s', (where, expected) => expect(picksErrors(where)).toBe(expected));

describe.runIf(hasChromium)('in Chromium', () => {
  test('home says of each service whether it is up and whether it is failing', async () => {
    const page = await openFleet('');
    await texts(page, '.services tbody tr').toEqual([
      'mailer Down 0.9.0 · last seen 10 min ago 0.5/s 0% 1.5 s – –',
      // 48 of 600 requests a minute fail, in 20 minutes of 40.
      expect.stringMatching(/^shop Up 1\.1\.0 · 1 instance 10\/s 4% (39\d|400) ms 10% of a core 150 MB$/),
      'billing Up 3.0.0 · 2 instances 2/s 0% 75 ms 150% of a core 200 MB',
      'worker Up 1 instance – – – 10% of a core 100 MB',
    ]);
    await texts(page, '.facts .tag').toEqual(['3 up', '1 down', '1 with errors ≥ 1%']);
    await texts(page, '.entries li').toEqual([
      `Failing errors share of ${REQUESTS} in shop is 8% over 5 min; it must be below 1%`,
      'No data orders rate of orders has no data over 5 min; it must be above 1/s',
      `Passing quick p95 of ${REQUESTS} in billing is 75 ms over 5 min; it must be below 1 s`,
      'shop 1.1.0 after 1.0.0 20 min ago',
    ]);
    await press(page, 'p95');
    await texts(page, '.services th strong').toEqual(['mailer', 'shop', 'billing', 'worker']);
    await press(page, 'p95');
    await page.reload();
    await texts(page, '.services th strong').toEqual(['billing', 'shop', 'mailer', 'worker']);
    await follow(page, 'mailer');
    await texts(page, '.warning').toEqual([expect.stringMatching(/^mailer is down/)]);
    await texts(page, '.vital-value strong').toEqual(['0.5/s', '0%', '1.5 s', '–', '–']);
    await texts(page, '.panel').toContainEqual(expect.stringMatching(/^What changed Only version 0\.9\.0/));
    await goTo(page, '#/service/worker');
    await texts(page, '.panel h2').toEqual(['No requests', 'CPU', 'Memory', 'Checks']);
  });

  test("a service's page has its routes, its calls, and what its deploy changed", async () => {
    const page = await openFleet('#/service/shop');
    await texts(page, '.summary').toEqual(['2 routes got worse, 1 did not change and 1 had too little data to tell.']);
    await texts(page, rowsOf('What changed')).toEqual([
      'POST /checkout More errors 0% to 40% 200 ms to 200 ms 2,400 to 2,400',
      'GET /search Slower 0% to 0% 50 ms to 400 ms 2,380 to 2,380',
      'GET /products No change 0% to 0% 20 ms to 20 ms 7,200 to 7,200',
      'GET /rare Too little data 0% to 0% 20 ms to 20 ms 20 to 20',
    ]);
    await texts(page, rowsOf('Outgoing calls')).toEqual(['POST billing 1/s 2,400 5% 80 ms 80 ms']);
    await texts(page, rowsOf('Routes')).toContain('GET /products 6/s 14,400 0% 20 ms 20 ms');
    await page.getByRole('button', { name: 'Errors', exact: true }).first().click();
    await texts(page, `${rowsOf('Routes')}:first-child`).toEqual(['POST /checkout 2/s 4,800 20% 200 ms 200 ms']);
    await settled(page);
    expect(await labelsOfCharts(page)).toEqual(Array(5).fill(expect.stringContaining('Deployed 1.1.0.')));
    await follow(page, 'POST /checkout');
    await texts(page, '.vital-value').toEqual(['2/s 4,800 in all', '20% 960 failed', '200 ms p95']);
  });

  test('a deploy is drawn at its time, errors are red, and CPU is a share of a core', async () => {
    const page = await openFleet(`#/metric/${REQUESTS}?service=shop&by=${STATUS}&live=off`);
    await texts(page, 'tbody th:has(.color-9)').toEqual(['500']);
    await settled(page);
    // The column of pixels that has the most of the marks' grey.
    const markOf = (chart) => {
      const [canvas, over] = [chart.querySelector('canvas'), chart.querySelector('.u-over')];
      const { data, width } = canvas
        .getContext('2d')
        .getImageData(over.offsetLeft, over.offsetTop, over.clientWidth, over.clientHeight);
      const greys = Array(width).fill(0);
      for (let at = 0; at < data.length; at += 4)
        greys[(at / 4) % width] += +(
          data[at + 3] > 100 && Math.abs(data[at] - 0x62) + Math.abs(data[at + 2] - 0x78) < 9
        );
      return greys.indexOf(Math.max(...greys)) / width;
    };
    await expect.poll(() => page.getByRole('application').first().evaluate(markOf)).toBeCloseTo(40 / 60, 1);
    await goTo(page, '#/metric/process.cpu.time?service=billing');
    await texts(page, '.figures div').toContain('Rate 1.5 cores');
    expect(await labelsOfCharts(page)).toEqual([expect.not.stringContaining('Deployed')]);
  });

  test('the chosen service holds on every page, and without one the page says that it adds them up', async () => {
    const page = await openFleet(`#/metric/${REQUESTS}`);
    await texts(page, '.blend span').toEqual(['These figures are of billing, mailer and shop together.']);
    await texts(page, '.figures div').toContain('Count 29,700');
    await press(page, 'All services');
    await press(page, 'billing');
    await texts(page, '.figures div').toContain('Count 4,800');
    await texts(page, '.blend').toEqual([]);
    await follow(page, 'All metrics');
    await texts(page, '.tile-value strong').toEqual(['75 ms', '150%', '200 MB']);
    await follow(page, 'Checks');
    await texts(page, '.checks strong').toEqual(['orders', 'quick']);
    await follow(page, 'Boards');
    await texts(page, '.vital-value').toEqual(['75 ms p99.9 · billing', '1.5 cores rate by service.name']);
    await follow(page, 'Services');
    await texts(page, 'h1').toEqual(['billing']);
    await press(page, 'billing');
    await press(page, 'All services');
    await texts(page, 'h1').toEqual(['Services']);
  });

  test('charts are pinned past the back button, and their link gives the same board elsewhere', async () => {
    const page = await openFleet('#/service/shop');
    await press(page, 'Pin Errors');
    await follow(page, 'Latency');
    await press(page, 'Pin Distribution');
    await page.goBack();
    await press(page, 'Pin CPU');
    await follow(page, 'Boards');
    const cards = ['4% share of errors · shop', 'distribution · shop', '10% of a core rate · shop'];
    await texts(page, '.vital-value').toEqual(cards);
    const other = await visit(page.url());
    await texts(other, '.vital-value').toEqual(cards);
    await press(other, 'Move CPU earlier');
    await press(other, 'Remove Errors');
    await other.reload();
    await texts(other, '.panel h2').toEqual(['CPU', REQUESTS]);
    await goTo(page, new URL(other.url()).hash);
    await texts(page, '.blend button').toEqual(['Pin these instead']);
    await follow(page, 'On call');
    await press(page, 'shop');
    await press(page, 'All services');
    await texts(page, '.vital-value').toEqual([
      '20% share of errors · shop · http.route = /checkout',
      expect.stringMatching(/^1\.(5|49) s p99\.9 · 3 services together$/),
      expect.stringMatching(/ cores rate by service\.name$/),
    ]);
  });

  test('what is wrong in a link is said, chart by chart', async () => {
    const charts = [
      ['{"metric":"a', /cut short/],
      ['{"metric":7}', /"metric" must be text/],
      ['{"metric":"a","colour":1}', /has no "colour"/],
      ['{}', /names no "metric"/],
      [JSON.stringify({ metric: 'a'.repeat(2000) }), /over 2000 characters/],
      [JSON.stringify({ metric: REQUESTS, stat: 'p950' }), /figure must be one of/],
      [JSON.stringify({ metric: REQUESTS, where: { a: { gte: 'x' } } }), /where\.a\.gte must be a number/],
      ['{"metric":"nothing"}', /No data/],
    ];
    const page = await openFleet(linkTo(...charts.map(([text]) => text)));
    await texts(page, '.panel').toEqual(charts.map(([, message]) => expect.stringMatching(message)));
    await goTo(page, linkTo(...Array.from({ length: 30 }, (_, index) => String(index))));
    await texts(page, '.warning').toEqual(['This link has 30 charts, and a board shows the first 24.']);
    await texts(page, '.panel').toHaveLength(24);
    for (const [hash, message] of Object.entries({
      '#/board/nothing': /No board has this name/,
      '#/service/nothing': /No service has this name.*on its way/,
      '#/service/shop?range=soon': /The range must be/,
    })) {
      await goTo(page, hash);
      await texts(page, '.empty').toEqual([expect.stringMatching(message)]);
    }
  });

  test('hundreds of routes are folded and searched, and odd names stay text', async () => {
    const [now, odd] = [Date.now(), '<img/src=x>&#?/%'];
    const routes = Object.fromEntries(Array.from({ length: 200 }, (_, at) => [`GET ${odd}${at}`, steady(1, 0.1)]));
    const page = await open(
      [
        ...run(now, odd, '<b>', { between: [2, 1], routes, ends: true }),
        ...run(now, odd, odd, { between: [1, 0], routes, pid: 2 }),
      ],
      '',
    );
    await page.click('.services tbody a');
    await texts(page, 'h1').toEqual([odd]);
    await texts(page, '.summary').toEqual([
      expect.stringMatching(/too little data to tell: a route needs 30 requests/),
    ]);
    await texts(page, 'tbody tr').toHaveLength(12);
    await page.getByRole('button', { name: 'Show all 200 routes' }).last().click();
    expect(await page.locator('tbody tr').count()).toBe(200);
    await page.getByLabel('Search routes').fill('%199');
    await texts(page, 'tbody th').toEqual([`GET ${odd}199`]);
    expect(await page.locator('main img, main b').count()).toBe(0);
  });

  test('an empty store says that data is on its way, and one with only a page has no services', async () => {
    await texts(await open([], ''), '.empty').toEqual([expect.stringMatching(/its data is on its way/)]);
    const resource = { 'service.name': 'site', 'telemetry.sdk.language': 'webjs' };
    const page = await open([entry(Date.now() - 1000, { name: 'clicks', resource }, 1)], '');
    await texts(page, '.tile-name').toEqual(['clicks']);
    await goTo(page, '#/service/site');
    await texts(page, '.empty h2').toEqual(['This is a page or a phone app']);
  });

  test.each([
    ['light', 1280],
    ['dark', 1280],
    ['light', 360],
  ])('axe finds nothing in the %s theme at %d pixels, where p95 is in sight', async (colorScheme, width) => {
    const page = await openFleet('#/?live=off', { colorScheme, viewport: { width, height: 800 } });
    for (const [path, title, hasP95] of [
      ['?', 'Services', true],
      ['service/shop?', 'shop', true],
      ['board/On call?', 'On call'],
      ['checks?', 'Checks'],
      [`metric/${REQUESTS}?by=http.route&`, REQUESTS, true],
    ]) {
      await goTo(page, `#/${path}live=off`);
      await texts(page, 'h1').toEqual([title]);
      await settled(page);
      if (title === 'Checks') await press(page, 'All services');
      expect(await violationsOf(page), path).toEqual([]);
      await page.keyboard.press('Escape');
      expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(width);
      const heads = await page.getByRole('columnheader', { name: 'p95' }).all();
      expect(heads.length > 0, path).toBe(Boolean(hasP95));
      for (const box of await Promise.all(heads.map((head) => head.boundingBox()))) {
        expect(box.x + box.width, path).toBeLessThan(width - 14);
      }
    }
  });
});
