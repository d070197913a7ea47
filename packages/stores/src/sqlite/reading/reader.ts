import { DAY, floorTo } from '@meterkit/base';
import type { MetricEntry, MetricInfo, StoredAttributes } from '@meterkit/model';
import { entryOf, fullName, MAX_TIME, plainText } from '@meterkit/model';
import { Block, type BlockBody, type BlockHead } from '../blocks/block.ts';
import { PointsBuilder } from '../blocks/builder.ts';
import { type Points, SERIES, TIME } from '../blocks/points.ts';
import type { Connection, SqlValue } from '../files/connection.ts';

const MAX_CACHED_SERIES = 50_000;
/** So many points take a few milliseconds even when each is of a series that has to be read. */
export const SLICE = 256;
/** Every timestamp: from the first number, and before the second. */
export const ALWAYS: Span = [-MAX_TIME, MAX_TIME + 1];

export const HEAD = 'id, first, last, points, bytes';
const WHOLE_BLOCK = `${HEAD}, layout, data, extras, buckets`;
/** The blocks of a metric and tier with timestamps in a span. As none crosses midnight, the index has both ends. */
export const IN_SPAN = 'metric_id = ? AND tier = ? AND first >= ? AND first < ? AND last >= ?';

/** Timestamps from `from`, and before `end`. */
export type Span = readonly [from: number, end: number];

/** The values for `IN_SPAN`. */
export function inSpan(metricId: number, tier: number, [from, end]: Span): SqlValue[] {
  return [metricId, tier, floorTo(from, DAY), end, from];
}

/** A row of `metrics`. */
export interface StoredMetric {
  readonly id: number;
  readonly info: MetricInfo;
}

/** A row of `entries`. */
export interface EntryRow {
  readonly id: number;
  readonly series: number;
  readonly time: number;
  /** A number as itself, anything else as JSON. */
  readonly value: number | string;
}

/** A row of `series`. */
export interface Series {
  readonly metricId: number;
  readonly id: number;
  readonly resourceId: number;
  readonly metric: MetricInfo;
  readonly attributes: StoredAttributes;
}

/** A row of `series`, with the hours in which it has entries. */
export interface SeriesHours {
  readonly id: number;
  readonly resourceId: number;
  readonly attributes: string;
  readonly first: number;
  readonly last: number;
}

/** Which blocks to read, and how. */
export interface BlockChoice {
  readonly tier?: number;
  readonly withBuckets?: boolean;
  /** Only those with an extent that may touch these moments. */
  readonly touching?: readonly [from: number, until: number];
  /** How many are held at a time. */
  readonly page?: number;
}

/** How many rows of a metric take about two milliseconds. */
export function rowsPerStep({ resolution, type, keepWhole }: MetricInfo): number {
  return keepWhole ? 4 : resolution || ['double', 'int', 'bool'].includes(type) ? 192 : 48;
}

/** Reads the tables through one connection. Make one for each read, as it caches series. */
export class Reader {
  private readonly series: Map<number, Series> = new Map();
  private readonly infos: Map<number, MetricInfo> = new Map();
  private readonly resources: Map<number, StoredAttributes> = new Map();
  private readonly sources: Map<string, MetricInfo> = new Map();

  constructor(
    readonly connection: Connection,
    /** False for a database of version 1. */
    readonly hasBlocks = true,
  ) {}

  /** The stored metrics of these full names, or all. */
  *metrics(names?: readonly string[]): Iterable<StoredMetric> {
    const named = names ? 'name IN (SELECT value FROM json_each(?)) AND' : '';
    const values = names ? [JSON.stringify(names.map(plainText))] : [];
    for (let after: number | undefined = 0; after !== undefined; ) {
      const rows: { id: number; text: string }[] = this.connection.all(
        `SELECT id, info AS text FROM metrics WHERE ${named} id > ? ORDER BY id LIMIT ${SLICE}`,
        [...values, after],
      );
      after = rows[SLICE - 1]?.id;
      for (const { id, text } of rows) {
        const info = entryOf(this.infos, id, () => JSON.parse(text) as MetricInfo);
        if (!names || names.includes(fullName(info))) yield { id, info };
      }
    }
  }

  /** A metric with a resource. */
  sourceOf(metricId: number, resourceId: number): MetricInfo {
    const parse = <T>(sql: string, id: number): T => JSON.parse(this.connection.value<string>(sql, [id]) as string);
    return entryOf(this.sources, `${metricId} ${resourceId}`, () => {
      const info = entryOf(this.infos, metricId, () => parse('SELECT info FROM metrics WHERE id = ?', metricId));
      if (resourceId === 0) return info;
      const sql = 'SELECT attributes FROM resources WHERE id = ?';
      return { ...info, resource: entryOf(this.resources, resourceId, () => parse(sql, resourceId)) };
    });
  }

