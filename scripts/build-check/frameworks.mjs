// Next.js and NestJS, set up as docs/frameworks.md says.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, checkEndings, copyApp, deploy, onNode20 } from './project.mjs';
import { checkService, until } from './service.mjs';

const START = ['next', 'start', '--hostname', '127.0.0.1'];
const SERVER = ['node', 'server.js'];
/** Next.js handles SIGTERM, and exits with this code. */
const AFTER_SIGTERM = 143;

const NEXT_ROUTES = {
  '/order': '/order',
  '/shops/7/stock/9': '/shops/[shop]/stock/[item]',
  '/about/our/team': '/about/[...topic]',
  '/items/7': '/items/[id]',
  '/nowhere/7': undefined,
};
const NEST_ROUTES = { '/order': '/order', '/shops/7/stock/9': '/shops/:shop/stock/:item', '/nowhere/7': undefined };

async function nextApp(name, config) {
  const place = await copyApp('next', name);
  // `agentUpgrade` is a check for updates.
  const settings = { ...config, experimental: { agentUpgrade: false } };
  writeFileSync(join(place.cwd, 'next.config.mjs'), `export default ${JSON.stringify(settings)}`);
  // On a CI server, Next.js warns if there is none.
  mkdirSync(join(place.cwd, '.next/cache'), { recursive: true });
  return { ...place, routes: NEXT_ROUTES };
}

function edit({ cwd }, file, change) {
  writeFileSync(join(cwd, file), change(readFileSync(join(cwd, file), 'utf8')));
}

async function checkNext(name, config, ...flags) {
  const place = await nextApp(name, config);
  await build(place, 'next', 'build', ...flags);
  await checkEndings(place, START, AFTER_SIGTERM);
  await checkService(await onNode20(place), START, { ending: 'SIGTERM', endsWith: AFTER_SIGTERM });
}

/** Builds standalone output, and returns the place of its server in a copy that has only the traced files. */
async function standalone(name, config, driver) {
  const place = await nextApp(name, { ...config, output: 'standalone' });
  if (driver) edit(place, 'instrumentation.js', (text) => text.replace('start();', `await import('${driver}');\n$&`));
  await build(place, 'next', 'build');
  return { cwd: join(deploy(join(place.cwd, '.next/standalone'), name).cwd, name), routes: NEXT_ROUTES };
}

/** Each edit loads the route anew, with its instruments and its copy of Meterkit. */
async function checkReloads() {
  const place = await nextApp('next-dev', {});
  async function use(program, order) {
    const { listeners } = await order();
    for (const edition of [1, 2, 3]) {
      edit(place, 'instrumentation.js', (text) => `${text}// ${edition}\n`);
      edit(place, 'app/order/route.js', (text) => text.replace(/edition: \d/, `edition: ${edition}`));
      await until(program, 'a reload', async () => (await order()).edition === edition);
    }
    assert.deepEqual((await order()).listeners, listeners, 'The reloads left listeners behind');
  }
  // By default the server is killed 100 ms after the signal, which a busy machine does not meet.
  const env = { NEXT_EXIT_TIMEOUT_MS: 20_000 };
  await checkService({ ...place, env }, ['next', 'dev', '--hostname', '127.0.0.1'], {
    ending: 'SIGTERM',
    endsWith: 0,
    use,
  });
}

const EXTERNAL = { serverExternalPackages: ['meterkit'] };

export const frameworkChecks = {
  'next/webpack': () => checkNext('next-webpack', {}, '--webpack'),
  'next/plain': () => checkNext('next-plain', {}),
  'next/external': () => checkNext('next-external', EXTERNAL),
  'next/standalone/plain': async () => checkEndings(await standalone('next-standalone', {}), SERVER, AFTER_SIGTERM),
  'next/standalone/external-libsql': async () =>
    checkEndings(await onNode20(await standalone('next-libsql', EXTERNAL, 'libsql')), SERVER, AFTER_SIGTERM),
  'next/dev': checkReloads,
  async nest() {
    const place = await copyApp('nest', 'nest');
    await build(place, 'nest', 'build');
    await checkEndings({ ...place, routes: NEST_ROUTES }, ['node', 'dist/main.js']);
  },
};
