// The options that several commands share.

import type { Edge } from '@meterkit/base';
import { messageOf } from '@meterkit/base';
import type { TimeRange } from '@meterkit/model';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseTime } from '../arguments/time.ts';
import { parseWhere } from '../arguments/where.ts';
import { UsageError } from '../terminal/output.ts';

/** What `--store` gives. */
export interface StoreFlags {
  readonly store?: string;
}

/** What `--since` and `--until` give. */
export interface RangeFlags {
  readonly since?: Date;
  readonly until?: Date;
}

/** What `--json` and `--csv` give. */
export interface FormatFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
}

/** An option whose value is parsed. What `parse` throws is shown with the option's name and value. */
export function parsedOption<T>(flags: string, help: string, parse: (text: string, before?: T) => T): Option {
  return new Option(flags, help).argParser((text: string, before?: T): T => {
    try {
      return parse(text, before);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error).replace(/^use/, 'Use'));
    }
  });
}

/** An option that takes several values, with commas between them or by being repeated. */
export function listOption(flags: string, help: string, parse: (text: string) => string = String): Option {
  return parsedOption<string[]>(flags, help, (text, before = []) => {
    const items = text.split(',').flatMap((item) => item.trim() || []);
    if (items.length === 0) throw new Error('It is empty.');
    return [...new Set([...before, ...items.map((item) => parse(item))])];
  });
}

/** `--store`. */
export function storeOption(): Option {
  return new Option(
    '-s, --store <location>',
    'a .db or .jsonl path, or a postgres:// or clickhouse:// URL (default: that of start())',
  );
}

/** An option that takes a time. */
export function timeOption(flags: string, help: string, edge: Edge): Option {
  return parsedOption(flags, help, (text) => parseTime(text, edge));
}

/** `--since` and `--until`. */
export function rangeOptions(): Option[] {
  return [
    timeOption('--since <time>', 'from this age or date on, such as 1h, 7d or 2026-03-28', 'start'),
    timeOption('--until <time>', 'up to and including this age or date', 'end'),
  ];
}

function parseZone(text: string): string {
  try {
    // An offset is no zone that `TZ` takes.
    if (/^[a-z]/i.test(text)) return new Intl.DateTimeFormat('en', { timeZone: text }).resolvedOptions().timeZone;
  } catch {}
  throw new Error('use a name such as Europe/Oslo or UTC');
}

/** Adds `--time-zone`, which is then the local zone for all that the command reads and prints. */
export function withTimeZone(command: Command): Command {
  const typed = new Map<string, () => Date>();
  command.on('option:since', (text: string) => typed.set('since', () => parseTime(text, 'start')));
  command.on('option:until', (text: string) => typed.set('until', () => parseTime(text, 'end')));
  const help = 'the zone of dates, times and steps of a day or more, such as Europe/Oslo';
  return command.addOption(parsedOption('--time-zone <name>', help, parseZone)).hook('preAction', () => {
    const { timeZone } = command.opts();
    if (!timeZone) return;
    process.env.TZ = timeZone;
    for (const [name, parse] of typed) command.setOptionValue(name, parse());
  });
}

/** `--where`. */
export function whereOption(): Option {
  return parsedOption(
    '--where <filter>',
    "only data such as route=/cart, 'status>=500', 'route~/api/*' or 5xx; repeatable",
    parseWhere,
  );
}

/** `--json` and `--csv`. */
export function formatOptions(json: string): Option[] {
  return [new Option('--json', json).conflicts('csv'), new Option('--csv', 'print CSV that is safe in a spreadsheet')];
}

/** The range that the flags name. */
export function rangeOf({ since, until }: RangeFlags): TimeRange {
  if (since && until && since > until) throw new UsageError('--since is later than --until');
  return { from: since, until };
}

/** Adds options to a command. */
export function withOptions(command: Command, ...options: Option[]): Command {
  for (const option of options) command.addOption(option);
  return command;
}
