import type { Delivery } from '@meterkit/collector';
import type { MetricEntry, ScanFilter } from '@meterkit/model';
import type { MetricStore } from '@meterkit/stores';

/** A stretch of a source. */
export interface Batch {
  readonly entries: readonly MetricEntry[];
  /** OTLP requests and reports, which become entries only in the light of what the target knows. */
  readonly deliveries: readonly Delivery[];
  /** What could not be read. */
  readonly problems: readonly string[];
  /** How many of its records are OTLP traces or logs. */
  readonly otherSignals?: number;
  /** How far the source is read, in the unit of its `size`. */
  readonly position: number;
}

/** Something to copy from. It can be read more than once. */
export interface Source {
  /** Its bytes; undefined when positions count entries. */
  readonly size: number | undefined;
  read(): AsyncIterable<Batch>;
}

/** The entries of a store that pass a filter. */
export function storeSource(store: MetricStore, filter: ScanFilter = {}): Source {
  return {
    size: undefined,
    async *read() {
      let position = 0;
      for await (const entries of store.scan(filter)) {
        position += entries.length;
        yield { entries, deliveries: [], problems: [], position };
      }
    },
  };
}
