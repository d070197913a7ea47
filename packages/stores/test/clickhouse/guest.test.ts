// These need no engine, so `npm test` runs them too.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { inspect } from 'node:util';
import { listen, startScript } from '@meterkit/rig';
import { cli, fill, scratch } from '@meterkit/rig/cli';
import { describe, expect, onTestFinished, test } from 'vitest';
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

  test('no command repeats the password of a server that refuses it', async () => {
    const url = await urlOf((_, response) => response.writeHead(403).end('ann:s3cr/t is refused'));
    const path = scratch();
    await fill(path('in.db'), [sample(0, 1)]);
    const commands = [['status'], ['export', path('out.jsonl')], ['import', path('in.db')], ['backup', path('b.db')]];
    for (const { code, stdout, stderr } of await Promise.all(commands.map((args) => cli([...args, '--store', url])))) {
      expect([code, stderr === '']).toEqual([1, false]);
      expect(stdout + stderr).not.toContain('s3cr');
    }
  });

  test('clickhouses:// speaks TLS, and only to a server whose certificate is trusted', async () => {
    const pem = scratch()('server.pem');
    const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
    execFileSync('openssl', ['req', '-x509', '-newkey', 'ed25519', '-nodes', ...subject, '-keyout', pem, '-out', pem], {
      stdio: 'pipe',
    });
    const server = createServer({ key: readFileSync(pem), cert: readFileSync(pem) }, (_, response) => response.end());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const url = `clickhouses://127.0.0.1:${server.address().port}`;
    await expect(valuesOf(open(url))).rejects.toThrow('NODE_EXTRA_CA_CERTS');
    const trusting = await cli(['list', '--json', '--store', url], { env: { NODE_EXTRA_CA_CERTS: pem } });
    expect([trusting.code, JSON.parse(trusting.stdout)]).toEqual([0, []]);
    const plain = (await urlOf(mute)).replace('clickhouse:', 'clickhouses:');
    await expect(valuesOf(open(plain))).rejects.toThrow('a port without TLS');
  });

  test('another kind of server is not taken for an empty store', async () => {
    const store = open(await urlOf((_, response) => response.end('<html>Welcome</html>\n')));
    await expect(valuesOf(store)).rejects.toThrow('not of ClickHouse');
  });

  test.each([mute, stalled])('reads and writes end on a server that never answers (%#)', async (serve) => {
    const store = open(await urlOf(serve), { timeout: 100 });
    const tries = [valuesOf(store), store.append([sample(0, 1)]), store.prune({ before: new Date() })];
    const messages = await Promise.all(tries.map((each) => each.catch(({ message }) => message)));
    expect(messages).toEqual(tries.map(() => expect.stringContaining('ClickHouse: no answer within 100 ms')));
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
