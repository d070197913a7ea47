import { createPacer } from '@meterkit/base';
import type { MetricInfo, StoredAttributes } from '@meterkit/model';
import { entryOf, isLevel, perObject } from '@meterkit/model';
import type { Question } from '@meterkit/query';
import { TIERS } from '../tiers.ts';
import { labelled, shelfOf } from './dictionary.ts';
import { type Presence, SERIES_DIGEST, SERIES_IDS, type Snapshot } from './snapshot.ts';

/** Up to so many, all the series that a source ever had are fetched, since that set serves later queries too. */
const MAX_WHOLE_SET = 2000;

/** Series whose rows may be merged. */
export interface Pool {
  readonly metric: MetricInfo;
  /** As it was written. */
  readonly written: MetricInfo;
  readonly attributes: StoredAttributes;
  /** The number of the first pool that differs from it only by resource; 0 for a level. */
  readonly kin: number;
}

/** A presence that a question is about. */
export type Wanted = Presence & { readonly metric: MetricInfo };

/** Pools, and the SQL that gives a row's number among them, from 1, or else 0. */
export interface Pools {
  readonly pools: readonly Pool[];
  readonly sources: readonly string[];
  /** Whether each is of whole sources, and of no level. */
  readonly isTotal: boolean;
  /** Of a row with the columns `source`, `series` and `shown`. */
  readonly number: string;
}

/** An array as SQL. As text it is one node of the statement, however long it is. */
export const arrayOf = (type: string, numbers: Iterable<number | bigint | string>): string =>
  `CAST('[${[...numbers]}]', 'Array(${type})')`;

const lookUp = (key: string, numbers: ReadonlyMap<bigint, number>, otherwise: string): string =>
  numbers.size === 0
    ? otherwise
    : `transform(${key}, ${arrayOf('UInt64', numbers.keys())}, ${arrayOf('UInt32', numbers.values())}, ${otherwise})`;

const keyOf = ({ id, shown }: Presence): bigint => BigInt(id) ^ BigInt(TIERS.indexOf(shown));

/** The ids of each one's series, with their texts loaded. Where it has many, only of those with a row that `touches`. */
async function seriesOf(
  snapshot: Snapshot,
  wanted: readonly Wanted[],
  touches: string,
): Promise<[Wanted, readonly string[]][]> {
  const { dictionary } = snapshot;
  const unknown = wanted.filter(({ digest }) => !dictionary.sets.has(digest));
  const found = new Map<string, readonly string[]>();
  if (unknown.length > 0) {
    const few = unknown.filter(({ series }) => series <= MAX_WHOLE_SET);
    const sourceIn = (some: Wanted[]): string => (some.length > 0 ? `source IN (${some.map(({ id }) => id)})` : '0');
    const rows = snapshot.everything('source, series', `${sourceIn(unknown)} AND (${sourceIn(few)} OR ${touches})`);
    const sets = await snapshot.all<[digest: string, ids: string[], keys: string[]]>(
      `SELECT digest, arrayMap(id -> toString(id), any(ids)), groupArray(key) FROM (
      SELECT toString(bitXor(source, shown)) AS key, ${SERIES_IDS} AS ids, ${SERIES_DIGEST} AS digest FROM ${rows} GROUP BY key
      ) GROUP BY digest`,
    );
    await dictionary.load(sets.flatMap(([, ids]) => ids));
    for (const [digest, ids, keys] of sets) {
      dictionary.sets.set(digest, ids);
      for (const key of keys) found.set(key, ids);
    }
  }
  return wanted.map((each) => [each, found.get(`${keyOf(each)}`) ?? dictionary.sets.get(each.digest) ?? []]);
}

/** Sorts into pools at least the series that have a row which passes `touches`. */
export async function poolsOf(
  snapshot: Snapshot,
  question: Question,
  wanted: readonly Wanted[],
  touches: string,
): Promise<Pools> {
  const pools: Pool[] = [];
  const byMetric = new Map<object, Map<string, number>>();
  const kins = new Map<string, number>();
  const sources = new Set<string>();
  const numberOf = (each: Wanted, key: string, attributes: StoredAttributes): number => {
    const { id, metric, source } = each;
    sources.add(id);
    // Rollups merge the processes of a program, but each has a level of its own.
    const own = entryOf(byMetric, isLevel(metric) ? each : metric, () => new Map<string, number>());
    return entryOf(own, key, () => {
      const kin = isLevel(metric) ? 0 : entryOf(kins, shelfOf(metric) + key, () => pools.length + 1);
      return pools.push({ metric, written: source.metric, attributes, kin });
    });
  };
  const [bySource, bySeries] = [new Map<bigint, number>(), new Map<bigint, number>()];
  const others: Wanted[] = [];
  for (const each of wanted) {
    if (question.isOnePool(each.metric)) bySource.set(keyOf(each), numberOf(each, '', {}));
    else others.push(each);
  }
  const attributesOf = (id: string): StoredAttributes => labelled(snapshot.dictionary.series(id));
  const lackKeys = perObject((series: readonly string[]) =>
    question.keys?.every((key) => series.every((id) => !Object.hasOwn(attributesOf(id), key))),
  );
  const pace = createPacer();
  for (const [each, series] of await seriesOf(snapshot, others, touches)) {
    const [key, isWhole] = [keyOf(each), !isLevel(each.metric) && series.length === each.series && lackKeys(series)];
    for (const [index, id] of (isWhole ? series.slice(0, 1) : series).entries()) {
      const attributes = attributesOf(id);
      const pool = question.poolOf(each.metric, attributes);
      if (pool !== undefined && isWhole) bySource.set(key, numberOf(each, pool, attributes));
      else if (pool !== undefined) bySeries.set(key ^ BigInt(id), numberOf(each, pool, attributes));
      if (index % 50 === 0) await pace();
    }
  }
  const key = 'bitXor(source, shown)';
  const number = lookUp(`bitXor(${key}, series)`, bySeries, lookUp(key, bySource, 'toUInt32(0)'));
  return { pools, sources: [...sources], isTotal: bySeries.size === 0 && pools.every(({ kin }) => kin > 0), number };
}
