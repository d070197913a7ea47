import { parseDuration } from '@meterkit/base';
import { type DatedOptions, gatherRows, listAttributes, type MetricListing, type QueryRow } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import type { Command } from 'commander';
import type { Conditions } from '../arguments/where.ts';
import { toCsv } from '../terminal/csv.ts';
import { note, print, printJson, warn } from '../terminal/output.ts';
import { textOf } from '../terminal/text.ts';
import {
  type FormatFlags,
  formatOptions,
  listOption,
  parsedOption,
  type RangeFlags,
  rangeOf,
  rangeOptions,
  type StoreFlags,
  storeOption,
  whereOption,
  withOptions,
  withTimeZone,
} from './options.ts';
import { attributeIn, queryTables } from './query-table.ts';
import { locationOf, withExistingStore } from './store-access.ts';
import { metricsByName, suggestion, unknownMetric } from './suggest.ts';

const FIGURES = ['count', 'sum', 'min', 'max', 'avg', 'last', 'rate', 'p50', 'p90', 'p95', 'p99', 'accuracy'] as const;

interface QueryFlags extends StoreFlags, RangeFlags, FormatFlags {
  readonly step?: number | 'auto';
  readonly timeZone?: string;
  readonly by?: string[];
  readonly where?: Conditions;
}

function parseStep(text: string): number | 'auto' {
  if (text === 'auto') return text;
  try {
    if (parseDuration(text) > 0) return parseDuration(text);
  } catch {}
  throw new Error('use a length of time such as 30s, 5m, 1h or 1d, or auto');
}

function csvOf(rows: readonly QueryRow[], groupBy: readonly string[]): string {
  const taken: readonly string[] = ['time', ...FIGURES];
  // Only some metrics have these. They come last, and leave an attribute of the same name its heading.
  const further = (['total', 'unit'] as const).filter((key) => rows.some((row) => row[key] !== undefined));
  const attributeHeads = groupBy.map((key) => (taken.includes(key) ? `attributes.${key}` : key));
  return toCsv([
    ['time', ...attributeHeads, ...FIGURES, ...further.map((key) => (groupBy.includes(key) ? `row.${key}` : key))],
    ...rows.map((row) => [
      row.time,
      ...groupBy.map((key) => attributeIn(row, key)),
      ...[...FIGURES, ...further].map((key) => row[key]),
    ]),
  ]);
}

function someOf(names: readonly string[]): string {
  return `${names.slice(0, 10).join(', ')}${names.length > 10 ? ' and more' : ''}`;
}

/** A misspelt attribute is no error to `query`: it matches nothing, or puts everything in one group. */
async function warnOfAttributes(
  store: MetricStore,
  metric: string,
  flags: QueryFlags,
  rows: readonly QueryRow[],
): Promise<void> {
  const named = rows.length > 0 ? (flags.by ?? []) : Object.keys(flags.where ?? {});
  const unseen = named.filter((key) => rows.every((row) => attributeIn(row, key) === undefined));
  if (unseen.length === 0) return;
  const values = await listAttributes(store, { metric });
  const known = Object.keys(values);
  const offer = known.length > 0 ? ` It has ${someOf(known)}.` : '';
  for (const key of unseen) {
    if (!known.includes(key)) warn(`${metric} has no attribute "${key}".${suggestion(key, known) || offer}`);
    else if (rows.length === 0 && !flags.json && !flags.csv)
      note(`Values of ${key}: ${someOf((values[key] ?? []).map(textOf))}.`);
  }
}

function isCountedByValue(metric: MetricListing | undefined): boolean {
  return metric?.type === 'string' || (metric?.type === 'bool' && metric.kind === 'counter');
}

async function run(name: string, flags: QueryFlags): Promise<void> {
  const range = rangeOf(flags);
  const forPerson = !flags.json && !flags.csv;
  await withExistingStore(locationOf(flags), async (store) => {
    let metrics = forPerson ? await metricsByName(store, true) : undefined;
    const groupBy = flags.by ?? (isCountedByValue(metrics?.get(name)) ? ['value'] : []);
    const { where, step, timeZone } = flags;
    const options: DatedOptions = { metric: name, ...range, where, groupBy, step, timeZone };
    const [named = []] = await gatherRows(store, options, [options]);
    const rows = named.map(({ row }) => row);
    if (rows.length === 0) {
      metrics ??= await metricsByName(store, true);
      if (!metrics.has(name)) throw new Error(unknownMetric(name, metrics));
    }
    await warnOfAttributes(store, name, flags, rows);
    if (flags.json) return printJson(rows);
    if (flags.csv) return print(csvOf(rows, groupBy));
    if (rows.length === 0)
      return note(`${name} has no data in that range${flags.where ? ' with those attributes' : ''}.`);
    // A field that only older samples have is not in the listing.
    const metric = metrics?.get(name) ?? { name, kind: 'histogram', type: 'double', fields: [] };
    await print(await queryTables(store, metric, options, named));
    if (metric.fields.length > 0) note(`Query a number in it by name, such as ${name}.${metric.fields[0]}`);
  });
}

/** Adds `query`. */
export function addQuery(program: Command): void {
  const command = withOptions(
    program.command('query').description("add up a metric's values"),
    storeOption(),
    ...rangeOptions(),
    parsedOption('--step <duration>', 'a row for each slot of this length, such as 5m, or auto', parseStep),
    listOption('--by <attributes>', 'a row for each value of these attributes, such as route,status'),
    whereOption(),
    ...formatOptions('print the rows of query() as a JSON array'),
  );
  withTimeZone(command)
    .argument('<metric>', 'a name that "meterkit list" shows')
    .addHelpText(
      'after',
      `
Examples:
  meterkit query app.memory.peak --by service.version
  meterkit query requests --since 6h --step 30m --where route=/cart --csv
  meterkit query orders --since 2026-03-01 --step 1d --time-zone Europe/Oslo`,
    )
    .action(run);
}
