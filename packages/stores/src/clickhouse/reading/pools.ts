import { createPacer } from '@meterkit/base';
import type { MetricInfo, StoredAttributes } from '@meterkit/model';
import { entryOf, isLevel } from '@meterkit/model';
import type { Question } from '@meterkit/query';
import { TIERS } from '../tiers.ts';
import { labelled, shelfOf } from './dictionary.ts';
import type { Presence, Snapshot } from './snapshot.ts';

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
  /** Of a row with the columns `source`, `series` and `shown`. */
  readonly number: string;
}

const lookUp = (key: string, numbers: ReadonlyMap<bigint, number>, otherwise: string): string =>
  numbers.size === 0
    ? otherwise
    : `transform(${key}, CAST([${[...numbers.keys()]}], 'Array(UInt64)'), CAST([${[...numbers.values()]}], 'Array(UInt32)'), ${otherwise})`;

/** Sorts into pools the series that have a row which passes `touches`. */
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
  const keyOf = ({ id, shown }: Presence): bigint => BigInt(id) ^ BigInt(TIERS.indexOf(shown));
  const [bySource, bySeries, others] = [
    new Map<bigint, number>(),
    new Map<bigint, number>(),
    new Map<string, Wanted>(),
  ];
  for (const each of wanted) {
    if (question.isOnePool(each.metric)) bySource.set(keyOf(each), numberOf(each, '', {}));
    else others.set(`${keyOf(each)}`, each);
  }
  if (others.size > 0) {
    const ids = [...new Set([...others.values()].map(({ id }) => id))];
    const rows = await snapshot.all<[string, string[]]>(
      `SELECT toString(bitXor(source, shown)) AS key, arrayMap(id -> toString(id), arraySort(groupUniqArray(series)))
      FROM ${snapshot.everything('source, series', `${touches} AND source IN (${ids})`)} GROUP BY key ORDER BY key`,
    );
    await snapshot.dictionary.load(rows.flatMap(([, series]) => series));
    const pace = createPacer();
    for (const [key, series] of rows) {
      const each = others.get(key);
      if (!each) continue;
      for (const [index, id] of series.entries()) {
        const attributes = labelled(snapshot.dictionary.series(id));
        const pool = question.poolOf(each.metric, attributes);
        if (pool !== undefined) bySeries.set(BigInt(key) ^ BigInt(id), numberOf(each, pool, attributes));
        if (index % 50 === 0) await pace();
      }
    }
  }
  const key = 'bitXor(source, shown)';
  const number = lookUp(`bitXor(${key}, series)`, bySeries, lookUp(key, bySource, 'toUInt32(0)'));
  return { pools, sources: [...sources], number };
}
