import {
  closeSync,
  fstatSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  realpathSync,
  type Stats,
  statSync,
  writeSync,
} from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { LINE_VERSION, type Line, type MetricEntry, newerFormat, parseLine } from '@meterkit/model';
import { finishCutMove } from './blank-note.ts';
import { DiskFlusher } from './disk-flusher.ts';
import { codeOf, FileLock } from './file-lock.ts';
import {
  decode,
  type Encoding,
  encode,
  encodingOf,
  MAX_LINE_BYTES,
  NOT_UTF8,
  OVERLONG,
  readBytes,
} from './line-reader.ts';
import { finishCutWrite, withRedoLog } from './redo-log.ts';

const HEAD_BYTES = 64 * 1024;
const OWN_START = `{"v":${LINE_VERSION},"timestamp":"`;

/** A file that is open for reading, as it was when it was opened. */
export interface Snapshot {
  readonly handle: FileHandle;
  readonly encoding: Encoding;
  readonly size: number;
  /** Changes when another file takes its place. */
  readonly inode: number;
}

/** Reads a line as people save it: padded, with a carriage return, or with a byte-order mark. Blank is undefined. */
export function readLine(text: string): Line | undefined {
  if (text === OVERLONG) return { fault: `it is longer than ${MAX_LINE_BYTES} bytes` };
  if (text.startsWith(NOT_UTF8)) return { fault: 'it is not valid UTF-8' };
  const trimmed = text.trim();
  return trimmed ? parseLine(trimmed) : undefined;
}

/** What a file that is no store seems to be. */
function importable(text: string): string {
  const isOtlp = /"(resource|scope)_?metrics"/i.test(text);
  if (!isOtlp && !/"(timeStamp(Begin|End)|timeRange|intervalEntries)"/.test(text)) return 'another kind of file';
  return `${isOtlp ? 'OTLP' : 'MetricKit'} JSON (copy it into a store with "meterkit import")`;
}

/** The entries among lines. */
export function entriesOf(lines: readonly Line[]): MetricEntry[] {
  return lines.filter((line) => 'entry' in line).map(({ entry }) => entry);
}

/** Appends a range of one file to another, and resolves to where it ended. */
export async function copyRange(source: FileHandle, target: FileHandle, start: number, end: number): Promise<number> {
  const buffer = Buffer.allocUnsafe(Math.min(end - start, 1024 * 1024));
  let at = start;
  while (at < end) {
    const { bytesRead } = await source.read(buffer, 0, Math.min(buffer.length, end - at), at);
    if (bytesRead === 0) break;
    await target.writeFile(buffer.subarray(0, bytesRead));
    at += bytesRead;
  }
  return at;
}

/** Writes all of the bytes. */
export function writeAll(fd: number, bytes: Buffer): void {
  for (let written = 0; written < bytes.length; ) written += writeSync(fd, bytes, written);
}

function identityOf({ ino, birthtimeMs }: Stats): string {
  return `${ino} ${birthtimeMs}`;
}

/** A JSON Lines file that several processes read and append to. It is opened anew for each use, so it may be moved. */
export class LineFile {
  readonly flusher: DiskFlusher;
  /** The file as our last write left it. An inode's number alone is soon used again. */
  private written: { readonly file: string; readonly size: number } | undefined;

  constructor(
    readonly path: string,
    private readonly warn: (message: string) => void,
  ) {
    this.flusher = new DiskFlusher(path);
  }

  /** The file behind any links, and its lock. Makes the file and its folder, unless they exist. */
  locate(): { path: string; lock: FileLock } {
    if (!this.exists()) {
      mkdirSync(dirname(this.path), { recursive: true });
      closeSync(openSync(this.path, 'a'));
    }
    const path = realpathSync.native(this.path);
    const recover = (): void => {
      finishCutMove(path);
      finishCutWrite(path);
    };
    return { path, lock: new FileLock(path, recover) };
  }

  /** Warns if what we wrote is no longer there. A file that is another but not empty may be a rival's rewrite. */
  check(stats: Stats | undefined = statSync(this.path, { throwIfNoEntry: false })): void {
    const { written } = this;
    if (!written || (stats?.size && (identityOf(stats) !== written.file || stats.size >= written.size))) return;
    this.forget();
    this.warn(
      `${this.path} was removed, moved or cut short while in use: it lacks earlier entries, and takes new ones`,
    );
  }

  /** For a change that is our own. */
  forget(): void {
    this.written = undefined;
  }

  /** Opens the file for reading; undefined when there is none yet. The caller closes the handle. */
  async snapshot(): Promise<Snapshot | undefined> {
    if (!this.exists()) return undefined;
    let handle: FileHandle | undefined;
    try {
      handle = await open(this.path, 'r');
      const stats = await handle.stat();
      return { handle, encoding: this.inspect(handle.fd), size: stats.size, inode: stats.ino };
    } catch (error) {
      await handle?.close();
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }

  /** Appends whole lines, or nothing; with `indivisible`, even through a crash. The caller holds the lock. Gives the size. */
  append(text: string, indivisible = false): number {
    const fd = openSync(this.path, 'a+');
    try {
      const stats = fstatSync(fd);
      const { size } = stats;
      this.check(stats);
      const encoding = this.inspect(fd);
      const lineBreak = encode('\n', encoding);
      // A line that a crash tore off must not swallow the next one.
      const torn = size > 0 && !readBytes(fd, Math.max(size - lineBreak.length, 0), lineBreak.length).equals(lineBreak);
      let bytes = encode(torn ? `\n${text}` : text, encoding);
      if (size % lineBreak.length !== 0) bytes = Buffer.concat([Buffer.alloc(1), bytes]);
      try {
        if (indivisible) withRedoLog(realpathSync.native(this.path), size, bytes, () => writeAll(fd, bytes));
        else writeAll(fd, bytes);
      } catch (error) {
        // The batch will be written again, so the part that fitted on the disk must go.
        if (fstatSync(fd).size > size) ftruncateSync(fd, size);
        throw error;
      }
      this.flusher.touch(size === 0);
      this.written = { file: identityOf(stats), size: size + bytes.length };
      return this.written.size;
    } finally {
      closeSync(fd);
    }
  }

  /** Throws for a folder, and for a pipe or device, which could block whoever opens it. */
  private exists(): boolean {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw new Error(`${this.path} is a folder, pipe or device, not a metrics file`);
    return stats !== undefined;
  }

  /** The file's encoding. Throws when its start shows another kind of file, or a newer format. */
  private inspect(fd: number): Encoding {
    const head = readBytes(fd, 0, HEAD_BYTES);
    const encoding = encodingOf(head);
    const text = decode(head, encoding);
    let foreign = false;
    // Not `.`, which also stops at U+2028: JSON leaves that unescaped.
    for (const [found] of text.matchAll(/\S[^\r\n]*/g)) {
      const line = parseLine(found.trim());
      if ('newer' in line) throw newerFormat(this.path, line.newer, LINE_VERSION);
      // A database may hold text that looks like a line, after bytes that no text file has.
      if (!('fault' in line) && !text.startsWith('SQLite format 3')) return encoding;
      const start = found.trim().slice(0, OWN_START.length);
      foreign ||= !OWN_START.startsWith(start) && !/^\{"v":1,"mark"|"valueTypeString"/.test(found);
    }
    if (!foreign) return encoding;
    const kind = text.startsWith('SQLite format 3') ? 'a SQLite database (use MetricSqliteStore)' : importable(text);
    throw new Error(
      `${this.path} is not a Meterkit or MisterMetrics JSON Lines file but ${kind}; it was left untouched`,
    );
  }
}
