import type { MetricInfo, StoredAttributes } from '@meterkit/model';
import { canonicalJson, entryOf, fullName, perObject, spanOf, withoutProcess } from '@meterkit/model';
import type { Connection } from '../server/connection.ts';
import type { SeriesText, SourceText } from '../texts.ts';
import { ENTRIES, type Tier } from '../tiers.ts';

/** A series' attributes as a `Part` or a rollup has them. */
export const labelled: (series: SeriesText) => StoredAttributes = /* @__PURE__ */ perObject(
  ({ attributes, label }: SeriesText) => (label === undefined ? attributes : { ...attributes, value: label }),
);

/** Equal for metrics that differ only by resource. */
export const shelfOf: (metric: MetricInfo) => string = /* @__PURE__ */ perObject((metric: MetricInfo) =>
  canonicalJson({ ...metric, resource: undefined }),
);

/** What ids stand for. That never changes, so each is fetched once. Equal metrics get one object. */
export class Dictionary {
  /** The ids of a set of series, by its digest. The processes of a program mostly have the same set. */
  readonly sets: Map<string, readonly string[]> = new Map();
  readonly #texts: Map<string, unknown> = new Map();
  readonly #rollups: Map<string, MetricInfo> = new Map();
  readonly #shown: (source: SourceText) => Map<Tier, MetricInfo> = perObject(() => new Map());

  constructor(private readonly connection: Connection) {}

  get size(): number {
    return [...this.sets.values()].reduce((sum, { length }) => sum + length / 10, this.#texts.size);
  }

  /** Fetches the source and the series that each of some rows begins with. */
  loadFor(rows: readonly (readonly [source: string, series: string, ...unknown[]])[]): Promise<void> {
    return this.load(rows.flatMap((row) => [row[0], row[1]]));
  }

  async load(ids: Iterable<string>): Promise<void> {
    const missing = [...new Set(ids)].filter((id) => !this.#texts.has(id));
    if (missing.length === 0) return;
    const sql = `SELECT toString(id), json FROM @texts WHERE id IN (${missing.map(BigInt).join()}) LIMIT 1 BY id`;
    for await (const rows of this.connection.rows<[string, string]>(sql)) {
      for (const [id, json] of rows) if (!this.#texts.has(id)) this.#texts.set(id, JSON.parse(json));
    }
    const lost = missing.find((id) => !this.#texts.has(id));
    if (lost) throw new Error(`ClickHouse: meterkit_texts lacks the id ${lost}, which entries name`);
  }

  source(id: string): SourceText {
    return this.#texts.get(id) as SourceText;
  }

  series(id: string): SeriesText {
    return this.#texts.get(id) as SeriesText;
  }

  /** A source's metric where it is shown in a tier, as `Fold` makes it; undefined where it is not shown. */
  metricOf(source: SourceText, shown: Tier): MetricInfo | undefined {
    const { metric, role } = source;
    if (shown === ENTRIES) return role === 'field' ? undefined : metric;
    return entryOf(this.#shown(source), shown, () => {
      if (spanOf(metric) >= shown.span) return metric;
      const rollup = {
        ...(shown.resolution === 'minute' ? metric : withoutProcess(metric)),
        ...(role === 'object' && { origin: fullName(metric) }),
        resolution: shown.resolution,
      };
      return entryOf(this.#rollups, canonicalJson(rollup), () => rollup);
    });
  }
}
