import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { type Duration, messageOf } from '@meterkit/base';
import {
  type Access,
  collectRoute,
  createGuardedHandler,
  isLoopback,
  Listener,
  otlpRoute,
  type WriteRoute,
} from '@meterkit/collector';
import type { Retention } from '@meterkit/model';
import type { MetricStore } from '@meterkit/stores';
import { transact } from '@meterkit/stores';
import { describeLocation } from '@meterkit/stores/open';
import { type Command, Option } from 'commander';
import {
  parseBodySize,
  parseHostName,
  parseOrigin,
  parsePort,
  parseRetentionText,
} from '../arguments/server-values.ts';
import { createThrottledWarn, interruption, note, print, UsageError } from '../terminal/output.ts';
import { visible } from '../terminal/text.ts';
import { listOption, parsedOption, type StoreFlags, storeOption, withOptions } from './options.ts';
import { configOption, oversee } from './oversight.ts';
import { isMissing, locationOf, withStore } from './store-access.ts';

/** The ports that are used when none is named. */
interface DefaultPorts {
  readonly dashboard: number;
  readonly collector: number;
  readonly grpc: number;
}

const DEFAULT_PORTS: DefaultPorts = { dashboard: 4319, collector: 4318, grpc: 4317 };

interface ServerFlags extends StoreFlags {
  readonly port: number;
  readonly host: string;
  readonly allowHost?: string[];
  readonly allowOrigin?: string[];
  readonly readToken?: string;
  readonly writeToken?: string;
}

interface CollectorFlags extends ServerFlags {
  readonly maxBody: number;
  readonly retention?: Retention | Duration;
}

/** The address to listen on, and whom to let in there. */
interface Binding {
  readonly address: string;
  readonly port: number;
  readonly access: Access;
}

async function bindingOf(flags: ServerFlags, tokenFlags: string): Promise<Binding> {
  const { port, readToken, writeToken, allowHost = [], allowOrigin = [] } = flags;
  // Checked here and not by the option's parser, whose message would repeat the token.
  if ([readToken, writeToken].some((token) => token !== undefined && !/^[!-~]+$/.test(token))) {
    throw new UsageError('a token must not be empty, and must be ASCII with no spaces');
  }
  if (readToken && readToken === writeToken) {
    throw new UsageError('--read-token and --write-token must differ: a token that may write cannot read');
  }
  const host = flags.host.replace(/^\[(.*)\]$/, '$1').toLowerCase();
  if (!host) throw new UsageError('--host is empty: use an address, such as 127.0.0.1 or 0.0.0.0');
  const { address } = await lookup(host).catch(() => {
    throw new UsageError(`--host ${host} is neither an address nor a name that resolves to one`);
  });
  const loopback = isLoopback(address);
  if (!loopback && !readToken && !writeToken) {
    throw new UsageError(`other machines can reach ${host}, so it needs a token: set ${tokenFlags}`);
  }
  const hosts = isIP(host) ? allowHost : [host, ...allowHost];
  return { address, port, access: { loopback, hosts, origins: allowOrigin, readToken, writeToken } };
}

/** A server that listens, and does not answer yet. */
interface Site {
  readonly listener: Listener;
  readonly access: Access;
  readonly url: string;
  /** Opens a further port, and gives its URL. */
  listen(port: number): Promise<string>;
  warn(message: string): void;
}

/** What a server takes besides questions. */
interface Intake {
  readonly routes: ReadonlyMap<string, WriteRoute>;
  readonly maxBytes: number;
  /** For the greeting. */
  readonly grpc?: string;
}

/** Listens for the time of `use`. That comes before any store is opened, so that a busy port leaves nothing behind. */
async function withSite({ address, port, access }: Binding, use: (site: Site) => Promise<void>): Promise<void> {
  const warn = createThrottledWarn();
  const listener = new Listener(warn);
  const listen = async (wanted: number): Promise<string> => {
    const given = await listener.listen(wanted, address).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'EADDRINUSE' ? new Error(`port ${wanted} is in use`) : error;
    });
    return `http://${isIP(address) === 6 ? `[${address}]` : address}:${given}`;
  };
  const url = await listen(port).catch((error: unknown) => {
    throw new Error(`${messageOf(error)}: choose another with --port`);
  });
  await use({ listener, access, url, listen, warn }).finally(() => listener.close());
}

