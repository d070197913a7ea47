import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hasClickHouse, newDatabase } from '@meterkit/rig/clickhouse';
import { afterAll } from 'vitest';
import { MetricClickHouseStore } from '../src/clickhouse/index.ts';
import { MetricFileStore } from '../src/file/index.ts';
import { MetricKeyValueStore, MetricMemoryStore, MetricStore, type StoreOptions } from '../src/index.ts';
import { MetricPostgresStore } from '../src/postgres/index.ts';
import { MetricSqliteStore } from '../src/sqlite/index.ts';

export { LATENCY, sample, T0 } from '@meterkit/rig/points';

export const valuesOf = async (store) => (await store.retrieveAll()).map(({ value }) => value);

/** Gives new paths in a folder that goes after the file's tests. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'meterkit-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let count = 0;
  return (name: string) => join(mkdtempSync(join(folder, `${count++}-`)), name);
}

export function webStorage(quota = Infinity) {
  const items = new Map<string, string>();
  return {
    items,
    quota,
    getItem: (key) => items.get(key) ?? null,
    setItem(key, value) {
      if (value.length > this.quota) throw new DOMException('no room', 'QuotaExceededError');
      items.set(key, value);
    },
  };
}

/** A custom store with only the three required methods. */
export class ArrayStore extends MetricStore {
  entries = [];
  async append(entries) {
    await new Promise((resolve) => setTimeout(resolve));
    this.entries.push(...entries);
  }
  async retrieveAll({ from = -Infinity, until = Infinity }) {
    return this.entries.filter(({ timestamp }) => timestamp >= from && timestamp <= until);
  }
  async sync() {}
}

/** For each back end, a function that picks a new place and gives a function that opens stores on it. */
export function backEnds(postgresUrl?: string): Record<string, () => (options?: StoreOptions) => MetricStore> {
  const path = scratch();
  let schemas = 0;
  const at = (place, open) => () => open.bind(null, place());
  return {
    memory: () => (options) => new MetricMemoryStore(options),
    custom: () => (options) => new ArrayStore(options),
    'key-value': at(webStorage, (storage, options) => new MetricKeyValueStore(storage, options)),
    file: at(
      () => path('metrics.jsonl'),
      (file, options) => new MetricFileStore(file, options),
    ),
    sqlite: at(
      () => path('metrics.db'),
      (file, options) => new MetricSqliteStore(file, options),
    ),
    ...(hasClickHouse && { clickhouse: at(newDatabase, (url, options) => new MetricClickHouseStore(url, options)) }),
    ...(postgresUrl && {
      postgres: at(
        () => `s${schemas++}`,
        (schema, options) => new MetricPostgresStore(postgresUrl, { ...options, schema }),
      ),
    }),
  };
}
