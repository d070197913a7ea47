// An entry's extent is in its value, and the main index knows only its timestamp. The two are close, except where a
// span began long before. A second, small index has just those entries.

import { MINUTE } from '@meterkit/base';
import { IDENTITY_KEYS, type MetricInfo, spanOf } from '@meterkit/model';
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

/** How long after its timestamp an entry can end. A total of typed events bears the time of its first. */
export function overhangOf(metric: MetricInfo): number {
  return spanOf(metric) + (metric.bucket !== undefined && metric.meter !== undefined ? LONG_MILLIS : 0);
}

const OVERHANG = `CASE s.metric ->> 'resolution' ${(['minute', 'hour', 'day'] as const)
  .map((resolution) => `WHEN '${resolution}' THEN ${spanOf({ resolution })}`)
  .join(' ')} ELSE 0 END + CASE WHEN s.metric ?& '{bucket,meter}' THEN ${LONG_MILLIS} ELSE 0 END`;

// Each source, with the ends of its series. A sample's `start` is no time.
const SOURCES = `
SELECT s.metric, s.resource_id, ${OVERHANG} AS overhang, min(f.time) AS earliest, max(l.time) AS latest,
  min(least(f.time, f.start)) AS begun, array_agg(s.id) AS ids, array_agg(f.time) AS firsts, array_agg(l.time) AS lasts
FROM @series s, LATERAL (
    SELECT time, CASE WHEN s.metric ? 'resolution' THEN ${START} END AS start
    FROM @entries WHERE series_id = s.id ORDER BY time LIMIT 1
  ) f, LATERAL (SELECT max(time) AS time FROM @entries WHERE series_id = s.id) l
WHERE ${IS_CHOSEN} GROUP BY s.resource_id, s.metric`;

// Where entries overlap, a later one may have begun first. To know costs five minutes of entries of each series.
const EARLIEST_START = `(
  SELECT min(least(
    (SELECT min(${START}) FROM @entries WHERE series_id = own.id AND ${IS_LONG}),
    (SELECT min(${START} + 0) FROM @entries WHERE own.first <= s.earliest + ${LONG_MILLIS}
      AND series_id = own.id AND time <= s.earliest + ${LONG_MILLIS})
  )) FROM unnest(s.ids, s.firsts) own (id, first))`;

const END = `coalesce((value -> 'lastTime')::numeric, time)`;
const LAST_ENTRIES = `unnest(s.ids, s.lasts) own (id, last), LATERAL (
  SELECT ${END} AS finish, ${START} AS start FROM @entries WHERE series_id = own.id AND time >= s.latest - s.overhang OFFSET 0
) e WHERE own.last >= s.latest - s.overhang`;

// Mostly the first entry that is tried ends with the latest timestamp, and so settles the end.
const WITH_TAILS = `
SELECT *, CASE WHEN NOT s.metric ? 'resolution' THEN 0 WHEN s.overhang = 0 THEN (
  SELECT finish - least(start, finish) FROM ${LAST_ENTRIES} AND finish = s.latest LIMIT 1
) END AS tail FROM (${SOURCES}) s OFFSET 0`;

// $3 is `Focus.from`, and a resource with one of the keys in $4 has no entries that overlap.
const LIFETIMES = `
SELECT ${METRIC_COLUMNS},
  CASE WHEN NOT s.metric ? 'resolution' OR s.begun < $3::float8
    OR (SELECT attributes ?| $4 FROM @resources WHERE id = s.resource_id) THEN s.begun
    ELSE least(s.begun, ${EARLIEST_START}) END::text AS first,
  CASE WHEN s.tail IS NULL THEN (SELECT max(finish) FROM ${LAST_ENTRIES}) ELSE s.latest END::text AS last, s.tail::text
FROM (${WITH_TAILS}) s`;

type LifetimeRow = MetricRow & { readonly first: string; readonly last: string; readonly tail: string | null };

/** See `Shortcuts.lifetimes`. */
export async function lifetimes(
  session: Session,
  metrics: readonly string[] | undefined,
  { from = -Infinity, sieve, isOfProcesses }: Focus = {},
): Promise<Lifetime[]> {
  const reader = new SeriesReader(session);
  const found: Lifetime[] = [];
  const values = [...(await choose(session, metrics, sieve)), from, isOfProcesses ? IDENTITY_KEYS : []];
  for await (const rows of session.pages<LifetimeRow>(LIFETIMES, values)) {
    await reader.prepare(rows);
    for (const row of rows) {
      const lastSpan = row.tail === null ? undefined : +row.tail;
      found.push({ metric: reader.metricOf(row), first: +row.first, last: +row.last, lastSpan });
    }
  }
  return found;
}
