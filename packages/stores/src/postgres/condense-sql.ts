// One pass over a query's entries, which merges what `Question` allows as `Aggregate` would.

import { EDGE_SLACK, MAX_EXEMPLARS, SCALE } from '@meterkit/model';
import { IS_LONG, LONG_MILLIS, START } from './extents.ts';
import { labelSql } from './reads.ts';

/** How the entries of a pool are read. An `export`, a `sample` and a `change` are those of a level. */
export const ROLES = { increase: 0, export: 1, sample: 2, change: 3 } as const;

/** The parameter $1 has one of these for each pool. */
export interface PoolRow {
  readonly pool: number;
  readonly series: readonly string[];
  readonly role: number;
  readonly summaries: boolean;
  readonly bits: boolean;
  readonly overhang: number;
  readonly low: number;
  readonly high: number;
  /** The most entries in a part, which bounds its lists. */
  readonly most: number;
}

// A sum of greater values could overflow, which is an error here.
const HUGE = 1e290;

// A cast to a double goes by way of text, and times are whole.
const moment = (name: string): string => `(summary -> '${name}')::bigint::float8`;
const number = (name: string): string => `(summary -> '${name}')::float8`;

// OFFSET keeps the planner to the index whatever its statistics say, and has each column worked out once.
const ENTRIES = `
SELECT e.id, e.time::float8, p.pool, p.role, p.low, p.high, row_number() OVER () / p.most AS batch,
  CASE WHEN p.summaries THEN e.value END AS summary,
  CASE WHEN p.summaries THEN '' ELSE ${labelSql('p.bits')} END AS label,
  CASE WHEN p.summaries THEN NULL WHEN jsonb_typeof(e.value) = 'number' THEN e.value::float8
    WHEN p.bits AND e.value = 'false' THEN 0 ELSE 1 END AS sample
FROM json_to_recordset($1) AS p (
    pool int, series uuid[], role int, summaries boolean, bits boolean, overhang bigint, low bigint, high bigint, most int
  ), unnest(p.series) AS s (id), LATERAL (
    SELECT id, time, value FROM @entries WHERE series_id = s.id
      AND time BETWEEN p.low - p.overhang AND p.high + CASE WHEN p.summaries THEN ${LONG_MILLIS} ELSE 0 END
    UNION ALL SELECT id, time, value FROM @entries WHERE p.summaries AND series_id = s.id
      AND ${IS_LONG} AND ${START} <= p.high AND time > p.high + ${LONG_MILLIS}
    OFFSET 0
  ) e OFFSET 0`;

/** Whether there are more than $2 entries with a single value. */
export const HAS_MORE_VALUES: string = `SELECT FROM (${ENTRIES}) e
  WHERE summary IS NULL OR (summary -> 'count' = '1' AND NOT summary ? 'min' AND summary ? 'last') OFFSET $2 LIMIT 1`;

const FIGURES = `
SELECT id, time, pool, role, low, high, batch, label, summary,
  CASE WHEN summary -> 'count' <> '1' THEN ${number('count')} ELSE 1 END AS count, coalesce(sample, ${number('sum')}) AS sum,
  coalesce(sample, ${number('last')}) AS last, ${number('min')} AS min, ${number('max')} AS max,
  coalesce(${moment('start')}, time) AS start, coalesce(${moment('lastTime')}, time) AS finish
FROM (${ENTRIES}) e OFFSET 0`;

const PLACED = `
SELECT *, CASE WHEN count = 1 AND min IS NULL THEN last END AS single,
  width_bucket(CASE WHEN start < finish THEN finish - 1 ELSE finish END, $2::float8[]) AS cell,
  abs(sum) > ${HUGE}
    OR (role > 0 AND summary IS NOT NULL AND NOT summary ? 'levels'
      AND (count > 1 OR summary ? 'end' OR (role = ${ROLES.change} AND count > 0))) AS lone
FROM (${FIGURES}) f WHERE finish >= low AND least(start, finish) <= high OFFSET 0`;

const WITHIN_CELL = 'start >= ($2::float8[])[cell] AND cell < $3';
const IS_CHANGE = `role = ${ROLES.change} AND summary IS NULL`;

/** What parts have of their values' distribution. */
export type Spread = 'none' | 'buckets' | 'values';

/** What the pools of a query hold. Sums that it has no use for would still cost time on every entry. */
export interface Needs {
  readonly spread: Spread;
  readonly summaries: boolean;
  readonly levels: boolean;
}

