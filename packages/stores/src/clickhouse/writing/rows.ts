// An entry as a row of the table `entries`, and back.

import type { MetricInfo, StoredExemplar, Summary, ValueRange } from '@meterkit/model';
import { extentOf, isLevel, levelsIn, singleValue } from '@meterkit/model';
import { BUCKET_BIAS, TRAITS } from '../merging.ts';
import type { RowBinary } from '../server/row-binary.ts';

/** The columns that `writeFigures` writes. */
export const FIGURE_COLUMNS =
  'traits, slot, place, time, start, finish, count, sum, own_min, own_max, own_last, low, high, own_buckets, ranges, exemplars, life, rest';

/** What the column `life` has of a level: all of it if it must merge with no other, and otherwise what they share. */
export type Life = Pick<Summary, 'interval' | 'run' | 'levels'> & { readonly place?: number };

// The fields of a summary that have columns.
const PLAIN = new Set(['count', 'sum', 'min', 'max', 'last', 'zero']);

const isChange = ({ kind, meter }: MetricInfo, { count }: Summary): boolean =>
  kind === 'upDownCounter' && meter === undefined && count > 0;

function lifeOf(metric: MetricInfo, summary: Summary, time: number, place: number): Life {
  const { levels, count, end, interval, run } = summary;
  const isLone = levels || count > 1 || end !== undefined || (metric.resolution && isChange(metric, summary));
  return isLone ? { levels: levelsIn(metric, summary, time) as Summary['levels'], place } : { interval, run };
}

function traitsOf(metric: MetricInfo, summary: Summary, time: number, life: Life | undefined): number {
  const { count, sum, last, start = time, partialSum, exemplars, ranges } = summary;
  const isPlainLevel = life && !life.levels;
  return (
    (count === 0 ? TRAITS.note : 0) +
    (singleValue(summary) === undefined ? 0 : TRAITS.single) +
    (start < time ? TRAITS.span : 0) +
    (start >= time && count > 0 && !life ? TRAITS.instant : 0) +
    ((summary.lastTime ?? time) === time ? 0 : TRAITS.displaced) +
    (last === undefined ? 0 : TRAITS.last) +
    (Object.is(last, sum) ? TRAITS.lastIsSum : 0) +
    (partialSum ? TRAITS.partialSum : 0) +
    (exemplars?.length ? TRAITS.exemplars : 0) +
    (ranges?.length ? TRAITS.ranges : 0) +
    (isPlainLevel && metric.meter !== undefined && !life.interval ? TRAITS.timed : 0) +
    (isPlainLevel && isChange(metric, summary) ? TRAITS.change : 0)
  );
}

/** The fields that the columns would not give back as they are. */
function restOf(summary: Summary, time: number, start: number, finish: number, hasBuckets: boolean[]): string {
  let rest: Record<string, unknown> | undefined;
  for (const key of Object.keys(summary) as (keyof Summary)[]) {
    if (PLAIN.has(key)) continue;
    if (key === 'positive' || key === 'negative') {
      if (hasBuckets[key === 'positive' ? 0 : 1]) continue;
    } else if (key === 'start') {
      if (summary.start === start && start !== Math.min(time, finish)) continue;
    } else if (key === 'lastTime') {
      if (summary.lastTime === finish && finish !== time) continue;
    } else if ((key === 'ranges' || key === 'exemplars') && summary[key]?.length) continue;
    if (summary[key] !== undefined) rest = { ...rest, [key]: summary[key] };
  }
  return rest ? JSON.stringify(rest) : '';
}

