import { HOUR } from '@meterkit/base';
import type { Line, MetricEntry } from '@meterkit/model';
import { spanOf } from '@meterkit/model';
import { entriesOf, type LineFile, type Snapshot } from './line-file.ts';
import { type Cursor, readLines } from './line-reader.ts';

/** See `Shortcuts.follow`. `read` streams the finished lines after a cursor. */
export async function follow(
  file: LineFile,
  read: (source: Snapshot, cursor: Cursor) => AsyncIterable<Line[]>,
): Promise<() => AsyncIterable<readonly MetricEntry[]>> {
  let cursor: Cursor = { offset: 0, line: 0 };
  let inode: number | undefined;
  let newest = Date.now();
  async function* readOn(skip: boolean): AsyncIterable<MetricEntry[]> {
    const source = await file.snapshot();
    if (!source) return;
    try {
      // In a file that was rewritten or rotated, only time tells what is new, and that of a clock far ahead tells nothing.
      const replaced = inode !== undefined && (inode !== source.inode || source.size < cursor.offset);
      const [after, horizon] = [newest, Date.now() + HOUR];
      const isNew = (time: number): boolean => !replaced || (time > after && time < horizon);
      if (replaced) cursor = { offset: 0, line: 0 };
      inode = source.inode;
      if (skip) for await (const _ of readLines(source.handle, source.encoding, cursor, source.size, false));
      for await (const lines of read(source, cursor)) {
        const fresh = entriesOf(lines).filter(({ timestamp, metric }) => isNew(+timestamp) && !spanOf(metric));
        for (const { timestamp } of fresh) if (+timestamp < horizon) newest = Math.max(newest, +timestamp);
        yield fresh;
      }
    } finally {
      await source.handle.close();
    }
  }
  for await (const _ of readOn(true));
  return () => readOn(false);
}
