// These need no engine, so `npm test` runs them too.
import { inspect } from 'node:util';
import { listen, startScript } from '@meterkit/rig';
import { describe, expect, test } from 'vitest';
import { sample, valuesOf } from '../back-ends.ts';
import { open } from './proxy.ts';

const urlOf = async (listener) => (await listen(listener)).replace('http://', 'clickhouse://ann:s3cr%2Ft@');
const mute = () => {};
const stalled = (_, response) => response.writeHead(200).write('[');

describe('ClickHouse', () => {
  test.each([
    ['https://ann:s3cr@127.0.0.1:1/m', {}, 'starts with clickhouse://'],
    ['clickhouse://ann:1/s3cr@127.0.0.1:1/m', {}, 'names its database'],
    ['clickhouse://ann:1?s3cr@127.0.0.1:1/m', {}, 'no parameter but "cluster"'],
    ['clickhouse://ann:s3cr%@127.0.0.1:1/m', {}, 'malformed'],
    ['clickhouse:///m', {}, 'malformed'],
    ['clickhouse://127.0.0.1:1/m', { cluster: "a' --" }, 'cluster must be'],
    ['clickhouse://127.0.0.1:1/m', { maxSize: '1GB' }, 'no maxSize'],
    ['clickhouse://127.0.0.1:1/m', { timeout: 0 }, 'timeout must be'],
  ])('refuses %s with %o, and repeats no password', (url, options, message) => {
    expect(() => open(url, options)).toThrow(message);
    expect(() => open(url, options)).not.toThrow('s3cr');
  });

  test("a proxy's page that repeats the password is shown without it", async () => {
    const url = await urlOf(({ headers }, response) =>
      response.writeHead(403).end(`ann, s3cr/t, ${headers.authorization}`),
    );
    const error = await valuesOf(open(url)).catch((each) => each);
    expect(error.message).toBe('ClickHouse: ann, ***, Basic ***');
    expect(inspect(error)).not.toContain('s3cr');
  });

  test('another kind of server is not taken for an empty store', async () => {
    const store = open(await urlOf((_, response) => response.end('<html>Welcome</html>\n')));
    await expect(valuesOf(store)).rejects.toThrow('not of ClickHouse');
  });

  test.each([mute, stalled])('reads and writes end on a server that never answers (%#)', async (serve) => {
    const store = open(await urlOf(serve), { timeout: 100 });
    for (const work of [
      () => valuesOf(store),
      () => store.append([sample(0, 1)]),
      () => store.prune({ before: new Date() }),
    ]) {
      await expect(work()).rejects.toThrow('ClickHouse: no answer within 100 ms');
    }
  });

  // The store's own deadlines are 30 s and more, and what they end with is another message.
  test.each([
    ['ends', mute, ''],
    ['shuts down', stalled, 'await kit.shutdown();'],
  ])('such a server does not hold a script that %s under start()', async (_, serve, ending) => {
    const script = startScript(`import { start } from 'meterkit/node';
      const kit = start({ store: '${await urlOf(serve)}', flushTimeout: 300 });
      kit.provider.getMeter('m').createCounter('n').add(1);
      ${ending}`);
    expect(await script.ended).toBe(0);
    expect(script.stderr).toMatch(/entries were not written before the process ended\n/);
    expect(script.stderr).not.toMatch(/no answer within|s3cr/);
  });
});
