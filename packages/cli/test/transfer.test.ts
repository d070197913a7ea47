import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { cli, entriesIn, fill, fixture, hits, rowsOf, sample, scratch, using } from '@meterkit/rig/cli';
import { expect, test } from 'vitest';

const text = (name: string) => readFileSync(fixture(name), 'utf8');
const rollUp = (store: string) => using(store, (opened) => opened.rollUp(), { retention: { raw: '1s' } });

test.each([
  ['mistermetrics.jsonl', 'ui.load_ms', 541],
  ['otlp.jsonl', 'orders', 15],
  ['metrickit.json', 'app.active.time', 700],
])('%s counts once, however it was saved', async (name, metric, sum) => {
  const at = scratch();
  const clean = text(name);
  const forms = [
    `\ufeff${clean.replaceAll('\n', '\r\n\r\n')}`,
    Buffer.from(`\ufeff${clean}`, 'utf16le'),
    gzipSync(clean),
    clean.trim(),
  ];
  const paths = forms.map((form, index) => {
    writeFileSync(at(`${index}.txt`), form);
    return at(`${index}.txt`);
  });
  const { code, stdout } = await cli(['import', ...paths, '-', '--store', at('m.db')], { input: clean });
  expect(code).toBe(0);
  expect(stdout.match(/Copied 0 entries.*already had/g)).toHaveLength(4);
  expect(await rowsOf(at('m.db'), metric)).toMatchObject([{ sum }]);
});

test('records may be in a list, or laid out over many lines', async () => {
  const store = scratch()('m.db');
  const records = (text('mistermetrics.jsonl') + text('otlp.jsonl'))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const run = (input: string) => cli(['import', '-', '--store', store], { input });
  expect((await run(JSON.stringify(records))).stdout).toContain('Copied 9 entries');
  const again = await run(records.map((record) => JSON.stringify(record, null, 2)).join('\n'));
  expect(again.stdout).toContain('already had 6 entries and 3 batches');
});

test('a damaged line is named, and after its repair only it is added', async () => {
  const at = scratch();
  const run = () => cli(['import', at('in.jsonl'), '--store', at('m.db')]);
  writeFileSync(at('in.jsonl'), text('mistermetrics.jsonl').replace('796400060', 'oops'));
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining('line 3 was skipped') });
  writeFileSync(at('in.jsonl'), text('mistermetrics.jsonl'));
  expect(await run()).toMatchObject({ code: 0, stdout: expect.stringContaining('Copied 1 entry') });
  expect(await entriesIn(at('m.db'))).toHaveLength(6);
  await cli(['import', at('in.jsonl'), '--force', '--store', at('m.db')]);
  expect(await entriesIn(at('m.db'))).toHaveLength(12);
});

test('a file of another kind, encoding or version is refused, and no store is made', async () => {
  const at = scratch();
  for (const [content, words] of [
    ['time,value\n1,2\n', 'standard input was not imported: a table needs a header'],
    [Buffer.from(text('otlp.jsonl'), 'latin1'), 'UTF-8'],
    [`${text('mistermetrics.jsonl')}{"v":2}\n`, 'upgrade'],
  ] as const) {
    const result = await cli(['import', '-', '--store', at('m.db')], { input: content });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(words) });
  }
  expect(existsSync(at('m.db'))).toBe(false);
});

test('cumulative series go on from one file to the next', async () => {
  const store = scratch()('m.db');
  for (const request of [hits(10, 1, 0), hits(14, 2, 0)])
    await cli(['import', '-', '--store', store], { input: JSON.stringify(request) });
  expect(await rowsOf(store, 'hits')).toMatchObject([{ sum: 14 }]);
});

test('a rollup on either side does not make a second copy double', async () => {
  const at = scratch();
  const [source, target] = [at('a.db'), at('b.jsonl')];
  await fill(source, [sample('n', 1, 2), sample('n', 2, 3), sample('o', 3, { ms: 4 })]);
  await cli(['export', target, '--store', source]);
  await cli(['export', at('c.db'), '--store', source]);
  await rollUp(at('c.db'));
  expect((await cli(['import', target, '--store', at('c.db')])).stderr).toContain('left out 3 entries');
  await rollUp(source);
  await fill(source, [sample('n', 600, 10)]);
  expect((await cli(['export', target, '--store', source])).stdout).toContain('Copied 1 entry');
  expect(await rowsOf(target, 'n')).toMatchObject([{ sum: 15 }]);
  expect(await rowsOf(target, 'o.ms')).toMatchObject([{ sum: 4 }]);
  expect(await rowsOf(at('c.db'), 'n')).toMatchObject([{ sum: 5 }]);
});