function groups({ spread, summaries, levels }: Needs): string {
  const only = (isNeeded: boolean, type: string, sql: string): string => (isNeeded ? sql : `NULL::${type}`);
  const listOf = (field: string, isNeeded = spread !== 'none'): string =>
    `${only(isNeeded && summaries, 'jsonb[]', `array_agg(summary -> '${field}') FILTER (WHERE summary ? '${field}')`)} AS ${field}`;
  const bound = (side: 'min' | 'max', index: number, open: number): string =>
    only(
      summaries,
      'float8',
      `${side}(coalesce((summary -> 'bounds' -> ${index})::float8, ${open})) FILTER (WHERE ${side} IS NULL AND single IS NULL AND count > 0)`,
    );
  const life = `CASE WHEN role > 0 THEN concat(summary -> 'interval', ' ', summary -> 'run') END COLLATE "C"`;
  const isTimed = `${IS_CHANGE} OR (role = ${ROLES.export} AND NOT summary ?| ARRAY['interval', 'levels'])`;
  const singles = `string_agg(float8send(single), '') ${spread === 'values' ? '' : `FILTER (WHERE ${IS_CHANGE})`}`;
  const kind = `(count > 0)::int + (single IS NULL)::int * 2 + (last IS NULL)::int * 4 + (start < time)::int * 8
    + (role > 0 AND summary ? 'levels' IS TRUE)::int * 16`;
  return `
SELECT pool, label, min(time) AS time, max(ARRAY[finish, id, last]) AS latest, sum(count) AS count, sum(sum) AS sum,
  min(start) AS start, min(coalesce(min, single)) AS min, max(coalesce(max, single)) AS max,
  ${bound('min', 0, -Number.MAX_VALUE)} AS low, ${bound('max', 1, Number.MAX_VALUE)} AS high,
  ${only(summaries, 'boolean', `bool_or(summary -> 'partialSum' = 'true')`)} AS partial,
  ${only(summaries, 'text', 'min(summary::text) FILTER (WHERE lone)')} AS lone,
  ${only(levels, 'text', life)} AS life,
  ${only(levels, 'text', `string_agg((summary -> 'levels')::text, ',') FILTER (WHERE role > 0)`)} AS levels,
  ${only(levels, 'bytea', `string_agg(float8send(finish), '') FILTER (WHERE ${isTimed})`)} AS times,
  ${only(levels || spread === 'values', 'bytea', singles)} AS singles,
  ${only(summaries && spread !== 'none', 'float8', `sum(${number('zero')})`)} AS zero,
  ${only(spread === 'buckets', 'float8[]', 'array_agg(single) FILTER (WHERE single IS NOT NULL)')} AS unplaced,
  ${listOf('exemplars', true)}, ${listOf('positive')}, ${listOf('negative')}, ${listOf('ranges')}
FROM (${PLACED}) p
GROUP BY pool, label, life, CASE WHEN lone THEN -id ELSE batch END, ${only(summaries, 'int', kind)},
  CASE WHEN ${WITHIN_CELL} THEN cell ELSE start END, CASE WHEN ${WITHIN_CELL} THEN NULL ELSE finish END`;
}

/** The buckets of a part. A subquery runs only for a part that has its list. */
function distribution(spread: Spread): string {
  if (spread === 'none') return '';
  const index = `(ceil(ln(abs(x)) / ln(2::float8) * ${2 ** SCALE} - ${EDGE_SLACK}) - 1)::int`;
  const side = (name: string, sign: string): string => `'${name}', CASE
    WHEN ${name} IS NOT NULL THEN (SELECT json_object_agg(key, n) FROM (
      SELECT key COLLATE "C", sum(value::numeric) AS n FROM (SELECT (b).* FROM (SELECT jsonb_each(counts) AS b
        FROM unnest(${name}) counts) b) b GROUP BY 1
    ) b)
    ${
      spread === 'buckets'
        ? `WHEN unplaced IS NOT NULL THEN (SELECT json_object_agg(key, n) FROM (
            SELECT ${index} AS key, count(*) AS n FROM unnest(unplaced) x WHERE x ${sign} 0 GROUP BY 1
          ) b)`
        : ''
    } END`;
  const zeros = spread === 'buckets' ? 'coalesce(nullif(cardinality(array_positions(unplaced, 0)), 0), zero)' : 'zero';
  return `, ${side('positive', '>')}, ${side('negative', '<')}, 'zero', ${zeros},
    'ranges', CASE WHEN ranges IS NOT NULL THEN (SELECT json_agg(range) FROM (
      SELECT json_build_array(r -> 0, r -> 1, sum((r -> 2)::float8)) AS range
      FROM unnest(ranges) list, jsonb_array_elements(list) r GROUP BY r -> 0, r -> 1
    ) r) END`;
}

/** The parts of the pools in $1, in the order of their latest entries. $2 are the edges of cells, and $3 how many. */
export function partsSql(needs: Needs): string {
  return `
SELECT json_strip_nulls(json_build_object(
    'pool', pool, 'label', nullif(label, ''), 'time', time, 'lone', lone, 'life', life, 'low', low, 'high', high,
    'count', count, 'sum', sum, 'min', min, 'max', max, 'start', start, 'lastTime', latest[1], 'last', latest[3],
    'partialSum', nullif(partial, false) ${distribution(needs.spread)}
  ))::text AS fields, levels, encode(times, 'hex') AS times, encode(singles, 'hex') AS singles,
  CASE WHEN exemplars IS NOT NULL THEN (SELECT json_agg(x)::text FROM (
    SELECT x FROM unnest(exemplars) list, jsonb_array_elements(list) x
    ORDER BY x -> 'value' DESC, x -> 'time' DESC LIMIT ${MAX_EXEMPLARS}
  ) x) END AS exemplars
FROM (${groups(needs)} ORDER BY (max(ARRAY[finish, id, last]))[2] OFFSET 0) g`;
}
