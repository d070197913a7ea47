import { orLate } from '@meterkit/base';
import { type Access, explain } from './errors.ts';
import type { PostgresClient, PostgresPool } from './pool.ts';

/** What a session is for. */
export interface Terms {
  /** A read sees one moment throughout. A `bare` session has no transaction, and its connection is not used again. */
  readonly mode: 'read' | 'write' | 'bare';
  readonly schema: string | undefined;
  /** The longest wait for a connection, and for each answer. */
  readonly millis: number;
  /** Whether those waits keep the process alive. */
  readonly isAwaited: boolean;
  /** SQL with no parameters that goes out with the `BEGIN`. */
  readonly first?: string;
}

/** What pg's clients have besides. */
type Client = PostgresClient & Access & { ref?(): void; unref?(): void };

// A page of this size is parsed in about a millisecond.
const PAGE_BYTES = 256 * 1024;
const PAGE_ROWS = { first: 200, most: 2000 };
const LATE: unique symbol = /* @__PURE__ */ Symbol('late');

function ignore(): void {}

async function inTime<T>(work: Promise<T>, { millis, isAwaited }: Terms): Promise<T> {
  const result = await orLate<T | typeof LATE>(work, millis, LATE, !isAwaited);
  if (result === LATE) throw new Error(`no answer within ${millis} ms, the store's "timeout"`);
  return result;
}

/** One transaction on a client of its own. */
export class Session {
  private constructor(
    private readonly client: Client,
    private readonly terms: Terms,
  ) {}

  /** Call `end` afterwards, whatever happens. */
  static async begin(pool: PostgresPool, terms: Terms): Promise<Session> {
    const connecting = pool.connect();
    const client: Client = await inTime(connecting, terms).catch((cause: unknown) => {
      connecting.then((late) => late.release(), ignore);
      throw explain(cause);
    });
    // The query that is under way gets the error too.
    client.on('error', ignore);
    client.unref?.();
    const session = new Session(client, terms);
    const { mode, millis, first = '' } = terms;
    if (mode === 'bare') return session;
    // The server ends the transaction of a host that vanished, so that its locks go too.
    const write = `READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = ${Math.max(millis, 30_000)}`;
    const read = `REPEATABLE READ READ ONLY; SET LOCAL work_mem = '32MB'; SET LOCAL extra_float_digits = 3`;
    // Compiling these statements takes longer than running them.
    const both = `SET LOCAL jit = off; SET LOCAL statement_timeout = ${millis}`;
    try {
      await session.all(`BEGIN ISOLATION LEVEL ${mode === 'write' ? write : read}; ${both}; ${first}`);
    } catch (error) {
      await session.end(false);
      throw error;
    }
    return session;
  }

  /** Runs SQL in which `@name` stands for the table `meterkit_name`. */
  async all<Row>(sql: string, values?: unknown[]): Promise<Row[]> {
    const { client, terms } = this;
    const text = sql.replace(/@(\w+)/g, (_, name: string) => this.table(name));
    try {
      return (await inTime(client.query({ text, values }), terms)).rows as Row[];
    } catch (cause) {
      throw explain(cause, { user: client.user, database: client.database, schema: terms.schema });
    }
  }

  /** Streams the rows of a query through a cursor, in pages that are quick to take in. One at a time. */
  async *pages<Row extends object>(sql: string, values?: unknown[]): AsyncIterable<Row[]> {
    await this.all(`DECLARE pages NO SCROLL CURSOR FOR ${sql}`, values);
    for (let wanted = PAGE_ROWS.first; ; ) {
      const rows = await this.all<Row>(`FETCH ${wanted} FROM pages`);
      yield rows;
      if (rows.length < wanted) break;
      let bytes = 1;
      for (const row of rows) for (const key in row) bytes += (row[key] as string | null)?.length ?? 8;
      wanted = Math.min(Math.ceil((wanted * PAGE_BYTES) / bytes), PAGE_ROWS.most);
    }
    await this.all('CLOSE pages');
  }

  table(name: string): string {
    const { schema } = this.terms;
    return `${schema ? `"${schema}".` : ''}meterkit_${name}`;
  }

  /** Commits, or else closes the connection, which rolls back even when the server no longer answers. */
  async end(commit: boolean): Promise<void> {
    let committed = false;
    try {
      if (!commit || this.terms.mode === 'bare') return;
      await this.all('COMMIT');
      committed = true;
      this.client.off('error', ignore);
      this.client.ref?.();
    } finally {
      this.client.release(!committed);
    }
  }
}

/** JSON text that JSONB takes. It refuses NUL and lone surrogates, so each becomes U+FFFF and four hex digits. */
export function toJsonb(value: unknown): string {
  const text = JSON.stringify(value);
  if (!text.includes('\\') && !text.includes('\uffff')) return text;
  return text.replace(/\\\\|\\u(0000|d[89a-f]..)|\uffff/g, (found, code: string | undefined) =>
    found === '\\\\' ? found : `\uffff${code ?? 'ffff'}`,
  );
}

/** Undoes `toJsonb`. */
export function fromJsonb<T>(text: string): T {
  return JSON.parse(text.replace(/\uffff(?=[0-9a-f]{4})/g, '\\u'));
}
