import type { Readable } from 'node:stream';
import { backgroundTimer, createPacer, HOUR, MAX_TIMER_MILLIS } from '@meterkit/base';
import { builtIn, clickHouseDriver } from '@meterkit/base/drivers';
import type { BackendHost } from '../../contract/backend.ts';
import type { Address } from './address.ts';
import { createAgent } from './agent.ts';
import { explain } from './errors.ts';

type Client = Awaited<ReturnType<typeof connect>>;
type Settings = Readonly<Record<string, string | number>>;

/** Users' text, which a statement names as `{name:Type}`. Only our own numbers are written into statements. */
export type Parameters = Readonly<Record<string, unknown>>;

const CONNECT_MILLIS = 10_000;
const MILLIS = { write: 30_000, read: 60_000 };

// Our statements differ in their constants, and compiling one takes longer than it saves.
const NO_COMPILING: Settings = {
  compile_expressions: 0,
  compile_aggregate_expressions: 0,
  compile_sort_description: 0,
};

// All are spelled out, as a server's profile may have other defaults.
const READ: Settings = {
  default_format: 'JSONCompactEachRow',
  output_format_json_quote_64bit_integers: 0,
  output_format_json_quote_64bit_floats: 0,
  output_format_json_quote_denormals: 1,
  http_write_exception_in_output_format: 0,
  use_query_cache: 0,
  // Conditions stand where they are needed already.
  query_plan_filter_push_down: 0,
  ...NO_COMPILING,
  // A row of a tier may hold hundreds of buckets, so far fewer than usual are worth a second thread.
  merge_tree_min_rows_for_concurrent_read: 8192,
  merge_tree_min_bytes_for_concurrent_read: 1 << 20,
  // Lists of ids are long.
  max_query_size: 1 << 28,
  // In a cluster, everybody reads the replica that everybody writes to, unless it is behind.
  load_balancing: 'in_order',
  prefer_localhost_replica: 0,
  max_replica_delay_for_distributed_queries: 1,
  fallback_to_stale_replicas_for_distributed_queries: 0,
  skip_unavailable_shards: 0,
};
const WRITE: Settings = {
  // No answer, and so no status 200, until the statement has succeeded.
  wait_end_of_query: 1,
  async_insert: 0,
  // The views have merged their rows already.
  optimize_on_insert: 0,
  ...NO_COMPILING,
  insert_deduplicate: 1,
  deduplicate_blocks_in_dependent_materialized_views: 1,
  materialized_views_ignore_errors: 0,
  max_partitions_per_insert_block: 0,
  distributed_foreground_insert: 1,
  insert_quorum: 'auto',
  load_balancing: 'in_order',
  prefer_localhost_replica: 0,
};
const CHANGE: Settings = { wait_end_of_query: 1, mutations_sync: 2, max_query_size: 1 << 28 };

async function connect({ origin, username, password, database }: Address, connectMillis: () => number) {
  const { createClient, ClickHouseLogLevel } = await clickHouseDriver.load();
  return createClient({
    url: origin,
    username,
    password,
    database,
    application: 'meterkit',
    http_agent: createAgent(origin, connectMillis),
    // Its own limit would also run while a reader is busy with what it has got.
    request_timeout: MAX_TIMER_MILLIS,
    log: { level: ClickHouseLogLevel.OFF },
  });
}

/** Statements over HTTP. `@name` in one stands for our table of that name. Nothing here keeps a process alive. */
export class Connection {
  #client: Promise<Client> | undefined;

  constructor(
    readonly address: Address,
    private readonly timeout: number | undefined,
    private readonly host: BackendHost,
  ) {}

