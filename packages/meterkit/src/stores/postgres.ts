import { pgDriver } from '@meterkit/base/drivers';

export { MetricPostgresStore, type PostgresPool, type PostgresStoreOptions } from '@meterkit/stores/postgres';

// An application that imports this entry gets pg into its bundle, or into its traced files.
pgDriver.offer(() => import('pg'));
