import { statSync } from 'node:fs';
import { formatValue } from '@meterkit/dashboard';
import { toPath } from '@meterkit/stores/file';
import { isRemote } from '@meterkit/stores/open';
import type { Command } from 'commander';
import { print, UsageError } from '../terminal/output.ts';
import { visible } from '../terminal/text.ts';
import { type StoreFlags, storeOption, withOptions } from './options.ts';
import { locationOf, withExistingStore } from './store-access.ts';

async function backup(file: string, flags: StoreFlags): Promise<void> {
  if (!file || file === '-' || isRemote(file)) {
    throw new UsageError('a backup is a .db or .jsonl file; "meterkit export" copies to a server or a pipe');
  }
  await withExistingStore(locationOf(flags), (store) => store.backup(file));
  await print(`Wrote ${formatValue(statSync(toPath(file, 'backup')).size, 'By')} to ${visible(file)}.\n`);
}

/** Adds `backup`. */
export function addBackup(program: Command): void {
  withOptions(
    program.command('backup').description('copy a store to a new file, also while it is in use'),
    storeOption(),
  )
    .argument('<file>', 'a .db or .jsonl path with nothing at it')
    .addHelpText('after', '\nExample:\n  meterkit backup copy.db')
    .action(backup);
}
