import { formatCount, formatSum, formatValue } from '@meterkit/dashboard';
import type { TimeRange } from '@meterkit/model';
import { fullName, isLevel } from '@meterkit/model';
import type { MetricOverview } from '@meterkit/query';
import { gatherRows, listMetrics, type MetricListing, overview, type Where } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { type Command, Option } from 'commander';
import { type Term, whereOf } from '../arguments/where.ts';
import { toCsv } from '../terminal/csv.ts';
import { note, print, printJson, UsageError } from '../terminal/output.ts';
import { type Column, faint, renderTable, sparkline } from '../terminal/table.ts';
import { counted, localTime } from '../terminal/text.ts';
import { renamer } from './attribute-names.ts';
import { listSizes } from './list-sizes.ts';
import {
  type FormatFlags,
  formatOptions,
  type RangeFlags,
  rangeOf,
  rangeOptions,
  type StoreFlags,
  storeOption,
  whereOption,
  withOptions,
} from './options.ts';
import { isMissing, locationOf, withExistingStore } from './store-access.ts';
import { NO_DATA_YET } from './suggest.ts';

const FIELDS = ['name', 'kind', 'type', 'unit', 'description', 'bucket', 'meter'] as const;

function isNumeric({ type }: MetricListing): boolean {
  return type === 'double' || type === 'int';
}

/** What stands for a metric, and the figure of its trend. */
function summaryOf(metric: MetricOverview): [text: string, charted: 'rate' | 'count' | 'avg' | 'last'] {
  const { kind, type, unit, whole } = metric;
  const isCounted = !isNumeric(metric) && (type !== 'bool' || kind === 'counter');
  if (isCounted) return ['', isLevel(metric) ? 'count' : 'rate'];
  if (kind === 'counter') return [`${formatSum(whole.sum, unit, whole)} sum`, 'rate'];
  if (kind === 'histogram') return [`${formatValue(whole.avg, unit)} avg`, 'avg'];
  return [`${formatValue(whole.last, unit)} ${kind === 'gauge' ? 'last' : 'level'}`, 'last'];
}

function trendOf(metric: MetricOverview): string {
  const [, charted] = summaryOf(metric);
  return sparkline(metric.steps.map((step) => step?.[charted] ?? null));
}

async function printTable(
  store: MetricStore,
  listed: readonly MetricListing[],
  range: TimeRange & { where?: Where },
): Promise<void> {
  const names = new Set(listed.map(({ name }) => name));
  const { edges, metrics: all } = await overview(store, { ...range, points: 20 });
  const metrics = all.filter(({ name }) => names.has(name));
  if (metrics.length === 0) return note('No metric has a measurement there.');
  const [first, end] = [range.from ?? edges[0], range.until ?? edges.at(-1)] as [Date | number, Date | number];
  const columns: Column<MetricOverview>[] = [
    { title: 'METRIC', holds: 'text', cell: ({ name }) => name },
    { title: 'KIND', holds: 'text', spare: 1, cell: (row) => (isNumeric(row) ? row.kind : row.type) },
    { title: 'COUNT', holds: 'figure', spare: 2, cell: ({ whole }) => formatCount(whole.count) },
    { title: 'VALUE', holds: 'figure', cell: (row) => summaryOf(row)[0] },
    { title: 'TREND', holds: 'chart', cell: trendOf },
  ];
  const caption = `${counted(metrics.length, 'metric')}, ${localTime(new Date(first))} to ${localTime(new Date(end))}`;
  await print(`${renderTable(columns, metrics)}${faint(caption)}\n`);
}

async function passing(
  store: MetricStore,
  listed: MetricListing[],
  options: TimeRange & { where: Where },
): Promise<MetricListing[]> {
  const [rows = []] = await gatherRows(store, { ...options, detail: 'totals' }, [{}]);
  const names = new Set(rows.map(({ metric }) => fullName(metric)));
  return listed.filter(({ name }) => names.has(name));
}

async function list(
  search: string | undefined,
  flags: StoreFlags & RangeFlags & FormatFlags & { size?: boolean; where?: Term[] },
): Promise<void> {
  const range = rangeOf(flags);
  if (search && !flags.store && /\.(db|sqlite3?|(nd)?json|jsonl)$/i.test(search) && !isMissing(search)) {
    throw new UsageError(`to list the metrics in a file, use --store ${search}`);
  }
  await withExistingStore(locationOf(flags), async (store) => {
    if (flags.size) return listSizes(store, search, flags);
    const all = await listMetrics(store, range);
    const named = all.filter(({ name }) => name.toLowerCase().includes(search?.toLowerCase() ?? ''));
    const typed = flags.where?.map(({ key }) => key) ?? [];
    const where = flags.where && whereOf(flags.where, await renamer(store, undefined, typed));
    const metrics = where ? await passing(store, named, { ...range, where }) : named;
    if (flags.json) await printJson(metrics);
    else if (flags.csv) await print(toCsv([[...FIELDS], ...metrics.map((metric) => FIELDS.map((key) => metric[key]))]));
    else if (metrics.length > 0) await printTable(store, metrics, { ...range, where });
    else if (named.length > 0) note('No metric has data with those attributes.');
    else if (all.length > 0) note(`No metric's name contains "${search}".`);
    else note(flags.since || flags.until ? 'The store has no metrics in that range.' : NO_DATA_YET);
  });
}

/** Adds `list`. */
export function addList(program: Command): void {
  const command = program.command('list').description('list the metrics in a store');
  withOptions(command, storeOption(), ...rangeOptions(), whereOption(), ...formatOptions('print a JSON array'))
    .addOption(
      new Option('--size', 'show the room that each takes, largest first').conflicts(['since', 'until', 'where']),
    )
    .argument('[text]', 'only metrics whose name contains this')
    .action(list);
}
