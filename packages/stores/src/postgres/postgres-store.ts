import type { Duration } from '@meterkit/base';
import { withBackup } from '../backup/back-up.ts';
import { BuiltInStore } from '../contract/built-in-store.ts';
import { parseMaxSize, parseTimeout, type SizedStoreOptions } from '../contract/options.ts';
import { PostgresBackend } from './backend.ts';
import type { PostgresPool } from './pool.ts';

/** What `MetricPostgresStore` takes. */
export interface PostgresStoreOptions extends SizedStoreOptions {
  /** Where the `meterkit_*` tables are. It is made if need be. Default: the first on the search path. */
  readonly schema?: string;
  /** The longest wait for one answer of the server. Default: 30 s in a write, and 60 s in a read. */
  readonly timeout?: Duration;
}

/** Keeps entries in PostgreSQL, for any number of hosts. */
export class MetricPostgresStore extends BuiltInStore {
  /** Connects at first use, and makes its tables at the first write. A pool that is handed in is never ended. */
  constructor(urlOrPool: string | URL | PostgresPool, options: PostgresStoreOptions = {}) {
    const source = urlOrPool instanceof URL ? urlOrPool.href : urlOrPool;
    // The URL stays out of the message, as it may hold a password.
    if (typeof source === 'string' ? !/^postgres(ql)?:\/\//i.test(source) : !source?.connect) {
      throw new TypeError('MetricPostgresStore takes a postgres:// URL or a pg.Pool');
    }
    if (options.schema !== undefined && !/^\w[\w-]{0,62}$/.test(options.schema)) {
      throw new TypeError('schema must be at most 63 letters, digits, underscores and hyphens');
    }
    const timeout = parseTimeout(options.timeout);
    super(options, (host) =>
      withBackup(new PostgresBackend(host, { source, schema: options.schema, timeout }, parseMaxSize(options))),
    );
  }
}
