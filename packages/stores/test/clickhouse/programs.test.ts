import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { listen, startScript } from '@meterkit/rig';
import { cli, entriesIn, fill, hits, rowsOf, sample, scratch, send, serve } from '@meterkit/rig/cli';
import { hasClickHouse, newDatabase } from '@meterkit/rig/clickhouse';
import { describe, expect, test } from 'vitest';
import { inFront, stepOf } from './proxy.ts';

describe.runIf(hasClickHouse)('ClickHouse', () => {
  test('start() writes to its URL, and status, check and the dashboard read from it', async () => {
    const url = newDatabase();
    const script = startScript(`import { start } from 'meterkit/node';
      import { query } from 'meterkit';
      import { MetricClickHouseStore } from 'meterkit/stores/clickhouse';
      const kit = start({ store: '${url}', serviceName: 'shop', flushTimeout: '50s' });
      const orders = kit.provider.getMeter('m').createCounter('orders');
      orders.add(2);
      await (await fetch('${await listen((_, response) => response.end())}')).text();
      await kit.flush();
      console.log((await query(new MetricClickHouseStore('${url}'), { metric: 'orders' }))[0].sum);
      orders.add(3);`);
    expect([await script.ended, script.stdout]).toEqual([0, '2\n']);
    expect(await rowsOf(url, 'orders')).toMatchObject([{ sum: 5 }]);
    // The script's one request, and none of the store's.
    expect(await rowsOf(url, 'http.client.request.duration')).toMatchObject([{ count: 1 }]);

    const settings = scratch()('meterkit.yml');
    writeFileSync(settings, 'checks: [{ name: few, metric: orders, stat: sum, over: 1h, below: 4 }]');
    const [status, check, dashboard] = await Promise.all([
      cli(['status', '--store', url, '--json']),
      cli(['check', '--store', url], { cwd: dirname(settings) }),
      serve(url, [], 'dashboard'),
    ]);
    expect(JSON.parse(status.stdout)).toMatchObject([{ service: 'shop', up: false }]);
    expect(check).toMatchObject({ code: 3, stdout: expect.stringContaining('few') });
    const q = JSON.stringify({ metric: 'orders', from: Date.now() - 3_600_000, until: Date.now() });
    const answer = await send(`${dashboard.url}/?${new URLSearchParams({ ask: 'timeline', q })}`);
    expect(JSON.parse(answer.text).total.sum).toBeCloseTo(5);
    expect([script, status, check, dashboard].map(({ stdout, stderr }) => stdout + stderr).join()).not.toContain(
      'sesame',
    );
  });

  test('the Services page and status have the figures of the requests that a running service answered', async () => {
    const url = newDatabase();
    const script = startScript(`import { createServer } from 'node:http';
      import { start } from 'meterkit/node';
      const kit = start({ store: '${url}', serviceName: 'shop', serviceVersion: '1.2.0', flushTimeout: '50s' });
      const server = createServer(({ url }, response) => response.writeHead(+url.slice(1)).end());
      server.listen(0, '127.0.0.1', async () => {
        for (const code of [200, 200, 404, 500]) await (await fetch(\`http://127.0.0.1:\${server.address().port}/\${code}\`)).text();
        await kit.flush();
        console.log('stored');
      });`);
    await expect.poll(() => script.stdout, { timeout: 50_000 }).toBe('stored\n');
    const [status, dashboard] = await Promise.all([
      cli(['status', '--store', url, '--json']),
      serve(url, [], 'dashboard'),
    ]);
    const row = { service: 'shop', version: '1.2.0', up: true, errorShare: 0.25 };
    expect(JSON.parse(status.stdout)).toMatchObject([row]);
    const q = JSON.stringify({ from: Date.now() - 3_600_000, until: Date.now() });
    const answer = await send(`${dashboard.url}/?${new URLSearchParams({ ask: 'status', q })}`);
    expect(JSON.parse(answer.text)).toMatchObject([row]);
  });

  test('import counts a file once, and export gives it back', async () => {
    const [url, path] = [newDatabase(), scratch()];
    const [source, copy] = [path('in.db'), path('out.jsonl')];
    const entries = [sample('a', 0, 1.5, { route: '/' }), sample('b', 1, 'text'), sample('c', 2, { x: 1 })];
    await fill(source, entries);
    for (let round = 0; round < 2; round++)
      expect(await cli(['import', source, '--store', url])).toMatchObject({ code: 0 });
    expect(await cli(['export', copy, '--store', url])).toMatchObject({ code: 0 });
    expect(await entriesIn(copy)).toEqual(entries);
  });

  test.each(['claim', 'decision', 'entries'])(
    'of two collectors, one is killed after its %s, and all counts once',
    async (step) => {
      const url = newDatabase();
      let isDue = false;
      const front = await inFront(url, async (each) => {
        const answer = await each.run();
        if (!isDue || stepOf(each) !== step) return answer;
        doomed.child.kill('SIGKILL');
      });
      const [doomed, other] = await Promise.all([serve(front), serve(url)]);
      const post = (collector, round) => send(`${collector.url}/v1/metrics`, hits(10 * round, 10 * round, 0));
      // A balancer that does not keep a sender with one collector.
      for (const [round, collector] of [doomed, other, doomed].entries())
        expect((await post(collector, round + 1)).status).toBe(200);
      isDue = true;
      await expect(post(doomed, 4)).rejects.toThrow();
      for (const round of [4, 4, 5]) expect((await post(other, round)).status).toBe(200);
      expect((await entriesIn(url)).map(({ value }) => value.sum)).toEqual([10, 10, 10, 10, 10]);
      expect(await rowsOf(url, 'hits')).toMatchObject([{ sum: 50 }]);
    },
  );
});
