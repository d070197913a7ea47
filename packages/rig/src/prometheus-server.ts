// Free of Vitest, so that the benchmarks can use it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from './ports.ts';

export interface PrometheusSetting {
  readonly config?: object;
  readonly flags?: readonly string[];
}

/** Turns OpenMetrics text with timestamps into the data of a server in `folder`. Gives the folder of that data. */
export function importHistory(folder: string, history: string): string {
  const [text, data] = [join(folder, 'history.txt'), join(folder, 'data')];
  writeFileSync(text, history);
  execFileSync('promtool', ['tsdb', 'create-blocks-from', 'openmetrics', '--quiet', text, data]);
  return data;
}

/** Starts Prometheus on loopback, with its files in `folder`. `ask` gives the `data` of a route of its API. */
export async function launchPrometheus(folder: string, { config = {}, flags = [] }: PrometheusSetting = {}) {
  writeFileSync(join(folder, 'prometheus.yml'), JSON.stringify(config));
  const address = `127.0.0.1:${await freePort()}`;
  const options = [
    // Debian's default is the system's file, which names targets of its own.
    '--config.file=prometheus.yml',
    '--storage.tsdb.path=data',
    '--storage.tsdb.retention.time=100y',
    `--web.listen-address=${address}`,
  ];
  const server = spawn('prometheus', [...options, ...flags], { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  const kill = (): boolean => server.kill('SIGKILL');
  process.once('exit', kill);
  const ended = once(server, 'close').finally(() => process.off('exit', kill));
  await new Promise<void>((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (text) => {
      log += text;
      if (log.includes('Server is ready')) resolve();
      log = log.slice(-4000);
    });
    ended.then(() => reject(new Error(`Prometheus ended: ${log}`)), reject);
  });
  return {
    async ask(route: string, parameters: Record<string, string>) {
      const response = await fetch(`http://${address}/api/v1/${route}?${new URLSearchParams(parameters)}`);
      return (await response.json()).data;
    },
    async stop(): Promise<void> {
      kill();
      await ended;
    },
  };
}
