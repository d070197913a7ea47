// What keeps a store in shape: pruning, the guard on the clock, maxSize and backups.
import { readdirSync, utimesSync } from 'node:fs';
import { dirname } from 'node:path';
import { DAY, floorTo, HOUR, MINUTE } from '@meterkit/base';
import { fold, fullName } from '@meterkit/model';
import { query } from '@meterkit/query';
import { appendOnce } from '@meterkit/rig/points';
import { createDatabase, hasPostgres } from '@meterkit/rig/postgres';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { partsOf } from '../src/contract/parts.ts';
import { MetricMemoryStore, sizesOf } from '../src/index.ts';
import { openStore } from '../src/open.ts';
import { enqueue } from '../src/writing/samples.ts';
import { ArrayStore, backEnds, LATENCY, sample, scratch, T0, valuesOf } from './back-ends.ts';

const { custom, ...places } = backEnds(hasPostgres ? await createDatabase() : undefined);
const path = scratch();
const NOW = Date.now();
const at = (time, value = 1, attributes = {}, metric = LATENCY) => sample(time - T0, value, attributes, metric);
const namesIn = async (store) => [...new Set((await store.retrieveAll()).map(({ metric }) => fullName(metric)))].sort();
const setClock = (time) => vi.useFakeTimers({ toFake: ['Date'], now: time });
afterEach(() => vi.useRealTimers());

async function using(store, use) {
  try {
    return await use(store);
  } finally {
    await store.close();
  }
}

