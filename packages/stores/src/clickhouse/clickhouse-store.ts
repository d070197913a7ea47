import type { Duration } from '@meterkit/base';
import { BuiltInStore } from '../contract/built-in-store.ts';
import { parseTimeout, type SizedStoreOptions, type StoreOptions } from '../contract/options.ts';
import { ClickHouseBackend } from './backend.ts';
import { parseAddress } from './server/address.ts';

/** What `MetricClickHouseStore` takes. */
export interface ClickHouseStoreOptions extends StoreOptions {
  /** Makes the tables on this cluster: replicated, and sharded by series. Default: the URL's `?cluster=`, or none. */
  readonly cluster?: string;
  /** The longest wait for one answer of the server. Default: 30 s in a write, and 60 s in a read. */
  readonly timeout?: Duration;
}

/** Keeps entries in ClickHouse, for a fleet. */
export class MetricClickHouseStore extends BuiltInStore {
  /**
   * Takes `clickhouse://user:password@host:8123/database`, or `clickhouses://` for TLS. Connects at first use, and
   * makes its tables at the first write.
   */
  constructor(url: string | URL, options: ClickHouseStoreOptions = {}) {
    if ((options as SizedStoreOptions).maxSize !== undefined) {
      throw new TypeError('a ClickHouse store takes no maxSize: limit it by retention');
    }
    const address = parseAddress(url, options.cluster);
    const timeout = parseTimeout(options.timeout);
    super(options, (host) => new ClickHouseBackend(host, address, timeout));
  }
}
