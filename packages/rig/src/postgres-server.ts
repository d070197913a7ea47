import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathOf } from './installed.ts';
import { freePort } from './ports.ts';

const NOBODY = 65534;

export interface PostgresServer {
  url: string;
  port: number;
  start(): Promise<void>;
  /** Ends it at once, as a crash would. */
  stop(): Promise<void>;
  remove(): Promise<void>;
}

/** Starts a server on loopback. That takes over a second, so only a test that stops its server has its own. */
export async function startPostgres({ syncs = false } = {}): Promise<PostgresServer> {
  const folder = mkdtempSync(join(tmpdir(), 'meterkit-pg-'));
  // PostgreSQL refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) chownSync(folder, NOBODY, NOBODY);
  const settings = ['-D', folder, '-U', 'meterkit', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'];
  execFileSync(pathOf('initdb'), settings, { ...user, cwd: folder, stdio: 'pipe' });
  const port = await freePort();

  let server: ChildProcess | undefined;
  const start = () =>
    new Promise<void>((resolve, reject) => {
      const options = ['-D', folder, '-h', '127.0.0.1', '-p', `${port}`, '-k', '', ...(syncs ? [] : ['-F'])];
      server = spawn(pathOf('postgres'), options, {
        ...user,
        cwd: folder,
        stdio: ['ignore', 'ignore', 'pipe'],
      });
      let log = '';
      server.stderr?.on('data', (text) => {
        log = (log + text).slice(-4000);
        if (log.includes('ready to accept connections')) resolve();
      });
      server.on('exit', () => reject(new Error(`PostgreSQL ended: ${log}`)));
    });
  const stop = async () => {
    if (server?.exitCode === null && server.kill('SIGQUIT')) await once(server, 'exit');
  };
  process.once('exit', () => server?.kill('SIGQUIT'));
  await start();
  return {
    url: `postgres://meterkit@127.0.0.1:${port}/postgres`,
    port,
    start,
    stop,
    async remove() {
      await stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
