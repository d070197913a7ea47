import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { createLineEncoder } from '@meterkit/model';
import { tail } from '@meterkit/query';
import { describe, expect, test } from 'vitest';
import { MetricFileStore } from '../src/file/index.ts';
import { openStore } from '../src/open.ts';
import { sample, scratch, T0, valuesOf } from './back-ends.ts';

const path = scratch();
const line = (value, offset = 0) => createLineEncoder()(sample(offset, value));

function fileWith(content, name = 'metrics.jsonl') {
  const file = path(name);
  writeFileSync(file, content);
  return file;
}

function database(sql) {
  const file = path('other.db');
  const connection = new DatabaseSync(file);
  connection.exec(sql);
  connection.close();
  return readFileSync(file);
}

describe('the file store', () => {
  const text = `${line('é')}\n${line('\u0a00\u0100', 1)}\n`;
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  test.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['CRLF and blank lines', `\r\n${text.replaceAll('\n', '\r\n \r\n')}`],
    ['CR alone', text.replaceAll('\n', '\r')],
    ['CR alone in UTF-16', utf16(text.replaceAll('\n', '\r'))],
    ['no last line break', text.trim()],
    ['UTF-16', utf16(`\ufeff${text}`)],
    ['UTF-16 with no mark', utf16(text)],
    ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
  ])('reads, appends to and prunes a file with %s', async (_, content) => {
    const store = new MetricFileStore(fileWith(content));
    await store.append([sample(2, 'ü')]);
    expect(await valuesOf(store)).toEqual(['é', '\u0a00\u0100', 'ü']);
    await store.prune({ before: new Date(T0 + 1) });
    expect(await valuesOf(store)).toEqual(['\u0a00\u0100', 'ü']);
    expect(store.health.damaged).toBe(0);
  });

  test('numbers lines right when a CRLF lies across two reads', async () => {
    const first = line('x'.repeat(256 * 1024 - 1 - line('').length));
    const errors = [];
    const store = new MetricFileStore(fileWith(`${first}\r\nbad\r${line(2)}\r\n`), {
      onError: (error) => errors.push(error.message),
    });
    expect(await valuesOf(store)).toHaveLength(2);
    expect(errors).toEqual([expect.stringContaining('line 2 was skipped')]);
  });

  test('opens a file whose only entry holds a Unicode line separator', async () => {
    const store = new MetricFileStore(path('metrics.jsonl'));
    for (const value of ['a\u2028b', 'c']) await store.append([sample(0, value)]);
    expect(await valuesOf(store)).toEqual(['a\u2028b', 'c']);
  });

  test('skips damaged lines, reports their numbers, and keeps them through a prune', async () => {
    const badByte = Buffer.from(`${line('é', 1)}\n`, 'latin1');
    const file = fileWith(`garbled\n${line(1)}\n`);
    appendFileSync(file, badByte);
    appendFileSync(file, `${line('x'.repeat(600_000), 1)}\n${line(3, 1).slice(0, 50)}`);
    const errors = [];
    const store = new MetricFileStore(file, { onError: (error) => errors.push(error.message) });
    await store.append([sample(1, 4)]);
    expect(await valuesOf(store)).toEqual([1, 'x'.repeat(600_000), 4]);
    expect(errors).toEqual([
      `${file}: line 1 was skipped: it is not valid JSON`,
      `${file}: line 3 was skipped: it is not valid UTF-8`,
      `${file}: line 5 was skipped: it is not valid JSON`,
    ]);
    await store.prune({ before: new Date(T0 + 1) });
    expect(readFileSync(file, 'utf8')).toMatch(/^garbled\n/);
    expect(readFileSync(file).includes(badByte)).toBe(true);
  });

  test('skips a line that is too long, and will not rewrite it away', async () => {
    const store = new MetricFileStore(fileWith(`${line(1)}\n${line('x'.repeat(65 * 2 ** 20))}\n${line(2)}\n`));
    expect([await valuesOf(store), store.health.damaged]).toEqual([[1, 2], 1]);
    await expect(store.prune({ before: new Date() })).rejects.toThrow('too long to copy');
  });

  test('refuses a folder', async () => {
    await expect(new MetricFileStore(dirname(path('x'))).append([sample(0, 1)])).rejects.toThrow('is a folder');
  });

  test('appends after a first line that was torn', async () => {
    const store = new MetricFileStore(fileWith('{"v":1,"tim'));
    await store.append([sample(0, 1)]);
    expect(await valuesOf(store)).toEqual([1]);
  });

  test('prunes through a link, and keeps the permissions', async () => {
    const [file, link] = [fileWith(text), path('link.jsonl')];
    chmodSync(file, 0o660);
    symlinkSync(file, link);
    expect(await new MetricFileStore(link).prune({ before: new Date(T0 + 1) })).toBe(1);
    expect([lstatSync(link).isSymbolicLink(), statSync(file).mode & 0o777]).toEqual([true, 0o660]);
    expect(readdirSync(dirname(file))).toEqual(['metrics.jsonl']);
  });

  test('tails on through a rewrite', async () => {
    const store = new MetricFileStore(fileWith(text));
    const batches = (await tail(store, { intervalMillis: 1 }))[Symbol.asyncIterator]();
    await store.prune({ before: new Date(T0 + 1) });
    await store.append([sample(Date.now() + 1 - T0, 7)]);
    expect((await batches.next()).value).toMatchObject([{ value: 7 }]);
    await batches.return();
  });

  test('a wrong clock neither hides entries from a tail after a rewrite, nor comes twice', async () => {
    const store = new MetricFileStore(fileWith(text));
    const batches = (await tail(store, { intervalMillis: 1 }))[Symbol.asyncIterator]();
    await store.append([sample(Date.now() + 1e10 - T0, 6)]);
    expect((await batches.next()).value).toMatchObject([{ value: 6 }]);
    await store.prune({ before: new Date(T0 + 1) });
    await store.append([sample(Date.now() + 1 - T0, 7)]);
    expect((await batches.next()).value).toMatchObject([{ value: 7 }]);
    await batches.return();
  });

  test.runIf(
    process.env.CI === 'true' ||
      process.env.PATH.split(':').some((folder) => statSync(`${folder}/jq`, { throwIfNoEntry: false })),
  )('writes lines that jq reads', async () => {
    const store = new MetricFileStore(path('new/folder/metrics.jsonl'));
    await store.append([sample(0, 428.5)]);
    const printed = execFileSync('jq', ['-c', '[.v, .timestamp, .metric.name, .value]', store.path], {
      encoding: 'utf8',
    });
    expect(printed).toBe('[1,"2026-01-01T00:00:00.000Z","latency",428.5]\n');
  });
});

