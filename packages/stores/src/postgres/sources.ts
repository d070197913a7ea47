// Which series a read is about. Each costs it look-ups in the index, so whole resources are ruled out first.

import { type MetricInfo, plainText } from '@meterkit/model';
import type { Sieve } from '@meterkit/query';
import { METRIC_COLUMNS, type MetricRow, SeriesReader } from './series.ts';
import { type Session, toJsonb } from './session.ts';

/** The parameters of `IS_CHOSEN`: names of metrics, and ids of resources. Null stands for any. */
export type Choice = readonly [names: string[] | null, resources: string | null];

const IS_NAMED = '($1::text[] IS NULL OR s.name = ANY ($1))';

/** Series `s` of the `Choice` in $1 and $2. One with no resource is always among them. */
export const IS_CHOSEN: string = `${IS_NAMED} AND ($2::uuid[] IS NULL OR s.resource_id IS NULL OR s.resource_id = ANY ($2))`;

const namesOf = (metrics: readonly string[] | undefined): Choice[0] => metrics?.map(plainText) ?? null;

/** The stored metrics of some names or of all, each with its resource, that may have a series that passes a sieve. */
export async function findSources(
  session: Session,
  metrics: readonly string[] | undefined,
  sieve: Sieve | undefined,
  reader: SeriesReader = new SeriesReader(session),
): Promise<{ sources: MetricInfo[]; choice: Choice }> {
  const [names, keys] = [namesOf(metrics), sieve?.keys ?? []];
  const owned = keys.map((_, at) => `bool_or(s.attributes ? ($${at + 2}::jsonb ->> 0))::int`);
  const sql = `SELECT ${METRIC_COLUMNS}, array_to_string(ARRAY[${owned.join()}]::int[], '') AS owned
    FROM @series s WHERE ${IS_NAMED} GROUP BY s.resource_id, s.metric`;
  const values = [names, ...keys.map((key) => toJsonb([key]))];
  const [sources, resources] = [[] as MetricInfo[], new Set<string>()];
  let isAll = true;
  for await (const rows of session.pages<MetricRow & { owned: string }>(sql, values)) {
    await reader.prepare(rows);
    for (const row of rows) {
      const metric = reader.metricOf(row);
      const mayPass = sieve?.mayPass(metric, (key) => row.owned[keys.indexOf(key)] === '1') ?? true;
      isAll &&= mayPass;
      if (mayPass) sources.push(metric);
      if (mayPass && row.resource) resources.add(row.resource);
    }
  }
  return { sources, choice: [names, isAll ? null : `{${[...resources].join()}}`] };
}

/** As `findSources`, which it spares where there is nothing to rule out. */
export async function choose(
  session: Session,
  metrics: readonly string[] | undefined,
  sieve: Sieve | undefined,
): Promise<Choice> {
  return sieve ? (await findSources(session, metrics, sieve)).choice : [namesOf(metrics), null];
}
