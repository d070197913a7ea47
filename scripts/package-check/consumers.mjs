// Projects that install the package under its own name.
import assert from 'node:assert/strict';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startReceiver } from '../../examples/shop/receiver.mjs';
import { root, run, workspace } from '../checks/commands.mjs';
import { emptyFolder, npmInstall, tarball } from '../checks/installs.mjs';
import { entries, expectOutput, LINES, makeProject } from './project.mjs';

const STRICT = [
  '--ignoreConfig',
  '--noEmit',
  '--strict',
  '--module',
  'node16',
  '--target',
  'es2022',
  '--types',
  'node',
];

/** Commits the working tree to a scratch repository, so that changes not yet committed are checked too. */
async function commitToGit() {
  const place = { cwd: emptyFolder('repository') };
  const files = await run(workspace, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(place.cwd, file));
  }
  await run(place, 'git', 'init');
  await run(place, 'git', 'add', '.');
  const settings = ['user.name=check', 'user.email=check@example.invalid', 'commit.gpgsign=false'];
  await run(place, 'git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '--message', 'Check');
  return `git+${pathToFileURL(place.cwd)}`;
}

/** The preload with an instrumentation by name, `process.exit()`, and the command reading what was stored. */
async function checkPreload(place) {
  const receiver = await startReceiver();
  const env = { OTEL_EXPORTER_OTLP_METRICS_ENDPOINT: receiver.url };
  const output = await run({ ...place, env }, 'node', '--import', 'meterkit/register', 'exits.mjs').finally(
    receiver.close,
  );
  // Node 22 calls its own SQLite experimental.
  const said = output
    .split('\n')
    .filter((line) => !/^$|keeping metrics in|SQLite is an exp|--trace-warnings/.test(line));
  // Only one that has loaded is known to make spans alone.
  assert.match(said.join('\n'), /^meterkit: the instrumentation \S+-grpc will give no metrics: it makes only spans.*$/);
  assert.equal(receiver.count('orders'), 3, 'The last points did not arrive');
  const quiet = { ...place, env: { NODE_NO_WARNINGS: '1' } };
  const rows = await run(quiet, join(place.cwd, 'node_modules/.bin/meterkit'), 'query', 'orders', '--json');
  assert.equal(JSON.parse(rows)[0].sum, 3);
}

/** Installs `spec` in a new project and uses it there in every way. */
async function checkConsumer(name, spec, node, line) {
  const place = await makeProject(name, node, {
    dependencies: {
      meterkit: spec,
      '@opentelemetry/api': line.api,
      '@opentelemetry/resources': line.stable,
      '@opentelemetry/exporter-metrics-otlp-http': line.experimental,
      '@opentelemetry/instrumentation-http': line.experimental,
      '@opentelemetry/instrumentation-grpc': LINES.second.experimental,
      '@types/node': node,
      express: '^5',
    },
  });
  await npmInstall(place);
  await expectOutput(place, 'shop/main.mjs', 'All counts agree');
  await expectOutput(place, 'shop-cjs/main.cjs', 'All counts agree');
  await run(place, 'node', 'both-builds.mjs');
  for (const entry of entries) await run(place, 'node', 'load-entry.mjs', entry);
  await run({ ...workspace, cwd: place.cwd }, 'tsc', ...STRICT, 'consumer.mts', 'consumer.cts');
  await checkPreload(place);
}

/** Adds the package to a service that is on API 1.9 already, on a Node for which npm prefers the 3.x line. */
async function checkExistingService(name, dependencies) {
  const place = await makeProject(name, '24', { dependencies: { '@opentelemetry/api': '1.9.0', ...dependencies } });
  await npmInstall(place);
  await npmInstall(place, `meterkit@file:${await tarball()}`);
  await expectOutput(place, 'existing-service.mjs', 'stored 3, sent true');
}

const fromTarball = (node, line) => async () => checkConsumer(`tarball-${node}`, `file:${await tarball()}`, node, line);
const EXPORTER = '@opentelemetry/exporter-metrics-otlp-http';

export const consumerChecks = {
  // The build at install is hardest on the oldest Node.
  git: async () => checkConsumer('git', await commitToGit(), '20', LINES.second),
  'tarball/20': fromTarball('20', LINES.second),
  'tarball/22.14': fromTarball('22.14', LINES.second),
  'tarball/24': fromTarball('24', LINES.third),
  'tarball/26': fromTarball('26', LINES.third),
  'api-1.9/alone': () => checkExistingService('api-alone', {}),
  'api-1.9/exporter': () => checkExistingService('api-exporter', { [EXPORTER]: LINES.oldest.experimental }),
};
