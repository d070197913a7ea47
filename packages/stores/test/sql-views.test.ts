// The documented views, as a person's own SQL sees them: through the shells, which have none of our code.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { hasProgram, pathOf, ROOT, scratch } from '@meterkit/rig';
import { sample, T0 } from '@meterkit/rig/points';
import { createDatabase, hasPostgres } from '@meterkit/rig/postgres';
import { MeterProvider, PeriodicExportingMetricReader } from '@meterkit/sdk';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { describe, expect, onTestFinished, test } from 'vitest';
import { StoreExporter } from '../src/index.ts';
import { openStore } from '../src/open.ts';
import { FIXTURE_ENTRIES, SIZES } from './fixture-entries.ts';

const COMMON = ['timestamp', 'time', 'metric', 'unit', 'attributes', 'resource'];
const COLUMNS = {
  meterkit_samples: [...COMMON, 'type', 'value'],
  meterkit_summaries: [...COMMON, 'kind', 'resolution', 'count', 'sum', 'last', 'min', 'max', 'summary'],
};
const JSON_COLUMNS = ['attributes', 'resource', 'value', 'summary'];
const [, DOCUMENTED_QUERY] = /```sql\n([^`]*meterkit_summaries[^`]*);\n```/.exec(
  readFileSync(join(ROOT, 'docs/formats.md'), 'utf8'),
);

const fixture = (name) => join(import.meta.dirname, 'fixtures', name);
const shell = (name, ...args) => execFileSync(pathOf(name), args, { encoding: 'utf8', stdio: 'pipe' });
const psql = (url, ...args) => shell('psql', '-XAtq', '-v', 'ON_ERROR_STOP=1', ...args, url);

const sqlite = {
  name: 'sqlite3',
  installed: hasProgram('sqlite3'),
  storedNul: '\0',
  create: () => scratch()('metrics.db'),
  restore: (file) => copyFileSync(fixture('sqlite-v1.db'), file),
  select: (file, sql) => JSON.parse(shell('sqlite3', '-init', devNull, '-readonly', '-json', file, sql) || '[]'),
  decode: (column, value) => (JSON_COLUMNS.includes(column) && typeof value === 'string' ? JSON.parse(value) : value),
  versionKey: '$."service.version"',
  typeOf: 'typeof',
  types: { timestamp: 'text', time: 'integer', attributes: 'text', resource: 'text', value: 'real' },
};

const postgres = {
  name: 'psql',
  installed: hasPostgres && hasProgram('psql'),
  storedNul: '\uffff0000',
  create: createDatabase,
  restore: (url) => psql(url, '-f', fixture('postgres-v1.sql')),
  select: (url, sql) => JSON.parse(psql(url, '-c', `SELECT coalesce(json_agg(r), '[]') FROM (${sql}) r`)),
  decode: (column, value) => (column === 'timestamp' ? new Date(value).toISOString() : value),
  versionKey: 'service.version',
  typeOf: 'pg_typeof',
  types: {
    timestamp: 'timestamp with time zone',
    time: 'bigint',
    attributes: 'jsonb',
    resource: 'jsonb',
    value: 'jsonb',
  },
};

const row = (offset, metric, columns) => ({
  timestamp: new Date(T0 + offset).toISOString(),
  time: T0 + offset,
  metric,
  unit: null,
  attributes: {},
  resource: null,
  ...columns,
});

const SHOP = { 'service.version': '1.2.0' };
const REQUESTS = { count: 1, sum: 10, last: 10, start: T0 };

/** What the released fixtures hold. */
const ENTRIES = [
  ...FIXTURE_ENTRIES,
  sample(
    1000,
    REQUESTS,
    {},
    { name: 'requests', type: 'double', unit: '1', kind: 'counter', resolution: 'point', resource: {} },
  ),
];
const samplesOf = (storedNul) => [
  row(0, 'app.latency', { unit: 'ms', attributes: { version: '1.2.0' }, resource: SHOP, type: 'double', value: 428.5 }),
  row(1, 'locale', { type: 'string', value: `français ${storedNul}` }),
  row(2, 'app.parts', { type: 'Parts', value: { totalMs: 3, steps: [true, null] } }),
];
const SUMMARIES = [
  row(3, 'sizes', {
    kind: 'histogram',
    resolution: 'hour',
    count: 5,
    sum: 27,
    last: null,
    min: -2,
    max: 20,
    summary: SIZES,
  }),
  row(1000, 'requests', {
    unit: '1',
    resource: {},
    kind: 'counter',
    resolution: 'point',
    count: 1,
    sum: 10,
    last: 10,
    min: 10,
    max: 10,
    summary: REQUESTS,
  }),
];

function open(location, options = {}) {
  const store = openStore(location, options);
  onTestFinished(() => store.close());
  return store;
}

describe.each([sqlite, postgres])('$name', ({ installed, create, restore, select, decode, ...dialect }) => {
  const it = test.runIf(installed);

  /** A view's released columns, which keep their places: `SELECT *` may only gain others after them. */
  function rowsOf(location, view) {
    return select(location, `SELECT * FROM ${view} ORDER BY time, metric`).map((found) => {
      expect(Object.keys(found).slice(0, COLUMNS[view].length)).toEqual(COLUMNS[view]);
      return Object.fromEntries(COLUMNS[view].map((column) => [column, decode(column, found[column])]));
    });
  }

  function expectEntries(location, ...laterSamples) {
    expect(rowsOf(location, 'meterkit_samples')).toEqual([...samplesOf(dialect.storedNul), ...laterSamples]);
    expect(rowsOf(location, 'meterkit_summaries')).toEqual(SUMMARIES);
    expect(select(location, DOCUMENTED_QUERY)).toEqual([{ route: null, requests: 10 }]);
    const types = Object.keys(dialect.types).map((column) => `${dialect.typeOf}("${column}") AS "${column}"`);
    expect(select(location, `SELECT ${types} FROM meterkit_samples WHERE time = ${T0}`)).toEqual([dialect.types]);
  }

  it('reads the released fixture, also after a store has written to it', async () => {
    const location = await create();
    restore(location);
    expectEntries(location);
    const store = open(location);
    await store.append([sample(2000, 1.5)]);
    await store.close();
    expectEntries(location, row(2000, 'app.latency', { type: 'double', value: 1.5 }));
  });

  it.each(['new', 'released'])('leaves notes out of the summaries of a %s store', async (age) => {
    const location = await create();
    if (age === 'released') restore(location);
    const note = { ...ENTRIES[4], timestamp: new Date(T0 + 3000), value: { count: 0, sum: 0, start: T0 + 1000 } };
    await open(location).append([...(age === 'new' ? ENTRIES : []), note]);
    await expect.poll(() => rowsOf(location, 'meterkit_summaries'), { timeout: 20_000 }).toEqual(SUMMARIES);
  });

  it('reads a new store while it is open', async () => {
    const location = await create();
    const later = [
      ['bool', true],
      ['int', 2 ** 53 - 1],
      ['double', -0.1],
      ['string', '12'],
    ];
    const attributes = { 'a.b': [1, 'x'], "it's": 'Zoë "quoted"' };
    await open(location).append([
      ...ENTRIES,
      ...later.map(([type, value], index) => sample(2000 + index, value, attributes, { name: type, type })),
    ]);
    expectEntries(
      location,
      ...later.map(([type, value], index) => row(2000 + index, type, { type, value, attributes })),
    );
  });

  it('adds up what instruments recorded, with the documented query', async () => {
    const location = await create();
    const readers = [new PeriodicExportingMetricReader({ exporter: new StoreExporter(open(location)) })];
    const provider = new MeterProvider({ readers, resource: resourceFromAttributes(SHOP) });
    const requests = provider.getMeter('shop').createCounter('requests');
    const wait = provider.getMeter('shop').createHistogram('wait', { unit: 'ms' });
    for (const round of [1, 2, 3]) {
      requests.add(round, { route: '/cart' });
      requests.add(10 * round, { route: '/pay' });
      wait.record(round / 4);
      await provider.forceFlush();
    }
    await provider.shutdown();
    expect(select(location, `${DOCUMENTED_QUERY} ORDER BY 1`)).toEqual([
      { route: '/cart', requests: 6 },
      { route: '/pay', requests: 60 },
    ]);
    const totals = `SELECT kind, resolution, unit, resource ->> '${dialect.versionKey}' AS version,
      sum(count) AS count, sum(sum) AS sum, min(min) AS min, max(max) AS max
      FROM meterkit_summaries WHERE metric = 'wait' GROUP BY 1, 2, 3, 4`;
    expect(select(location, totals)).toEqual([
      {
        kind: 'histogram',
        resolution: 'point',
        unit: 'ms',
        version: '1.2.0',
        count: 3,
        sum: 1.5,
        min: 0.25,
        max: 0.75,
      },
    ]);
  });

  it('finds samples among the summaries after a rollup, and nothing after a prune', async () => {
    const location = await create();
    const store = open(location, { retention: { raw: '1h', minute: '100y' } });
    await store.append([4, 1, 2.5].map((value, index) => sample(index * 1000, value, { route: '/cart' })));
    await store.rollUp();
    expect(rowsOf(location, 'meterkit_samples')).toEqual([]);
    const figures = { count: 3, sum: 7.5, last: 2.5, min: 1, max: 4 };
    expect(rowsOf(location, 'meterkit_summaries')).toMatchObject([
      row(0, 'app.latency', { attributes: { route: '/cart' }, resolution: 'minute', ...figures, summary: figures }),
    ]);
    await store.prune({ before: new Date(T0 + 3_600_000) });
    expect(rowsOf(location, 'meterkit_summaries')).toEqual([]);
  });
});
