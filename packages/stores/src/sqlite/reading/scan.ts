// Reads that give entries. Each yields often, with nothing if need be, so that the event loop can turn.

import { DAY, floorTo } from '@meterkit/base';
import { boundsOf, type MetricEntry, type ScanFilter } from '@meterkit/model';
import type { Block, BlockHead } from '../blocks/block.ts';
import { BUCKET_BYTES, type Points, SEQ, TIME } from '../blocks/points.ts';
import { HEAD, type Reader, SLICE, type Span, type StoredMetric } from './reader.ts';

// With a thousand metrics, as many blocks are open at once.
const OPEN_POINTS = 64;
// About a millisecond of work, where a point counts 4 and each byte of its buckets 1.
const BATCH_WEIGHT = 4000;

/** Something that comes next at a time and a place in the order of writing. */
interface Cursor {
  time: number;
  seq: number;
  /** Does what comes, and says whether there is more. */
  advance(): boolean;
}

/** Cursors, the earliest first. */
class Heap {
  readonly items: Cursor[] = [];

  add(cursor: Cursor): void {
    const { items } = this;
    let at = items.length;
    for (; at > 0 && isBefore(cursor, items[(at - 1) >> 1] as Cursor); at = (at - 1) >> 1) {
      items[at] = items[(at - 1) >> 1] as Cursor;
    }
    items[at] = cursor;
  }

  take(): Cursor | undefined {
    const { items } = this;
    const [first, moved] = [items[0], items.pop()];
    if (!moved || moved === first) return first;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && isBefore(items[child + 1] as Cursor, items[child] as Cursor)) child++;
      if (!isBefore(items[child] as Cursor, moved)) break;
      items[at] = items[child] as Cursor;
      at = child;
    }
    items[at] = moved;
    return first;
  }
}

function isBefore(a: Cursor, b: Cursor): boolean {
  return a.time < b.time || (a.time === b.time && a.seq < b.seq);
}

/** A filter's timestamps. */
export function spanOfFilter(filter: ScanFilter): Span {
  const [from, until] = boundsOf(filter);
  return [from, until + 1];
}

