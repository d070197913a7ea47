import { DAY, HOUR, MINUTE } from '@meterkit/base';
import { Aggregate } from '@meterkit/model';
import { scratch } from '@meterkit/rig';
import { openStore } from '@meterkit/stores/open';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { changesOf, evaluate, listServices, statusOf } from '../src/index.ts';

const NOW = Date.UTC(2026, 2, 28, 12);
const STEP = 10_000;
const REQUESTS = 'http.server.request.duration';
beforeEach(() => void vi.useFakeTimers({ now: NOW, toFake: ['Date'] }));
afterEach(() => void vi.useRealTimers());

let pids = 0;

/** A process that exported every `step` between two ages. `routes` are `[route, status, requests, seconds]` per export. */
function run(
  service,
  version,
  from,
  until,
  {
    routes = [],
    ended = false,
    vitals = true,
    step = STEP,
    resource = {},
    name = REQUESTS,
    unit = 's',
    keys = ['http.route', 'http.response.status_code'],
  } = {},
) {
  const own = { 'service.name': service, 'service.version': version, 'process.pid': ++pids, ...resource };
  const entries = [];
  for (let time = NOW - from + step; time <= NOW - until; time += step) {
    const add = (name, kind, unit, value, attributes = {}) =>
      entries.push({
        timestamp: new Date(time),
        metric: { name, kind, unit, type: 'double', meter: 'm', resolution: 'point', resource: own },
        value,
        attributes,
      });
    const one = (last) => ({ count: 1, sum: last, last });
    if (vitals) {
      add('process.memory.usage', 'upDownCounter', 'By', {
        ...one(1e8),
        interval: step,
        ...(ended && time + step > NOW - until && { end: time }),
      });
      add('process.cpu.time', 'counter', 's', { ...one(step / 4000), start: time - step });
    }
    for (const [route, status, count, seconds] of routes) {
      const all = new Aggregate();
      for (let index = 0; index < count; index++) all.add(seconds, time);
      add(
        name,
        'histogram',
        unit,
        { ...all.toSummary(), lastTime: undefined, last: undefined, start: time - step },
        { [keys[0]]: route, [keys[1]]: status },
      );
    }
  }
  return entries;
}

