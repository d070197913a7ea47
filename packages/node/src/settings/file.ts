import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { checkSection, type Skip } from './rules.ts';
import { FILE_RULES, type Settings } from './schema.ts';
import { readContent } from './syntax.ts';

const NAMES = ['meterkit.yml', 'meterkit.yaml', 'meterkit.json'];
const MAX_BYTES = 64 * 1024;

/** Hears of a setting that is ignored, by its path. `setting` is absent when it may be any of a file's. */
export type Complain = (message: string, setting?: string) => void;

/** The settings that only the command line reads. */
export const OVERSIGHT_KEY = /^(checks|boards|webhook)$/i;

/** Whether a settings file is JSON, and not YAML. */
export const isJson = (path: string): boolean => /\.json$/i.test(path);

/** An unknown name with such a value may be a misspelt `url`, `endpoint` or `region`. */
const PLACE = /:\/\/|:\d+\W*$|"eu"/i;

/** The settings in a file's bytes. Never throws: what is wrong is left out, and goes to `complain`. */
export function parseSettings(bytes: Buffer, path: string, complain: Complain): Settings {
  const skip: Skip = (error, { name, isKnown, given }) => {
    const setting = isKnown ? name : PLACE.test(JSON.stringify(given)) ? `${name}?` : '';
    complain(`${path}: ${error.message}; it is ignored`, setting);
  };
  try {
    const onFault = (fault: string): void => complain(`${path}: ${fault}`);
    const { $schema: _forEditors, ...content } = readContent(bytes, isJson(path), onFault);
    const given = Object.entries(content).filter(([key]) => !OVERSIGHT_KEY.test(key));
    return checkSection(FILE_RULES, Object.fromEntries(given), '', skip);
  } catch (error) {
    complain(`${path} is ignored: ${(error as Error).message}`);
    return {};
  }
}

/** A path in a file counts from that file's folder. */
function anchorPaths(settings: Settings, folder: string): Settings {
  const { store, otlp, honeycomb } = settings;
  if (typeof store === 'string' && !store.includes('://')) settings.store = resolve(folder, store);
  for (const queue of [otlp, honeycomb]) {
    if (!queue) continue;
    if (queue.queueDirectory) queue.queueDirectory = resolve(folder, queue.queueDirectory);
  }
  return settings;
}

/** The named settings file, or else those in the working directory, of which the first counts. */
export function settingsFiles(named: string | undefined): string[] {
  return named ? [named] : NAMES.filter((each) => existsSync(each));
}

/** Throws unless it is a file of a size that settings may have. */
export function readSettingsBytes(path: string): Buffer {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES / 1024} KiB`);
  return readFileSync(path);
}

/** Reads the named settings file, or else the one in the working directory if there is one. Never throws. */
export function readSettingsFile(named: string | undefined, complain: Complain): Settings {
  const [name, ...others] = settingsFiles(named);
  if (!name) return {};
  for (const other of others) complain(`${other} is ignored, as there is a ${name} too`, '');
  try {
    return anchorPaths(parseSettings(readSettingsBytes(name), name, complain), dirname(name));
  } catch (error) {
    complain(`${name} is ignored: ${(error as Error).message}`);
    return {};
  }
}
