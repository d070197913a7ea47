import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cli, entriesIn, eventually, fill, launch, rowsOf, sample, scratch, T0 } from '@meterkit/rig/cli';
import { expect, test } from 'vitest';

const wait = (seconds: number, value: number, route: string) =>
  sample('wait', seconds, value, { route, status: 200 }, { bucket: 'shop', unit: 'ms' });

async function shop(name = 'm.db') {
  const at = scratch();
  const store = at(name);
  await fill(store, [
    wait(0, 100, '/a'),
    wait(30, 300, '/a'),
    wait(60, 2500, '/b,c'),
    sample('city', 5, 'Oslo'),
    sample('boot', 6, { parseMs: 4 }),
  ]);
  return { at, store, run: (...args: string[]) => cli([...args, '--store', store]) };
}

test('--json gives the rows of query()', async () => {
  const { store, run } = await shop();
  const { stdout } = await run(
    'query',
    'shop.wait',
    '--json',
    '--by',
    'route,status',
    '--step',
    '1m',
    '--since',
    '2026-03-28T12:00:10Z',
    '--until',
    '2026-03-28',
    '--where',
    'route=/a',
    '--where',
    'route=/b,c',
    '--where',
    'status=200',
  );
  const rows = await rowsOf(store, 'shop.wait', {
    groupBy: ['route', 'status'],
    step: '1m',
    from: new Date(T0 + 10_000),
  });
  expect(rows).toHaveLength(2);
  expect(JSON.parse(stdout)).toEqual(JSON.parse(JSON.stringify(rows)));
  expect(await run('query', 'shop.wait', '--json', '--since', '1s')).toEqual({ code: 0, stdout: '[]\n', stderr: '' });
  expect(JSON.parse((await run('list', 'WAIT', '--json')).stdout)).toMatchObject([{ name: 'shop.wait', unit: 'ms' }]);
});

test.each(['m.db', 'm.jsonl'])('tables of %s have readable units and sparklines, and change nothing', async (name) => {
  const { at, store, run } = await shop(name);
  const before = [readdirSync(at()), readFileSync(store)];
  expect((await run('list')).stdout).toMatch(/shop\.wait +histogram +3 +967 ms avg +▁ +▂ +█\n/);
  expect((await run('query', 'shop.wait', '--by', 'route')).stdout).toMatch(/\/b,c +1 +0\.667\/min +2\.5 s .*█\n/);
  expect((await run('query', 'city')).stdout).toMatch(/Oslo +1 /);
  expect((await run('query', 'boot.parseMs', '--step', '1h')).stdout).toMatch(/2026-03-28 12:00 +1 +1\/h +4 /);
  expect((await run('prune', '--before', 'now', '--dry-run')).stdout).toContain('Would delete 5 entries');
  expect([readdirSync(at()), readFileSync(store)]).toEqual(before);
});

test('mistakes get a cause and an exit code', async () => {
  const { at, store } = await shop();
  for (const [args, code, words] of [
    [['query', 'shop.wiat'], 1, 'Did you mean "shop.wait"?'],
    [['query', 'wait', '--json'], 1, 'Did you mean "shop.wait"?'],
    [['query', 'shop.wait', '--by', 'rout'], 0, 'no attribute "rout". Did you mean "route"?'],
    [['query', 'shop.wait', '--since', '2026-02-30'], 2, '--since'],
    [['query', 'shop.wait', '--since', '1h', '--until', '2h'], 2, 'later than'],
    [['query', 'shop.wait', '--json', '--csv'], 2, '--csv'],
    [['prune'], 2, '--before'],
    [['prune', '--before', '1d', '--metric', 'cty'], 1, '"city"'],
    [['prune', '--before', '1d', '--store', at('no/m.db')], 1, 'no store at'],
    [['list', '--store', 'mysql://me:hunter2@db/x'], 2, '"mysql://db/x" names no store'],
    [['lst'], 2, 'list'],
  ] as const) {
    const result = await cli([args[0], '--store', store, ...args.slice(1)]);
    expect(result, args.join(' ')).toMatchObject({ code, stderr: expect.stringContaining(words) });
  }
  expect(readdirSync(at())).toEqual(['m.db']);
  expect(await cli(['query', '--help'])).toMatchObject({ code: 0, stdout: expect.stringContaining('--where') });
});

