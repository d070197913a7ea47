// Serves the dashboard of the database named on the command line, and sends its port to the parent process.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createDashboardHandler } from 'meterkit/dashboard';
import { MetricClickHouseStore } from 'meterkit/stores/clickhouse';
import { MetricPostgresStore } from 'meterkit/stores/postgres';
import { MetricSqliteStore } from 'meterkit/stores/sqlite';

// With a time after it, the clock stands there, so that the processes of a kept database are still alive.
if (process.argv[3]) Date.now = (): number => Number(process.argv[3]);

const location = process.argv[2] as string;
const Store = { clickhouse: MetricClickHouseStore, postgres: MetricPostgresStore }[location.split(':')[0] as string];
const store = new (Store ?? MetricSqliteStore)(location, { readOnly: true });
const server = createServer(createDashboardHandler({ store }));
server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.once('disconnect', () => process.exit());