describe.each(Object.entries(places))('%s', (name, newPlace) => {
  const isDurable = name !== 'memory' && name !== 'key-value';
  const REPORT = { name: 'report', bucket: 'app', type: 'Report' };
  const objects = [0, 5, 2 * HOUR].map((offset) =>
    sample(offset, { size: 1, deep: offset ? {} : { time: 2 } }, {}, REPORT),
  );
  const others = [
    ...[0, 7].map((offset) => sample(offset, 1, {}, { ...LATENCY, name: 'report.other' })),
    sample(0, 1, {}, { ...LATENCY, name: 'reports' }),
  ];

  test.each(['this', 'the first'])(
    "prunes the rollups of an object's fields, as %s release made them",
    async (release) => {
      const rollups = fold([...objects, ...others], () => 'minute').map(
        ({ metric: { origin, ...metric }, ...rest }) => ({
          ...rest,
          metric: release === 'this' && origin ? { ...metric, origin } : metric,
        }),
      );
      await using(newPlace()(), async (store) => {
        await store.append(rollups);
        expect(await store.prune({ metric: 'app.report', before: new Date(T0 + HOUR) })).toBe(3);
        expect(await store.prune({ metric: 'app.report', before: new Date() })).toBe(2);
        expect(await namesIn(store)).toEqual(['app.report.other', 'app.reports']);
      });
    },
  );

  test('a clock that leaps ahead in a running process ages nothing, but does not hold back a prune', async () => {
    const errors = [];
    await using(
      newPlace()({ retention: { raw: '2d', day: '30d' }, onError: ({ message }) => errors.push(message) }),
      async (store) => {
        await store.append([at(NOW - DAY), at(NOW - 40 * DAY)]);
        setClock(NOW + 1000 * DAY);
        await store.rollUp();
        expect(await store.retrieveAll()).toEqual([at(NOW - DAY)]);
        expect(errors).toEqual([expect.stringContaining('in case the clock is wrong')]);
        expect(await store.prune({ before: new Date() })).toBe(1);
      },
    );
  });

  test.runIf(isDurable)('nor does it in later runs, until it has held for a week or is put right', async () => {
    const open = newPlace();
    let warnings = 0;
    const run = (time, value) => {
      setClock(time);
      return using(open({ retention: '30d', onError: () => warnings++ }), async (store) => {
        enqueue(store, at(time, value));
        await store.rollUp();
        await store.close();
        // As a wrong system clock would leave it.
        if (store.path) utimesSync(store.path, new Date(time), new Date(time));
        return [await valuesOf(store), warnings];
      });
    };
    expect(await run(NOW, 0)).toEqual([[0], 0]);
    expect(await run(NOW + 1000 * DAY, 1)).toEqual([[0, 1], 1]);
    expect(await run(NOW + 1001 * DAY, 2)).toEqual([[0, 1, 2], 2]);
    expect(await run(NOW + 31 * DAY, 3)).toEqual([[3, 1, 2], 2]);
    if (!open().path) return;
    expect(await run(NOW + 62 * DAY, 4)).toEqual([[4, 1, 2], 2]);
    expect(await run(NOW + 500 * DAY, 5)).toEqual([[4, 5, 1, 2], 3]);
    expect(await run(NOW + 508 * DAY, 6)).toEqual([[5, 6, 1, 2], 3]);
  });

  test.runIf(isDurable).each(['copy.db', 'copy.jsonl'])('backs up to %s, with its marks', async (file) => {
    const target = path(file);
    await using(newPlace()(), async (store) => {
      await appendOnce(store, [sample(0, 'a\0', { a: 1 })], 'batch');
      enqueue(store, sample(1, 2));
      await store.backup(target);
      await expect(store.backup(target)).rejects.toThrow('exists already');
    });
    expect(readdirSync(dirname(target))).toEqual([file]);
    await using(openStore(target), async (copy) => {
      expect(await appendOnce(copy, [sample(0, 1)], 'batch')).toBe(false);
      expect(await copy.retrieveAll()).toEqual([sample(0, 'a\0', { a: 1 }), sample(1, 2)]);
    });
  });

  // A SQLite file has tests of its own.
  describe.runIf(isDurable && name !== 'sqlite')('maxSize', () => {
    const maxSize = 400_000;
    const fill = async (entries, check) => {
      const errors = [];
      await using(newPlace()({ maxSize, onError: ({ message }) => errors.push(message) }), async (store) => {
        await store.append(entries);
        await store.rollUp();
        expect(await partsOf(store).backend.usedBytes()).toBeLessThan(maxSize);
        expect((await sizesOf(store)).reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(maxSize);
        await check(store, await store.retrieveAll(), errors.join());
      });
    };
    const times = (count, step, end = NOW) => Array.from({ length: count }, (_, index) => end - (count - index) * step);

    test('makes the oldest coarser, and keeps the totals', () => {
      // Only the minute that is still filling stays as it is.
      setClock(floorTo(NOW, MINUTE) + 30_000);
      return fill(
        times(4000, 1000, Date.now()).map((time) => at(time)),
        async (store, entries, errors) => {
          expect(await query(store, { metric: 'app.latency' })).toMatchObject([{ count: 4000, sum: 4000 }]);
          expect([entries[0].metric.resolution, entries.at(-1).metric.resolution]).toEqual(['minute', undefined]);
          expect(errors).toMatch(/maxSize of 400000 bytes, so data from before .* was folded into minutes/);
          expect(store.health.evicted).toBe(0);
        },
      );
    });

    test('deletes the oldest when nothing can be coarser', () =>
      fill(
        times(4000, DAY).map((time) => at(time)),
        async (store, entries, errors) => {
          expect(entries.map(({ timestamp }) => +timestamp)).toEqual(times(4000 - store.health.evicted, DAY));
          expect(entries.length).toBeGreaterThan(500);
          expect(errors).toMatch(/folded into days.*was deleted/);
        },
      ));

    test('gives up what is from the future first', () => {
      const [past, future] = [times(100, MINUTE, floorTo(NOW, MINUTE)), times(4000, DAY, NOW + 5000 * DAY)];
      return fill(
        [...past, ...future].map((time) => at(time)),
        async (store, _, errors) => {
          expect(await query(store, { metric: 'app.latency', until: new Date(NOW) })).toMatchObject([{ count: 100 }]);
          expect(errors).toMatch(/from the future.*were deleted/);
        },
      );
    });
  });
});

test('a store with no backup says so, and a subclass keeps its own', async () => {
  await expect(new ArrayStore().backup('copy.db')).rejects.toThrow('ArrayStore has no backup');
  class Mirrored extends MetricMemoryStore {
    backup = new MetricMemoryStore();
  }
  const store = new Mirrored();
  await store.append([sample(0, 1)]);
  expect(await valuesOf(store.backup)).toEqual([]);
});

test('the memory store takes writes, and pushes old entries out, while it rolls up', async () => {
  const store = new MetricMemoryStore({ retention: { raw: '1h' }, maxEntries: 40_000, onError() {} });
  await store.append([at(NOW, -1), ...Array.from({ length: 39_999 }, (_, index) => sample(index, 1))]);
  let added = 0;
  const timer = setInterval(() => store.append([at(NOW, added++)]));
  await store.rollUp().finally(() => clearInterval(timer));
  expect(added).toBeGreaterThan(0);
  expect(await valuesOf(store)).toEqual([expect.objectContaining({ count: 39_999 }), ...Array(added).keys()]);
});
