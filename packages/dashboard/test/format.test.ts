import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeCheck, formatAge, formatCores, formatRate, formatShare, formatValue } from '../src/format.ts';
import { compareVersions } from '../src/page/labels.ts';
import { periodOf, rangeAround, widened } from '../src/page/state/period.ts';
import { formatView, parseView } from '../src/page/state/view.ts';

test.each([
  [0.0123, 's', '12.3 ms'],
  [999.9, 'ms', '1 s'],
  [90, 's', '1.5 min'],
  [-0.5, 'ms', '-500 µs'],
  [0, 's', '0 s'],
  [2e6, 'By', '2 MB'],
  [1, 'MiBy', '1.05 MB'],
  [1234, '', '1,234'],
  [999_999, '{request}', '1M'],
  [0.25, '1', '0.25'],
  [3, '{packet}/s', '3/s'],
  [45.06, 'EUR', '45.1 EUR'],
  [1e-7, '', '1e-7'],
  [1.5e300, '', '1.5e+300'],
  [null, 'ms', '–'],
  [Number.NaN, '', '–'],
])('%s %s reads as %s', (value, unit, text) => expect(formatValue(value, unit)).toBe(text));

test('rates and shares', () => {
  expect([12.5, 0.05, 1 / 3600, 0].map((rate) => formatRate(rate))).toEqual(['12.5/s', '3/min', '1/h', '0/s']);
  expect(formatRate(0.02, 's')).toBe('20 ms/s');
  expect(formatShare(0.125)).toBe('12.5%');
});

test('any view survives the URL', async () => {
  const text = fc.oneof(
    fc.string({ unit: 'grapheme' }),
    fc.constantFrom('null', '"a"', '[1]', '{', '__proto__', '%', 'a&b=c#d?'),
  );
  const values = fc.array(fc.oneof(text, fc.constant(null), fc.array(text)), { minLength: 1 });
  const views = fc.record({
    page: fc.constant('metric'),
    metric: text.filter(Boolean),
    service: text,
    board: fc.constant(''),
    charts: fc.uniqueArray(text),
    sort: text,
    range: text,
    paused: fc.boolean(),
    search: text,
    section: text,
    stat: text,
    where: fc.dictionary(text, values),
    by: fc.uniqueArray(text),
    hide: fc.array(text),
    unit: text,
    compare: fc.oneof(fc.constant([]), fc.tuple(text, text)),
  });
  await fc.assert(
    fc.property(views, (view) => {
      expect(parseView(new URL(formatView(view), 'http://localhost').hash)).toEqual(view);
    }),
    { seed: 6 },
  );
});

test('a mangled URL gives a view all the same', () => {
  expect(parseView('#/metric/%E0%A4?compare=1&where.a=[')).toMatchObject({
    metric: '%E0%A4',
    compare: [],
    where: { a: ['['] },
  });
  expect(parseView('#/constructor').page).toBe('home');
});

test.each([
  ['#/?range=6h', { page: 'home' }],
  ['#/?search=a', { page: 'overview' }],
  ['#/?section=a', { page: 'overview' }],
  ['#/metrics?service=a', { page: 'overview', service: 'a' }],
  ['#/service/a%2Fb?sort=-p95', { page: 'services', service: 'a/b', sort: '-p95' }],
  ['#/board/On%20call?service=a', { page: 'board', board: 'On call', service: 'a' }],
])('the link %s is read, and written alike', (hash, view) => {
  expect(parseView(hash)).toMatchObject(view);
  expect(formatView(parseView(hash))).toBe(hash);
});

test('ranges', () => {
  const now = Date.UTC(2026, 0, 10);
  expect(periodOf('90m', now)).toEqual({ from: now - 5_400_000, until: now });
  expect(() => periodOf('2026-01-02..2026-01-01', now)).toThrow(/an earlier and a later time/);
  expect(widened('', now)).toBe('6h');
  expect(widened('2026-01-08..2026-01-09', now)).toBe('2026-01-07T00:00:00Z..2026-01-10T00:00:00Z');
  expect(rangeAround(now - 7_200_000, now)).toBe('6h');
  expect(rangeAround(now + 500, now)).toBe('5m');
  expect(rangeAround(Date.UTC(2024, 0, 2), now)).toBe('2024-01-01T00:00:00Z..2024-01-02T00:00:01Z');
});

test('versions sort by their numbers', () => {
  expect(['1.10.0', '2.0.0', '1.9.0', '2.0.0-rc.1'].sort(compareVersions)).toEqual([
    '1.9.0',
    '1.10.0',
    '2.0.0-rc.1',
    '2.0.0',
  ]);
});

test('writes CPU as a share of a core, and ages in whole units', () => {
  expect([0.123, 0.9999, 2.5, null].map(formatCores)).toEqual(['12.3% of a core', '1 core', '2.5 cores', '–']);
  expect([-5, 999, 59_999, 200_000, 3 * 864e5].map(formatAge)).toEqual([
    'just now',
    'just now',
    '59 s ago',
    '3 min ago',
    '3 d ago',
  ]);
});

const errors = { metric: 'requests', stat: 'share', over: 300_000, below: { value: 0.01 } };
const speed = { metric: 'requests', service: 'shop', stat: 'p95', over: 60_000, below: { value: 250, unit: 'ms' } };
const silence = { service: 'shop', silent: 120_000 };
test.each([
  [errors, { value: 0.2, unit: '1' }, 'share of requests is 20% over 5 min; it must be below 1%'],
  [errors, { value: 0.010001, unit: '1' }, 'share of requests is 1.0001% over 5 min; it must be below 1%'],
  [
    { ...errors, below: { value: 5, unit: '%' } },
    { value: null },
    'share of requests has no data over 5 min; it must be below 5%',
  ],
  [speed, { value: 0.3, unit: 's' }, 'p95 of requests in shop is 300 ms over 1 min; it must be below 250 ms'],
  [
    { ...errors, stat: 'rate', above: { value: 1 }, below: { value: 50 } },
    { value: 0 },
    'rate of requests is 0/s over 5 min; it must be above 1/s and below 50/s',
  ],
  [speed, { value: null, error: 'the disk is gone' }, 'requests could not be checked: the disk is gone'],
  [silence, { value: 200, unit: 's' }, 'shop was last seen 3 min ago; it must not be silent for over 2 min'],
  [silence, { value: null }, 'shop has never been seen; it must not be silent for over 2 min'],
])('describes a check: %#', (check, reading, text) => {
  expect(describeCheck({ check, ...reading })).toBe(text);
});

test('a check names its filter', () => {
  const where = { route: '/cart', status: { lt: 500 } };
  const check = { metric: 'wait', service: 'shop', where, stat: 'p95', over: 60_000, below: { value: 1 } };
  expect(describeCheck({ check, value: 2, unit: 's' })).toBe(
    'p95 of wait in shop where route = /cart and status < 500 is 2 s over 1 min; it must be below 1 s',
  );
});