test('nor does a rollup that has merged the processes', async () => {
  const at = scratch();
  const [fine, coarse] = [at('a.db'), at('b.db')];
  const runs = [1, 2].map((pid) => sample('n', pid, 2));
  await fill(
    fine,
    runs.map((run, pid) => ({ ...run, metric: { ...run.metric, resource: { 'process.pid': pid } } })),
  );
  await cli(['export', coarse, '--store', fine]);
  await using(coarse, (opened) => opened.rollUp(), { retention: { minute: '1s' } });
  expect(await entriesIn(coarse)).toHaveLength(1);
  await cli(['export', coarse, '--store', fine]);
  await cli(['export', fine, '--store', coarse]);
  for (const store of [fine, coarse]) expect(await rowsOf(store, 'n')).toMatchObject([{ sum: 4 }]);
});

test('export and import give back the same entries, and take filters', async () => {
  const at = scratch();
  await cli(['import', ...['mistermetrics.jsonl', 'otlp.jsonl', 'metrickit.json'].map(fixture), '--store', at('a.db')]);
  const run = (...args: string[]) => cli(['export', ...args, '--store', at('a.db')]);
  await cli(['import', '-', '--store', at('b.jsonl')], { input: (await run()).stdout });
  expect(await entriesIn(at('b.jsonl'))).toEqual(await entriesIn(at('a.db')));
  expect((await cli(['import', at('b.jsonl'), '--store', at('a.db')])).stdout).toContain('Copied 0');
  await run(at('c.db'), '--metric', 'orders', '--since', '2026-03-28T12:02Z');
  expect(await rowsOf(at('c.db'), 'orders')).toMatchObject([{ sum: 11 }]);
  expect((await run(at('a.db'), '--format', 'otlp', '--force')).code).toBe(2);

  const swift = await run(at('swift.jsonl'), '--format', 'mistermetrics', '--since', '2026-03-28');
  expect(swift.stderr).toContain('left out 3 entries');
  expect(readFileSync(at('swift.jsonl'), 'utf8')).toBe(text('mistermetrics.jsonl'));
  expect(await run(at('swift.jsonl'), '--format', 'otlp')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists'),
  });
});

test('totals survive OTLP lines, even lines that are alike', async () => {
  const at = scratch();
  const [a, b] = [at('a.db'), at('b.db')];
  await fill(a, [
    ...Array.from({ length: 1500 }, () => sample('same', 0, 2)),
    ...[5, -2].map((value, index) => sample('open', index, value, {}, { kind: 'upDownCounter' })),
    ...[-4, 0, 9].map((value) => sample('signed', 1, value)),
  ]);
  await cli(['import', ...['mistermetrics.jsonl', 'otlp.jsonl', 'metrickit.json'].map(fixture), '--store', a]);
  await cli(['export', at('out.jsonl'), '--format', 'otlp', '--store', a]);
  expect((await cli(['import', at('out.jsonl'), '--store', b])).code).toBe(0);
  const groupBy = ['service.version', 'value'];
  for (const name of [
    'same',
    'signed',
    'orders',
    'ui.load_ms',
    'ui.city',
    'ui.phases.drawMs',
    'app.memory.peak',
    'app.launch.duration',
  ]) {
    const expected = (await rowsOf(a, name, { groupBy })).map(({ attributes, count, sum, min, max }) => ({
      attributes,
      count,
      sum,
      min,
      max,
    }));
    expect(expected).toHaveLength(1);
    expect(await rowsOf(b, name, { groupBy }), name).toMatchObject(expected);
  }
  expect(await rowsOf(b, 'open')).toMatchObject([{ last: 3 }]);
});

test('batches that the first release noted in a store are still known', async () => {
  const store = scratch()('m.jsonl');
  writeFileSync(store, text('batch-marks-v1.jsonl'));
  const { stdout } = await cli(['import', fixture('otlp.jsonl'), fixture('metrickit.json'), '--store', store]);
  expect(stdout).toMatch(/already had 3 batches.*already had 1 batch/s);
});
