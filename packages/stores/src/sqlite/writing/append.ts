import { checkEntries, entryOf, type MetricEntry, type Transaction } from '@meterkit/model';
import { blocksOf, movedBy, type NewBlock } from '../blocks/block.ts';
import type { SqlValue } from '../files/connection.ts';
import type { SeriesRow } from './series-ids.ts';
import { Draft, News, Shelf } from './shelf.ts';
import type { Job, Writer } from './writer.ts';

// Fewer entries of a metric are cheaper to write as rows, which are packed once many have gathered.
const MIN_BLOCK_POINTS = 32;
const ENTRIES_PER_STEP = 32;
const ROWS_PER_INSERT = 32;
const INSERT = 'INSERT INTO entries VALUES ';
const INSERT_ONE = `${INSERT}(?, ?, ?, ?, ?)`;
const INSERT_MANY = INSERT + /* @__PURE__ */ new Array(ROWS_PER_INSERT).fill('(?, ?, ?, ?, ?)').join();
const SET_MARK =
  'INSERT INTO marks VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value, expires = excluded.expires';

/** What a write did. */
export interface Appended {
  readonly points: number;
  /** How many of them are rows. */
  readonly rows: number;
  /** The place of the last in the order of writing. */
  readonly seq: number;
}

function insertRows(writer: Writer, values: readonly SqlValue[]): void {
  const many = 5 * ROWS_PER_INSERT;
  let at = 0;
  for (; at + many <= values.length; at += many) writer.connection.run(INSERT_MANY, values.slice(at, at + many));
  for (; at < values.length; at += 5) writer.connection.run(INSERT_ONE, values.slice(at, at + 5));
}

function* tryAppend(writer: Writer, entries: readonly MetricEntry[], isBuffered: boolean): Job<Appended> {
  const series: SeriesRow[] = [];
  const counts = new Map<number, number>();
  for (const { metric, attributes, timestamp } of entries) {
    const row = writer.ids.find(metric, attributes, timestamp.getTime(), isBuffered);
    counts.set(row.metricId, (counts.get(row.metricId) ?? 0) + 1);
    if (series.push(row) % ENTRIES_PER_STEP === 0) yield;
  }
  const drafts = new Map<number, Draft>();
  const rows: SqlValue[] = [];
  for (let index = 0; index < entries.length; index++) {
    const entry = entries[index] as MetricEntry;
    const { id, metricId, resourceId } = series[index] as SeriesRow;
    if ((counts.get(metricId) as number) < MIN_BLOCK_POINTS) {
      const { timestamp, value } = entry;
      rows.push(index, metricId, id, timestamp.getTime(), typeof value === 'number' ? value : JSON.stringify(value));
    } else {
      const draft = entryOf(drafts, metricId, () => new Draft(counts.get(metricId)));
      draft.addEntry(id, index, entry);
      draft.resourceIds.set(id, resourceId);
    }
    if ((index + 1) % ENTRIES_PER_STEP === 0) yield;
  }
  const packed: [Shelf, News, NewBlock[]][] = [];
  for (const [metricId, draft] of drafts) {
    const blocks: NewBlock[] = [];
    for (const block of blocksOf(draft)) {
      blocks.push(block);
      yield;
    }
    packed.push([new Shelf(writer, metricId), new News(draft), blocks]);
  }
  // Places are given out only now, or one who follows the store could pass them before they are written.
  const seq = writer.reserve(entries.length);
  for (let at = 0; at < rows.length; at += 5) rows[at] = (rows[at] as number) + seq;
  insertRows(writer, rows);
  for (const [shelf, news, blocks] of packed) {
    shelf.put(blocks.map((block) => movedBy(block, seq)));
    shelf.tell(news);
  }
  return { points: entries.length, rows: rows.length / 5, seq: seq + entries.length - 1 };
}

/** Adds all of the entries in its last step. The steps before it only make their series. */
export function* append(writer: Writer, entries: readonly MetricEntry[], isBuffered: boolean): Job<Appended> {
  for (;;) {
    const outcome = yield* writer.provided(() => true, tryAppend(writer, entries, isBuffered));
    if (outcome) return outcome.result;
  }
}

function readMarks({ connection }: Writer, keys: readonly string[]): Map<string, string> {
  const sql = 'SELECT key, value FROM marks WHERE key IN (SELECT value FROM json_each(?))';
  const rows = connection.all<Record<'key' | 'value', string>>(sql, [JSON.stringify(keys)]);
  return new Map(rows.map(({ key, value }) => [key, value]));
}

/** A transaction, in one step. Marks that expired before `now` go. */
// biome-ignore lint/correctness/useYield: no other process may write between reading the marks and setting them
export function* transact(writer: Writer, { keys, build }: Transaction, now: number): Job<Appended> {
  const { connection } = writer;
  connection.run('DELETE FROM marks WHERE key IN (SELECT key FROM marks WHERE expires < ? LIMIT ?)', [
    now,
    500 + keys.length,
  ]);
  const { entries, marks } = build(readMarks(writer, keys));
  checkEntries(entries);
  for (const [key, { value, expires }] of marks) {
    connection.run(SET_MARK, [key, value, expires]);
  }
  if (entries.length === 0) return { points: 0, rows: 0, seq: Infinity };
  writer.isCollector = true;
  const job = tryAppend(writer, entries, true);
  for (let step = job.next(); ; step = job.next()) if (step.done) return step.value;
}
