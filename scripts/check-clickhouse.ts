// `npm run check:clickhouse -- [vitest's arguments]`: installs the engine, and runs the tests that need it.
import { spawnSync } from 'node:child_process';
import { installEngine, startClickHouse } from '@meterkit/rig/clickhouse-server';

// The suites that every back end shares are run for this one alone.
const TESTS = [
  'clickhouse/',
  'stores/test/back-ends',
  'test/simulation.test',
  '-t',
  'clickhouse|ClickHouse|all back ends',
];

installEngine();
const server = await startClickHouse();
const env = { ...process.env, TEST_CLICKHOUSE_URL: server.url };
const given = process.argv.slice(2);
const { status } = spawnSync('vitest', ['run', ...(given.length > 0 ? given : TESTS)], { env, stdio: 'inherit' });
await server.stop();
process.exit(status ?? 1);
