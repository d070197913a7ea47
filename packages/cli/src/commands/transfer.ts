import { fstatSync, statSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { messageOf } from '@meterkit/base';
import type { MetricStore } from '@meterkit/stores';
import { toPath } from '@meterkit/stores/file';
import { describeLocation, isRemote } from '@meterkit/stores/open';
import { type Command, Option } from 'commander';
import { note, print, UsageError, warn } from '../terminal/output.ts';
import { withProgress } from '../terminal/progress.ts';
import { counted, visible } from '../terminal/text.ts';
import { copy, type Tally } from '../transfer/copy.ts';
import { type TableFlags, withFileSource } from '../transfer/file-source.ts';
import { type Source, storeSource } from '../transfer/source.ts';
import { FORMATS, type Format, type Written, writeLines } from '../transfer/write-lines.ts';
import {
  listOption,
  parsedOption,
  type RangeFlags,
  rangeOf,
  rangeOptions,
  type StoreFlags,
  storeOption,
  withOptions,
  withTimeZone,
} from './options.ts';
import { isMissing, locationOf, withExistingStore, withStore } from './store-access.ts';
import { checkMetrics } from './suggest.ts';

const MAX_PROBLEMS_TOLD = 20;

interface ImportFlags extends StoreFlags, TableFlags {
  readonly force?: boolean;
}

interface ExportFlags extends ImportFlags, RangeFlags {
  readonly metric?: string[];
  readonly format: Format;
}

class PartlyCopied extends Error {}

function entries(count: number): string {
  return counted(count, 'entry', 'entries');
}

function checkDistinct(source: string, target: string): void {
  const identity = (location: string): string => {
    const stats = isRemote(location) ? undefined : statSync(toPath(location, 'a store'), { throwIfNoEntry: false });
    return stats ? `${stats.dev} ${stats.ino}` : location;
  };
  if (identity(source) !== identity(target)) return;
  throw new UsageError(`${describeLocation(source)} is both the source and the target`);
}

/** Reads a store. A damaged line, which the store reports, fails the command once the rest is copied. */
function withSourceStore(location: string, use: (store: MetricStore) => Promise<void>): Promise<void> {
  return withExistingStore(location, async (store) => {
    await use(store);
    if (store.health.damaged > 0) process.exitCode = 1;
  });
}

async function copyAndTell(
  source: Source,
  target: MetricStore,
  names: readonly [string, string],
  force = false,
): Promise<void> {
  let problems = 0;
  const problem = (message: string): void => {
    if (++problems <= MAX_PROBLEMS_TOLD) warn(message);
    process.exitCode = 1;
  };
  const tally: Tally = { new: 0, present: 0, merged: 0, repeats: 0, otherSignals: 0 };
  await withProgress((progress) => copy(source, target, tally, { force, progress, problem })).catch(
    (error: unknown) => {
      if (tally.new === 0) throw error;
      throw new PartlyCopied(`${messageOf(error)}. It stopped after ${entries(tally.new)}: a second run adds the rest`);
    },
  );
  if (tally.otherSignals > 0) warn(`passed over ${counted(tally.otherSignals, 'record')} of OTLP traces or logs`);
  if (problems > MAX_PROBLEMS_TOLD) warn(`and ${counted(problems - MAX_PROBLEMS_TOLD, 'more problem')}`);
  if (tally.merged > 0) {
    const cause = 'the target has data of the same series and time, and one side has rolled it up';
    warn(`left out ${entries(tally.merged)} as copied before: ${cause}. --force copies everything`);
  }
  const known = [tally.present && entries(tally.present), tally.repeats && counted(tally.repeats, 'batch', 'batches')];
  const rest = known.some(Boolean) ? `; it already had ${known.filter(Boolean).join(' and ')}` : '';
  const [from, to] = names.map((name) => visible(describeLocation(name)));
  // The other sources are still to be copied when nobody reads this.
  await print(`Copied ${entries(tally.new)} from ${from} to ${to}${rest}.\n`).catch(() => {});
}

async function importOne(name: string, target: MetricStore, location: string, flags: ImportFlags): Promise<void> {
  if (name !== '-' && isMissing(name)) throw new Error('there is no file at that path');
  const use = (source: Source): Promise<void> => copyAndTell(source, target, [name, location], flags.force);
  if (isRemote(name) || /\.(db|sqlite3?)$/i.test(name)) await withSourceStore(name, (store) => use(storeSource(store)));
  else await withFileSource(name === '-' ? name : toPath(name, 'import'), flags, use);
}

/** One source's failure is its own: it is told, and the next is copied. */
async function importAll(sources: readonly string[], flags: ImportFlags): Promise<void> {
  const location = locationOf(flags);
  for (const source of sources.filter((each) => each !== '-')) checkDistinct(source, location);
  await withStore(location, {}, async (target) => {
    for (const name of sources) {
      await importOne(name, target, location, flags).catch((error: unknown) => {
        const outcome = error instanceof PartlyCopied ? 'was imported only in part' : 'was not imported';
        warn(`${name === '-' ? 'standard input' : describeLocation(name)} ${outcome}: ${messageOf(error)}`);
        process.exitCode = error instanceof UsageError ? 2 : 1;
      });
    }
  });
}

/** The file appears whole or not at all. */
async function writeFile(source: Source, path: string, { format, force }: ExportFlags): Promise<Written> {
  if (isRemote(path)) throw new UsageError(`--format ${format} writes a file, not to ${describeLocation(path)}`);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) throw new Error(`${path} is not a regular file: use - for standard output`);
  if (stats && !force) throw new Error(`${path} exists: choose another name, or replace it with --force`);
  const partial = `${path}.${process.pid}.partial`;
  const file = await open(partial, 'wx');
  try {
    const written = await withProgress((progress) =>
      writeLines(source, format, (text) => file.appendFile(text), process.stderr.isTTY ? progress : undefined),
    );
    await file.sync();
    await file.close();
    await rename(partial, path);
    return written;
  } finally {
    await file.close();
    await rm(partial, { force: true });
  }
}

