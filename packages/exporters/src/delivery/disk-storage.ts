import { createHash, randomUUID } from 'node:crypto';
import { mkdir, open, readdir, readFile, readlink, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { isRunning } from '@meterkit/base';
import type { QueueStorage } from './queue-storage.ts';

const RECORD_SUFFIX = '.json';
const CLAIM_NAME = /^sender-([0-9a-f]{12})-(\d+)-[0-9a-f-]{36}\.lock$/;
const DRAFT_NAME = /^draft-[0-9a-f-]{36}\.tmp$/;
const HEARTBEAT_MILLIS = 2000;
/** A claim not renewed for this long is void, for owners whose process we cannot see. */
const CLAIM_MILLIS = 20_000;
/** A draft this old belongs to a writer that was killed. */
const DRAFT_MILLIS = 600_000;

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

/** Names the set of processes among which our pid has a meaning: a container has its own. */
async function pidSpace(): Promise<string> {
  const namespace = await readlink('/proc/self/ns/pid').catch(() => '');
  return createHash('sha256').update(`${hostname()} ${namespace}`).digest('hex').slice(0, 12);
}

/** A folder with one file per record, which any number of processes may share. It is made at the first write. */
export class DiskStorage implements QueueStorage {
  readonly #directory: string;
  #pidSpace: Promise<string> | undefined;

  constructor(directory: string) {
    this.#directory = resolve(directory);
  }

  async list(): Promise<string[]> {
    const names = (await readdir(this.#directory).catch(ignoreMissing)) ?? [];
    return names.filter((name) => name.endsWith(RECORD_SUFFIX)).map((name) => name.slice(0, -RECORD_SUFFIX.length));
  }

  read(id: string): Promise<string | undefined> {
    return readFile(this.#path(id), 'utf8').catch(ignoreMissing);
  }

  async write(id: string, text: string): Promise<void> {
    await mkdir(this.#directory, { recursive: true, mode: 0o700 });
    const draft = join(this.#directory, `draft-${randomUUID()}.tmp`);
    try {
      const file = await open(draft, 'wx', 0o600);
      try {
        await file.writeFile(text);
        await file.sync();
      } finally {
        await file.close();
      }
      await rename(draft, this.#path(id));
    } catch (error) {
      await rm(draft, { force: true });
      throw error;
    }
    await this.#syncDirectory();
  }

  remove(id: string): Promise<void> {
    return rm(this.#path(id), { force: true });
  }

  // Each sender leaves a claim and then looks for others. Two may both step back, but never both go on, and
  // no one has to take over a lock file, which cannot be done atomically.
  async tryExclusive(send: () => Promise<void>): Promise<boolean> {
    this.#pidSpace ??= pidSpace();
    const space = await this.#pidSpace;
    const name = `sender-${space}-${process.pid}-${randomUUID()}.lock`;
    const claim = join(this.#directory, name);
    await writeFile(claim, '');
    const renew = (): Promise<void> => utimes(claim, new Date(), new Date()).catch(() => undefined);
    const heartbeat = setInterval(renew, HEARTBEAT_MILLIS).unref();
    try {
      if (await this.#hasRival(name, space)) return false;
      await send();
      return true;
    } finally {
      clearInterval(heartbeat);
      await rm(claim, { force: true });
    }
  }

  /** Looks for another live claim, and clears away what dead processes left. */
  async #hasRival(own: string, space: string): Promise<boolean> {
    for (const name of await readdir(this.#directory)) {
      const claim = CLAIM_NAME.exec(name);
      if (name === own || !(claim || DRAFT_NAME.test(name))) continue;
      const path = join(this.#directory, name);
      const age = Math.abs(Date.now() - ((await stat(path).catch(ignoreMissing))?.mtimeMs ?? 0));
      const ownerDied = claim?.[1] === space && !isRunning(Number(claim[2]));
      if (ownerDied || age > (claim ? CLAIM_MILLIS : DRAFT_MILLIS)) await rm(path, { force: true });
      else if (claim) return true;
    }
    return false;
  }

  /** Makes a rename survive a power cut. The record is in place by now, so a failure here is not the write's. */
  async #syncDirectory(): Promise<void> {
    try {
      const directory = await open(this.#directory, 'r');
      await directory.sync().finally(() => directory.close());
    } catch {
      // Windows and some network file systems cannot sync a folder.
    }
  }

  #path(id: string): string {
    return join(this.#directory, id + RECORD_SUFFIX);
  }
}
