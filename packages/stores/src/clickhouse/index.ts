export { type ClickHouseStoreOptions, MetricClickHouseStore } from './clickhouse-store.ts';
