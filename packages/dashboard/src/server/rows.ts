// The rows of `query` behind a question.

import type { Figure, LayoutOptions, Likeness, NamedRow, StepFigures } from '@meterkit/query';
import { expressedIn, gatherRows, isLike, likenessOf, percentilesFor } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { STATS, type Stats } from '../protocol.ts';
import { type Question, rangeOf } from './question.ts';

/** Percentiles are exact for up to about this many samples or gauge points, and past it within 2%. */
export const EXACT_VALUES = 50_000;

/** A row's figures. Where a sender left out its sum, as MetricKit does, the sum of the others would mislead. */
export function statsOf(row: StepFigures, figure?: Figure): Stats {
  const stats: Record<string, number | null> = {};
  for (const stat of STATS) stats[stat] = row[stat] ?? null;
  if (row.avg === null && row.count > 0) stats.sum = null;
  if (figure) stats.figure = figure in stats ? (stats[figure] ?? null) : (row[figure] ?? null);
  return stats as Stats;
}

/** One figure of each step, with no more digits than a sparkline needs. */
export function sparkOf<Key extends string>(
  steps: readonly (Readonly<Record<NoInfer<Key>, number | null>> | null)[],
  figure: Key,
): (number | null)[] {
  return steps.map((step) => {
    const value = step?.[figure] ?? null;
    return value === null || Number.isInteger(value) ? value : Number(value.toPrecision(4));
  });
}

/** Of the unlike things under a name, the one that was asked for, or else the one with the most measurements. */
function chooseAmong(rows: readonly NamedRow[], wanted: Likeness): Likeness {
  const [busiest] = rows.filter((named) => isLike(named, wanted)).sort((a, b) => b.row.count - a.row.count);
  const found = busiest && likenessOf(busiest);
  return { kind: wanted.kind ?? found?.kind, unit: wanted.unit ?? found?.unit };
}

/** A metric's rows in several layouts, from one read. All are of one kind and in one unit, which the first settles. */
export async function readRows(
  store: MetricStore,
  question: Question,
  signal: AbortSignal,
  layouts: readonly LayoutOptions[],
): Promise<{ like: Likeness; tables: NamedRow[][] }> {
  const { metric, where, share, heat, figure = 'p75' } = question;
  const detail = question.percentiles || heat ? EXACT_VALUES : 'totals';
  const percentiles = [75, ...percentilesFor(figure)];
  const options = { metric, where, share, ...rangeOf(question), percentiles, buckets: heat, signal };
  const all = await gatherRows(store, { ...options, detail }, layouts);
  const like = chooseAmong(all[0] ?? [], question);
  const tables = all.map((rows) =>
    rows.filter((each) => isLike(each, like)).map((each) => expressedIn(each, like.unit)),
  );
  return { like, tables };
}
