import { fullName, type MetricInfo, plainText } from '@meterkit/model';
import type { Connection, Parameters } from '../server/connection.ts';
import type { State } from '../state.ts';
import type { SourceText } from '../texts.ts';
import { coarsestRegions, ENTRIES, type Region, slotsIn, TIERS, type Tier } from '../tiers.ts';
import type { Dictionary } from './dictionary.ts';

// Parameters travel in the URL, and a server takes 128 kB in one.
const MAX_NAMES_LENGTH = 12_000;

/** Of the rows in a group. */
export const SERIES_IDS = 'arraySort(groupUniqArray(series))';
export const SERIES_DIGEST: string = `toString(sipHash64(${SERIES_IDS}))`;

/** The rows of one table that some regions have. */
export interface Arm {
  readonly tier: Tier;
  readonly condition: string;
  /** The index of the tier that a row is shown in, as SQL. */
  readonly shown: string;
}

/** Documents are in no tier but the first. */
export const DOCUMENTS: Arm = { tier: ENTRIES, condition: 'whole = 1', shown: '0' };

/** An arm for each table that the regions are in. With `isTotal`, a tier gives the rows of whole sources. */
export function armsOf(regions: readonly Region[], isTotal = false): Arm[] {
  return TIERS.flatMap((tier) => {
    const own = regions.filter((region) => region.tier === tier);
    if (own.length === 0) return [];
    const slots = slotsIn(own.flatMap(({ stretches }) => stretches));
    const shown = own.reduce(
      (others, each) => `if(${slotsIn(each.stretches)}, ${TIERS.indexOf(each.shown)}, ${others})`,
      '0',
    );
    const only = own.length === 1 ? `${TIERS.indexOf((own[0] as Region).shown)}` : shown;
    return [{ tier, condition: `${tier === ENTRIES ? 'whole = 0' : `total = ${+isTotal}`} AND ${slots}`, shown: only }];
  });
}

/** The rows of a source that are shown in one tier. */
export interface Presence {
  readonly id: string;
  readonly source: SourceText;
  readonly shown: Tier;
  /** Undefined for those that are hidden. */
  readonly metric: MetricInfo | undefined;
  /** The hull of their extents. */
  readonly first: number;
  readonly last: number;
  readonly traits: number;
  /** How many it has, and a digest of their ids. */
  readonly series: number;
  readonly digest: string;
}

/** One read of some metrics, or of all, under the horizons as they were when it began. */
export class Snapshot {
  /** The condition on a row's name. It may let others pass: `wants` has the last word. */
  readonly named: string;
  readonly #names: ReadonlySet<string> | undefined;
  readonly #parameters: Parameters;
  #presences: Promise<Presence[]> | undefined;

  constructor(
    readonly connection: Connection,
    readonly state: State,
    readonly dictionary: Dictionary,
    metrics: readonly string[] | undefined,
    /** By `performance.now()`. */
    readonly began: number,
  ) {
    const names = metrics && metrics.join().length <= MAX_NAMES_LENGTH ? metrics.map(plainText) : undefined;
    this.#names = metrics && new Set(metrics);
    this.#parameters = names ? { names } : {};
    this.named = names ? 'name IN {names:Array(String)}' : '1';
  }

  wants(metric: MetricInfo): boolean {
    return this.#names?.has(fullName(metric)) ?? true;
  }

  rows<Row>(sql: string): AsyncIterable<Row[]> {
    return this.connection.rows<Row>(sql, this.#parameters);
  }

  all<Row>(sql: string): Promise<Row[]> {
    return this.connection.all<Row>(sql, this.#parameters);
  }

  /** Some columns, and `shown`, of all rows of some regions that pass a condition. */
  everything(columns: string, condition = '1', regions: readonly Region[] = coarsestRegions(this.state)): string {
    const select = (arm: Arm): string =>
      `SELECT ${columns}, toUInt8(${arm.shown}) AS shown FROM @${arm.tier.table} WHERE ${this.named} AND ${arm.condition} AND ${condition}`;
    return `(${[...armsOf(regions), DOCUMENTS].map(select).join(' UNION ALL ')})`;
  }

  has(metrics: readonly string[] | undefined): boolean {
    return !this.#names || metrics?.every((name) => this.#names?.has(name)) === true;
  }

  /** The same moment, for some of the metrics that it has. */
  narrowed(metrics: readonly string[] | undefined): Snapshot {
    const part = new Snapshot(this.connection, this.state, this.dictionary, metrics, this.began);
    part.#presences = this.presences().then((all) => all.filter(({ source }) => part.wants(source.metric)));
    return part;
  }

  presences(): Promise<Presence[]> {
    this.#presences ??= this.#readPresences();
    return this.#presences;
  }

  async #readPresences(): Promise<Presence[]> {
    const rows = await this.all<[string, number, number, number, number, number, string]>(
      `SELECT toString(source), shown, min(start), max(finish), groupBitOr(traits), length(${SERIES_IDS}), ${SERIES_DIGEST}
      FROM ${this.everything('source, series, start, finish, traits')} GROUP BY source, shown ORDER BY 3, source`,
    );
    await this.dictionary.load(rows.map(([id]) => id));
    return rows.flatMap(([id, index, first, last, traits, series, digest]) => {
      const [source, shown] = [this.dictionary.source(id), TIERS[index] as Tier];
      const metric = this.dictionary.metricOf(source, shown);
      return this.wants(source.metric) ? [{ id, source, shown, metric, first, last, traits, series, digest }] : [];
    });
  }
}
