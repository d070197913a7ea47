import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Backend } from '../contract/backend.ts';
import { BuiltInStore } from '../contract/built-in-store.ts';
import { flushToDisk } from '../file/disk-flusher.ts';
import { type FileFormat, formatOf, isRemote, toPath } from '../file/path.ts';
import { transact } from '../writing/transact.ts';
import type { Original } from './original.ts';

/** The store that a backup of another kind is written through. */
class Copy extends BuiltInStore {
  static async open(path: string, format: FileFormat): Promise<Copy> {
    const Kind =
      format === 'sqlite'
        ? (await import('../sqlite/backend.ts')).SqliteBackend
        : (await import('../file/backend.ts')).FileBackend;
    return new Copy({}, (host) => new Kind(host, path, undefined));
  }
}

async function convert(original: Original, path: string, format: FileFormat): Promise<void> {
  const store = await Copy.open(path, format);
  try {
    // An empty store has a file too.
    await transact(store, { keys: [], build: () => ({ entries: [], marks: new Map() }) });
    for await (const { entries, marks } of original.contents()) {
      await store.append(entries);
      if (marks?.size) await transact(store, { keys: [], build: () => ({ entries: [], marks }) });
    }
  } finally {
    await store.close();
  }
}

/** The copy is of the kind that its name says, and gets that name only when it is whole. */
async function backUp(original: Original, target: string | URL): Promise<void> {
  if (isRemote(target)) throw new TypeError('a backup is a file, not a URL');
  const path = toPath(target, 'backup');
  const format = formatOf(path) ?? original.native?.format;
  if (!format) throw new TypeError(`${path} must end in .db (SQLite) or .jsonl (JSON Lines)`);
  const refuseExisting = (): void => {
    // SQLite would apply a log that was left there to the copy.
    const found = [path, `${path}-wal`].find((each) => existsSync(each));
    if (found)
      throw new Error(`${found} exists already, and a backup replaces nothing: remove it, or use another name`);
  };
  refuseExisting();
  const folder = dirname(path);
  const partial = `${path}.partial-${Math.random().toString(36).slice(2)}`;
  const removeAll = async (prefix: string): Promise<void> => {
    const names = (await readdir(folder)).filter((name) => name.startsWith(basename(prefix)));
    await Promise.all(names.map((name) => rm(join(folder, name), { force: true, recursive: true })));
  };
  await mkdir(folder, { recursive: true });
  await removeAll(`${path}.partial-`);
  try {
    if (format === original.native?.format) await original.native.copyTo(partial);
    else await convert(original, partial, format);
    await flushToDisk(partial, 'r+');
    refuseExisting();
    await rename(partial, path);
    await flushToDisk(folder, 'r');
  } finally {
    await removeAll(partial);
  }
}

/** Gives a back end its `backup`. It cannot do that itself, as a copy may need another back end. */
export function withBackup(backend: Backend & { original(): Original }): Backend {
  return Object.assign(backend, { backup: (target: string | URL) => backUp(backend.original(), target) });
}
