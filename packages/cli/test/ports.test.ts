import { listen } from '@meterkit/rig';
import { eventually, hits, rowsOf, scratch, send } from '@meterkit/rig/cli';
import { Command } from 'commander';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addServerCommands } from '../src/commands/serve.ts';

const output = vi.hoisted(() => ({ text: '', stopper: new AbortController() }));
vi.mock('../src/terminal/output.ts', async (original) => ({
  ...(await original()),
  print: async (text: string) => Object.assign(output, { text }),
  interruption: () => output.stopper.signal,
}));

/** Runs `serve` here, with other default ports than OTLP's, and gives its line about gRPC. */
async function serve(store: string, grpc: number, ...args: string[]) {
  const stopper = new AbortController();
  Object.assign(output, { text: '', stopper });
  const program = new Command();
  addServerCommands(program, { dashboard: 0, collector: 0, grpc });
  const ended = program.parseAsync(['serve', '--store', store, ...args], { from: 'user' });
  onTestFinished(async () => {
    stopper.abort();
    await ended;
  });
  await eventually(() => output.text).toContain('Store ');
  return /gRPC +(.*)/.exec(output.text)?.[1] as string;
}

test("serve opens gRPC's own port too, if it is free and no port was named", async () => {
  const store = scratch()('m.db');
  const urls = (await serve(store, 0)).split(' and ');
  expect(new Set(urls).size).toBe(2);
  for (const [at, url] of urls.entries()) await send(`${url}/v1/metrics`, hits(1, at + 1));
  expect(await rowsOf(store, 'hits')).toMatchObject([{ sum: 2 }]);
  expect(await serve(store, 0, '--port', '0')).toMatch(/^http:\S+$/);
  const { port } = new URL(await listen(() => {}));
  expect(await serve(store, Number(port))).toMatch(new RegExp(`^http:\\S+ only, as port ${port} is in use$`));
});
