// An entry's extent is in its value, and the main index knows only its timestamp. The two are close, except where a
// span began long before. A second, small index has just those entries.

import { MINUTE } from '@meterkit/base';
import { spanOf } from '@meterkit/model';
import type { Focus, Lifetime } from '@meterkit/query';
import { METRIC_COLUMNS, type MetricRow, SeriesReader } from './series.ts';
import type { Session } from './session.ts';
import { choose, IS_CHOSEN } from './sources.ts';

/** An entry is long if it starts more than this before its timestamp. The index is made with it, so it must stay. */
export const LONG_MILLIS: number = 5 * MINUTE;

/** Of an entry with no alias. A sample's value may have any fields. */
export const START = `(CASE WHEN jsonb_typeof(value -> 'start') = 'number' THEN (value -> 'start')::numeric END)`;
export const IS_LONG: string = `${START} < time - ${LONG_MILLIS}`;

/** Makes the second index. Hosts that do not know of it keep it up all the same. */
export function spanIndex(how: '' | 'CONCURRENTLY'): string {
  return `CREATE INDEX ${how} meterkit_long_spans ON @entries (series_id, ${START}, time) WHERE ${IS_LONG}`;
}

/** Whether the second index is there, and whole. */
export async function hasSpanIndex(session: Session): Promise<boolean> {
  const sql = 'SELECT FROM pg_index WHERE indexrelid = to_regclass($1) AND indisvalid';
  return (await session.all(sql, [session.table('long_spans')])).length > 0;
}

/** The first and the last timestamp of series `s`, as `t.first` and `t.last`. */
export const TIMESTAMPS = `LATERAL (SELECT min(time) AS first, max(time) AS last FROM @entries WHERE series_id = s.id) t`;

const SPAN = `CASE s.metric ->> 'resolution' ${(['minute', 'hour', 'day'] as const)
  .map((resolution) => `WHEN '${resolution}' THEN ${spanOf({ resolution })}`)
  .join(' ')} ELSE 0 END`;

// Only a series that begins or ends near the edge of its metric's timestamps can have the edge of their extents.
// Finding the first still reads five minutes of each such series, which is most of a query's time.
const LIFETIMES = `
SELECT ${METRIC_COLUMNS},
  min(CASE WHEN NOT s.metric ? 'resolution' OR s.earliest < $3::float8 THEN s.first ELSE least(
    s.first,
    (SELECT min(${START}) FROM @entries WHERE series_id = s.id AND ${IS_LONG}),
    (SELECT min(${START} + 0) FROM @entries WHERE s.first <= s.earliest + ${LONG_MILLIS}
      AND series_id = s.id AND time <= s.earliest + ${LONG_MILLIS})
  ) END)::text AS first,
  max(CASE WHEN NOT s.metric ? 'resolution' OR s.last < s.latest - s.span THEN s.last ELSE (
    SELECT max(coalesce((value -> 'lastTime')::numeric, time)) FROM @entries
    WHERE series_id = s.id AND time >= s.latest - s.span
  ) END)::text AS last
FROM (
  SELECT s.id, s.metric, s.resource_id, t.*, ${SPAN} AS span, min(t.first) OVER own AS earliest, max(t.last) OVER own AS latest
  FROM @series s, ${TIMESTAMPS} WHERE ${IS_CHOSEN} AND t.first IS NOT NULL
  WINDOW own AS (PARTITION BY s.resource_id, s.metric::text COLLATE "C")
) s GROUP BY 1, 2`;

/** See `Shortcuts.lifetimes`. */
export async function lifetimes(
  session: Session,
  metrics: readonly string[] | undefined,
  { from = -Infinity, sieve }: Focus = {},
): Promise<Lifetime[]> {
  const reader = new SeriesReader(session);
  const found: Lifetime[] = [];
  const values = [...(await choose(session, metrics, sieve)), from];
  for await (const rows of session.pages<MetricRow & { first: string; last: string }>(LIFETIMES, values)) {
    await reader.prepare(rows);
    for (const row of rows) found.push({ metric: reader.metricOf(row), first: +row.first, last: +row.last });
  }
  return found;
}