  /** The rows of a query as arrays, in batches. */
  async *rows<Row>(sql: string, parameters: Parameters = {}): AsyncIterable<Row[]> {
    const millis = this.timeout ?? MILLIS.read;
    let [rest, failure] = ['', ''];
    const pace = createPacer();
    for await (const text of this.#send(sql, READ, millis, parameters)) {
      const lines = text.split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() as string;
      const rows: Row[] = [];
      for (const line of lines) {
        // An error that comes after the status 200 is written into the body, in the middle of a row or after it.
        const row = failure ? undefined : parseRow<Row>(line);
        if (row) rows.push(row);
        else failure += `${line}\n`;
      }
      if (/Code: \d+.*\n/.test(failure) || failure.length > 100_000) break;
      if (!failure) yield rows;
      await pace();
    }
    if (failure || rest) {
      const reason = /Code: \d+.*/.exec(failure + rest)?.[0] ?? 'its answer was cut short, or is not of ClickHouse';
      throw explain(new Error(reason), this.address);
    }
  }

  async all<Row>(sql: string, parameters?: Parameters): Promise<Row[]> {
    const all: Row[] = [];
    for await (const rows of this.rows<Row>(sql, parameters)) for (const row of rows) all.push(row);
    return all;
  }

  /** Inserts rows in the format RowBinary. Of several inserts into a table with one token, only the first counts. */
  insert(into: string, body: Buffer, token: string): Promise<void> {
    const settings = { ...WRITE, insert_deduplication_token: token };
    return this.#run(`INSERT INTO ${into} FORMAT RowBinary`, settings, this.timeout ?? MILLIS.write, body);
  }

  /** Runs a statement that makes a table. */
  define(sql: string): Promise<void> {
    return this.#run(sql, CHANGE, this.timeout ?? MILLIS.write);
  }

  /** Runs a statement that deletes, and waits until every replica has. */
  mutate(sql: string): Promise<void> {
    return this.#run(sql, CHANGE, HOUR);
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    await (await client?.catch(() => undefined))?.close();
  }

  async #run(sql: string, settings: Settings, millis: number, body?: Buffer): Promise<void> {
    let answer = '';
    for await (const text of this.#send(sql, settings, millis, {}, body)) answer = (answer + text).slice(-10_000);
    // Only a statement on a cluster answers anything: a row for each host.
    const reason = /Code: \d+.*/.exec(answer)?.[0] ?? (body && answer.trim() && 'its answer is not of ClickHouse');
    if (reason) throw explain(new Error(reason), this.address);
  }

  async *#send(
    sql: string,
    settings: Settings,
    millis: number,
    parameters: Parameters,
    body?: Buffer,
  ): AsyncIterable<string> {
    const { address, host } = this;
    const ready = Math.min(this.timeout ?? Infinity, CONNECT_MILLIS);
    this.#client ??= connect(address, () => Math.min(Math.max(host.patience / 2, 1000), ready));
    const client = await this.#client;
    const controller = new AbortController();
    const within = <T>(work: Promise<T>): Promise<T> => {
      const timer = backgroundTimer(() => controller.abort(), millis);
      return work.finally(() => clearTimeout(timer));
    };
    const request = {
      query: sql.replace(/@(?=[a-z])/g, `\`${address.database}\`.meterkit_`),
      query_params: parameters,
      clickhouse_settings: settings as never,
      abort_signal: controller.signal,
      ...(body && { values: builtIn<typeof import('node:stream')>('node:stream').Readable.from([body]) }),
    };
    let stream: Readable | undefined;
    try {
      stream = (await within(client.exec(request))).stream.setEncoding('utf8');
      controller.signal.addEventListener('abort', () => stream?.destroy(new Error('late')));
      const chunks = stream[Symbol.asyncIterator]();
      for (let next = await within(chunks.next()); !next.done; next = await within(chunks.next())) yield next.value;
    } catch (error) {
      throw explain(controller.signal.aborted ? new Error(`no answer within ${millis} ms`) : error, address);
    } finally {
      stream?.destroy();
    }
  }
}

function parseRow<Row>(line: string): Row | undefined {
  try {
    return line.startsWith('[') ? JSON.parse(line) : undefined;
  } catch {
    return undefined;
  }
}
