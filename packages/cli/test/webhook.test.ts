import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { listen } from '@meterkit/rig';
import { cli, eventually, fill, fixture, sample, scratch, serve } from '@meterkit/rig/cli';
import { expect, test } from 'vitest';

/** The check `errors` passes while the gauge's latest value is below 1; `probe` shows how far the servers have got. */
async function setUp(answer = () => 200) {
  const at = scratch();
  const [attempts, taken] = [[], []];
  const origin = await listen(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    const status = answer(attempts.push({ ...body, headers: request.headers, url: request.url }));
    if (status === 200) taken.push(body);
    response.writeHead(status, { location: '/elsewhere' }).end();
  });
  const check = (name) => ({ name, metric: name, stat: 'last', over: '30s', below: 1 });
  const webhook = { url: `${origin.replace('//', '//us%40er:pass@')}/s3cret`, headers: { 'x-team': 'shop' } };
  writeFileSync(at('settings.json'), JSON.stringify({ checks: [check('errors'), check('probe')], webhook }));
  const set = (name, value) =>
    fill(at('m.db'), [{ ...sample(name, 0, value, {}, { kind: 'gauge' }), timestamp: new Date() }]);
  const start = (command) => serve(at('m.db'), ['--config', at('settings.json')], command);
  const told = () => taken.map(({ name, state }) => `${name} ${state}`).join(', ');
  return { at, attempts, taken, set, start, told };
}

test('each change is posted once, by one of two servers, through failures and a restart', async () => {
  const { attempts, taken, set, start, told } = await setUp((attempt) => [503, 302][attempt - 1] ?? 200);
  await set('errors', 5);
  const servers = await Promise.all([start('serve'), start('dashboard')]);
  await eventually(told).toBe('errors failing');
  expect(taken[0]).toMatchObject({
    value: 5,
    previous: 'no data',
    text: expect.stringContaining('"errors" is failing'),
  });
  expect(attempts.map(({ id, url }) => [id, url])).toEqual(Array(3).fill([taken[0].id, '/s3cret']));
  const authorization = `Basic ${btoa('us@er:pass')}`;
  expect(attempts[0].headers).toMatchObject({ authorization, 'x-team': 'shop', 'idempotency-key': taken[0].id });
  for (const server of servers) server.child.kill('SIGTERM');
  expect(await Promise.all(servers.map(({ ended }) => ended))).toEqual([0, 0]);
  const output = servers.map(({ stdout, stderr }) => stdout + stderr).join();
  expect(output).toContain('answered 503');
  expect(output).not.toMatch(/s3cret|pass@/);

  await set('errors', 5);
  await set('probe', 5);
  await start('dashboard');
  await eventually(told).toBe('errors failing, probe failing');
  await set('errors', 0);
  await eventually(told).toBe('errors failing, probe failing, errors passing');
});

test('what version 1 of the state file still owes is posted, and a newer one is refused', async () => {
  const { at, set, start, taken, told } = await setUp();
  copyFileSync(fixture('checks-v1.json'), at('m.db.checks'));
  await set('errors', 0);
  await start('dashboard');
  await eventually(told).toBe('errors failing, errors passing');
  expect(taken[0]).toEqual(JSON.parse(readFileSync(fixture('checks-v1.json'), 'utf8')).outbox[0]);

  writeFileSync(at('other.db.checks'), '{"format":"meterkit.checks","version":2}');
  const refused = await cli(['dashboard', '--port', '0', '--store', at('other.db'), '--config', at('settings.json')]);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/version 2.*upgrade/) });
});
