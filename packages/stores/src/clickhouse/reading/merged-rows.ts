// Rows that the server has merged, as summaries.

import type { DenseCounts, MetricInfo, ProcessLevel, Summary } from '@meterkit/model';
import { isLevel, levelsIn, setBounds } from '@meterkit/model';
import { BUCKET_BIAS, type Merged, TRAITS, valueIn } from '../merging.ts';
import { addLists, type Double, type Life, type Lists, listColumns, numberOf } from '../writing/rows.ts';

const PLAIN = ['time', 'start', 'finish', 'traits', 'count', 'sum', 'min', 'max', 'low', 'high'] as const;

/** The columns of a `MergedRow`, from the SQL of each that is wanted. */
export function mergedColumns(of: (column: Merged) => string | undefined, life: string): string {
  const [latest, lists] = [of('latest'), listColumns(of('buckets'), of('ranges'), of('exemplars'))];
  return [...PLAIN.map(of), latest ? valueIn(latest) : 0, life, of('times') ?? '[]', lists].join(', ');
}

type Whole = [time: number, start: number, finish: number, traits: number];
type Extremes = [min: Double, max: Double, low: Double, high: Double];
export type MergedRow = [
  ...Whole,
  count: number,
  sum: Double,
  ...Extremes,
  last: number,
  life: string,
  times: number[],
  ...Lists,
];

/** What `Levels` would make of the merged entries of one process. */
function levelsOf(metric: MetricInfo, summary: Summary, row: MergedRow): readonly ProcessLevel[] {
  const [time, , finish, , , , , , , , , life, times] = row;
  const { levels, interval, run } = JSON.parse(life) as Life;
  if (levels) return levels;
  const { count, sum, last } = summary;
  const [level] = levelsIn(metric, { count: Math.min(count, 1), sum, last, lastTime: finish, run }, time);
  if (!level || level[3]?.change) return level ? [level] : [];
  const previous = -(times.find((each) => -each < finish) ?? Infinity);
  return [[level[0], level[1], finish, interval ? { interval } : { previous }]];
}

const [KEYS, COUNTS] = [13, 14] as const;

/** Takes the buckets out of a row if all are positive and lie close together, as they mostly do. */
export function takeDense(row: MergedRow): DenseCounts | undefined {
  // The server sorts the keys.
  const [keys, counts] = [row[KEYS], row[COUNTS]];
  const [low = 0, high = 0] = [keys[0], keys.at(-1)];
  if (low <= 0 || high - low > 32 * keys.length) return undefined;
  const values = new Float64Array(high - low + 1);
  for (let at = 0; at < keys.length; at++) values[(keys[at] as number) - low] = counts[at] as number;
  [row[KEYS], row[COUNTS]] = [[], []];
  return { offset: low - BUCKET_BIAS, values };
}

/** `metric` is as it was written, since its resource names the process of a level. */
export function summaryOfMerged(metric: MetricInfo, row: MergedRow): Summary {
  const [, start, lastTime, traits, count, sum, , , , , last] = row;
  const [min, max, low, high] = [numberOf(row[6]), numberOf(row[7]), numberOf(row[8]), numberOf(row[9])];
  const summary: Summary = { count, sum: numberOf(sum), start, lastTime };
  if (min <= low && min < Infinity) summary.min = min;
  if (max >= high && max > -Infinity) summary.max = max;
  if (low < min || high > max) setBounds(summary, Math.min(min, low), Math.max(max, high));
  if (traits & TRAITS.last) summary.last = last;
  if (traits & TRAITS.partialSum) summary.partialSum = true;
  if (isLevel(metric)) summary.levels = levelsOf(metric, summary, row) as Summary['levels'];
  return addLists(summary, row.slice(KEYS) as Lists);
}
