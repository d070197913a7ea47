import { readFileSync } from 'node:fs';
import { cli, entriesIn, fill, rowsOf, sample, scratch, T0, using } from '@meterkit/rig/cli';
import { expect, test } from 'vitest';

const point = (name, kind, seconds, value, attributes = {}, more = {}) =>
  sample(name, seconds, value, attributes, { type: 'double', kind, meter: 'test', resolution: 'point', ...more });
const one = (last, more = {}) => ({ count: 1, sum: last, last, ...more });
const ago = (seconds) => T0 + seconds * 1000;

async function storeOf(entries) {
  const at = scratch();
  await fill(at('m.db'), entries);
  return { at, run: async (...args) => (await cli([...args, '--store', at('m.db')])).stdout };
}

test('list and query give levels, totals and each unit by itself', async () => {
  const { run } = await storeOf([
    point('pool', 'upDownCounter', 0, one(3), { state: 'used' }),
    point('pool', 'upDownCounter', 0, one(7), { state: 'idle' }),
    ...[1, 1, -1].map((change, index) => sample('open', index, change, {}, { kind: 'upDownCounter' })),
    ...[3, 7].map((value) => point('disk', 'gauge', 0, one(value), { unit: value })),
    sample('wait', 0, 9, { v: 0 }, { unit: 'By' }),
    sample('wait', 1, 250, { v: 1 }, { unit: 'ms' }),
    sample('wait', 2, 0.25, { v: 2 }, { unit: 's' }),
  ]);
  expect(await run('list')).toMatch(/open .* 1 level.*\npool .* 10 level.*\nwait .* 250 ms avg/);
  expect(await run('query', 'pool')).toMatch(/LAST +TREND\n +10 /);
  expect(await run('query', 'disk')).toMatch(/TOTAL +TREND\n.* 10 /);
  expect(await run('query', 'disk', '--csv')).toMatch(/^time,count,.*,p99,accuracy,total\n.*,exact,10\n$/);
  expect(await run('query', 'wait', '--where', 'v=1')).toMatch(/\n +1 +0\.5\/s +250 ms /);
  expect(await run('query', 'wait')).toMatch(/· By\n.*\n +1 +\S+ +9 B [\s\S]*· s\n.*\n +2 +\S+ +250 ms /);
  expect(await run('query', 'wait', '--csv')).toMatch(/accuracy,unit\n.*,By\n.*,s\n$/);
});

test('--time-zone sets the days of steps, of dates and of the table', async () => {
  const hours = Array.from({ length: 72 }, (_, hour) =>
    point('n', 'counter', hour * 3600, one(1, { start: ago((hour - 1) * 3600) })),
  );
  const { run } = await storeOf(hours);
  const day = ['query', 'n', '--since', '2026-03-29', '--until', '2026-03-29', '--step', '1d', '--time-zone'];
  expect(JSON.parse(await run(...day, 'Europe/Oslo', '--json'))).toMatchObject([
    { time: '2026-03-28T23:00:00.000Z', span: 23 * 3_600_000, sum: 23 },
  ]);
  expect(await run(...day, 'europe/oslo')).toMatch(/2026-03-29 00:00 +23 /);
  expect(await cli([...day, 'Oslo'])).toMatchObject({ code: 2, stderr: expect.stringContaining('Europe/Oslo') });
});

const OPEN = [
  [0, 10, 3],
  [10, Number.MAX_VALUE, 1],
];
const LIVES = [
  point('hits', 'counter', 10, one(30, { start: T0 })),
  point('hits', 'counter', 30, { count: 0, sum: 0, start: ago(10) }),
  point('memory', 'upDownCounter', 0, one(20, { run: 'a' })),
  point('memory', 'upDownCounter', 0, one(30, { run: 'b' })),
  point('memory', 'upDownCounter', 0, one(99, { run: 'c' })),
  point('memory', 'upDownCounter', 5, { count: 0, sum: 0, run: 'c', end: ago(5) }),
  point('bare', 'histogram', 10, { count: 100, sum: 20_000, start: T0 }),
  point('open', 'histogram', 10, { count: 4, sum: 0, partialSum: true, ranges: OPEN, start: T0 }),
];

test('a copy gives the same answers, as entries and as OTLP, and copying again adds nothing', async () => {
  const { at, run } = await storeOf(LIVES);
  await run('export', at('copy.jsonl'));
  expect(await run('export', at('copy.jsonl'))).toContain('Copied 0 entries');
  expect(await entriesIn(at('copy.jsonl'))).toHaveLength(LIVES.length);
  await run('export', at('otlp.jsonl'), '--format', 'otlp');
  expect(readFileSync(at('otlp.jsonl'), 'utf8')).not.toMatch(/e\+308|"m(in|ax)"/);
  expect((await cli(['import', at('otlp.jsonl'), '--store', at('otlp.db')])).stderr).toBe('');
  for (const store of ['m.db', 'copy.jsonl', 'otlp.db']) {
    const rows = (metric) => rowsOf(at(store), metric, { until: new Date(ago(30)) });
    expect(await rows('hits'), store).toMatchObject([{ sum: 30, rate: 1 }]);
    expect(await rows('memory'), store).toMatchObject([{ last: 50 }]);
    expect(await rows('bare'), store).toMatchObject([{ avg: 200, max: null, p50: null }]);
    expect(await rows('open'), store).toMatchObject([{ count: 4, avg: null, max: null, p99: null }]);
  }
  expect(await run('tail', 'hits', '--no-follow', '-n', '1')).toMatch(/^.* hits +\+30\n$/);
});

test('a rollup of notes does not pass for the measurements of its time, nor one of changes for a level', async () => {
  const { at, run } = await storeOf([
    point('hits', 'counter', 20, one(4)),
    ...[5, 5, -3].map((change, index) => sample('open', index, change, {}, { kind: 'upDownCounter' })),
  ]);
  const rollUp = (store) => using(at(store), (opened) => opened.rollUp(), { retention: { raw: '1s' } });
  await fill(
    at('b.db'),
    [10, 30].map((second) => point('hits', 'counter', second, { count: 0, sum: 0 })),
  );
  await rollUp('b.db');
  await run('export', at('b.db'));
  expect(await rowsOf(at('b.db'), 'hits')).toMatchObject([{ sum: 4 }]);
  await rollUp('m.db');
  await cli(['import', '-', '--store', at('c.db')], { input: await run('export', '--format', 'otlp') });
  expect(await rowsOf(at('c.db'), 'open')).toMatchObject([{ last: 7 }]);
});
