import { writeFileSync } from 'node:fs';
import { scratch } from '@meterkit/rig';
import { expect, test } from 'vitest';
import { readOversight } from '../src/oversight/index.ts';
import { parseSettings } from '../src/settings/file.ts';

function read(text, env = {}) {
  const path = scratch()('meterkit.yml');
  writeFileSync(path, text);
  return readOversight({ METERKIT_CONFIG: path, ...env }, expect.unreachable);
}

const SETTINGS = `serviceName: shop
Checks:
  - { name: errors, metric: m, share: { status: 5xx }, below: 1.5 % }
  - { name: alive, service: shop, silent: 2m }
boards:
  - name: Checkout
    charts: [orders, { metric: m, stat: p99.9, group_by: "route, status" }]
webhook: { headers: { x-team: shop } }
`;

test('checks, boards and the webhook are read, and start() passes over them', () => {
  expect(read(SETTINGS, { METERKIT_WEBHOOK: 'https://chat.example/x' })).toMatchObject({
    checks: [
      { name: 'errors', stat: 'share', over: 300_000, below: { value: 1.5, unit: '%' } },
      { name: 'alive', service: 'shop', silent: 120_000 },
    ],
    boards: [{ name: 'Checkout', charts: [{ metric: 'orders' }, { stat: 'p99.9', groupBy: ['route', 'status'] }] }],
    webhook: { url: 'https://chat.example/x', headers: { 'x-team': 'shop' } },
  });
  expect(parseSettings(Buffer.from(SETTINGS), 'meterkit.yml', expect.unreachable)).toEqual({ serviceName: 'shop' });
});

test('a faulty file that has none of them is left to start()', () => {
  expect(read('store: [').checks).toEqual([]);
});

test.each([
  ['checks: [{ name: a, metric: m, below: 1 }]', 'checks[0] needs "stat"'],
  ['checks: [{ name: a, metric: m, stat: p95 }]', 'needs "above" or "below"'],
  ['checks: [{ name: a, metric: m, stat: median, below: 1 }]', 'checks[0].stat must be one of'],
  ['checks: [{ name: a, metric: m, stat: share, below: 1 }]', 'needs "share"'],
  ['checks: [{ name: a, metric: m, stat: rate, share: { a: 1 }, below: 1 }]', 'does nothing to its rate'],
  ['checks: [{ name: a, metric: m, share: { a: 1 }, below: 5 }]', "such as '5%'"],
  ['checks: [{ name: a, metric: m, stat: sum, above: 2, below: 1 }]', 'can never pass'],
  ['checks: [{ name: a, metric: m, stat: sum, below: "0,5" }]', 'checks[0].below must be a number'],
  ['checks: [{ name: a, metric: m, stat: sum, below: 5m }]', 'checks[0].below must be a number'],
  ['checks: [{ name: a, metric: m, stat: sum, over: 5, below: 1 }]', 'given with its unit'],
  ['checks: [{ name: a, metric: m, stat: sum, where: { a: { gte: x } }, below: 1 }]', 'where.a.gte must be a number'],
  ['checks: [{ name: a, service: shop }]', 'needs "silent"'],
  ['checks: [{ name: a, service: b, silent: 1m }, { name: a, service: c, silent: 1m }]', 'are named "a"'],
  ['checks:\n  name: a', 'must be a list'],
  ['store: false\nchecks:\n  - name: a\n   metric: m', 'not valid YAML at line 4'],
  ['boards: [{ name: a }]', 'boards[0] needs "charts"'],
  ['webhook: chat.example/s3cret', /webhook must be an address that starts with http:\/\/ or https:\/\/$/],
  ['webhook: { stateFile: x }', 'needs "url"'],
])('%s is refused', (text, message) => expect(() => read(text)).toThrow(message));
