import { hasChromium, openProfile } from '@meterkit/rig/pages';
import { MetricMemoryStore } from '@meterkit/stores';
import express from 'express';
import { describe, expect, test } from 'vitest';
import { createDashboardHandler } from '../src/index.ts';
import { open, PATIENTLY, press, texts, textsOf, visit } from './browser.ts';
import { shopEntries } from './seed.ts';
import { entry, listen, storeOf } from './serving.ts';

const MINUTE = 60_000;
const ago = (minutes) => Date.now() - minutes * MINUTE;
const inVersion = (version, metric) => ({ ...metric, resource: { 'service.version': version } });
const shop = () => shopEntries(Date.now(), 1);

/** The values 1 to 100 in version 1.9, and their doubles in version 1.10; even ones on one route. */
function latencies() {
  const metric = { bucket: 'app', name: 'latency', unit: 'ms' };
  return Array.from({ length: 100 }, (_, index) => [
    entry(ago(50 - index / 5), inVersion('1.9', metric), index + 1, { route: index % 2 ? '/even' : '/odd' }),
    entry(ago(25 - index / 5), inVersion('1.10', metric), 2 * (index + 1), { route: '/even' }),
  ]).flat();
}

describe.runIf(hasChromium)('in Chromium', () => {
  test('mounted in Express, with and without a slash, the overview leads to a metric by keyboard alone', async () => {
    const app = express().use('/admin/metrics', createDashboardHandler({ store: await storeOf(shop()) }));
    const origin = await listen(app);
    await texts(await visit(`${origin}/admin/metrics/#/metrics`), '.section h2').toContain(
      '@opentelemetry/instrumentation-http',
    );
    const page = await visit(`${origin}/admin/metrics`);
    await page.getByRole('link', { name: 'Metrics' }).press('Enter');
    await texts(page, '.warning').toEqual([expect.stringMatching(/Cardinality limit reached in search\.queries/)]);
    await page.keyboard.type('/order');
    await texts(page, '.tile-name').toEqual(['order_value']);
    expect(page.url()).toBe(`${origin}/admin/metrics#/?search=order`);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await texts(page, '.panel h2').toEqual(['Percentiles', 'Distribution', 'Rate of measurements']);
    for (const key of ['Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await texts(page, '.option').toContain('region 3');
    for (const key of ['ArrowDown', 'Enter', 'Escape']) await page.keyboard.press(key);
    await texts(page, '.panel h2').toContain('p95 by region');
    await texts(page, '.option').toEqual([]);
    await page.getByRole('application').first().focus();
    await page.keyboard.press('ArrowLeft');
    await texts(page, '.readout time').toHaveLength(1);
    await page.keyboard.press('+');
    await expect.poll(() => page.url(), PATIENTLY).toMatch(/range=.*Z\.\..*Z&by=region/);
  });

  test('each kind of metric has its panels, and none is wider than a phone', async () => {
    const page = await open(shop(), '#/metrics?live=off', { viewport: { width: 360, height: 740 } });
    const fits = () => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);
    await texts(page, '.tile-name').toContain('cache_hit');
    expect(await fits()).toBe(true);
    for (const [path, panels] of Object.entries({
      'metric/http.server.request.duration': ['Percentiles', 'Distribution', 'Rate of measurements', 'Exemplars'],
      'metric/search.queries': ['Rate'],
      'metric/shop.open_carts': ['Mean'],
      'metric/process.memory.usage': ['Level'],
      'metric/shop.cache_hit': ['Values', 'Shares over time'],
      'metric/shop.checkout_steps': ['payment', 'price', 'tax', 'Latest samples'],
      'metric/shop.checkout_steps.tax': ['Percentiles', 'Distribution', 'Rate of measurements'],
      'metric/shop.snapshot': ['Latest snapshot', 'waiting', 'workers.busy', 'workers.idle', 'Recent snapshots'],
      'metric/shop.events': ['Rate', 'Events by count', 'Events by time'],
      events: ['Events by count', 'Events by time', 'shop.snapshot'],
      vitals: expect.arrayContaining(['Launch time', 'Hangs', 'Peak memory', 'Largest contentful paint']),
    })) {
      await page.evaluate((hash) => location.assign(hash), `#/${path}?live=off`);
      await texts(page, '.panel h2').toEqual(panels);
      expect(await fits(), path).toBe(true);
      if (panels.at?.(-1) === 'Exemplars')
        await texts(page, 'tbody tr:first-child th').toEqual([expect.stringMatching(/^[\da-f]{32}$/)]);
    }
  });

  test('filters and groups change the figures, and a reload and the back button keep them', async () => {
    const page = await open(latencies(), '#/metric/app.latency');
    await texts(page, '.figures div').toContain('Count 200');
    await press(page, 'Filter');
    await press(page, '1.9');
    await page.keyboard.press('Escape');
    await press(page, 'Group by');
    await press(page, 'route 2');
    const rows = ['/even 50 51 ms 50 ms 96 ms 100 ms 100 ms', '/odd 50 50 ms 49 ms 95 ms 99 ms 99 ms'];
    await texts(page, 'tbody tr').toEqual(rows);
    await page.reload();
    await texts(page, 'tbody tr').toEqual(rows);
    await page.getByRole('link', { name: '/odd' }).click();
    await texts(page, '.figures div').toContain('Count 50');
    await page.goBack();
    await texts(page, '.figures div').toContain('Count 100');
  });

  test('dragging across a chart zooms to that time, by mouse and by finger', async () => {
    const page = await open(latencies(), '#/metric/app.latency', { hasTouch: true });
    const touch = await page.context().newCDPSession(page);
    const drags = [
      async (from, to, y) => {
        await page.mouse.move(from, y);
        await page.mouse.down();
        await page.mouse.move(to, y, { steps: 3 });
        await page.mouse.up();
      },
      async (from, to, y) => {
        for (const [type, x] of [['touchStart', from], ['touchMove', from + 30], ['touchMove', to], ['touchEnd']]) {
          await touch.send('Input.dispatchTouchEvent', { type, touchPoints: x ? [{ x, y }] : [] });
        }
      },
    ];
    for (const drag of drags) {
      await texts(page, '.figures div').toContain('Count 200');
      const { x, y, width } = await page.locator('.u-over').first().boundingBox();
      // From 55 to 27 minutes ago, which holds the first version alone.
      await drag(x + (width * 5) / 60, x + (width * 32.5) / 60, y + 50);
      await texts(page, '.figures div').toEqual(expect.arrayContaining(['Count 100', 'Max 100 ms']));
      expect(await page.getAttribute('.live', 'aria-pressed')).toBe('false');
      await press(page, 'Live');
    }
  });

  test("the application's own metrics come before the vitals", async () => {
    const entries = ['meterkit', 'meterkit.vitals', 'shop'].map((meter) =>
      entry(ago(5), { name: `${meter}.n`, meter }, 1),
    );
    await texts(await open(entries, ''), '.section h2').toEqual(
      [/^shop/, /^meterkit\.vitals/, /^meterkit(?!\.)/].map((name) => expect.stringMatching(name)),
    );
  });

  test('two versions stand side by side', async () => {
    const page = await open(latencies(), '#/metric/app.latency');
    await press(page, 'Compare versions');
    await texts(page, '.panel h2').toEqual(['Version 1.9', 'Version 1.10', 'What changed']);
    await texts(page, 'tbody tr').toEqual(expect.arrayContaining(['Rate 5/min 5/min 0%', 'p95 95 ms 190 ms +100%']));
    expect(page.url()).toContain('compare=1.9&compare=1.10');
  });

  test('versions are compared within one service, by their rates and in one unit', async () => {
    const calls = (service, version, unit, value, [from, to], each) =>
      Array.from({ length: from - to }, (_, index) => {
        const metric = { name: 'call', kind: 'histogram', meter: 'm', resolution: 'point', unit };
        const resource = { 'service.name': service, 'service.version': version };
        const end = Math.round(now - (from - index - 1) * MINUTE);
        const summary = { count: each, sum: each * value, min: value, max: value, start: end - MINUTE };
        return entry(end, { ...metric, resource }, summary);
      });
    const now = Date.now();
    const entries = [
      ...calls('shop', '1.0.0', 'ms', 250, [50, 45], 60),
      ...calls('shop', '1.1.0', 's', 0.25, [45, 10], 120),
      ...calls('billing', '3.0.0', 's', 9, [50, 10], 6),
    ];
    const page = await open(entries, '#/metric/call');
    await press(page, 'Compare versions');
    await texts(page, '.panel h2').toEqual(['Version 1.0.0', 'Version 1.1.0', 'What changed']);
    await texts(page, 'tbody tr').toEqual(expect.arrayContaining(['Rate 1/s 2/s +100%', 'Mean 250 ms 250 ms 0%']));
    await page.evaluate(() => location.assign('#/metric/call?compare=1.1.0&compare=3.0.0'));
    await texts(page, '.panel header').toContain('Version 3.0.0 No data in this time range');
  });

  test('a gauge can be added up, and units that do not convert are shown one at a time', async () => {
    const gauge = (unit, value, disk) =>
      entry(ago(unit === 'By' ? 1 : 1.5), { name: 'used', kind: 'gauge', unit }, value, { disk });
    const page = await open([gauge('%', 40, 'a'), gauge('By', 3000, 'a'), gauge('By', 7000, 'b')], '#/metric/used');
    await texts(page, '.figures div').toEqual(expect.arrayContaining(['Mean 5 kB', 'Added up 10 kB']));
    await press(page, 'Added up');
    await texts(page, '.panel h2').toEqual(['Added up']);
    await press(page, '%');
    await texts(page, '.figures div').toEqual(expect.arrayContaining(['Mean 40%', 'Added up 40%']));
  });

  test("days begin at the browser's midnight", async () => {
    const entries = [entry(Date.UTC(2025, 5, 1), { name: 'n', kind: 'counter' }, 1)];
    const hash = '#/metric/n?range=2025-03-01T00:00Z..2025-08-01T00:00Z';
    const page = await open(entries, hash, { timezoneId: 'Asia/Kolkata' });
    await page.getByRole('application').focus();
    await page.keyboard.press('ArrowLeft');
    await texts(page, '.readout time').toEqual([expect.stringMatching(/^Jul 31, 2025, 00:00:00$/)]);
  });

  test("the vitals are one service's", async () => {
    const launch = (service, version, value) =>
      entry(
        ago(5),
        { name: 'app.launch.duration', unit: 's', resource: { 'service.name': service, 'service.version': version } },
        value,
      );
    const page = await open(
      [launch('shop', '1.0', 1), launch('shop', '1.1', 2), launch('billing', '3.0', 9)],
      '#/vitals',
    );
    await texts(page, '.vital-value').toEqual(['2 s +100% from 1.0']);
    await page.getByLabel('Service', { exact: true }).selectOption('billing');
    await texts(page, '.vital-value').toEqual(['9 s']);
  });

  test('booleans are shown as shares, also by group and by version', async () => {
    const hits = { '1': [true, false], '2': [true, true, true, false] };
    const entries = Object.entries(hits).flatMap(([version, values]) =>
      values.map((value) => entry(ago(5), inVersion(version, { name: 'hit', type: 'bool' }), value)),
    );
    const page = await open(entries, '#/metric/hit?by=service.version');
    await texts(page, 'tbody tr').toEqual(['2 75% 25% 4', '1 50% 50% 2', 'true 66.7% 4', 'false 33.3% 2']);
    await press(page, 'Compare versions');
    await texts(page, 'tbody tr').toContain('Share of true 50% 75% +50%');
  });

  test.each([
    ['1.9', '1.10'],
    ['f00dfed', '1badcab'],
  ])('vitals are given by version, %s before %s', async (older, newer) => {
    const vital = (version, name, unit, value, kind = 'histogram') =>
      entry(ago(version === older ? 30 : 10), inVersion(version, { name, unit, kind }), value);
    const page = await open(
      [
        vital(older, 'app.launch.duration', 's', 0.5),
        vital(newer, 'app.launch.duration', 's', 0.6),
        vital(older, 'app.active.time', 's', 1800, 'counter'),
        vital(newer, 'app.active.time', 's', 60, 'counter'),
        vital(older, 'app.hang.duration', 's', 9),
        vital(newer, 'browser.web_vital.lcp', 'ms', 4100),
      ],
      '#/vitals',
    );
    await texts(page, '.vital-value').toEqual([
      `600 ms +20% from ${older}`,
      `0/h −100% from ${older}`,
      `0% −100% from ${older}`,
      '4.1 s Poor',
    ]);
    await texts(page, '.versions').toContain(`${newer} 0% ${older} 0.5%`);
    await texts(page, '.versions').toContain(`${newer} 0/h ${older} 2/h`);
  });

  test('live refresh fills an empty page, and keeps its figures through an outage', async () => {
    const store = new MetricMemoryStore();
    const handler = createDashboardHandler({ store });
    let down = false;
    const page = await (await openProfile({ reducedMotion: 'reduce' })).newPage();
    await page.clock.install({ time: Date.now() });
    await page.goto(await listen((request, response) => (down ? response.destroy() : handler(request, response))));
    const later = (selector) =>
      expect.poll(() => page.clock.fastForward(3000).then(() => textsOf(page, selector)), PATIENTLY);
    await texts(page, '.empty h2').toEqual(['No metrics yet']);
    await store.append([entry(Date.now(), { name: 'sales', kind: 'counter' }, 7)]);
    await later('.tile-value strong').toEqual(['7']);
    down = true;
    await later('.warning').toEqual([expect.stringMatching(/not current.*does not answer/)]);
    await texts(page, '.tile-value strong').toEqual(['7']);
    await page.click('.tile a');
    await texts(page, '.empty h2').toEqual(['The figures could not be loaded']);
    down = false;
    await later('.figures div').toContain('Total 7');
  });

  test('old data is found, and a wrong address says what is wrong', async () => {
    const page = await open([entry(Date.UTC(2024, 2, 1), { name: 'old' }, 1)], '');
    await texts(page, '.tile-name').toEqual(['old']);
    for (const [hash, message] of Object.entries({
      '#/?range=5m': /Nothing in this time range.*2024/,
      '#/?range=soon': /The range must be.*"soon"/,
      '#/metric/nothing': /Check its spelling/,
      '#/metric/old?range=10y&where.a=b': /No data matches these filters/,
      '#/events': /No events/,
      '#/vitals': /No vitals/,
    })) {
      await page.evaluate((next) => location.assign(next), hash);
      await texts(page, '.empty').toEqual([expect.stringMatching(message)]);
    }
  });

  test('a long list is folded, and a section opens whole', async () => {
    const entries = Array.from({ length: 200 }, (_, index) =>
      entry(ago(1), { bucket: `b${index % 2}`, name: `m${index}` }, 1),
    );
    const page = await open(entries, '');
    await texts(page, '.tile-name').toHaveLength(16);
    await page.getByRole('link', { name: 'Show all 100' }).last().click();
    await texts(page, '.section h2').toEqual(['b1']);
    expect(await page.locator('.tile').count()).toBe(100);
  });

  test('names, attributes and values stay text', async () => {
    const odd = '<img src=x onerror=alert(1)>&#?/%';
    const metric = { name: odd, type: 'Thing', unit: odd, description: odd };
    const page = await open([entry(ago(1), metric, { [odd]: 1, text: odd }, JSON.parse(`{"__proto__":"${odd}"}`))], '');
    await page.click('.tile a');
    await texts(page, 'h1').toEqual([odd]);
    await press(page, 'Group by');
    await press(page, '__proto__ 1');
    await page.getByRole('table').getByRole('link', { name: odd }).click();
    await texts(page, '.chip').toEqual([`__proto__ = ${odd}`]);
    await page.click('summary');
    await texts(page, '.fields div').toEqual([`${odd} 1`, `text ${odd}`]);
    expect(await page.locator('main img').count()).toBe(0);
  });

  test('the theme follows the system until one is chosen', async () => {
    const page = await open([], '', { colorScheme: 'dark' });
    const scheme = () => expect.poll(() => page.evaluate(() => getComputedStyle(document.body).colorScheme), PATIENTLY);
    await scheme().toBe('dark');
    await press(page, 'Switch to the light theme');
    await page.reload();
    await scheme().toBe('light');
  });
});
