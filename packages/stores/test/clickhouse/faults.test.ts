import { query } from '@meterkit/query';
import { hasClickHouse, newDatabase, runSql } from '@meterkit/rig/clickhouse';
import { appendOnce, collection, ingest } from '@meterkit/rig/points';
import { describe, expect, test } from 'vitest';
import { enqueue } from '../../src/index.ts';
import { sample, valuesOf } from '../back-ends.ts';
import { inFront, open, stepOf } from './proxy.ts';

/** From the coarsest tier, and from the entries. */
const sumsOf = async (store, metric = 'app.latency') => [
  (await query(store, { metric }))[0]?.sum,
  (await store.retrieveAll()).reduce((sum, { value }) => sum + (value.sum ?? value), 0),
];

describe.runIf(hasClickHouse)('ClickHouse', () => {
  test('a batch whose answer is lost counts once, also past the inserts that the server remembers', async () => {
    const url = newDatabase();
    let losses = 0;
    const front = await inFront(url, async (each) => {
      const answer = await each.run();
      return stepOf(each) === 'entries' && losses-- > 0 ? void each.response.destroy() : answer;
    });
    const store = open(front, { onError() {} });
    losses = 2;
    for (const day of [0, 1, 1]) enqueue(store, sample(day * 86_400_000, 1));
    await expect.poll(() => store.sync(), { timeout: 30_000 }).toBe(undefined);
    expect([await sumsOf(store), store.health.failedWrites]).toEqual([[3, 3], 2]);

    const batch = [sample(0, 10)];
    losses = 1;
    await expect(store.append(batch)).rejects.toThrow('ClickHouse: ');
    await runSql(
      url,
      "INSERT INTO meterkit_entries (name, whole, batch) SELECT 'other', 1, number FROM numbers(20000)",
    );
    await runSql(url, 'ALTER TABLE meterkit_entries MODIFY SETTING non_replicated_deduplication_window = 0');
    await store.append(batch);
    expect(await runSql(url, 'SELECT sum(sum) FROM meterkit_entries')).toEqual([[13]]);
    await store.append(batch);
    expect(await runSql(url, 'SELECT sum(sum) FROM meterkit_entries')).toEqual([[23]]);
  });

  test('a retry fills the tiers that a failure kept a batch from', async () => {
    const url = newDatabase();
    const store = open(url);
    await store.append([sample(0, 1)]);
    await runSql(url, 'ALTER TABLE meterkit_hours ADD CONSTRAINT broken CHECK sum < 0');
    const batch = [sample(1, 2)];
    await expect(store.append(batch)).rejects.toThrow('broken');
    await runSql(url, 'ALTER TABLE meterkit_hours DROP CONSTRAINT broken');
    await store.append(batch);
    expect(await sumsOf(store)).toEqual([3, 3]);
  });

  test('a user whose profile turns deduplication off is told so, and writes nothing', async () => {
    const url = newDatabase();
    const front = await inFront(url, ({ sql, run }) =>
      sql.startsWith('SELECT') ? run(`${sql} SETTINGS deduplicate_insert = 'disable'`) : run(),
    );
    await expect(open(front).append([sample(0, 1)])).rejects.toThrow('would count twice');
    expect(await valuesOf(open(url))).toEqual([]);
  });

  test('the prune of the only metric spares one that is first written meanwhile', async () => {
    const url = newDatabase();
    const other = open(url);
    await other.append([sample(0, 1)]);
    let written: Promise<void> | undefined;
    const front = await inFront(url, async ({ sql, run }) => {
      if (sql.startsWith('ALTER')) written ??= other.append([sample(0, 2, {}, { name: 'new', type: 'double' })]);
      await written;
      return run();
    });
    expect(await open(front).prune({ before: new Date(), metric: 'app.latency' })).toBe(1);
    expect(await valuesOf(other)).toEqual([2]);
  });

  test('an error that comes after the status 200 fails the read or the write', async () => {
    const error = 'Code: 241. DB::Exception: Memory limit exceeded. (MEMORY_LIMIT_EXCEEDED)\n';
    let spoil = (_, text) => text;
    const front = await inFront(newDatabase(), async ({ sql, run, response }) => {
      const answer = await run();
      if (!/ORDER BY time, place|^INSERT INTO \S+entries/.test(sql)) return answer;
      const text = spoil(response, answer.text);
      return typeof text === 'string' ? { status: 200, text } : undefined;
    });
    const store = open(front);
    await store.append([sample(0, 1), sample(1, 2)]);
    const endings = [
      [(_, text) => text + error, 'Memory limit'],
      [(_, text) => text.slice(0, -9) + error, 'Memory limit'],
      [(_, text) => `${text}\r\n__exception__\r\ntag\r\n${error}72 tag\r\n__exception__\r\n`, 'Memory limit'],
      [(_, text) => text.slice(0, -9), 'cut short'],
      // Whole rows, and then a connection that breaks.
      [(response, text) => response.write(text, () => response.destroy()), 'ClickHouse: aborted'],
    ];
    for (const [ending, message] of endings) {
      spoil = ending;
      await expect(valuesOf(store)).rejects.toThrow(message);
    }
    spoil = () => error;
    await expect(store.append([sample(2, 3)])).rejects.toThrow('Memory limit');
  });

  test("users' text is in no statement, and a password in no message", async () => {
    const url = newDatabase();
    const statements = [];
    const store = open(await inFront(url, ({ sql, run }) => statements.push(sql) && run()));
    const name = "it's \\ @entries {names:String} unique";
    await appendOnce(store, [sample(0, name, { [name]: name }, { name, type: 'string' })], name);
    expect(await query(store, { metric: name, where: { [name]: name }, groupBy: ['value'] })).toMatchObject([
      { count: 1 },
    ]);
    expect(await store.prune({ before: new Date(), metric: name })).toBe(1);
    expect(statements.filter((sql) => sql.includes('unique'))).toEqual([]);

    await expect(valuesOf(open(url.replace('sesame', 'secret')))).rejects.toThrow(
      /Authentication failed.*percent-encoded/,
    );
    await expect(valuesOf(open(url.replace('test_', 'absent_')))).rejects.toThrow('CREATE DATABASE');
  });

  test('transactions that wait together are one insert, in which a repeat counts once and a bad one fails alone', async () => {
    const steps = [];
    const store = open(await inFront(newDatabase(), (each) => steps.push(stepOf(each)) && each.run()));
    const results = await Promise.allSettled([
      appendOnce(store, [sample(0, 1)], 'a'),
      appendOnce(store, [sample(0, 1)], 'a'),
      appendOnce(store, [{ ...sample(1, 2), timestamp: new Date(Number.NaN) }], 'b'),
      appendOnce(store, [sample(2, 4)], 'c'),
    ]);
    expect(results.map(({ value, status }) => value ?? status)).toEqual([true, false, 'rejected', true]);
    expect(steps.filter((step) => step === 'entries')).toHaveLength(1);
    expect(await appendOnce(store, [sample(1, 2)], 'b')).toBe(true);
    expect(await valuesOf(store)).toEqual([1, 2, 4]);
  });

  // The first writer stops at a step, as if killed, or as if paused until a second has stored the same batch.
  test.each(['claim', 'decision', 'entries', 'marks', 'end'])(
    'a transaction that is held up at its %s counts once',
    async (step) => {
      const url = newDatabase();
      const [reached, released] = [Promise.withResolvers(), Promise.withResolvers()];
      const second = open(url);
      await ingest(second, [collection(1000, 10)], 'a');
      const first = open(
        await inFront(url, async (each) => {
          if (stepOf(each) !== step) return each.run();
          reached.resolve();
          return released.promise.then(() => each.run());
        }),
      );
      const late = ingest(first, [collection(2000, 15)], 'b');
      await reached.promise;
      const isFresh = await ingest(second, [collection(2000, 15)], 'b');
      await ingest(second, [collection(3000, 18)], 'c');
      expect(await sumsOf(second, 'requests')).toEqual([18, 18]);
      released.resolve();
      expect([isFresh, await late]).toEqual(['claim', 'decision'].includes(step) ? [true, false] : [false, true]);
      await ingest(second, [collection(4000, 20)], 'd');
      expect(await sumsOf(second, 'requests')).toEqual([20, 20]);
    },
    60_000,
  );
});
