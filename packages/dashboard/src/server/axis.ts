// The steps into which an answer divides its period.

import type { LayoutOptions, NamedRow } from '@meterkit/query';
import { edgesOf, stepFor, zoneFor } from '@meterkit/query';
import type { Period } from '../protocol.ts';
import type { Axis } from '../service-protocol.ts';

/** For a small chart, or bars. */
export const COARSE_STEPS = 74;

/** The layout that has at most so many steps. */
export function stepsOf({ from, until, timeZone }: Period, most: number): LayoutOptions & { readonly step: number } {
  const step = stepFor(until - from, most);
  return { step, timeZone: zoneFor(step, timeZone) };
}

/** Where the steps of some rows begin, and the last one ends. Where only coarser rollups are left, those are the steps. */
export function edgesFor({ from, until, timeZone }: Period, step: number, rows: readonly NamedRow[]): number[] {
  // A range that ends on an edge has a step after it only for what was measured at that very moment.
  const last = rows.some(({ row }) => +row.time === until) ? until : Math.max(until - 1, from);
  const edges = edgesOf(from, last, step, timeZone);
  const ends = new Set(rows.flatMap(({ row }) => [+row.time, +row.time + row.span]));
  const wide = rows.filter(({ row }) => row.span > step);
  const isInner = (edge: number): boolean =>
    !ends.has(edge) && wide.some(({ row }) => +row.time < edge && edge < +row.time + row.span);
  return edges.filter((edge, index) => index === 0 || index === edges.length - 1 || !isInner(edge));
}

/** The axis on which some rows are drawn. */
export function axisOf(edges: readonly number[], step: number, rows: readonly NamedRow[]): Axis {
  const narrowest = rows.reduce((least, { row }) => Math.min(least, row.span), Infinity);
  return {
    step: narrowest >= 1.5 * step && narrowest < Infinity ? narrowest : step,
    times: edges.slice(0, -1),
    end: edges.at(-1) as number,
  };
}
