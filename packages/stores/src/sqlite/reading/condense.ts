import { floorTo, MINUTE } from '@meterkit/base';
import { entryOf, extentOf, fullName, isLevel, type Summary } from '@meterkit/model';
import type { Part, Question } from '@meterkit/query';
import { Memory } from '../blocks/block.ts';
import { BucketSum } from '../blocks/buckets.ts';
import type { Points } from '../blocks/points.ts';
import { type Merged, Merger, mayMerge, type Rules } from '../merging/merger.ts';
import type { Keeping } from '../merging/slot.ts';
import { ALWAYS, type Reader, SLICE, type Span, type StoredMetric } from './reader.ts';
import { pointsIn, segmentsOf } from './tiers.ts';

const PARTS_PER_BATCH = 32;
// Searching their attributes takes some milliseconds, in one turn of the event loop.
const MAX_SEARCHED_SERIES = 30_000;

/** A row of `packed`: how far extents reach from their timestamps, and whether any point is a single value. */
interface Packed {
  readonly behind: number;
  readonly ahead: number;
  readonly singles: number;
}

function addNegative(summary: Summary, { values, offset }: BucketSum['negative']): void {
  for (let place = 0; place < values.length; place++) {
    if (values[place] === 0) continue;
    summary.negative ??= {};
    summary.negative[offset + place] = (summary.negative[offset + place] ?? 0) + (values[place] as number);
  }
}

/** Answers one `Question`. */
class Condenser {
  private readonly cells: Map<number, readonly [number, number]> = new Map();
  private readonly mergers: Map<Keeping, Merger> = new Map();
  private readonly scratch: BucketSum = new BucketSum();
  private readonly memory: Memory = new Memory(SLICE);

  constructor(
    private readonly reader: Reader,
    private readonly question: Question,
  ) {}

  /** The parts of the metrics of one name. */
  *parts(metrics: readonly StoredMetric[]): Iterable<Part[] | undefined> {
    const { distribution, maxValues } = this.question;
    let keeping: Keeping = !distribution ? 'totals' : maxValues > 0 ? 'values' : 'buckets';
    if (keeping === 'values' && maxValues < Infinity) {
      let singles = 0;
      const withSingles = metrics.filter(({ id }) => this.packedOf(id)?.singles);
      for (const merged of this.merge(withSingles, 'totals')) {
        for (const { slot } of merged ?? []) singles += slot.toSummary().count;
        if (singles > maxValues) break;
        yield;
      }
      if (singles > maxValues) keeping = 'buckets';
    }
    for (const merged of this.merge(metrics, keeping)) {
      if (!merged) yield;
      for (let at = 0; merged && at < merged.length; at += PARTS_PER_BATCH) {
        const parts = merged.slice(at, at + PARTS_PER_BATCH).map((each) => this.partOf(each, keeping));
        yield parts.filter((part) => mayMerge(part.metric) || this.isWanted(part));
      }
    }
  }

  private *merge(metrics: readonly StoredMetric[], keeping: Keeping): Iterable<Merged[] | undefined> {
    const { reader, question } = this;
    // One for all metrics, of which there may be thousands.
    const merger = entryOf(this.mergers, keeping, () => {
      const poolOf: Rules['poolOf'] = ({ metric }, attributes) =>
        question.isOnePool(metric) ? '' : question.poolOf(metric, attributes);
      return new Merger(reader, { poolOf, cellOf: (moment) => this.cellOf(moment), keeping });
    });
    // A count that was cut short leaves some behind.
    merger.drain();
    for (const metric of metrics) {
      const merges = mayMerge(metric.info);
      // A resource can only narrow the range, so that of the metric alone holds for all.
      const range = question.rangeOf(metric.info);
      for (const points of this.pointsOf(metric, range, keeping)) {
        merger.add(points, ...range, merges);
        yield merger.isFull ? merger.drain() : undefined;
      }
    }
    yield merger.drain();
  }

  private *pointsOf(metric: StoredMetric, touching: readonly [number, number], keeping: Keeping): Iterable<Points> {
    const { reader } = this;
    const { id, info } = metric;
    const [from, until] = touching;
    const packed = this.packedOf(id);
    if (packed) {
      const span: Span = [from - packed.ahead, until + packed.behind + 1];
      const isRaw = keeping === 'values' && packed.singles > 0;
      const fits = (start: number, grain: number): boolean => this.cellOf(start)[1] >= start + grain;
      const needs = { mayPool: this.mayPool(metric), fits };
      const segments = isRaw ? [{ tier: 0, span }] : segmentsOf(reader, id, span, needs);
      yield* pointsIn(reader, id, segments, { touching, withBuckets: keeping !== 'totals' }, this.memory);
    }
    yield* reader.rowPoints(metric, info.resolution ? ALWAYS : [from, until + 1]);
  }

  /** Whether the series of each resource are in one pool, as when a query only tells services apart. */
  private mayPool({ id, info }: StoredMetric): boolean {
    const { keys } = this.question;
    if (this.question.isOnePool(info)) return true;
    // Boolean and string samples are told apart by a `value` that is no attribute of their series.
    if (!keys || isLevel(info) || keys.includes('value')) return false;
    const sql =
      'SELECT 1 FROM (SELECT attributes FROM series WHERE metric_id = ? LIMIT ?) WHERE instr(attributes, ?) LIMIT 1';
    const { connection } = this.reader;
    const beyond = 'SELECT 1 FROM series WHERE metric_id = ? LIMIT 1 OFFSET ?';
    const isInSeries = (key: string): boolean =>
      !!connection.get(sql, [id, MAX_SEARCHED_SERIES, `${JSON.stringify(key)}:`]);
    return ![...new Set(keys)].some(isInSeries) && !connection.get(beyond, [id, MAX_SEARCHED_SERIES]);
  }

  /** How far back changes count depends on their resource. */
  private isWanted({ metric, summary, time }: Part): boolean {
    return extentOf(summary, time)[1] >= this.question.rangeOf(metric)[0];
  }

  private packedOf(metricId: number): Packed | undefined {
    if (!this.reader.hasBlocks) return undefined;
    return this.reader.connection.get('SELECT behind, ahead, singles FROM packed WHERE metric_id = ?', [metricId]);
  }

  /** The same cells come up for each metric. */
  private cellOf(moment: number): readonly [start: number, end: number] {
    const key = floorTo(moment, MINUTE) / MINUTE;
    let cell = this.cells.get(key);
    if (!cell || moment < cell[0] || moment >= cell[1]) {
      cell = this.question.cellOf(moment);
      if (this.cells.size < 50_000) this.cells.set(key, cell);
    }
    return cell;
  }

  private partOf({ pool, slot }: Merged, keeping: Keeping): Part {
    const buckets = keeping === 'totals' ? undefined : slot.bucketsIn(this.scratch);
    const summary = slot.toSummary();
    if (buckets) addNegative(summary, buckets.negative);
    const { series, attributes } = pool;
    return {
      metric: series.metric,
      attributes,
      time: slot.time,
      summary,
      values: slot.values,
      positive: buckets?.positive.copy(),
    };
  }
}

/** As `Shortcuts.condense`; it also yields, with nothing, when the event loop may turn. */
export function* condense(reader: Reader, question: Question): Iterable<Part[] | undefined> {
  const byName = new Map<string, StoredMetric[]>();
  for (const metric of reader.metrics(question.metrics)) {
    entryOf(byName, fullName(metric.info), () => []).push(metric);
    yield;
  }
  const condenser = new Condenser(reader, question);
  for (const metrics of byName.values()) yield* condenser.parts(metrics);
}
