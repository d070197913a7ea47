import { messageOf } from '@meterkit/base';
import { Command, CommanderError } from 'commander';
import { version } from '../../../package.json' with { type: 'json' };
import { addBackup } from './commands/backup.ts';
import { addCheck } from './commands/check.ts';
import { addList } from './commands/list.ts';
import { addPrune } from './commands/prune.ts';
import { addQuery } from './commands/query.ts';
import { addServerCommands } from './commands/serve.ts';
import { addStatus } from './commands/status.ts';
import { addTail } from './commands/tail.ts';
import { addTransferCommands } from './commands/transfer.ts';
import { OutputClosed, UsageError, warn } from './terminal/output.ts';
import { visible } from './terminal/text.ts';

export function createProgram(): Command {
  const program = new Command('meterkit')
    .description('See, move and collect the metrics that Meterkit records.')
    .version(version)
    .exitOverride()
    .configureOutput({
      // Such a message repeats what was typed.
      outputError: (text, write) => write(text.replace(/^error:/, 'meterkit:').replace(/[^\n]+/g, visible)),
    });
  const reading = [addStatus, addCheck, addList, addQuery, addTail];
  for (const add of [...reading, addTransferCommands, addBackup, addPrune, addServerCommands]) add(program);
  for (const command of program.commands) command.showHelpAfterError(`See "meterkit help ${command.name()}".`);
  program.addHelpText(
    'after',
    `
Examples:
  meterkit status
  meterkit query http.server.request.duration --since 1h --by route --share 5xx
  meterkit dashboard --store metrics.db

Run "meterkit help COMMAND" for a command's options.`,
  );
  return program;
}

/** Every command takes `--store`, so people also write it before the command. */
function commandFirst(args: readonly string[]): readonly string[] {
  const [first = ''] = args;
  const length = first === '--store' || first === '-s' ? 2 : Number(first.startsWith('--store='));
  const command = args[length];
  return command === undefined ? args : [command, ...args.slice(0, length), ...args.slice(length + 1)];
}

/** Runs a command line. It sets the exit code to 1 for a failure, and to 2 for a mistake in the arguments. */
export async function main(args: readonly string[]): Promise<void> {
  // `print` hears of a failed write through its callback; without a listener the stream would also throw.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  try {
    await createProgram().parseAsync(commandFirst(args), { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else if (!(error instanceof OutputClosed)) {
      warn(messageOf(error));
      process.exitCode = error instanceof UsageError ? 2 : 1;
    }
  }
}
