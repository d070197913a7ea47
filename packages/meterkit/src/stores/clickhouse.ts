import { clickHouseDriver } from '@meterkit/base/drivers';

export { type ClickHouseStoreOptions, MetricClickHouseStore } from '@meterkit/stores/clickhouse';

// An application that imports this entry gets the client into its bundle, or into its traced files.
clickHouseDriver.offer(() => import('@clickhouse/client'));
