// The ClickHouse engine, in a process of its own behind its HTTP interface. The package chdb has the engine, but
// cannot listen. It is 540 MB, so it is installed only by `installEngine`.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const VERSION = '3.4.0';
const ENGINE = fileURLToPath(new URL(`../../../scripts/.scratch/chdb-${VERSION}/`, import.meta.url));

export interface ClickHouseServer {
  /** Names no database. One whose name starts with `test_` is made at its first use. */
  url: string;
  stop(): Promise<void>;
}

/** Installs the engine, unless it is there. */
export function installEngine(): void {
  if (existsSync(join(ENGINE, 'node_modules/.package-lock.json'))) return;
  mkdirSync(ENGINE, { recursive: true });
  writeFileSync(join(ENGINE, 'package.json'), JSON.stringify({ private: true, dependencies: { chdb: VERSION } }));
  execFileSync('npm', ['install', '--prefer-offline', '--ignore-scripts', '--no-audit'], {
    cwd: ENGINE,
    stdio: 'inherit',
  });
}

/** Starts it on loopback, with its data in a folder that goes when it stops. */
export async function startClickHouse(): Promise<ClickHouseServer> {
  const folder = mkdtempSync(join(tmpdir(), 'meterkit-clickhouse-'));
  const child = fork(new URL('clickhouse-adapter.ts', import.meta.url), [ENGINE, folder], {
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    // Each statement under way takes a thread.
    env: { ...process.env, UV_THREADPOOL_SIZE: '32' },
  });
  const exited = once(child, 'exit');
  const [port] = await Promise.race([
    once(child, 'message'),
    exited.then(() => Promise.reject(new Error('the ClickHouse engine did not start'))),
  ]);
  return {
    url: `clickhouse://meterkit:open%20sesame@127.0.0.1:${port}`,
    async stop() {
      child.kill('SIGKILL');
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** Runs a statement in the database of a store's URL, and gives its rows. */
export async function runSql<Row = unknown[]>(location: string, sql: string): Promise<Row[]> {
  const { host, pathname, username, password } = new URL(location);
  const settings = {
    database: pathname.slice(1) || 'default',
    default_format: 'JSONCompactEachRow',
    mutations_sync: '2',
  };
  const response = await fetch(`http://${host}/?${new URLSearchParams(settings)}`, {
    method: 'POST',
    headers: { authorization: `Basic ${btoa(`${username}:${decodeURIComponent(password)}`)}` },
    body: sql,
  });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
}
