// For Node only, and not public.
import { MetricClickHouseStore } from './clickhouse/clickhouse-store.ts';
import { isClickHouseUrl } from './clickhouse/server/address.ts';
import type { MetricStore } from './contract/metric-store.ts';
import { MetricFileStore } from './file/file-store.ts';
import { EXTENSIONS, formatOf, isRemote, toPath } from './file/path.ts';
import { MetricPostgresStore } from './postgres/postgres-store.ts';
import { type InnerOptions, MetricSqliteStore } from './sqlite/sqlite-store.ts';

export { isRemote };

/** A location as it may be shown: a URL without its user, password and parameters. */
export function describeLocation(location: string): string {
  return location.replace(/^([a-z][a-z0-9+.-]+:\/\/)(?:.*@)?([^?]*).*$/is, '$1$2');
}

/** The store at a path or a server's URL. Nothing is opened, and no driver is loaded, until it is used. */
export function openStore(location: string, options: InnerOptions = {}): MetricStore {
  if (/^postgres(ql)?:\/\//i.test(location)) return new MetricPostgresStore(location, options);
  if (isClickHouseUrl(location)) return new MetricClickHouseStore(location, options);
  const format = location && !isRemote(location) ? formatOf(toPath(location, 'a store')) : undefined;
  if (format) return new (format === 'sqlite' ? MetricSqliteStore : MetricFileStore)(location, options);
  throw new TypeError(
    `"${describeLocation(location)}" names no store: use a path that ends in ${EXTENSIONS.sqlite.join(', ')} (SQLite) ` +
      `or ${EXTENSIONS.lines.join(', ')} (JSON Lines), or a postgres:// or clickhouse:// URL`,
  );
}
