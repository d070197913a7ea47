import { floorTo, HOUR } from '@meterkit/base';
import { canonicalJson, fullName, type MetricInfo, perObject, plainText, type StoredAttributes } from '@meterkit/model';
import type { Connection, SqlValue } from '../files/connection.ts';

// Bytes of cached keys and rows, roughly: 100,000 ordinary series.
const MAX_CACHED = 16_000_000;
// A collector has its process to itself, and the series of many senders.
const MAX_CACHED_BY_COLLECTOR = 8 * MAX_CACHED;

/** A row of `series`. Its times are widened to whole hours, so that the row changes once an hour at most. */
export interface SeriesRow {
  readonly id: number;
  readonly metricId: number;
  readonly resourceId: number;
  readonly first: number;
  readonly last: number;
}

/** A metric from one resource. */
interface Source {
  readonly metricId: number;
  readonly resourceId: number;
  /** By attributes as they were written, which is cheaper to make than sorted text. */
  readonly series: Map<string, SeriesRow>;
}

/** Finds or makes the rows that entries refer to. Use it inside a write transaction, and not after a rollback. */
export class SeriesIds {
  private readonly sources: Map<string, Source> = new Map();
  private readonly resourceText: (resource: StoredAttributes) => string = perObject(canonicalJson);
  private readonly sourceOf: (metric: MetricInfo) => Source = perObject((metric: MetricInfo) =>
    this.findSource(metric),
  );
  /** Our reader's points keep their attributes from one export to the next. */
  private readonly pointKey: (attributes: StoredAttributes) => string = perObject(JSON.stringify);
  private cached = 0;

  constructor(
    private readonly connection: Connection,
    /** Hears of the bytes that it writes. */
    private readonly onGrowth: (bytes: number) => void,
  ) {}

  /** Whether it holds so much that it should make way for a new one. */
  isFull(isCollector: boolean): boolean {
    return this.cached > (isCollector ? MAX_CACHED_BY_COLLECTOR : MAX_CACHED);
  }

  /** `isBuffered` says that nobody changes `attributes` afterwards. */
  find(metric: MetricInfo, attributes: StoredAttributes, time: number, isBuffered = false): SeriesRow {
    const { metricId, resourceId, series } = this.sourceOf(metric);
    const key = isBuffered && metric.resolution === 'point' ? this.pointKey(attributes) : JSON.stringify(attributes);
    const known = series.get(key);
    if (known && time >= known.first && time <= known.last) return known;
    const hour = floorTo(time, HOUR);
    const row = this.widen(metricId, resourceId, known, canonicalJson(attributes), hour);
    if (!known) this.cached += key.length + 128;
    series.set(key, row);
    return row;
  }

  /** No RETURNING, which takes several times as long as a second statement. */
  private widen(
    metricId: number,
    resourceId: number,
    known: SeriesRow | undefined,
    text: string,
    hour: number,
  ): SeriesRow {
    const { connection } = this;
    const key = [metricId, resourceId, text];
    const find =
      'SELECT id, first_time AS first, last_time AS last FROM series WHERE metric_id = ? AND resource_id = ? AND attributes = ?';
    const found = known ?? connection.get<SeriesRow>(find, key);
    const [first, last] = [Math.min(hour, found?.first ?? hour), Math.max(hour + HOUR - 1, found?.last ?? hour)];
    if (!found) {
      this.onGrowth(2 * text.length + 64);
      const insert =
        'INSERT INTO series (metric_id, resource_id, attributes, first_time, last_time) VALUES (?, ?, ?, ?, ?)';
      return { id: connection.insert(insert, [...key, first, last]), metricId, resourceId, first, last };
    }
    if (first < found.first || last > found.last) {
      this.onGrowth(text.length + 32);
      const update = 'UPDATE series SET first_time = min(first_time, ?), last_time = max(last_time, ?) WHERE id = ?';
      connection.run(update, [first, last, found.id]);
    }
    return { id: found.id, metricId, resourceId, first, last };
  }

  private findSource(metric: MetricInfo): Source {
    const info = canonicalJson({ ...metric, resource: undefined });
    const resource = metric.resource && this.resourceText(metric.resource);
    const key = `${info}${resource}`;
    let source = this.sources.get(key);
    if (!source) {
      const metricId = this.idOf('metrics', 'info', info, { name: plainText(fullName(metric)) });
      source = {
        metricId,
        resourceId: resource ? this.idOf('resources', 'attributes', resource) : 0,
        series: new Map(),
      };
      this.cached += key.length + 128;
      this.sources.set(key, source);
    }
    return source;
  }

  private idOf(table: string, column: string, text: string, more: Record<string, SqlValue> = {}): number {
    type Row = { id: number };
    const [found] = this.connection.all<Row>(`SELECT id FROM ${table} WHERE ${column} = ?`, [text]);
    if (found) return found.id;
    const row = { [column]: text, ...more };
    const insert = `INSERT INTO ${table} (${Object.keys(row)}) VALUES (${Object.keys(row).fill('?')})`;
    this.onGrowth(2 * text.length + 64);
    return this.connection.insert(insert, Object.values(row));
  }
}
