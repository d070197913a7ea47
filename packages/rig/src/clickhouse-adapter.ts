// The program that `startClickHouse` runs: as much of ClickHouse's HTTP interface as the official client uses.
// Statements, settings and parameters go to the engine as they come, each request in a session of its own.
import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

interface Session {
  queryAsync(sql: string, options?: { format: string }): Promise<{ bytes(): Uint8Array }>;
}

const [engine, folder] = process.argv.slice(2) as [string, string];
const chdb = createRequire(engine)('chdb');

const CREDENTIALS = `Basic ${btoa('meterkit:open sesame')}`;
// A server's limits: `http_max_uri_size` and `http_max_field_value_size`.
const [MAX_URL, MAX_FIELD] = [1 << 20, 1 << 17];
const NO_SETTINGS = ['query', 'query_id', 'database', 'default_format', 'wait_end_of_query'];

// The cluster `here` is this process alone: the engine takes that address for its own, and opens no connection.
const config = join(folder, 'config.xml');
const replica = '<replica><host>127.0.0.1</host><port>1</port></replica>';
writeFileSync(
  config,
  `<clickhouse><tcp_port>1</tcp_port><remote_servers><here><shard>${replica}</shard></here></remote_servers></clickhouse>`,
);

/** Sessions that are free, by the names of the settings that they have been given. */
const idle = new Map<string, Session[]>();
const made = new Map<string, Promise<unknown>>();
const quoted = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`;

async function run(request: IncomingMessage): Promise<Uint8Array> {
  const fields = new URL(request.url as string, 'http://localhost').searchParams;
  const body = Buffer.concat(await request.toArray());
  if (request.headers.authorization !== CREDENTIALS) {
    throw new Error('Code: 516. DB::Exception: Authentication failed. (AUTHENTICATION_FAILED)');
  }
  if ([...fields.values()].some(({ length }) => length > MAX_FIELD)) throw new Error('Field value too long');
  // With no other server to send to, the local one is always preferred.
  fields.delete('prefer_localhost_replica');
  const settings = [...fields].filter(([name]) => !NO_SETTINGS.includes(name));
  const kind = settings.map(([name]) => name).join();
  const free = idle.get(kind) ?? [];
  idle.set(kind, free);
  const session: Session =
    free.pop() ?? new chdb.Session(join(folder, 'data'), { connectionArgs: [`--config-file=${config}`] });
  const file = join(folder, randomUUID());
  try {
    const database = fields.get('database') ?? 'default';
    if (database.startsWith('test_') && !made.has(database)) {
      made.set(database, session.queryAsync(`CREATE DATABASE IF NOT EXISTS \`${database}\``));
    }
    await made.get(database);
    const set = settings.map(([name, value]) => `${name} = ${quoted(value)}`).join(', ');
    await session.queryAsync(`USE \`${database}\`${set && `; SET ${set}`}`);
    let sql = fields.get('query') ?? body.toString();
    if (fields.has('query')) {
      writeFileSync(file, body);
      sql = sql.replace(/FORMAT \w+$/, `FROM INFILE ${quoted(file)} $&`);
    }
    return (await session.queryAsync(sql, { format: fields.get('default_format') ?? 'TabSeparated' })).bytes();
  } finally {
    rmSync(file, { force: true });
    free.push(session);
  }
}

const server = createServer({ maxHeaderSize: MAX_URL, requestTimeout: 0 }, (request, response) => {
  run(request).then(
    (bytes) => response.end(bytes),
    ({ message }: Error) => {
      response.writeHead(500, { 'x-clickhouse-exception-code': /Code: (\d+)/.exec(message)?.[1] ?? 0 }).end(message);
    },
  );
});
server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.once('disconnect', () => process.kill(process.pid, 'SIGKILL'));
