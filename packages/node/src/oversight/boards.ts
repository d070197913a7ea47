import type { Figure, QueryOptions } from '@meterkit/query';
import { listOf, type Rule, text } from '../settings/rules.ts';
import { item, items, share, stat, statFor, where } from './parts.ts';

const MAX_BOARDS = 50;
const MAX_CHARTS = 24;

/** One chart of a board. Without `stat` it shows the figure that suits its metric. */
export interface Chart extends Pick<QueryOptions, 'metric' | 'where' | 'share' | 'groupBy'> {
  readonly title?: string;
  readonly stat?: Figure;
}

/** A named page of charts. */
export interface Board {
  readonly name: string;
  readonly charts: readonly Chart[];
}

const fields = item({ title: text, metric: text, where, share, groupBy: listOf(text), stat }, 'metric');

const chart: Rule = (value, name) => {
  const given = fields(typeof value === 'string' ? { metric: value } : value, name) as Chart;
  return { ...given, stat: statFor(given, name) };
};

export const boards: Rule = items(item({ name: text, charts: items(chart, MAX_CHARTS) }, 'name', 'charts'), MAX_BOARDS);