/** Entries by time, and within a millisecond in the order of writing, whichever block or row holds them. */
export function* scan(reader: Reader, filter: ScanFilter): Iterable<MetricEntry[] | undefined> {
  const span = spanOfFilter(filter);
  const heap = new Heap();
  let batch: MetricEntry[] = [];
  let weight = 0;
  const start = (advance: (cursor: Cursor) => boolean): void => {
    const cursor: Cursor = { time: 0, seq: 0, advance: () => advance(cursor) };
    if (cursor.advance()) heap.add(cursor);
  };
  const open = (slices: Iterable<Points>): void => {
    const rest = slices[Symbol.iterator]();
    let points: Points | undefined;
    let index = 0;
    start((cursor) => {
      if (points) {
        batch.push(reader.entryAt(points, index));
        weight += 4 + points.get(index, BUCKET_BYTES) + ((points.extraOf(index)?.length ?? 0) >> 5);
      }
      if (!points || ++index === points.length) [points, index] = [rest.next().value, 0];
      if (!points) return false;
      cursor.time = points.get(index, TIME);
      cursor.seq = points.get(index, SEQ);
      return true;
    });
  };
  for (const metric of reader.metrics(filter.metrics)) {
    open(reader.rowPoints(metric, span));
    const blocks = reader.blocks(metric.id, span, { page: 1 })[Symbol.iterator]();
    let block: Block | undefined;
    // A block is opened just before its first point is due.
    start((cursor) => {
      if (block) open(block.slices(...span, OPEN_POINTS));
      block = blocks.next().value;
      cursor.time = block?.head.first ?? 0;
      weight += 200;
      return block !== undefined;
    });
    yield;
  }
  for (let cursor = heap.take(); cursor; cursor = heap.take()) {
    let goesOn = cursor.advance();
    while (goesOn && weight < BATCH_WEIGHT && !(heap.items[0] && isBefore(heap.items[0], cursor)))
      goesOn = cursor.advance();
    if (goesOn) heap.add(cursor);
    if (weight < BATCH_WEIGHT) continue;
    yield batch.length > 0 ? batch : undefined;
    [batch, weight] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** An entry that is read only if it is wanted. */
interface Found {
  readonly time: number;
  readonly seq: number;
  read(): MetricEntry;
}

function foundIn(reader: Reader, points: Points): Found[] {
  return Array.from({ length: points.length }, (_, index) => ({
    time: points.get(index, TIME),
    seq: points.get(index, SEQ),
    read: () => reader.entryAt(points, index),
  }));
}

function foundInRows(reader: Reader, condition: string, values: number[]): Found[] {
  return reader
    .rows(condition, values)
    .map((row) => ({ time: row.time, seq: row.id, read: () => reader.entryOfRow(row) }));
}

type Place = Pick<Found, 'time' | 'seq'>;

const byTime = (a: Place, b: Place): number => a.time - b.time || a.seq - b.seq;

function* latestOf(
  reader: Reader,
  { id }: StoredMetric,
  [from, end]: Span,
  limit: number,
): Generator<undefined, Found[]> {
  const newestRows = 'metric_id = ? AND time >= ? AND time < ? ORDER BY time DESC, id DESC LIMIT ?';
  let found = foundInRows(reader, newestRows, [id, from, end, limit]).reverse();
  for (let after = [floorTo(end - 1, DAY) + DAY, 0, 0]; reader.hasBlocks; ) {
    const cut = found.length < limit ? undefined : found[0];
    const head = reader.connection.get<BlockHead>(
      `SELECT ${HEAD} FROM blocks INDEXED BY blocks_by_last WHERE metric_id = ? AND tier = 0
       AND (last, first, id) < (?, ?, ?) AND last >= ? AND first < ? ORDER BY last DESC, first DESC, id DESC LIMIT 1`,
      [id, ...after, cut?.time ?? from, end],
    );
    if (!head) break;
    after = [head.last, head.first, head.id];
    if (cut?.time === head.last && cut.seq > head.id) continue;
    const block = reader.block(head.id);
    const stop = block.countBefore(end);
    const points = block.read(Math.max(block.countBefore(from), stop - limit), stop);
    found = found.concat(foundIn(reader, points)).sort(byTime).slice(-limit);
    yield;
  }
  return found;
}

/** As `Shortcuts.latest`. */
export function* latest(reader: Reader, filter: ScanFilter, limit: number): Generator<undefined, MetricEntry[]> {
  const all: (Place & { entry: MetricEntry })[] = [];
  for (const metric of limit > 0 ? reader.metrics(filter.metrics) : []) {
    for (const { time, seq, read } of yield* latestOf(reader, metric, spanOfFilter(filter), limit)) {
      all.push({ time, seq, entry: read() });
      yield;
    }
    yield;
  }
  return all.sort(byTime).map(({ entry }) => entry);
}

/** What was written after a place in the order of writing. A block's id is that of its newest point. */
export function* writtenAfter(reader: Reader, seen: number): Iterable<MetricEntry[] | undefined> {
  const last = reader.lastSeq();
  for (let from = seen; from < last; from += 16 * SLICE) {
    const to = from + 16 * SLICE;
    let found = foundInRows(reader, 'id > ? AND id <= ?', [from, to]);
    const ids = 'SELECT id FROM blocks WHERE id > ? AND id <= ? AND +tier = 0';
    for (const { id } of reader.hasBlocks ? reader.connection.all<{ id: number }>(ids, [from, to]) : []) {
      found = found.concat(foundIn(reader, reader.block(id).read()).filter(({ seq }) => seq > seen));
      yield;
    }
    found.sort((a, b) => a.seq - b.seq);
    for (let at = 0; at < found.length; at += SLICE) yield found.slice(at, at + SLICE).map(({ read }) => read());
  }
}
