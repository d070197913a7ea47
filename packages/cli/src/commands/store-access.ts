import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { messageOf } from '@meterkit/base';
import { DEFAULT_STORE, defaultStore, keepOutOfGit } from '@meterkit/node';
import type { MetricStore, StoreOptions } from '@meterkit/stores';
import { toPath } from '@meterkit/stores/file';
import { describeLocation, isRemote, openStore } from '@meterkit/stores/open';
import { UsageError, warn } from '../terminal/output.ts';
import type { StoreFlags } from './options.ts';
import { ON_ITS_WAY } from './suggest.ts';

/** Where `--store` points, or else where `start()` would keep metrics if it ran here. */
export function locationOf({ store }: StoreFlags): string {
  try {
    return store ?? defaultStore();
  } catch (error) {
    throw new UsageError(`${messageOf(error)}; name a store with --store`);
  }
}

/** Whether a location is a path with nothing at it. */
export function isMissing(location: string): boolean {
  return !isRemote(location) && !existsSync(toPath(location, 'a store'));
}

/** What to do about a store that is not there. */
function advice(location: string): string {
  if (location !== resolve(DEFAULT_STORE)) return 'name one with --store';
  // `start()` makes the folder at once, and the file with its first export.
  if (existsSync(dirname(location))) return ON_ITS_WAY;
  for (let folder = resolve(); folder !== dirname(folder); folder = dirname(folder)) {
    const above = join(dirname(folder), DEFAULT_STORE);
    if (existsSync(above)) return `for the one in a folder above, add --store ${relative('', above)}`;
  }
  return 'run an application that calls start() here first, or name another store with --store';
}

/** Opens a store, which a write may create, for the time of `use`. Its problems go to standard error, each once. */
export function withStore<T>(
  location: string,
  options: StoreOptions,
  use: (store: MetricStore) => Promise<T>,
): Promise<T> {
  if (!options.readOnly) keepOutOfGit(location);
  return whileOpen(location, options, use);
}

async function whileOpen<T>(
  location: string,
  options: StoreOptions,
  use: (store: MetricStore) => Promise<T>,
): Promise<T> {
  const told = new Set<string>();
  const onError = ({ message }: Error): void => {
    if (!told.has(message) && told.size < 100 && told.add(message)) warn(message);
  };
  let store: MetricStore;
  try {
    store = openStore(location, { onError, ...options });
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
  let result: T;
  try {
    result = await use(store);
  } catch (error) {
    await store.close().catch(() => {});
    throw error;
  }
  await store.close();
  return result;
}

/** The same for a store that must exist already. By default it is only read. */
export function withExistingStore<T>(
  location: string,
  use: (store: MetricStore) => Promise<T>,
  options: StoreOptions = { readOnly: true },
): Promise<T> {
  return whileOpen(location, options, (store) => {
    if (isMissing(location)) throw new Error(`there is no store at ${describeLocation(location)}: ${advice(location)}`);
    return use(store);
  });
}
