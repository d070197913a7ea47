import { extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A path or `file:` URL as an absolute path, so that a later change of directory does not move the store. */
export function toPath(path: string | URL, owner: string): string {
  if (path instanceof URL || /^file:\/\//i.test(path)) return fileURLToPath(path);
  if (typeof path !== 'string' || !path) throw new TypeError(`${owner} takes the path of its file`);
  return resolve(path);
}

/** Whether a location is on a server: a URL other than a file's. */
export function isRemote(location: string | URL): boolean {
  return /^(?!file:)[a-z][a-z0-9+.-]+:\/\//i.test(String(location));
}

/** The endings of each kind of store's file. */
export const EXTENSIONS = { sqlite: ['.db', '.sqlite', '.sqlite3'], lines: ['.jsonl', '.ndjson', '.json'] } as const;

/** A kind of file that holds a store. */
export type FileFormat = keyof typeof EXTENSIONS;

/** The kind of store that a path names, if any. */
export function formatOf(path: string): FileFormat | undefined {
  const extension = extname(path).toLowerCase();
  return (['sqlite', 'lines'] as const).find((format) => EXTENSIONS[format].some((each) => each === extension));
}
