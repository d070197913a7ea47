import { labelsOf, type MetricEntry, type Summary, sumOf } from '@meterkit/model';
import { type BucketSum, BucketWriter } from './buckets.ts';
import * as P from './points.ts';

/** Whether a field of a summary has a column, or else goes into the extras. */
function hasColumn(key: string, value: unknown): boolean {
  switch (key) {
    case 'count':
    case 'sum':
    case 'min':
    case 'max':
    case 'last':
    case 'start':
    case 'lastTime':
      return typeof value === 'number';
    case 'zero':
      return value !== 0;
    default:
      return false;
  }
}

function flagsOf({ count, sum, min, max, last, start, lastTime }: Summary): number {
  let flags = 0;
  if (typeof start === 'number') flags |= P.HAS_START;
  if (typeof lastTime === 'number') flags |= P.HAS_END;
  if (min !== undefined) flags |= P.HAS_MIN;
  if (max !== undefined) flags |= P.HAS_MAX;
  if (last !== undefined) flags |= last === sum ? P.HAS_LAST | P.LAST_IS_SUM : P.HAS_LAST;
  const isSingle = count === 1 && last !== undefined;
  const isPlain = min === undefined ? max === undefined && (isSingle || count === 0) : max !== undefined;
  return isPlain ? flags : flags | P.ODD;
}

/** Points that are added one by one, in any order. */
export class PointsBuilder extends P.Points {
  private readonly writer: BucketWriter = new BucketWriter();
  private readonly extraPlaces: Map<string, number> = new Map();
  private extraBytes = 0;

  /** `capacity` is how many points it is expected to get. */
  constructor(capacity = 16) {
    super(0, new Float64Array(capacity * P.STRIDE));
  }

  /** Those of its buckets and extras. */
  get bytes(): number {
    return this.writer.length + this.extraBytes;
  }

  addEntry(series: number, seq: number, entry: MetricEntry): void {
    const { metric, value } = entry;
    const time = entry.timestamp.getTime();
    if (metric.resolution) {
      this.addSummary(series, seq, time, value as Summary);
      return;
    }
    const at = this.begin(series, seq, time);
    const { cells } = this;
    cells[at + P.COUNT] = 1;
    cells[at + P.SUM] = sumOf(entry);
    cells[at + P.FLAGS] = P.HAS_LAST | P.LAST_IS_SUM | (labelsOf(entry) === entry.attributes ? 0 : P.LABELLED);
    if (typeof value !== 'number') cells[at + P.EXTRA] = this.placeOf(`{"value":${JSON.stringify(value)}}`);
  }

  /** For merged points, `sum` holds buckets besides the summary's, and `label` is what they were counted by. */
  addSummary(series: number, seq: number, time: number, summary: Summary, sum?: BucketSum, label?: unknown): void {
    const at = this.begin(series, seq, time);
    const { cells, writer } = this;
    const before = writer.length;
    sum?.writeTo(writer);
    const withBuckets = !sum && writer.write(summary);
    this.endBuckets(at, before);
    let flags = flagsOf(summary) | (label === undefined ? 0 : P.LABELLED);
    cells[at + P.START] = summary.start ?? time;
    cells[at + P.END] = summary.lastTime ?? time;
    cells[at + P.COUNT] = summary.count;
    cells[at + P.SUM] = summary.sum;
    cells[at + P.MIN] = summary.min ?? 0;
    cells[at + P.MAX] = summary.max ?? 0;
    cells[at + P.LAST] = flags & P.LAST_IS_SUM ? 0 : (summary.last ?? 0);
    cells[at + P.ZERO] = summary.zero ?? 0;
    let extra: (Partial<Summary> & Record<string, unknown>) | undefined;
    if (label !== undefined) extra = { value: label };
    for (const key in summary) {
      // Before it is read, which would unpack it.
      if (withBuckets && (key === 'positive' || key === 'negative')) continue;
      const value = summary[key as keyof Summary];
      if (value === undefined || hasColumn(key, value) || !Object.hasOwn(summary, key)) continue;
      extra ??= {};
      extra[key] = value;
    }
    if (extra) {
      const { levels, exemplars, ranges, positive, negative, partialSum } = extra;
      if (exemplars || ranges || positive || negative || partialSum) flags |= P.ODD;
      const own = levels?.length === 1 ? levels[0] : undefined;
      if (own && own[1] === summary.last && own[2] === cells[at + P.END]) {
        extra.levels = [own.map((each, place) => (place === 1 || place === 2 ? 0 : each)) as typeof own];
        flags |= P.OWN_LEVEL;
      }
      cells[at + P.EXTRA] = this.placeOf(JSON.stringify(extra));
    }
    cells[at + P.FLAGS] = flags;
  }

  copy(source: P.Points, index: number): void {
    const at = this.begin(0, 0, 0);
    const { cells, writer } = this;
    for (let field = 0; field < P.EXTRA; field++) cells[at + field] = source.get(index, field);
    const extra = source.extraOf(index);
    if (extra !== undefined) cells[at + P.EXTRA] = this.placeOf(extra);
    const [before, from] = [writer.length, source.get(index, P.BUCKETS_AT)];
    writer.copy(source.buckets, from, from + source.get(index, P.BUCKET_BYTES));
    this.endBuckets(at, before);
  }

  copyAll(source: P.Points): void {
    for (let index = 0; index < source.length; index++) this.copy(source, index);
  }

  private begin(series: number, seq: number, time: number): number {
    const at = this.length++ * P.STRIDE;
    if (at === this.cells.length) {
      const held = this.cells;
      this.cells = new Float64Array(Math.max(2 * at, 16 * P.STRIDE));
      this.cells.set(held);
    }
    const { cells } = this;
    cells[at + P.TIME] = cells[at + P.START] = cells[at + P.END] = time;
    cells[at + P.SEQ] = seq;
    cells[at + P.SERIES] = series;
    return at;
  }

  private endBuckets(at: number, before: number): void {
    const { length, bytes } = this.writer;
    this.buckets = bytes;
    if (length === before) return;
    this.cells[at + P.BUCKETS_AT] = before;
    this.cells[at + P.BUCKET_BYTES] = length - before;
  }

  private placeOf(extra: string): number {
    let place = this.extraPlaces.get(extra);
    if (place === undefined) {
      place = this.extras.push(extra);
      this.extraPlaces.set(extra, place);
      this.extraBytes += extra.length;
    }
    return place;
  }
}
