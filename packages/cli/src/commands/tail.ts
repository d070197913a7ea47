import { formatCount, formatValue } from '@meterkit/dashboard';
import type { JsonValue, MetricEntry, Summary } from '@meterkit/model';
import { createLineEncoder, fullName, labelsOf, summaryOf } from '@meterkit/model';
import { latestEntries, tail, whereMatcher } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import type { Command } from 'commander';
import { type Term, whereOf } from '../arguments/where.ts';
import { toCsv } from '../terminal/csv.ts';
import { interruption, note, print, warn } from '../terminal/output.ts';
import { faint } from '../terminal/table.ts';
import { localTime, textOf, visible } from '../terminal/text.ts';
import { renamer } from './attribute-names.ts';
import {
  type FormatFlags,
  formatOptions,
  parsedOption,
  type StoreFlags,
  storeOption,
  whereOption,
  withOptions,
} from './options.ts';
import { isMissing, locationOf, withExistingStore, withStore } from './store-access.ts';
import { metricsByName, unknownMetric } from './suggest.ts';

const MAX_LINES = 100_000;
const MAX_VALUE_LENGTH = 200;

interface TailFlags extends StoreFlags, FormatFlags {
  readonly where?: Term[];
  readonly lines: number;
  readonly follow: boolean;
}

function parseLines(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_LINES) return Number(text);
  throw new Error(`use a number from 0 to ${MAX_LINES}`);
}

function valueText({ metric: { kind, unit, resolution }, value }: MetricEntry): string {
  if (!resolution) {
    const text = typeof value === 'number' ? formatValue(value, unit, 6) : textOf(value as JsonValue);
    return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;
  }
  const { count, sum, last, partialSum } = value as Summary;
  if (kind === 'counter') return `+${formatValue(sum, unit)}`;
  if (last !== undefined && kind !== 'histogram') return formatValue(last, unit);
  return `${formatCount(count)} × ${formatValue(partialSum ? null : sum / count, unit)}`;
}

function createFormatter({ json, csv }: FormatFlags): (entry: MetricEntry) => string {
  const encode = createLineEncoder();
  let nameWidth = 0;
  return (entry) => {
    const { timestamp, metric, value, attributes } = entry;
    if (json) return `${visible(encode(entry))}\n`;
    if (csv) {
      const { sum, partialSum } = summaryOf(entry);
      const figure = metric.resolution ? (partialSum ? null : sum) : value;
      return toCsv([[timestamp, fullName(metric), figure, summaryOf(entry).count, metric.unit, attributes]]);
    }
    const name = visible(fullName(metric));
    nameWidth = Math.min(Math.max(nameWidth, name.length), 40);
    const pairs = visible(
      Object.entries(attributes)
        .map(([key, each]) => `${key}=${textOf(each)}`)
        .join(' '),
    );
    return `${faint(localTime(timestamp, 23))}  ${name.padEnd(nameWidth)}  ${visible(valueText(entry))}${pairs && `  ${faint(pairs)}`}\n`;
  };
}

async function follow(store: MetricStore, names: readonly string[], flags: TailFlags): Promise<void> {
  const filter = { metrics: names.length > 0 ? names : undefined };
  const typed = flags.where?.map(({ key }) => key) ?? [];
  const rename = await renamer(store, filter.metrics, typed);
  const where = whereOf(flags.where, rename);
  const format = createFormatter(flags);
  const batches = flags.follow ? await tail(store, { ...filter, signal: interruption() }) : [];
  const recent = (await latestEntries(store, { ...filter, where, limit: flags.lines })).reverse();
  await print((flags.csv ? 'time,metric,value,count,unit,attributes\n' : '') + recent.map(format).join(''));
  // What was written between noting the end and reading the latest entries is in both.
  const encode = createLineEncoder();
  let shown = recent.map(encode);
  for await (const batch of batches) {
    const matches = whereMatcher(whereOf(flags.where, (key) => rename(key, batch)));
    const fresh = batch.filter((entry) => {
      const at = shown.length > 0 ? shown.indexOf(encode(entry)) : -1;
      if (at >= 0) shown.splice(at, 1);
      return at < 0 && matches(entry.metric, labelsOf(entry));
    });
    shown = [];
    await print(fresh.map(format).join(''));
  }
}

async function run(names: string[], flags: TailFlags): Promise<void> {
  const location = locationOf(flags);
  const use = async (store: MetricStore): Promise<void> => {
    if (isMissing(location)) note(`Waiting for a store at ${location}`);
    else if (names.length > 0) {
      const metrics = await metricsByName(store, false);
      for (const name of names.filter((each) => !metrics.has(each))) {
        if (!flags.follow) throw new Error(unknownMetric(name, metrics));
        warn(`${unknownMetric(name, metrics)} Waiting for it all the same.`);
      }
    }
    await follow(store, names, flags);
  };
  await (flags.follow ? withStore(location, { readOnly: true }, use) : withExistingStore(location, use));
}

/** Adds `tail`. */
export function addTail(program: Command): void {
  withOptions(
    program.command('tail').description('print entries as they are recorded'),
    storeOption(),
    whereOption(),
    parsedOption('-n, --lines <count>', 'how many earlier entries to print first', parseLines).default(10),
    ...formatOptions('print a line of JSON for each entry'),
  )
    .option('--no-follow', 'end after the earlier entries')
    .argument('[metrics...]', 'only these metrics')
    .action(run);
}
