// Digests and merging change no answer: a store that only scans is the oracle.
import { DAY, HOUR, MINUTE } from '@meterkit/base';
import { folding, intoNothing } from '@meterkit/model';
import { listAttributes, listServices, overview, queryEach, requestRows, SERVED, statusOf } from '@meterkit/query';
import { expect, onTestFinished, test, vi } from 'vitest';
import { partsOf } from '../../src/contract/parts.ts';
import { MetricMemoryStore } from '../../src/index.ts';
import { MetricSqliteStore } from '../../src/sqlite/index.ts';
import { Reader } from '../../src/sqlite/reading/reader.ts';
import { TIERS } from '../../src/sqlite/reading/tiers.ts';
import { upkeep } from '../../src/sqlite/upkeep/schedule.ts';
import { scratch, T0 } from '../back-ends.ts';
import { countOf, expectClose, histogramOf, NAMES, randomFrom, sql, traffic } from './traffic.ts';

const path = scratch();
const HOURS = 4;

/** Of rollups that end in the same millisecond, nothing says which had the last value. */
const withoutTies = (row) => (row.total === undefined ? { ...row, last: undefined } : row);

async function compare(store, oracle, seed, rounds, shown = (row) => row) {
  const random = randomFrom(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const moment = () => new Date(T0 - 2 * HOUR + Math.floor(random() * HOURS * 12) * 5 * MINUTE + pick(0, -1, 12_345));
  for (let round = 0; round < rounds; round++) {
    const [from, until] = [moment(), moment()].sort((a, b) => a - b);
    const range = pick({}, { from }, { until }, { from, until });
    const options = { metric: NAMES[round % NAMES.length], ...range, where: pick({}, {}, { odd: true }) };
    const groupBy = pick([], [], ['route'], ['service.instance.id'], ['value']);
    const layouts = [{ groupBy, step: pick(undefined, '1m', '7m', '10m', '1h', '3h', '1d') }, {}];
    const detail = pick('totals', 'totals', 'buckets', 'buckets', 'exact');
    const [actual, expected] = await Promise.all(
      [store, oracle].map((each) => queryEach(each, { ...options, detail }, layouts)),
    );
    // Only a store that gives single values can rank them exactly, and those count whole in each row that they touch.
    const isRankedAlike = detail !== 'buckets' || options.metric === 'wait';
    for (const [layout, rows] of isRankedAlike ? [] : expected.entries()) {
      for (const [at, row] of rows.entries()) {
        const found = actual[layout][at] ?? {};
        for (const key of ['p50', 'p90', 'p95', 'p99']) {
          const slack = options.metric === 'hits' ? Infinity : 0.023 * Math.abs(row[key]);
          if (Math.abs(found[key] - row[key]) <= slack) found[key] = row[key];
        }
        found.accuracy = row.accuracy;
      }
    }
    expectClose(
      ...[actual, expected].map((tables) => tables.map((rows) => rows.map(shown))),
      JSON.stringify([options, layouts[0], detail]),
    );
    if (round % 5 === 0) expect(await listAttributes(store, options)).toEqual(await listAttributes(oracle, options));
  }
}

async function tidyAndClose(store) {
  await partsOf(store).backend.work({ start: (writer) => upkeep(writer, MINUTE) });
  await store.close();
}

async function both(entries) {
  const [file, oracle] = [path('metrics.db'), new MetricMemoryStore({ maxEntries: 1e6 })];
  const writer = new MetricSqliteStore(file);
  for (let at = 0; at < entries.length; at += 700) await writer.append(entries.slice(at, at + 700));
  await tidyAndClose(writer);
  await oracle.append(entries);
  return [new MetricSqliteStore(file), oracle];
}

test('with digests of every kind, and after late entries', async () => {
  const [store, oracle] = await both(traffic(1, HOURS));
  const tiers = sql(store.path, 'SELECT DISTINCT tier FROM blocks').map(({ tier }) => tier);
  expect(tiers).toEqual(expect.arrayContaining([0, 1, 2, 6]));
  await compare(store, oracle, 1, 28);
  expectClose(await overview(store, {}), await overview(oracle, {}));
  const late = traffic(2, HOURS, 1).filter(
    ({ metric }, index) => index % 7 < 3 && !['heap', 'pool'].includes(metric.name),
  );
  for (const each of [store, oracle]) {
    await each.append(late.slice(0, 400));
    await each.append(late.slice(-9));
  }
  await compare(store, oracle, 2, 7);
  await tidyAndClose(store);
  expect(countOf(store.path, 'windows WHERE state <> 1')).toBe(0);
  await compare(store, oracle, 3, 7);
}, 60_000);

test('whole services are read from pooled digests, unless a series has the attribute that is asked for', async () => {
  const [served] = SERVED;
  const random = randomFrom(4);
  const entries = [];
  const sent = { shop: { all: 0, failed: 0 }, pay: { all: 0, failed: 0 } };
  const metrics = ['shop 1', 'shop 2', 'pay 1'].map((text, pid) => {
    const [service, version] = text.split(' ');
    const resource = { 'service.name': service, 'service.version': version, 'process.pid': pid, region: 'north' };
    return {
      name: served.metric,
      unit: 's',
      type: 'double',
      kind: 'histogram',
      meter: 'm',
      resolution: 'point',
      resource,
    };
  });
  const [from, until] = [new Date(T0 - 2 * HOUR), new Date(T0 + 2 * HOUR)];
  for (let time = +from + MINUTE; time <= +until; time += MINUTE) {
    for (const [place, metric] of metrics.entries()) {
      for (let series = 0; series < 6; series++) {
        const failed = series <= place;
        const value = histogramOf(Array.from({ length: 2 + series }, () => (1 + place) * (0.01 + random())));
        const attributes = {
          series,
          'http.response.status_code': failed ? 500 : 200,
          ...(series === 5 && { region: 'south' }),
        };
        entries.push({ timestamp: new Date(time), metric, value: { ...value, start: time - MINUTE }, attributes });
        sent[metric.resource['service.name']].all += value.count;
        if (failed) sent[metric.resource['service.name']].failed += value.count;
      }
    }
  }
  const [store, oracle] = await both(entries);
  const blocks = vi.spyOn(Reader.prototype, 'blocks');
  onTestFinished(() => store.close().finally(() => blocks.mockRestore()));
  const readsPooled = async (ask) => {
    blocks.mockClear();
    expectClose(await ask(store), await ask(oracle), String(ask));
    return blocks.mock.calls.some(([, , { tier }]) => TIERS.find(({ id }) => id === tier)?.isPooled);
  };
  const cut = { from: new Date(+from + 12_345), until: new Date(+until - 7 * MINUTE) };
  const rows = (groupBy, where) => (each) =>
    queryEach(each, { metric: served.metric, ...cut, where, detail: 'buckets' }, [
      { groupBy, step: '1h' },
      { groupBy },
    ]);
  expect(await readsPooled(rows(['service.name']))).toBe(true);
  expect(await readsPooled(rows(['service.version', 'absent'], { 'service.name': 'shop' }))).toBe(true);
  expect(await readsPooled(rows(['region']))).toBe(false);
  expect(await readsPooled(rows([], { region: 'north' }))).toBe(false);

  // Over three hours, the percentiles and the errors come from a read each.
  const layouts = [{ groupBy: ['service.name'], step: '30m' }];
  const inOneRead = await queryEach(
    oracle,
    { metric: served.metric, ...cut, share: served.errors, detail: 'buckets' },
    layouts,
  );
  expectClose(
    (await requestRows(store, served, cut, layouts))[0].map(({ row }) => row),
    inOneRead[0],
  );
  const status = async (each) => statusOf(each, await listServices(each), { from, until });
  expect(await readsPooled(status)).toBe(true);
  expectClose(
    (await status(store)).map(({ rate, errorShare }) => [rate, errorShare]),
    [sent.pay, sent.shop].map(({ all, failed }) => [all / (4 * 3600), failed / all]),
  );
}, 60_000);

test('after rollups and prunes', async () => {
  // Changes with no notes: once their hours name no process, nothing tells when it ended.
  const [store, oracle] = await both(traffic(3, HOURS).filter(({ metric }) => metric.name !== 'stock'));
  const changes = [
    { before: () => T0 - 100 * MINUTE + 17, fold: intoNothing },
    folding([0, Infinity, Infinity, Infinity], T0 + 33 * MINUTE),
    folding([0, HOUR, DAY, Infinity], T0 + 70 * MINUTE),
    { from: T0 + 100 * MINUTE, before: () => T0 + 105 * MINUTE, fold: intoNothing },
  ];
  for (const [seed, change] of changes.entries()) {
    const [removed, expected] = await Promise.all([store, oracle].map((each) => partsOf(each).backend.replace(change)));
    if (seed < 3) expect(removed).toBe(expected);
    const copy = new MetricMemoryStore({ maxEntries: 1e6 });
    await copy.append(await store.retrieveAll());
    await compare(store, seed < 3 ? oracle : copy, seed, 7, withoutTies);
  }
  await store.close();
}, 60_000);