describe.each(['m.db', 'm.jsonl'])('%s', (file) => {
  async function storeOf(...runs) {
    const store = openStore(scratch()(file));
    onTestFinished(() => store.close());
    await store.append(runs.flat());
    return store;
  }
  const status = async (store) => statusOf(store, await listServices(store), { from: new Date(NOW - HOUR) });
  const near = (value) => expect.toSatisfy((actual) => Math.abs(actual / value - 1) < 0.02);

  test('each service has its own figures', async () => {
    const failing = {
      routes: [
        ['/pay', 200, 16, 0.2],
        ['/pay', 500, 4, 0.2],
      ],
    };
    const old = { name: 'http.server.duration', unit: 'ms', keys: ['http.route', 'http.status_code'], vitals: false };
    const store = await storeOf(
      run('billing', '3.0.0', 5 * MINUTE, 0, failing),
      run('billing', '3.0.0', 5 * MINUTE, 0, failing),
      run('legacy', undefined, 5 * MINUTE, 0, { ...old, routes: [['/', 503, 10, 40]] }),
      run('shop', '1.0.0', 2 * HOUR, 90 * MINUTE, { routes: [['/', 200, 50, 0.01]], step: MINUTE }),
      run('shop', '1.0.0', 5 * MINUTE, 0),
      run('worker', '1', 5 * MINUTE, 0),
    );
    const none = { errorShare: null, p95: null };
    expect(await status(store)).toMatchObject([
      {
        service: 'billing',
        version: '3.0.0',
        up: true,
        instances: 2,
        rate: near(4),
        errorShare: near(0.2),
        p95: near(0.2),
        cpu: near(0.5),
        memory: 2e8,
      },
      {
        service: 'legacy',
        version: null,
        up: true,
        rate: near(1),
        errorShare: 1,
        p95: near(0.04),
        cpu: null,
        memory: null,
      },
      { service: 'shop', instances: 1, rate: 0, ...none, memory: 1e8 },
      { service: 'worker', up: true, rate: null, ...none, lastSeen: new Date(NOW) },
    ]);
  });

  test("typed samples, which carry a part of their process's resource, are no instance and hide no rollback", async () => {
    const samples = (version, ...ages) =>
      ages.map((age) => ({
        timestamp: new Date(NOW - age),
        metric: { name: 'order', type: 'double', resource: { 'service.name': 'shop', 'service.version': version } },
        value: 1,
        attributes: {},
      }));
    const store = await storeOf(
      run('shop', '1', 30 * MINUTE, 20 * MINUTE, { ended: true }),
      run('shop', '2', 19 * MINUTE, 2 * MINUTE, { ended: true }),
      run('shop', '1', MINUTE, 0),
      samples('1', 30 * MINUTE, 0),
      samples('2', 10 * MINUTE, 2 * MINUTE),
    );
    const [shop] = await listServices(store);
    expect(shop).toMatchObject({ version: '1', instances: 1 });
    expect(shop.releases.map(({ version }) => version)).toEqual(['1', '2', '1']);
    expect(await listServices(await storeOf(samples('1', 0)))).toMatchObject([{ instances: 1 }]);
  });

  test('a service is up until it ends, or misses three of its own exports', async () => {
    const plain = { vitals: false, routes: [['/', 200, 1, 1]] };
    const store = await storeOf(
      run('ended', '1', MINUTE, STEP, { ended: true }),
      run('killed', '1', 2 * MINUTE, 4 * STEP),
      run('late', '1', MINUTE, 2 * STEP),
      run('plain', '1', 10 * MINUTE, 2 * MINUTE, plain),
      run('plain and gone', '1', 10 * MINUTE, 4 * MINUTE, plain),
      run('slow', '1', HOUR, 10 * MINUTE, { ...plain, step: 10 * MINUTE }),
      run('slow and gone', '1', 2 * HOUR, 40 * MINUTE, { ...plain, step: 10 * MINUTE }),
      run('killed', '9', -999 * HOUR, -1000 * HOUR, { step: HOUR }),
      run('page', '1', MINUTE, 0, { resource: { 'telemetry.sdk.language': 'webjs' } }),
    );
    const rows = await status(store);
    expect(rows.filter(({ up }) => up).map(({ service }) => service)).toEqual(['late', 'plain', 'slow']);
    expect(rows).toHaveLength(7);
    expect(rows[1]).toMatchObject({
      service: 'killed',
      version: '1',
      lastSeen: new Date(NOW - 4 * STEP),
      instances: 0,
      memory: null,
    });
  });

  test('every instance that exports seldom is counted, however many there are', async () => {
    const slow = { vitals: false, routes: [['/', 200, 1, 1]], step: 10 * MINUTE };
    const instances = Array.from({ length: 30 }, (_, at) => run('slow', '1', HOUR + at, 10 * MINUTE + at, slow));
    const gone = run('slow', '1', 11 * MINUTE + 5, 10 * MINUTE + 5, { ...slow, step: STEP });
    expect(await listServices(await storeOf(...instances, gone))).toMatchObject([{ instances: 30 }]);
  });

  test('what a clock wrote while it was far ahead keeps no service up, and is in no window', async () => {
    const withLeap = (entries) => {
      const leapt = entries.slice(0, 3).map((entry) => {
        const { start, ...value } = entry.value;
        return { ...entry, timestamp: new Date(+entry.timestamp + 30 * DAY), value };
      });
      return [...entries, ...leapt];
    };
    const routes = [['/', 200, 10, 0.1]];
    const store = await storeOf(
      withLeap(run('dead', '1', 30 * MINUTE, 20 * MINUTE, { routes })),
      withLeap(run('living', '1', 10 * MINUTE, 0, { routes })),
    );
    expect(await listServices(store)).toMatchObject([
      { name: 'dead', instances: 0, lastSeen: NOW - 20 * MINUTE, releases: [{ last: NOW - 20 * MINUTE }] },
      { name: 'living', instances: 1, lastSeen: NOW },
    ]);
    const of = (service, check) => evaluate(store, { name: 'it', service, ...check });
    const count = { metric: REQUESTS, stat: 'count', over: 5 * MINUTE, above: { value: 0 } };
    expect(await of('dead', { silent: MINUTE })).toMatchObject({ state: 'failing', value: 1200 });
    expect(await of('dead', count)).toMatchObject({ state: 'no data', value: null });
    expect(await of('living', count)).toMatchObject({ state: 'passing', value: 300 });
  });

  test('restarts and replicas are no deploys, and a rollback is one', async () => {
    const minutes = (version, from, until, service = 'shop') =>
      run(service, version, from * MINUTE, until * MINUTE, { step: MINUTE, ended: until > 0 });
    const store = await storeOf(
      ...[minutes('1', 60, 50), minutes('1', 48, 35), minutes('2', 40, 20), minutes('1', 38, 34), minutes('1', 19, 0)],
      ...[minutes('1', 60, 0, 'canary'), minutes('2', 30, 20, 'canary')],
    );
    const [canary, shop] = await listServices(store);
    expect(shop.releases.map(({ version, first }) => [version, (NOW - first) / MINUTE])).toEqual([
      ['1', 60],
      ['2', 40],
      ['1', 19],
    ]);
    expect([shop.version, canary.version]).toEqual(['1', '1']);
  });

  test('what changed comes largest first, and says where it cannot tell', async () => {
    const same = [
      ['/same', 200, 10, 0.1],
      ['/same', 500, 1, 0.1],
    ];
    const store = await storeOf(
      run('shop', '1', 30 * MINUTE, 2 * MINUTE, {
        routes: [
          ...same,
          ['/slow', 200, 5, 0.1],
          ['/fast', 200, 5, 0.1],
          ['/pay', 200, 10, 0.1],
          ['/rare', 200, 1, 0.1],
          ['/gone', 200, 1, 0.1],
        ],
      }),
      run('shop', '2', 2 * MINUTE, 0, {
        routes: [
          ...same,
          ['/slow', 200, 5, 0.3],
          ['/fast', 200, 5, 0.05],
          ['/pay', 200, 7, 0.1],
          ['/pay', 500, 3, 0.1],
          ['/rare', 200, 1, 9],
        ],
      }),
      run('billing', '2', 30 * MINUTE, 0, { routes: [['/same', 500, 10, 5]] }),
    );
    const [billing, shop] = await listServices(store);
    expect(await changesOf(store, billing)).toBeUndefined();
    const { routes } = await changesOf(store, shop);
    expect(routes.map(({ route, errors, latency }) => `${route} ${errors} ${latency}`)).toEqual([
      '/pay worse same',
      '/slow same worse',
      '/fast same better',
      '/same same same',
      '/gone unknown unknown',
      '/rare unknown unknown',
    ]);
    expect(routes[0]).toMatchObject({
      before: { errorShare: 0, rate: near(1) },
      after: { errorShare: near(0.3), rate: near(1) },
    });
  });

  test('a check passes, fails, or has no data', async () => {
    const store = await storeOf(
      run('shop', '1', 10 * MINUTE, 0, {
        routes: [
          ['/', 200, 8, 0.2],
          ['/', 500, 2, 0.2],
        ],
      }),
      run('gone', '1', 20 * MINUTE, 10 * MINUTE, { routes: [['/', 200, 8, 0.2]] }),
    );
    const of = async (check) => {
      const { state, value, error } = await evaluate(store, {
        name: 'it',
        metric: REQUESTS,
        over: 5 * MINUTE,
        ...check,
      });
      return error ?? [state, value];
    };
    const share = { stat: 'share', share: { 'http.response.status_code': '5xx' } };
    expect(await of({ ...share, below: { value: 0.01 } })).toEqual(['failing', near(0.2)]);
    expect(await of({ ...share, below: { value: 25, unit: '%' } })).toEqual(['passing', near(0.2)]);
    expect(await of({ ...share, service: 'gone', below: { value: 0.01 } })).toEqual(['no data', null]);
    expect(await of({ stat: 'p99.9', below: { value: 150, unit: 'ms' } })).toEqual(['failing', near(0.2)]);
    expect(await of({ stat: 'rate', above: { value: 0.5 }, below: { value: 2 } })).toEqual(['passing', near(1)]);
    expect(await of({ stat: 'rate', above: { value: 2 } })).toEqual(['failing', near(1)]);
    const none = { stat: 'count', where: { 'http.response.status_code': 404 }, below: { value: 1 } };
    expect(await of(none)).toEqual(['passing', 0]);
    expect(await of({ ...none, service: 'gone' })).toEqual(['no data', null]);
    expect(await of({ ...none, metric: 'misspelt' })).toEqual(['no data', null]);
    expect(await of({ stat: 'p95', below: { value: 1, unit: 'MB' } })).toMatch('is in s, and not in MB');
    const silent = async (service) => (await evaluate(store, { name: 'it', service, silent: MINUTE })).state;
    expect([await silent('shop'), await silent('gone'), await silent('never')]).toEqual([
      'passing',
      'failing',
      'no data',
    ]);
  });
});
