import { parseDuration } from '@meterkit/base';
import { isRecord } from '@meterkit/model';
import { type DatedOptions, gatherRows, type MetricListing, type QueryRow } from '@meterkit/query';
import type { Command } from 'commander';
import { parseWhere, type Term, whereOf } from '../arguments/where.ts';
import { toCsv } from '../terminal/csv.ts';
import { note, print, printJson, UsageError } from '../terminal/output.ts';
import { renamer, warnOfAttributes } from './attribute-names.ts';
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
import { sorted } from './sorting.ts';
import { locationOf, withExistingStore } from './store-access.ts';
import { metricsByName, unknownMetric } from './suggest.ts';

const FIGURES = ['count', 'sum', 'min', 'max', 'avg', 'last', 'rate', 'p50', 'p90', 'p95', 'p99', 'accuracy'] as const;

interface QueryFlags extends StoreFlags, RangeFlags, FormatFlags {
  readonly step?: number | 'auto';
  readonly timeZone?: string;
  readonly by?: string[];
  readonly where?: Term[];
  readonly share?: Term[];
  readonly sort?: string;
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
  const further = (['total', 'unit', 'share'] as const).filter((key) => rows.some((row) => row[key] !== undefined));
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

/** The attributes that an answer gives reason to doubt. */
function suspects({ where, share, groupBy = [] }: DatedOptions, rows: readonly QueryRow[]): string[] {
  if (rows.length === 0) return Object.keys(where ?? {});
  const negated = Object.entries(where ?? {}).flatMap(([key, filter]) =>
    isRecord(filter) && 'not' in filter ? key : [],
  );
  const isIdle = rows.every((row) => !row.share) || rows.every((row) => row.share === 1);
  return [
    ...groupBy.filter((key) => rows.every((row) => attributeIn(row, key) === undefined)),
    ...negated,
    ...Object.keys((isIdle && share) || {}),
  ];
}

function isCountedByValue(metric: MetricListing | undefined): boolean {
  return metric?.type === 'string' || (metric?.type === 'bool' && metric.kind === 'counter');
}

async function run(name: string, flags: QueryFlags): Promise<void> {
  const range = rangeOf(flags);
  if (flags.sort?.toLowerCase() === 'share' && !flags.share) throw new UsageError('--sort share needs --share');
  const forPerson = !flags.json && !flags.csv;
  await withExistingStore(locationOf(flags), async (store) => {
    let metrics = forPerson ? await metricsByName(store, true) : undefined;
    const { by, step, timeZone, sort } = flags;
    const typed = [...(by ?? []), ...[flags.where, flags.share].flatMap((terms = []) => terms.map(({ key }) => key))];
    const rename = await renamer(store, [name], typed);
    const groupBy = by?.map((key) => rename(key)) ?? (isCountedByValue(metrics?.get(name)) ? ['value'] : []);
    const [where, share] = [flags.where, flags.share].map((terms) => terms && whereOf(terms, rename));
    const options: DatedOptions = { metric: name, ...range, where, share, groupBy, step, timeZone };
    const [all = []] = await gatherRows(store, options, [options]);
    const named = sort ? sorted(all, rename(sort), groupBy) : all;
    const rows = named.map(({ row }) => row);
    if (rows.length === 0) {
      metrics ??= await metricsByName(store, true);
      if (!metrics.has(name)) throw new Error(unknownMetric(name, metrics));
    }
    await warnOfAttributes(store, name, suspects(options, rows), forPerson && rows.length === 0);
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
    parsedOption('--share <filter>', 'add the part that passes this filter, such as 5xx; repeatable', parseWhere),
    ...formatOptions('print the rows of query() as a JSON array'),
  ).option('--sort <column>', 'order by a figure such as p95, largest first, or by an attribute');
  withTimeZone(command)
    .argument('<metric>', 'a name that "meterkit list" shows')
    .addHelpText(
      'after',
      `
Examples:
  meterkit query http.server.request.duration --since 1h --by route --share 5xx --sort p95
  meterkit query app.memory.peak --by service.version
  meterkit query requests --since 6h --step 30m --where route=/cart --csv
  meterkit query orders --since 2026-03-01 --step 1d --time-zone Europe/Oslo`,
    )
    .action(run);
}