/** Serves until a signal comes, and then lets the requests under way finish. */
async function run(
  site: Site,
  store: MetricStore,
  location: string,
  { routes, maxBytes, grpc }: Intake,
): Promise<void> {
  const { listener, access, url, warn } = site;
  const oversight = oversee(store, location, warn);
  listener.serve(createGuardedHandler({ access, routes, maxBytes, warn, dashboard: oversight.dashboard }));
  oversight.start();
  const stopped = once(interruption(), 'abort');
  const guard = (own: string | undefined, side: string): string => {
    if (own) return `  (needs the ${side} token)`;
    return access.readToken || access.writeToken ? `  (closed: there is no --${side}-token)` : '';
  };
  const lines = [
    `Dashboard  ${url}${guard(access.readToken, 'read')}`,
    ...Array.from(routes.keys(), (path) => `POST       ${url}${path}${guard(access.writeToken, 'write')}`),
    ...(grpc ? [`gRPC       ${grpc}${guard(access.writeToken, 'write')}`] : []),
    `Store      ${visible(describeLocation(location))}`,
    ...oversight.lines,
  ];
  // A server outlives whoever reads its output.
  await print(`${lines.join('\n')}\n`).catch(() => {});
  await stopped;
  await oversight.stop();
  await listener.close();
}

async function serve(flags: CollectorFlags, grpcPort: number | undefined): Promise<void> {
  const binding = await bindingOf(flags, '--write-token, and --read-token for the dashboard');
  const location = locationOf(flags);
  await withSite(binding, async (site) => {
    const { url, warn } = site;
    const also = grpcPort === undefined ? undefined : site.listen(grpcPort);
    const grpc = await also?.then(
      (second) => `${url} and ${second}`,
      (error: unknown) => `${url} only, as ${messageOf(error)}`,
    );
    const options = { retention: flags.retention, onError: ({ message }: Error) => warn(message) };
    await withStore(location, options, async (store) => {
      // A store that cannot be written fails now, and not at the first request.
      await transact(store, { keys: [], build: () => ({ entries: [], marks: new Map() }) });
      const routes = new Map([
        ['/v1/metrics', otlpRoute(store, warn)],
        ['/collect', collectRoute(store, warn)],
      ]);
      await run(site, store, location, { routes, maxBytes: flags.maxBody, grpc: grpc ?? url });
    });
  });
}

async function dashboard(flags: ServerFlags): Promise<void> {
  const binding = await bindingOf(flags, '--read-token');
  const location = locationOf(flags);
  await withSite(binding, (site) =>
    withStore(location, { readOnly: true, onError: ({ message }) => site.warn(message) }, async (store) => {
      // So does a file of another kind, or a database that is out of reach.
      for await (const _ of store.scan()) break;
      if (isMissing(location)) note(`There is no store at ${location} yet. Its metrics show once it is there.`);
      await run(site, store, location, { routes: new Map(), maxBytes: 0 });
    }),
  );
}

function withServerOptions(command: Command, port: number): Command {
  return withOptions(command, storeOption(), configOption())
    .addOption(parsedOption('-p, --port <number>', 'the port; 0 picks a free one', parsePort).default(port))
    .option('--host <address>', 'the address; any but loopback needs a token', '127.0.0.1')
    .addOption(listOption('--allow-host <name>', 'a name by which the server is reached; repeatable', parseHostName))
    .addOption(new Option('--read-token <token>', 'the token that opens the dashboard').env('METERKIT_READ_TOKEN'));
}

/** Adds `dashboard` and `serve`. */
export function addServerCommands(program: Command, ports: DefaultPorts = DEFAULT_PORTS): void {
  withServerOptions(program.command('dashboard').description('show a store in the browser'), ports.dashboard).action(
    dashboard,
  );
  withServerOptions(
    program.command('serve').description('collect OTLP and MetricKit data, with the dashboard'),
    ports.collector,
  )
    .addOption(new Option('--write-token <token>', 'the token that senders need').env('METERKIT_WRITE_TOKEN'))
    .addOption(listOption('--allow-origin <origin>', 'an origin whose pages may send data; repeatable', parseOrigin))
    .addOption(
      parsedOption('--max-body <size>', 'the largest request, also unpacked', parseBodySize).default(
        20 * 2 ** 20,
        '20MiB',
      ),
    )
    .addOption(
      parsedOption('--retention <ages>', '90d, or raw=2d,minute=14d,hour=90d (default: keep all)', parseRetentionText),
    )
    .addHelpText(
      'after',
      `
Examples:
  meterkit serve --store fleet.db --allow-origin http://localhost:5173
  METERKIT_WRITE_TOKEN=... METERKIT_READ_TOKEN=... meterkit serve --host 0.0.0.0 --allow-host metrics.example`,
    )
    .action((flags: CollectorFlags, command: Command) =>
      serve(flags, command.getOptionValueSource('port') === 'default' ? ports.grpc : undefined),
    );
}