  seriesOf(id: number): Series {
    const known = this.series.get(id);
    if (known) return known;
    if (this.series.size >= MAX_CACHED_SERIES)
      for (const map of [this.series, this.sources, this.resources]) map.clear();
    // Those that were made right after it are mostly wanted next.
    const rows = this.connection.all<{ id: number; metricId: number; resourceId: number; attributes: string }>(
      `SELECT id, metric_id AS metricId, resource_id AS resourceId, attributes FROM series
       WHERE id BETWEEN ? AND ? AND +metric_id = (SELECT metric_id FROM series WHERE id = ?)`,
      [id, id + 31, id],
    );
    if (rows.length === 0) throw new Error(`an entry belongs to series ${id}, which the database lacks`);
    for (const { id, metricId, resourceId, attributes } of rows.filter((row) => !this.series.has(row.id))) {
      const metric = this.sourceOf(metricId, resourceId);
      this.series.set(id, { id, metricId, resourceId, metric, attributes: JSON.parse(attributes) });
    }
    return this.series.get(id) as Series;
  }

  *seriesPages(metricId: number): Iterable<SeriesHours[]> {
    for (
      let after: Pick<SeriesHours, 'resourceId' | 'attributes'> | undefined = { resourceId: -1, attributes: '' };
      after;
    ) {
      const rows: SeriesHours[] = this.connection.all(
        `SELECT id, resource_id AS resourceId, attributes, first_time AS first, last_time AS last FROM series
         WHERE metric_id = ? AND (resource_id, attributes) > (?, ?) ORDER BY resource_id, attributes LIMIT ${SLICE}`,
        [metricId, after.resourceId, after.attributes],
      );
      after = rows[SLICE - 1];
      yield rows;
    }
  }

  /** The rows that pass a condition, which may end in ORDER BY and LIMIT. */
  rows(condition: string, values: readonly SqlValue[]): EntryRow[] {
    return this.connection.all(`SELECT id, series_id AS series, time, value FROM entries WHERE ${condition}`, values);
  }

  /** A metric's rows by time, a page at a time. */
  *rowPages({ id, info }: StoredMetric, [from, end]: Span): Iterable<EntryRow[]> {
    const limit = rowsPerStep(info);
    for (let after: { time: number; id: number } | undefined = { time: from, id: 0 }; after; ) {
      const rows = this.rows(
        'metric_id = ? AND time >= ? AND time < ? AND (time > ? OR id > ?) ORDER BY time, id LIMIT ?',
        [id, after.time, end, after.time, after.id, limit],
      );
      after = rows[limit - 1];
      if (rows.length > 0) yield rows;
    }
  }

  /** The same as points. */
  *rowPoints(metric: StoredMetric, span: Span): Iterable<Points> {
    for (const rows of this.rowPages(metric, span)) {
      const points = new PointsBuilder();
      for (const row of rows) points.addEntry(row.series, row.id, this.entryOfRow(row));
      yield points;
    }
  }

  /** The blocks of a metric that may have timestamps in a span, by their first. */
  *blocks(metricId: number, span: Span, choice: BlockChoice = {}): Iterable<Block> {
    const { tier = 0, withBuckets = true, touching = [-Number.MAX_VALUE, Number.MAX_VALUE], page = 8 } = choice;
    const columns = withBuckets ? WHOLE_BLOCK : `${HEAD}, layout, data, extras`;
    let after: Pick<BlockHead, 'first' | 'last' | 'id'> | undefined = {
      first: floorTo(span[0], DAY) - 1,
      last: 2 * MAX_TIME,
      id: 0,
    };
    while (after && this.hasBlocks) {
      const rows: (BlockHead & BlockBody)[] = this.connection.all(
        `SELECT ${columns} FROM blocks INDEXED BY blocks_by_first WHERE metric_id = ? AND tier = ? AND (first, last, id) > (?, ?, ?)
         AND first < ? AND last >= ? AND high >= ? AND low <= ? ORDER BY first, last, id LIMIT ?`,
        [metricId, tier, after.first, after.last, after.id, span[1], span[0], ...touching, page],
      );
      after = rows[page - 1];
      for (const row of rows) yield new Block(row);
    }
  }

  block(id: number): Block {
    return new Block(
      this.connection.get(`SELECT ${WHOLE_BLOCK} FROM blocks WHERE id = ?`, [id]) as BlockHead & BlockBody,
    );
  }

  /** The earliest timestamp of a metric; `Infinity` if it has none. */
  oldest(metricId: number): number {
    const least = (sql: string): number => this.connection.value<number | null>(sql, [metricId]) ?? Infinity;
    const inRows = least('SELECT min(time) FROM entries WHERE metric_id = ?');
    return this.hasBlocks
      ? Math.min(inRows, least('SELECT min(first) FROM blocks WHERE metric_id = ? AND tier = 0'))
      : inRows;
  }

  /** The last place in the order of writing that was given out. None is given twice. */
  lastSeq(): number {
    return this.connection.value<number>("SELECT seq FROM sqlite_sequence WHERE name = 'entries'") ?? 0;
  }

  entryOfRow({ series, time, value }: EntryRow): MetricEntry {
    const { metric, attributes } = this.seriesOf(series);
    return {
      timestamp: new Date(time),
      metric,
      value: typeof value === 'string' ? JSON.parse(value) : value,
      attributes,
    };
  }

  entryAt(points: Points, index: number): MetricEntry {
    const { metric, attributes } = this.seriesOf(points.get(index, SERIES));
    const value = metric.resolution ? points.summaryAt(index) : points.sampleAt(index);
    return { timestamp: new Date(points.get(index, TIME)), metric, value, attributes };
  }
}
