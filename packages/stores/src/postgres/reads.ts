import { createPacer } from '@meterkit/base';
import { boundsOf, type MetricEntry, plainText, type ScanFilter } from '@meterkit/model';
import type { Sieve } from '@meterkit/query';
import type { Contents } from '../backup/original.ts';
import { type Series, SeriesReader } from './series.ts';
import { fromJsonb, type Session } from './session.ts';
import { choose, IS_CHOSEN } from './sources.ts';

/** The columns of an `EntryRow`, from entries `e`. Casts keep a pool's own type parsers out of it. */
export const ENTRY_COLUMNS = 'e.id::float8, e.series_id::text AS series, e.time::float8, e.value::text';

/** Entries `e` of series `s` that pass a filter, which `filterValues` gives as $1 to $3. */
export const FILTERED = `@series s JOIN @entries e ON e.series_id = s.id AND e.time BETWEEN $1 AND $2
  AND ($3::text[] IS NULL OR s.name = ANY ($3))`;

/** Whether the booleans of series `s` stand for 1 and 0. */
const HAS_BITS = `coalesce(s.metric ->> 'kind', '') IN ('gauge', 'histogram')`;

/** The JSON of a boolean or string sample, by which it is counted, or else nothing. As `labelsOf`. */
export function labelSql(hasBits: string): string {
  return `CASE jsonb_typeof(e.value) WHEN 'string' THEN e.value::text
    WHEN 'boolean' THEN CASE WHEN ${hasBits} THEN '' ELSE e.value::text END ELSE '' END COLLATE "C"`;
}

/** A row of the entries table. */
export interface EntryRow {
  readonly id: number;
  readonly series: string;
  readonly time: number;
  readonly value: string;
}

/** The parameters of `FILTERED`. */
export function filterValues(filter: ScanFilter): unknown[] {
  return [...boundsOf(filter), filter.metrics?.map(plainText) ?? null];
}

/** Rows as entries. */
export async function decode(
  session: Session,
  rows: readonly EntryRow[],
  reader: SeriesReader = new SeriesReader(session),
): Promise<MetricEntry[]> {
  const pace = createPacer();
  const known = await reader.load(
    rows.map(({ series }) => series),
    pace,
  );
  const entries: MetricEntry[] = [];
  for (const { series, time, value } of rows) {
    const { metric, attributes } = known.get(series) as Series;
    if (entries.push({ timestamp: new Date(time), metric, value: fromJsonb(value), attributes }) % 100 === 0)
      await pace();
  }
  return entries;
}

async function* stream(session: Session, sql: string, values: unknown[]): AsyncIterable<MetricEntry[]> {
  const reader = new SeriesReader(session);
  for await (const rows of session.pages<EntryRow>(sql, values)) yield await decode(session, rows, reader);
}

async function collect(session: Session, sql: string, values: unknown[]): Promise<MetricEntry[]> {
  const entries: MetricEntry[] = [];
  for await (const batch of stream(session, sql, values)) entries.push(...batch);
  return entries;
}

/** Streams the entries `e` of a FROM clause, in the order of writing. */
export function pages(session: Session, source: string, values: unknown[]): AsyncIterable<MetricEntry[]> {
  return stream(session, `SELECT ${ENTRY_COLUMNS} FROM ${source} ORDER BY e.id`, values);
}

/** Every entry, and then every mark but those of the writers. */
export async function* contents(session: Session): AsyncIterable<Contents> {
  for await (const entries of pages(session, '@entries e', [])) yield { entries };
  const sql = `SELECT key, value, expires::text FROM @marks WHERE value IS NOT NULL AND key NOT LIKE 'writer %'`;
  for await (const rows of session.pages<Record<'key' | 'value' | 'expires', string>>(sql)) {
    yield { entries: [], marks: new Map(rows.map(({ key, value, expires }) => [key, { value, expires: +expires }])) };
  }
}

/** See `Backend.latest`. */
export function latest(session: Session, filter: ScanFilter, limit: number): Promise<MetricEntry[]> {
  const byMetric = 'PARTITION BY s.metric::text COLLATE "C"';
  // Only the series that ended last can have any, and the index alone tells which those are.
  const ranked = `SELECT s.id, s.metric, rank() OVER (${byMetric} ORDER BY t.last DESC) AS place
    FROM @series s, LATERAL (SELECT max(time) AS last FROM @entries WHERE series_id = s.id AND time BETWEEN $1 AND $2) t
    WHERE t.last IS NOT NULL AND ($3::text[] IS NULL OR s.name = ANY ($3))`;
  return collect(
    session,
    `SELECT ${ENTRY_COLUMNS} FROM (
       SELECT e.*, row_number() OVER (${byMetric} ORDER BY e.time DESC, e.id DESC) AS place
       FROM (${ranked}) s, LATERAL (
         SELECT * FROM @entries WHERE series_id = s.id AND time BETWEEN $1 AND $2 ORDER BY time DESC, id DESC LIMIT $4
       ) e WHERE s.place <= $4
     ) e WHERE place <= $4 ORDER BY e.time, e.id`,
    [...filterValues(filter), limit],
  );
}

/** Whether the filter's first name may be a field of samples under one of its other names. */
async function mayBeField(session: Session, filter: ScanFilter): Promise<boolean> {
  const sql = `SELECT 1 FROM @series WHERE name = ANY ($1) AND NOT metric ? 'resolution' LIMIT 1`;
  return (await session.all(sql, [filter.metrics?.slice(1).map(plainText) ?? []])).length > 0;
}

/** See `Backend.representatives`. */
export async function representatives(
  session: Session,
  filter: ScanFilter,
  sieve: Sieve | undefined,
): Promise<MetricEntry[] | undefined> {
  if (await mayBeField(session, filter)) return undefined;
  // Only samples have labels, so one entry shows any other series.
  const sql = `SELECT ${ENTRY_COLUMNS} FROM @entries e WHERE id = ANY (ARRAY(
    SELECT min(e.id) FROM @series s, LATERAL (
      SELECT id, value FROM @entries WHERE series_id = s.id AND time BETWEEN $3 AND $4
      ORDER BY time LIMIT CASE WHEN s.metric ? 'resolution' THEN 1 END
    ) e WHERE ${IS_CHOSEN} GROUP BY s.id, ${labelSql(HAS_BITS)}
  )) ORDER BY e.id`;
  return collect(session, sql, [...(await choose(session, filter.metrics, sieve)), ...boundsOf(filter)]);
}
