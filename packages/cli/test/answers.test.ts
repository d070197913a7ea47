import { mkdirSync, writeFileSync } from 'node:fs';
import { cli, fill, sample, scratch } from '@meterkit/rig/cli';
import { expect, test } from 'vitest';

const METRIC = 'http.server.request.duration';

/** A hundred requests in the last 100 s for each service; `billing` fails a fifth of them, and slowly. */
async function fleet() {
  const [at, now] = [scratch(), Date.now()];
  const requests = (service, describe) =>
    Array.from({ length: 100 }, (_, index) => {
      const [route, status, seconds] = describe(index);
      const resource = { 'service.name': service, 'service.version': '1.10' };
      const attributes = { 'http.route': route, 'http.response.status_code': status };
      return {
        ...sample(METRIC, 0, seconds, attributes, { unit: 's', resource }),
        timestamp: new Date(now - (index + 1) * 1000),
      };
    });
  await fill(at('m.db'), [
    ...requests('billing', (index) => (index % 5 === 0 ? ['/pay', 503, 0.5] : ['/api/cards', 200, 0.01])),
    ...requests('shop\u001b', (index) => [index < 10 ? '/health' : '/api/cart', 200, 0.1]),
    sample('invoices', 0, 1, {}, { resource: { 'service.name': 'old' } }),
  ]);
  return { at, run: (...args) => cli([...args, '--store', at('m.db')], { cwd: at('') }) };
}

test('status has a row for each service', async () => {
  const { run } = await fleet();
  const rows = JSON.parse((await run('status', '--json')).stdout);
  expect(rows).toMatchObject([
    {
      service: 'billing',
      version: '1.10',
      up: true,
      rate: expect.closeTo(1, 1),
      errorShare: 0.2,
      p95: expect.closeTo(0.5, 1),
    },
    { service: 'old', version: null, up: false, lastSeen: '2026-03-28T12:00:00.000Z', rate: null, errorShare: null },
    { service: 'shop\u001b', errorShare: 0 },
  ]);
  expect((await run('status')).stdout).toMatch(
    /billing +up +1\.10 +1 +1\.01\/s +20% +(49\d|500) ms.*\nold +last seen .*\nshop\\u001b +up/,
  );
  expect(await run('status', 'biling')).toMatchObject({ code: 1, stderr: expect.stringContaining('mean "billing"') });
});

test('query filters, shares and sorts, by short names too', async () => {
  const { run } = await fleet();
  const routes = async (...args) => {
    const rows = JSON.parse((await run('query', METRIC, '--json', '--by', 'route', ...args)).stdout);
    return rows.map(({ attributes }) => attributes['http.route']);
  };
  expect(await routes('--where', 'status>=500')).toEqual(['/pay']);
  expect(await routes('--where', 'route~/api/*', '--sort', 'route')).toEqual(['/api/cards', '/api/cart']);
  expect(await routes('--where', 'route!=/health', '--sort', 'p95')).toEqual(['/pay', '/api/cart', '/api/cards']);
  const { stdout } = await run('query', METRIC, '--by', 'service', '--share', '5xx', '--sort', 'share');
  expect(stdout).toMatch(/COUNT +RATE .* SHARE +TREND\nbilling +100 +1\.01\/s .* 20% .*\nshop.* 0% /);
  expect((await run('query', METRIC, '--share', '5xx', '--csv')).stdout).toMatch(/,accuracy,share\n.*,0\.1\n$/);
  expect((await run('query', METRIC, '--share', 'statsu>=500')).stderr).toContain('has no attribute "statsu"');
  expect(await run('query', METRIC, '--where', 'status=>500')).toMatchObject({ code: 1, stdout: '' });
  expect(await run('query', METRIC, '--sort', 'speed')).toMatchObject({ code: 2, stdout: '' });
});

test('list takes --where', async () => {
  const { run } = await fleet();
  expect(JSON.parse((await run('list', '--where', 'service=old', '--json')).stdout)).toMatchObject([
    { name: 'invoices' },
  ]);
  expect((await run('list', '--where', '5xx')).stdout).toMatch(/duration +histogram +20 +500 ms avg.*\n1 metric/);
});

test('before the first export, data is on its way', async () => {
  const at = scratch();
  writeFileSync(at('m.jsonl'), '');
  for (const args of [['status'], ['list'], ['query', 'orders']]) {
    expect((await cli([...args, '--store', at('m.jsonl')])).stderr).toContain('on its way');
  }
  mkdirSync(at('.meterkit'));
  expect((await cli(['status'], { cwd: at('') })).stderr).toMatch(/there is no store at .*on its way/);
});

test('check exits with 3 when one fails, and with 4 when one has no data', async () => {
  const { at, run } = await fleet();
  const settings = `checks:
  - name: errors
    metric: ${METRIC}
    share: { http.response.status_code: { gte: 500 } }
    stat: share
    over: 5m
    below: 0.01
  - { name: fast, metric: ${METRIC}, where: { http.route: { not: /pay } }, stat: P95, below: 250ms }
  - { name: busy, metric: ${METRIC}, service: old, stat: rate, above: 1 }
  - { name: alive, service: old, silent: 2m }
`;
  writeFileSync(at('meterkit.yml'), Buffer.from(`\ufeff${settings.replaceAll('\n', '\r\n')}`, 'utf16le'));
  const all = await run('check', '--json');
  expect(all.code).toBe(3);
  expect(JSON.parse(all.stdout)).toMatchObject([
    { name: 'errors', state: 'failing', value: 0.1 },
    { name: 'fast', state: 'passing', value: 0.1 },
    { name: 'busy', state: 'no data', value: null },
    { name: 'alive', state: 'failing' },
  ]);
  expect(await run('check', 'fast')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^passing +fast: .*100 ms/),
  });
  expect((await run('check', 'fast', 'busy')).code).toBe(4);
  expect(await run('check', 'fats')).toMatchObject({ code: 2, stderr: expect.stringContaining('mean "fast"') });
  writeFileSync(at('meterkit.yml'), 'checks: [{ name: a, metric: m, stat: p95, belwo: 1 }]');
  expect(await run('check')).toMatchObject({ code: 2, stderr: expect.stringContaining('"checks[0].belwo"') });
  writeFileSync(at('meterkit.yml'), 'serviceName: shop');
  expect(await run('check')).toMatchObject({ code: 2, stderr: expect.stringContaining('has no checks') });
});
