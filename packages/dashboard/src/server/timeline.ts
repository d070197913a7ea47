// One metric's figures: by group, and over time.

import { createPacer } from '@meterkit/base';
import { canonicalJson } from '@meterkit/model';
import type { NamedRow } from '@meterkit/query';
import { endsOf, lineOf } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { type Filters, SERVICE, type Stats, type Timeline, type Totals } from '../protocol.ts';
import { axisOf, COARSE_STEPS, edgesFor, stepsOf } from './axis.ts';
import { picksErrors } from './errors.ts';
import { heatMapOf } from './heat-map.ts';
import type { Question } from './question.ts';
import { readRows, statsOf } from './rows.ts';

const MAX_STEPS = 182;
const MAX_GROUPS = 100;
const MAX_LINES = 8;
const MAX_EXEMPLARS = 10;

/** A group's row for the whole period. */
interface Ranked extends NamedRow {
  readonly ended: boolean;
}

/** The largest first: by a living level's size, a counter's increase, or else the number of measurements. */
function ranked(rows: readonly NamedRow[], whole: NamedRow | undefined, until: number): Ranked[] {
  const counted = whole ? endsOf(whole).reduce((a, b) => Math.min(a, b), until) : -Infinity;
  const sizeOf = ({ metric, row }: NamedRow): number =>
    Math.abs(row.total ?? (metric.kind === 'counter' ? row.sum : row.count));
  return rows
    .map((named) => ({ ...named, ended: !!named.living && endsOf(named).every((end) => end < counted) }))
    .sort((a, b) => +a.ended - +b.ended || sizeOf(b) - sizeOf(a));
}

function totalsOf(rows: readonly Ranked[], { figure }: Question): Totals {
  const groups = rows.slice(0, MAX_GROUPS).map(({ row, ended }) => {
    const failed = picksErrors(row.attributes);
    return {
      attributes: row.attributes,
      stats: statsOf(row, figure),
      ...(ended && { ended }),
      ...(failed && { failed }),
    };
  });
  return { groups, groupCount: rows.length };
}

/** A metric's figures by group. */
export async function answerTotals(store: MetricStore, question: Question, signal: AbortSignal): Promise<Totals> {
  const { tables } = await readRows(store, { ...question, heat: false }, signal, [{ groupBy: question.by }]);
  return totalsOf(ranked(tables[0] ?? [], undefined, question.until), question);
}

/** The filters, narrowed to the values of the groups that get a line. */
function narrowed({ where, by }: Question, shown: readonly NamedRow[]): Filters {
  const lists = by.map((key) => [
    key,
    shown.map(({ row: { attributes } }) => (Object.hasOwn(attributes, key) ? attributes[key] : null)),
  ]);
  return { ...where, ...Object.fromEntries(lists) };
}

/** A metric's figures in each step, for its largest groups. */
export async function answerTimeline(store: MetricStore, question: Question, signal: AbortSignal): Promise<Timeline> {
  const { by, until, heat, figure, share = {} } = question;
  const steps = stepsOf(question, question.coarse ? COARSE_STEPS : MAX_STEPS);
  const isGrouped = by.length > 0;
  const first = { ...question, heat: heat && !isGrouped };
  const { like, tables } = await readRows(store, first, signal, [{}, isGrouped ? { groupBy: by } : steps]);
  const [wholes = [], groups = []] = isGrouped ? tables : [tables[0], tables[0]];
  let overall = isGrouped ? [] : (tables[1] ?? []);
  // Read with the groups, these would take a part for each group and step, where a store may have one for each step.
  if (isGrouped && (heat || question.overall)) {
    [overall = []] = (await readRows(store, { ...question, ...like }, signal, [steps])).tables;
  }
  const all = ranked(groups, wholes[0], until);
  const shown = all.slice(0, MAX_LINES);

  // The steps of thousands of groups would cost far more than a second read for the few that are drawn.
  let rows = overall;
  if (isGrouped && shown.length > 0) {
    const where = all.length > shown.length ? narrowed(question, shown) : question.where;
    const ofLines = { ...question, ...like, where, heat: false };
    [rows = []] = (await readRows(store, ofLines, signal, [{ ...steps, groupBy: by }])).tables;
  }
  const byGroup = new Map(shown.map(({ row }): [string, NamedRow[]] => [canonicalJson(row.attributes), []]));
  for (const named of rows) byGroup.get(canonicalJson(named.row.attributes))?.push(named);

  const drawn = [...byGroup.values()].flat();
  const edges = edgesFor(question, steps.step, isGrouped ? [...drawn, ...overall] : drawn);
  const statsIn = (line: readonly NamedRow[]): (Stats | null)[] =>
    lineOf(line, edges, until).map((each) => each && statsOf(each, figure));
  const pace = createPacer();
  const lines: (Stats | null)[][] = [];
  for (const line of byGroup.values()) {
    await pace();
    lines.push(statsIn(line));
  }
  const services = question.where[SERVICE];
  const accuracies = new Set([...wholes, ...drawn].map(({ row }) => row.accuracy));
  const exemplars = drawn.flatMap(({ row }) => row.exemplars ?? []).filter(({ traceId }) => traceId);
  // A point that lies across steps gives its exemplars to each.
  const distinct = new Map(exemplars.map((each) => [`${each.traceId} ${each.spanId} ${each.time}`, each]));
  return {
    ...totalsOf(all, question),
    ...axisOf(edges, steps.step, drawn),
    total: wholes[0] ? statsOf(wholes[0].row, figure) : null,
    unit: like.unit,
    services: services?.every((name) => typeof name === 'string') ? services : undefined,
    failed: picksErrors(question.where) || [share].flat().every(picksErrors) || undefined,
    lines,
    overall: question.overall ? statsIn(overall) : undefined,
    interpolated: question.percentiles && accuracies.has('interpolated'),
    approximate: question.percentiles && accuracies.has('approximate'),
    heat: heat ? await heatMapOf(lineOf(overall, edges).map((each) => each?.buckets)) : undefined,
    exemplars: [...distinct.values()].sort((a, b) => b.value - a.value || b.time - a.time).slice(0, MAX_EXEMPLARS),
  };
}