test('the default store is that of start()', async () => {
  const at = scratch();
  const names = async (env = {}) => (await cli(['list', '--csv'], { cwd: at(), env })).stdout.split('\n')[1];
  expect(await cli(['list'], { cwd: at() })).toMatchObject({ code: 1, stderr: expect.stringContaining('.meterkit') });
  expect(readdirSync(at())).toEqual([]);
  await fill(at('.meterkit/metrics.db'), [sample('first', 0, 1)]);
  await fill(at('other.jsonl'), [sample('second', 0, 1)]);
  expect(await names()).toMatch(/^first,/);
  expect(await names({ METERKIT_STORE: 'other.jsonl' })).toMatch(/^second,/);
  writeFileSync(at('meterkit.yml'), 'store: other.jsonl\n');
  expect(await names()).toMatch(/^second,/);
});

test('names stay text in a terminal and a spreadsheet', async () => {
  const store = scratch()('m.db');
  const name = 'a\x1b[2J\x9b\u202e\r';
  const values = ['=1+1', ' @SUM(A1)', 'x;-2', 'say "hi",\nbye', name];
  await fill(
    store,
    values.map((value) => sample(name, 0, -5, { '+k': value }, { unit: name, description: name })),
  );
  const run = (...args: string[]) => cli([...args, '--store', store]);
  for (const args of [
    ['list'],
    ['query', name, '--by', '+k'],
    ['query', `${name}x`],
    ['tail', '--no-follow'],
    ['list', '--json'],
    ['export'],
  ]) {
    const { stdout, stderr } = await run(...args);
    expect(stdout + stderr).toContain('a\\u001b[2J\\u009b\\u202e');
    expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect(JSON.parse((await run('list', '--json')).stdout)[0].name).toBe(name);
  const csv = (await run('query', name, '--by', '+k', '--csv')).stdout;
  for (const part of ["time,'+k,count", ",'=1+1,1,-5,", ",' @SUM(A1),", ",x;'-2,", ',"say ""hi"",\nbye",'])
    expect(csv).toContain(part);
});

test('a closed pipe ends a command quietly', async () => {
  const store = scratch()('m.db');
  await fill(
    store,
    Array.from({ length: 20_000 }, (_, index) => wait(index, index, '/a')),
  );
  for (const args of [['export'], ['query', 'shop.wait', '--step', '1s', '--csv'], ['tail', '-n', '20000']]) {
    const program = launch([...args, '--store', store]);
    await once(program.child.stdout, 'data');
    program.child.stdout.destroy();
    expect([await program.ended, program.stderr]).toEqual([0, '']);
  }
});

test.each(['m.db', 'm.jsonl'])('tail follows %s until it is interrupted', async (name) => {
  const { store } = await shop(name);
  const program = launch(['tail', 'shop.wait', '-n', '1', '--where', 'route=/a', '--json', '--store', store]);
  await eventually(() => program.stdout).toContain('300');
  await fill(store, [wait(70, 8, '/b'), sample('city', 71, 'Rome', { route: '/a' }), wait(72, 777, '/a')]);
  await eventually(() => program.stdout).toContain('777');
  program.child.kill('SIGINT');
  expect(await program.ended).toBe(0);
  expect(
    program.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).value),
  ).toEqual([300, 777]);
});

test('tail finds what a short name stands for when the first such data comes after it', async () => {
  const { store } = await shop();
  const program = launch(['tail', 'late', '--where', '5xx', '--json', '--store', store]);
  await eventually(() => program.stderr).toContain('Waiting for it');
  // It says nothing once it follows, so write until it shows something.
  await eventually(async () => {
    await fill(
      store,
      [200, 503].map((code) => sample('late', 80, code, { 'http.response.status_code': code })),
    );
    return program.stdout;
  }).toContain('503');
  program.child.kill('SIGINT');
  expect(await program.ended).toBe(0);
  expect(program.stdout).not.toContain('"value":200');
});

test('prune deletes what is older, of one metric or all', async () => {
  const { store, run } = await shop();
  expect((await run('prune', '--before', '2026-03-28 12:00:30', '--metric', 'shop.wait')).stdout).toContain(
    'Deleted 1 entry',
  );
  expect((await run('prune', '--before', '2026-03-28 12:00:30')).stdout).toContain('Deleted 2 entries');
  expect((await entriesIn(store)).map(({ value }) => value)).toEqual([300, 2500]);
});