test.each([
  ['a.jsonl', 'name,value\na,1\n', 'another kind of file'],
  ['a.jsonl', '{"level":"info","v":1}\n', 'another kind of file'],
  ['a.jsonl', database('CREATE TABLE t (x)'), 'a SQLite database'],
  ['a.jsonl', '{"v":2,"what":"next"}\n', 'format version 2'],
  ['a.db', `${line(1)}\n`, 'not a SQLite database'],
  ['a.db', 'x', 'not a SQLite database'],
  ['a.db', database('CREATE TABLE users (name)'), 'another application'],
  ['a.db', database('PRAGMA application_id = 0x4d4b4954; PRAGMA user_version = 3'), 'format version 3'],
])('%s (case %#) is refused by name and left untouched', async (name, content, message) => {
  const file = fileWith(content, name);
  const store = openStore(file);
  for (const use of [
    () => store.append([sample(0, 1)]),
    () => store.retrieveAll(),
    () => store.prune({ before: new Date() }),
  ]) {
    await expect(use()).rejects.toThrow(new RegExp(`${file}.*${message}`));
  }
  await store.close();
  expect(readFileSync(file).equals(Buffer.from(content))).toBe(true);
  expect(readdirSync(dirname(file))).toEqual([name]);
});

test.each(['metrics.db', 'metrics.jsonl'])('reading %s creates and changes nothing', async (name) => {
  const file = path(name);
  const read = async () => {
    const store = openStore(file, { readOnly: true });
    return valuesOf(store).finally(() => store.close());
  };
  expect(await read()).toEqual([]);
  expect(readdirSync(dirname(file))).toEqual([]);
  const writer = openStore(file);
  await writer.append([sample(0, 1)]);
  await writer.close();
  const [before, copy] = [statSync(file).mtimeMs, path(name)];
  copyFileSync(file, copy);
  expect(await read()).toEqual([1]);
  expect([readdirSync(dirname(file)), statSync(file).mtimeMs]).toEqual([[name], before]);
  expect(readFileSync(file).equals(readFileSync(copy))).toBe(true);
});
