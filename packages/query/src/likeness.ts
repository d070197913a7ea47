// One name may hold unlike things, which `query` keeps in rows of their own. A view shows one of them at a time.

import type { MetricKind, ValueRange } from '@meterkit/model';
import { isLevel, measureOf, scaleValue } from '@meterkit/model';
import type { NamedRow } from './rows/query.ts';

/** What a view is of. What is left out may be anything. */
export interface Likeness {
  readonly kind?: MetricKind;
  readonly unit?: string;
}

/** Whether two units convert into each other. What has no unit is taken to be in the other. */
export function areConvertible(a: string | undefined, b: string | undefined): boolean {
  return !a || !b || a === b || measureOf(a)[0] === measureOf(b)[0];
}

/** Whether a row is of this kind, and in a unit that converts into this one. */
export function isLike({ metric, unit }: NamedRow, like: Likeness): boolean {
  const isOfKind = !like.kind || (isLevel(like) ? metric.kind === like.kind : !isLevel(metric));
  return isOfKind && areConvertible(unit, like.unit);
}

/** What a row is of. */
export function likenessOf({ metric, unit }: NamedRow): Likeness {
  return { kind: metric.kind ?? 'histogram', unit };
}

/** A row in another unit, so that the answers to two queries can stand side by side. */
export function expressedIn(named: NamedRow, unit: string | undefined): NamedRow {
  if (!unit || !named.unit || unit === named.unit) return named;
  const [[, from], [, to]] = [measureOf(named.unit), measureOf(unit)];
  const scale = (value: number): number => (Math.abs(value) < Number.MAX_VALUE ? scaleValue(value, from, to) : value);
  const { row, metric } = named;
  const counts = metric.kind === 'counter' ? ['span', 'count', 'share'] : ['span', 'count', 'share', 'rate'];
  const figures = Object.entries(row).flatMap(([key, value]) =>
    typeof value === 'number' && !counts.includes(key) ? [[key, scale(value)]] : [],
  );
  const buckets = row.buckets?.map(([low, high, count]): ValueRange => [scale(low), scale(high), count]);
  const exemplars = row.exemplars?.map((exemplar) => ({ ...exemplar, value: scale(exemplar.value) }));
  return { ...named, unit, row: { ...row, ...Object.fromEntries(figures), buckets, exemplars } };
}
