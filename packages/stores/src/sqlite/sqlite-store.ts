import { withBackup } from '../backup/back-up.ts';
import { BuiltInStore } from '../contract/built-in-store.ts';
import { parseMaxSize, type SizedStoreOptions } from '../contract/options.ts';
import { toPath } from '../file/path.ts';
import { type Limit, SqliteBackend } from './backend.ts';
import { MIN_SIZE } from './writing/room.ts';

/** What `start()` may give besides. */
export interface InnerOptions extends SizedStoreOptions {
  /** Stands in for `maxSize`, but is never lower than what the database took when it was upgraded. */
  readonly defaultMaxSize?: number;
}

function limitOf(options: InnerOptions): Limit | undefined {
  const { defaultMaxSize } = options;
  const bytes = parseMaxSize(options);
  if (bytes === undefined) return defaultMaxSize ? { bytes: defaultMaxSize, isDefault: true } : undefined;
  if (bytes < MIN_SIZE) throw new RangeError(`the maxSize of a SQLite store must be at least 1MB, not ${bytes} bytes`);
  return { bytes, isDefault: false };
}

/** Keeps entries in a SQLite database, which several processes may share. */
export class MetricSqliteStore extends BuiltInStore {
  /** The absolute path of the database. */
  readonly path: string;

  /** The database and its folder are made at the first write. */
  constructor(path: string | URL, options: SizedStoreOptions = {}) {
    if (path === ':memory:') throw new TypeError('MetricSqliteStore needs a file: use MetricMemoryStore instead');
    const absolute = toPath(path, 'MetricSqliteStore');
    const limit = limitOf(options);
    super(options, (host) => withBackup(new SqliteBackend(host, absolute, limit)));
    this.path = absolute;
  }
}
