import { randomUUID } from 'node:crypto';

export { runSql } from './clickhouse-server.ts';

/** Only `npm run check:clickhouse` starts the engine. */
export const hasClickHouse = process.env.TEST_CLICKHOUSE_URL !== undefined;

/** The URL of a new, empty database. */
export function newDatabase(): string {
  return `${process.env.TEST_CLICKHOUSE_URL}/test_${randomUUID().replaceAll('-', '')}`;
}
