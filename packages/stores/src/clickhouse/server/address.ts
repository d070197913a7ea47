/** Where the tables are. The names of the database and the cluster need no escaping. */
export interface Address {
  /** Of the HTTP interface. */
  readonly origin: string;
  readonly username: string;
  readonly password: string;
  readonly database: string;
  readonly cluster: string | undefined;
}

const NAME = /^\w[\w-]{0,62}$/;

/** Whether a location names a ClickHouse store. */
export function isClickHouseUrl(location: string): boolean {
  return /^clickhouses?:\/\//i.test(location);
}

/** No part of the URL goes into a message: a password that is not percent-encoded may end up in any of them. */
function refuse(fault: string): never {
  const form = 'clickhouse://user:password@host:8123/database, with the password percent-encoded';
  throw new TypeError(`a ClickHouse URL ${fault}: write it as ${form}`);
}

/** Throws unless the name can stand in SQL as it is. */
export function checkCluster(cluster: string | undefined): string | undefined {
  if (cluster === undefined || (typeof cluster === 'string' && NAME.test(cluster))) return cluster;
  throw new TypeError('cluster must be at most 63 letters, digits, underscores and hyphens');
}

/** Checks a store's URL. `cluster` is the option, which goes before the URL's parameter. */
export function parseAddress(location: string | URL, cluster: string | undefined): Address {
  if (!isClickHouseUrl(String(location))) refuse('starts with clickhouse:// or, for TLS, clickhouses://');
  let [url, username, password] = [undefined as URL | undefined, '', ''];
  try {
    url = new URL(location);
    [username, password] = [decodeURIComponent(url.username), decodeURIComponent(url.password)];
  } catch {
    refuse('is malformed');
  }
  if (!url.hostname || url.hash) refuse('is malformed');
  if ([...url.searchParams.keys()].some((key) => key !== 'cluster')) refuse('takes no parameter but "cluster"');
  const database = url.pathname.slice(1) || 'default';
  if (!NAME.test(database)) refuse('names its database by at most 63 letters, digits, underscores and hyphens');
  const [scheme, port] = url.protocol === 'clickhouses:' ? ['https', 8443] : ['http', 8123];
  return {
    origin: `${scheme}://${url.hostname}:${url.port || port}`,
    username: username || 'default',
    password,
    database,
    cluster: checkCluster(cluster ?? url.searchParams.get('cluster') ?? undefined),
  };
}
