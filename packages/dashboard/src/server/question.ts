import { messageOf } from '@meterkit/base';
import { Refusal } from '@meterkit/collector';
import type { MetricKind } from '@meterkit/model';
import { isRecord, MAX_TIME } from '@meterkit/model';
import { anyMatcher, FIGURES, type Figure, type Where } from '@meterkit/query';
import { type Filters, SERVICE, type Selection } from '../protocol.ts';

const MAX_LENGTH = 8192;
const MAX_FILTERS = 16;
const MAX_GROUP_KEYS = 4;
const MAX_NESTING = 24;
const KINDS: readonly unknown[] = ['counter', 'upDownCounter', 'gauge', 'histogram'];

/** Everything that any question takes. */
export interface Question extends Selection {
  /** With its service. */
  readonly where: Filters;
  readonly by: readonly string[];
  readonly heat: boolean;
  readonly coarse: boolean;
  readonly overall: boolean;
  readonly percentiles: boolean;
}

function demand(condition: boolean, message: string): asserts condition {
  if (!condition) throw new Refusal(400, message);
}

function isTime(value: unknown): value is number {
  // Half of what a Date holds leaves room to widen a period to whole steps.
  return Number.isInteger(value) && Math.abs(value as number) <= MAX_TIME / 2;
}

function isText(value: unknown): value is string | undefined {
  return value === undefined || typeof value === 'string';
}

function isShallow(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return levels > 0 && Object.values(value).every((each) => isShallow(each, levels - 1));
}

function isFigure(value: unknown): value is Figure {
  const isPercentile = typeof value === 'string' && /^p(100|[1-9]?\d(\.\d{0,3}[1-9])?)$/.test(value);
  return isPercentile || FIGURES.some((figure) => figure === value);
}

function demandFilters(wheres: readonly unknown[], label: string): void {
  demand(wheres.length <= MAX_FILTERS, `Give at most ${MAX_FILTERS} filters for a ${label}.`);
  try {
    anyMatcher(wheres as Where[], label);
  } catch (error) {
    throw new Refusal(400, `${messageOf(error)}.`);
  }
}

/** Checks the JSON of a question, and refuses one that is malformed or past a limit. */
export function parseQuestion(text: string, needsMetric: boolean): Question {
  demand(text.length <= MAX_LENGTH, `A question may have at most ${MAX_LENGTH} characters.`);
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    parsed = undefined;
  }
  demand(isRecord(parsed), 'The question must be a JSON object.');
  demand(isShallow(parsed, MAX_NESTING), `A question may be nested at most ${MAX_NESTING} deep.`);
  const { from, until, metric = '', where = {}, by = [], unit, kind, timeZone, service, figure, share } = parsed;
  demand(isTime(from) && isTime(until), 'The time range must be two whole numbers of milliseconds since 1970.');
  demand(from <= until, 'The time range must not end before it starts.');
  demand(typeof metric === 'string' && (metric !== '' || !needsMetric), 'The question must name a metric.');
  demand(isRecord(where) && Object.values(where).every(Array.isArray), 'Each filter must be a list of values.');
  demand(Object.keys(where).length <= MAX_FILTERS, `Filter by at most ${MAX_FILTERS} attributes.`);
  demand(Array.isArray(by) && by.every((key) => typeof key === 'string'), 'Group by a list of attribute names.');
  demand(by.length <= MAX_GROUP_KEYS, `Group by at most ${MAX_GROUP_KEYS} attributes.`);
  demand(isText(unit) && isText(timeZone) && isText(service), 'A unit, a time zone and a service must be text.');
  demand(
    figure === undefined || isFigure(figure),
    `The figure must be one of ${FIGURES.join(', ')}, or a percentile such as p95.`,
  );
  demand((figure === 'share') === (share !== undefined), 'The figure "share" and a filter named "share" go together.');
  demandFilters([where], 'where');
  if (share !== undefined) demandFilters([share].flat(), 'share');
  demand(kind === undefined || KINDS.includes(kind), `The kind must be one of ${KINDS.join(', ')}.`);
  return {
    ...{ from, until, timeZone, service, metric, by, unit, figure },
    where: { ...(service !== undefined && { [SERVICE]: [service] }), ...(where as Filters) },
    kind: kind as MetricKind | undefined,
    share: share as Question['share'],
    heat: parsed.heat === true,
    coarse: parsed.coarse === true,
    overall: parsed.overall === true,
    percentiles: parsed.percentiles !== false,
  };
}

/** A period as the store takes it. */
export function rangeOf({ from, until }: { from: number; until: number }): { from: Date; until: Date } {
  return { from: new Date(from), until: new Date(until) };
}