/** Writes a summary. `sample` is the JSON of a value that is not just its sum. */
export function writeFigures(
  out: RowBinary,
  metric: MetricInfo,
  summary: Summary,
  time: number,
  place: number,
  sample?: string,
): void {
  const { count, sum, min, max, last, bounds, zero, positive = {}, negative = {}, ranges, exemplars } = summary;
  const [began, ended] = extentOf(summary, time);
  const [start, finish] = [Math.floor(began), Math.floor(ended)];
  const life = isLevel(metric) ? lifeOf(metric, summary, time, place) : undefined;
  const traits = traitsOf(metric, summary, time, life);
  const isVague = count > 0 && !(traits & TRAITS.single);
  // A span that ends on the edge of a slot lies before that edge.
  const slot = start < finish && finish === time ? time - 1 : time;
  out.uint16(traits).int64(slot).int64(place).int64(time).int64(start).int64(finish).float64(count).float64(sum);
  out.float64(min ?? Infinity).float64(max ?? -Infinity);
  out.float64(traits & TRAITS.lastIsSum ? 0 : (last ?? 0));
  out.float64(isVague && min === undefined ? (bounds?.[0] ?? -Number.MAX_VALUE) : Infinity);
  out.float64(isVague && max === undefined ? (bounds?.[1] ?? Number.MAX_VALUE) : -Infinity);

  const [above, below] = [Object.keys(positive), Object.keys(negative)];
  out.size(above.length + below.length + (zero === undefined ? 0 : 1));
  for (const index of above) out.int32(+index + BUCKET_BIAS).float64(positive[index] as number);
  for (const index of below) out.int32(-index - BUCKET_BIAS).float64(negative[index] as number);
  if (zero !== undefined) out.int32(0).float64(zero);
  out.size(ranges?.length ?? 0);
  for (const [low, high, within] of ranges ?? []) out.string(`${low} ${high}`).float64(within);
  out.size(exemplars?.length ?? 0);
  for (const each of exemplars ?? []) out.float64(-each.value).float64(-each.time).string(JSON.stringify(each));
  out.string(life ? JSON.stringify(life) : '');
  out.string(sample ?? restOf(summary, time, start, finish, [above.length > 0, below.length > 0]));
}

/** A double as JSON has it here: one that is not finite is text. */
export type Double = number | string;

export function numberOf(double: Double): number {
  return typeof double === 'number' ? double : Number(double.replace('inf', 'Infinity'));
}

/** The columns of a summary's `Lists`. One that is not given is empty. */
export function listColumns(buckets?: string, ranges?: string, exemplars?: string): string {
  const [ofBuckets, ofRanges] = [buckets, ranges].map((map) => (map ? `mapKeys(${map}), mapValues(${map})` : '[], []'));
  return `${ofBuckets}, ${ofRanges}, ${exemplars ? `arrayMap(x -> x.3, ${exemplars})` : '[]'}`;
}

export type Lists = [keys: number[], counts: number[], ranges: string[], within: number[], exemplars: string[]];

/** Gives a summary its buckets and exemplars. */
export function addLists(summary: Summary, [keys, counts, ranges, within, exemplars]: Lists): Summary {
  for (const [at, key] of keys.entries()) {
    const count = counts[at] as number;
    if (key === 0) summary.zero = count;
    else {
      const side = key > 0 ? 'positive' : 'negative';
      summary[side] ??= {};
      summary[side][Math.abs(key) - BUCKET_BIAS] = count;
    }
  }
  if (ranges.length > 0)
    summary.ranges = ranges.map((each, at) => [...each.split(' ').map(Number), within[at]] as ValueRange);
  if (exemplars.length > 0) summary.exemplars = exemplars.map((each): StoredExemplar => JSON.parse(each));
  return summary;
}

/** The columns of a `ValueRow`. */
export const VALUE_COLUMNS: string = `time, start, finish, traits, count, sum, own_min, own_max, own_last, rest, ${listColumns('own_buckets', 'ranges', 'exemplars')}`;

type Whole = [time: number, start: number, finish: number, traits: number];
export type ValueRow = [
  ...Whole,
  count: number,
  sum: number,
  min: Double,
  max: Double,
  last: number,
  rest: string,
  ...Lists,
];

/** The value of the entry that a row was made from. */
export function storedValue({ resolution }: MetricInfo, row: ValueRow): unknown {
  const [time, start, finish, traits, count, sum, min, max, last, rest, ...lists] = row;
  if (!resolution) return rest ? JSON.parse(rest) : sum;
  const summary: Summary = { count, sum };
  if (typeof min === 'number') summary.min = min;
  if (typeof max === 'number') summary.max = max;
  if (traits & TRAITS.last) summary.last = traits & TRAITS.lastIsSum ? sum : last;
  if (start !== Math.min(time, finish)) summary.start = start;
  if (finish !== time) summary.lastTime = finish;
  addLists(summary, lists);
  return rest ? { ...summary, ...JSON.parse(rest) } : summary;
}
