import { readFileSync, writeFileSync } from 'node:fs';
import { zstdCompressSync } from 'node:zlib';
import { cli, fill, fixture, rowsOf, sample, scratch, send, serve, T0 } from '@meterkit/rig/cli';
import { expect, test } from 'vitest';

const METRICKIT = ['diagnostic-payload.json', 'metric-report.json', 'wrapped.json'].map(fixture);

async function expectMetricKit(store) {
  expect(await rowsOf(store, 'metrickit.crashes', { where: { 'service.version': '2.0' } })).toMatchObject([{ sum: 1 }]);
  expect(await rowsOf(store, 'metrickit.hangs')).toMatchObject([{ sum: 6 }]);
  expect(await rowsOf(store, 'app.memory.peak')).toMatchObject([{ max: 95e6 }]);
  expect(await rowsOf(store, 'app.launch.duration')).toMatchObject([{ count: 3 }]);
  expect(await rowsOf(store, 'process.cpu.time')).toMatchObject([{ sum: 100 }]);
}

test("import and the collector read each of MetricKit's shapes, once", async () => {
  const at = scratch();
  expect(await cli(['import', ...METRICKIT, ...METRICKIT, '-s', at('a.db')])).toMatchObject({ code: 0, stderr: '' });
  await expectMetricKit(at('a.db'));
  const { url } = await serve(at('b.db'));
  for (const file of METRICKIT) {
    expect(JSON.parse((await send(`${url}/collect`, readFileSync(file))).text)).toEqual({
      accepted: 1,
      duplicates: 0,
      problems: [],
    });
  }
  await expectMetricKit(at('b.db'));
});

test('import says what happened to each file, and names the formats that it does not take', async () => {
  const at = scratch();
  const files = {
    'packed.zst': zstdCompressSync(readFileSync(fixture('plain.csv'))),
    'scrape.txt': '# TYPE hits counter\nhits{route="/"} 4\n',
    'book.xlsx': 'PK\x03\x04\0\0',
    'request.bin': Buffer.from('0a2a0a100a0e0a016112030a016212', 'hex'),
    'wide.csv': 'day,orders\n2026-03-04,5\n',
    'other.json': '{"salesMetrics": {"orders": 5}}\n',
    'spans.jsonl': '{"resourceSpans": []}\n',
  };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(at(name), bytes);
  const { code, stdout, stderr } = await cli(
    ['import', 'absent', ...Object.keys(files), fixture('plain.csv'), '-s', 'm.db'],
    { cwd: at() },
  );
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /^Copied 2 entries from packed.zst.*\nCopied 0 entries from spans.*\nCopied 0 .*plain.csv.*already had 2/,
  );
  const causes = [
    'absent .*no file',
    'scrape.txt .*Prometheus text',
    'book.xlsx .*workbook',
    'request.bin .*protobuf',
    'wide.csv .*time, metric and value',
    'other.json .*salesMetrics',
    '1 record of OTLP traces',
  ];
  expect(stderr.trim().split('\n')).toEqual(causes.map((cause) => expect.stringMatching(cause)));
  expect(await rowsOf(at('m.db'), 'load_ms')).toMatchObject([{ count: 2, sum: 400 }]);
  expect((await cli(['list', '-s', fixture('otlp.jsonl')])).stderr).toMatch(/OTLP JSON .*meterkit import/);
});

test('what export writes as CSV, import reads with the same figures', async () => {
  const at = scratch();
  const resource = { 'service.name': 'shop', 'service.version': '2' };
  const point = (name, kind, seconds, value, attributes = {}) =>
    sample(name, seconds, value, attributes, {
      type: 'double',
      kind,
      unit: 's',
      meter: 'm',
      resolution: 'point',
      resource,
    });
  await fill(at('a.db'), [
    ...[1e-7, -1234.567, 1e21].map((value, index) =>
      sample('load', index, value, { value: '=1+1', 'a,b': 'x\n"y"', status: 200 }),
    ),
    sample('city', 0, '@Oslo'),
    sample('cold', 0, true),
    sample('boot', 0, { parseMs: 4 }),
    point('cpu', 'counter', 60, { count: 1, sum: 30, last: 30, start: T0 }),
    point('cpu', 'counter', 120, { count: 0, sum: 0, start: T0 + 60_000 }, {}),
    point('wait', 'histogram', 60, { count: 4, sum: 2, ranges: [[0, 1, 4]], start: T0 }),
    ...[3, 7].map((last) => point('pool', 'upDownCounter', 60, { count: 1, sum: last, last }, { last })),
  ]);
  const { stdout, stderr } = await cli(['export', at('all.csv'), '-s', at('a.db')]);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining('Wrote 10 entries'),
    expect.stringContaining('1 entry held several values'),
  ]);
  expect(readFileSync(at('all.csv'), 'utf8')).toMatch(
    /^time,metric,value,unit,.*,attributes\.value,.*\n[\s\S]*,'=1\+1/,
  );
  expect(await cli(['import', at('all.csv'), '-s', at('b.db')])).toMatchObject({ code: 0, stderr: '' });
  const groupBy = ['value', 'a,b', 'status', 'service.version'];
  for (const metric of ['load', 'city', 'cold', 'boot.parseMs', 'cpu', 'wait', 'pool']) {
    const figures = async (store) =>
      (await rowsOf(at(store), metric, { groupBy, until: new Date(T0 + 60_000) })).map(
        ({ attributes, count, sum, rate, last }) => ({ attributes, count, sum, rate, last }),
      );
    expect(await figures('a.db')).toHaveLength(1);
    expect(await figures('b.db'), metric).toEqual(await figures('a.db'));
  }
});

test('a time with no zone is local, and --time-zone names another', async () => {
  const at = scratch();
  const input = 'time,metric,value\n2026-03-28 13:00,m,1\n';
  expect((await cli(['import', '-', '-s', at('a.db')], { input })).stderr).toContain('read in UTC');
  expect(await cli(['import', '-', '-s', at('b.db'), '--time-zone', 'Europe/Oslo'], { input })).toMatchObject({
    stderr: '',
  });
  expect(await rowsOf(at('b.db'), 'm')).toMatchObject([{ time: new Date(T0) }]);
});
