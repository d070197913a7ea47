// Tells a file's kind by its content.
import { createReadStream } from 'node:fs';
import { type Habits, type Layout, layoutOf, readTable, surveyTable } from '@meterkit/collector';
import { encodingOf, readBytes } from '@meterkit/stores/file';
import { note, warn } from '../terminal/output.ts';
import { counted } from '../terminal/text.ts';
import { foreignKind } from './foreign.ts';
import { type File, jsonSource } from './json-source.ts';
import type { Source } from './source.ts';
import { withUnpacked } from './unpacked.ts';

const HEAD_BYTES = 256 * 1024;
const DECODERS = { utf8: 'utf-8', utf16le: 'utf-16le', utf16be: 'utf-16be' };

/** What settles a table that can be read two ways. */
export interface TableFlags extends Partial<Habits> {
  readonly encoding?: string;
  readonly timeZone?: string;
}

async function tableSource(
  file: File,
  path: string,
  layout: Layout,
  encoding: string,
  flags: TableFlags,
): Promise<Source> {
  const { name, size } = file;
  const table = { open: () => createReadStream(path, { end: size - 1 }), encoding, layout };
  const habits = await surveyTable(table, flags);
  if (layout.line > 1) note(`${name}: passed over ${counted(layout.line - 1, 'line')} above its header.`);
  if (habits.hasLocalTimes && !flags.timeZone) {
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    note(`${name}: times with no zone are read in ${zone}; --time-zone names another.`);
  }
  return {
    size,
    async *read() {
      for await (const { entries, problems, position } of readTable(table, habits)) {
        yield { entries, deliveries: [], problems: problems.map((problem) => `${name}: ${problem}`), position };
      }
    },
  };
}

async function sourceOf(file: File, path: string, flags: TableFlags): Promise<Source> {
  const head = readBytes(file.handle.fd, 0, HEAD_BYTES);
  const isMarked = file.encoding !== 'utf8' || head.toString('hex', 0, 3) === 'efbbbf';
  const encoding = (!isMarked && flags.encoding) || DECODERS[file.encoding];
  const text = new TextDecoder(encoding).decode(head);
  if (file.size === 0) warn(`${file.name} is empty`);
  if (/^\s*([{[]\s*["{\]]|$)/.test(text)) return jsonSource(file);
  const layout = layoutOf(text);
  if (layout) return tableSource(file, path, layout, encoding, flags);
  const foreign = foreignKind(head.subarray(0, 4096));
  if (foreign) throw new Error(foreign);
  if (/\.[ct]sv(\.\w+)?$/i.test(file.name) || /^\s*[^\n{]*[,;\t][^\n{]*\n[^\n{]*[,;\t]/.test(text.slice(0, 4096))) {
    throw new Error('a table needs a header with the columns time, metric and value; further ones are attributes');
  }
  return jsonSource(file);
}

/** Opens a file of any kind that `import` takes, for the time of `use`. */
export function withFileSource<T>(given: string, flags: TableFlags, use: (source: Source) => Promise<T>): Promise<T> {
  return withUnpacked(given, async (handle, path) => {
    const name = given === '-' ? 'standard input' : given;
    const file = { name, handle, encoding: encodingOf(readBytes(handle.fd, 0, 2)), size: (await handle.stat()).size };
    return use(await sourceOf(file, path, flags));
  });
}
