import { createPacer } from '@meterkit/base';
import type { Mark, MetricEntry, Transaction } from '@meterkit/model';
import { checkEntries } from '@meterkit/model';
import { writersLock } from './schema.ts';
import type { Series, SeriesIds } from './series.ts';
import { type Session, toJsonb } from './session.ts';

// The driver turns a statement into bytes in one go.
const STATEMENT_LENGTH = 1_000_000;

// An entry names its series by its place in $2. The answer says which series are new, so only those are ever sent.
const INSERT = `WITH added AS (
  INSERT INTO @entries (time, series_id, value)
  SELECT $3::bigint + (value -> 0)::bigint, ($2::uuid[])[(value -> 1)::int], value -> 2 FROM jsonb_array_elements($1)
  RETURNING id
)
SELECT (SELECT max(id) FROM added)::text AS last,
  CASE WHEN (SELECT count(*) FROM @series WHERE id = ANY ($2::uuid[])) < cardinality($2::uuid[]) THEN array_to_string(ARRAY(
    SELECT place FROM unnest($2::uuid[]) WITH ORDINALITY n (id, place)
    WHERE (SELECT true FROM @series WHERE id = n.id) IS NULL
  ), ',') END AS missing`;

/** What an insert tells of the table's growth. */
export interface Inserted {
  readonly lastId: number;
  readonly meanLength: number;
}

/** Inserts entries, with the series and resources that are new. The caller shares the writers' lock. */
export async function insert(
  session: Session,
  entries: readonly MetricEntry[],
  ids: SeriesIds,
): Promise<Inserted | undefined> {
  if (entries.length === 0) return undefined;
  const pace = createPacer();
  const added = new Map<string, Series>();
  let [lastId, length] = [0, 0];
  for (let at = 0; at < entries.length; ) {
    const base = (entries[at] as MetricEntry).timestamp.getTime();
    const places = new Map<string, number>();
    const series: [string, Series][] = [];
    let text = '';
    while (at < entries.length && text.length < STATEMENT_LENGTH && series.length < 5000) {
      const entry = entries[at++] as MetricEntry;
      const id = ids.of(entry);
      if (!places.has(id)) places.set(id, series.push([id, entry]));
      text += `,[${entry.timestamp.getTime() - base},${places.get(id)},${toJsonb(entry.value)}]`;
      if (at % 50 === 0) await pace();
    }
    const values = [`[${text.slice(1)}]`, `{${[...places.keys()].join()}}`, base];
    const [{ last, missing }] = (await session.all(INSERT, values)) as [{ last: string; missing: string | null }];
    for (const place of missing ? missing.split(',') : []) added.set(...(series[+place - 1] as [string, Series]));
    [lastId, length] = [+last, length + text.length];
  }
  await ids.insert(session, added, pace);
  return { lastId, meanLength: length / entries.length };
}

/** Sets marks, and resolves to how many of them had another value or expiry. */
export async function setMarks(session: Session, marks: ReadonlyMap<string, Mark>): Promise<number> {
  if (marks.size === 0) return 0;
  const [{ changed }] = (await session.all(
    `WITH changed AS (
       INSERT INTO @marks AS m SELECT * FROM json_populate_recordset(NULL::@marks, $1) ORDER BY key
       ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires = excluded.expires
       WHERE (m.value, m.expires) IS DISTINCT FROM (excluded.value, excluded.expires) RETURNING 1
     ) SELECT count(*)::text AS changed FROM changed`,
    [JSON.stringify([...marks].map(([key, mark]) => ({ key, ...mark })))],
  )) as [{ changed: string }];
  return +changed;
}

/** The server's time in milliseconds since 1970. */
export const SERVER_TIME = '(extract(epoch FROM now()) * 1000)::bigint';

/** Deletes some marks that have expired by both clocks, as either may be wrong. */
export async function expireMarks(session: Session): Promise<void> {
  await session.all(
    `DELETE FROM @marks WHERE key IN (
       SELECT key FROM @marks WHERE expires < least($1, ${SERVER_TIME}) LIMIT 5000 FOR UPDATE SKIP LOCKED
     )`,
    [Date.now()],
  );
}

/** See `Backend.transact`. */
export async function transact(
  session: Session,
  { keys, build }: Transaction,
  ids: SeriesIds,
): Promise<Inserted | undefined> {
  // Locks each mark, also one that does not exist yet, in one order for all hosts.
  const locked = await session.all<{ key: string; value: string | null }>(
    `INSERT INTO @marks SELECT DISTINCT key, NULL::text, 0 FROM unnest($1::text[]) key ORDER BY 1
     ON CONFLICT (key) DO UPDATE SET key = excluded.key RETURNING key, value`,
    [keys],
  );
  const { entries, marks } = build(new Map(locked.flatMap(({ key, value }) => (value === null ? [] : [[key, value]]))));
  checkEntries(entries);
  if (entries.length > 0) await session.all(writersLock('shared'));
  const inserted = await insert(session, entries, ids);
  await setMarks(session, marks);
  await expireMarks(session);
  return inserted;
}