async function exportAll(target: string | undefined = '-', given: ExportFlags, command: Command): Promise<void> {
  const isTable = /\.csv$/i.test(target) && command.getOptionValueSource('format') === 'default';
  const flags: ExportFlags = isTable ? { ...given, format: 'csv' } : given;
  const { format, metric: metrics, force } = flags;
  const filter = { ...rangeOf(flags), metrics };
  const location = locationOf(flags);
  if (target !== '-') checkDistinct(location, target);
  await withSourceStore(location, async (store) => {
    await checkMetrics(store, metrics);
    const source = storeSource(store, filter);
    if (target !== '-' && format === 'meterkit') {
      return withStore(target, {}, (other) => copyAndTell(source, other, [location, target], force));
    }
    // The reader of a pipe may print to the same terminal, where a bar would draw over it.
    const shown = process.stderr.isTTY === true && fstatSync(1).isFile();
    const written = await (target === '-'
      ? withProgress((progress) => writeLines(source, format, print, shown ? progress : undefined), shown)
      : writeFile(source, target, flags));
    if (written.omitted > 0) warn(`left out ${entries(written.omitted)} that ${format} lines cannot hold`);
    if (written.withoutAttributes > 0) warn(`left out the attributes of ${entries(written.withoutAttributes)}`);
    if (written.summed > 0) {
      warn(`${entries(written.summed)} held several values, of which a row has the count and sum, or a level's last`);
    }
    if (target !== '-') await print(`Wrote ${entries(written.entries)} to ${visible(target)}.\n`);
    else if (written.entries === 0) note('There is nothing to export.');
  });
}

/** Adds `import` and `export`. */
export function addTransferCommands(program: Command): void {
  const importing = withOptions(
    program.command('import').description('copy files or other stores into a store'),
    storeOption(),
  );
  withTimeZone(importing)
    .argument(
      '<sources...>',
      'stores, or Meterkit, MisterMetrics, OTLP JSON, MetricKit or CSV files; - is standard input',
    )
    .option('--force', 'also copy what the store seems to have already')
    .addOption(new Option('--decimal <mark>', 'the decimal mark of a CSV file').choices(['.', ',']))
    .addOption(new Option('--date-order <order>', 'how a CSV file writes 03/04/2026').choices(['dmy', 'mdy']))
    .addOption(
      parsedOption(
        '--encoding <name>',
        'the code page of a CSV file, such as windows-1252',
        (name) => new TextDecoder(name).encoding,
      ),
    )
    .addHelpText('after', '\nExample:\n  meterkit import phone.jsonl otlp.jsonl.gz --store metrics.db')
    .action(importAll);
  withOptions(
    program.command('export').description('copy a store into another store or a file'),
    storeOption(),
    ...rangeOptions(),
    listOption('--metric <names>', 'only these metrics'),
    new Option('--format <format>', 'the kind of lines').choices(FORMATS).default('meterkit'),
  )
    .argument('[target]', 'a store, or a file under --format (default: standard output)')
    .option('--force', 'also copy what the target seems to have; replace a file under --format')
    .addHelpText(
      'after',
      '\nExamples:\n  meterkit export backup.db\n  meterkit export orders.csv --metric orders\n  meterkit export --format otlp --since 1d > day.jsonl',
    )
    .action(exportAll);
}
