// What is shown of each shape of metric, and under which names.
import { type Extremes, formatCores, formatCount, formatRate, formatSum, formatValue } from '../../format.ts';
import {
  type Description,
  type Filters,
  isCpuTime,
  type Period,
  type Selection,
  type Shape,
  type Stat,
} from '../../protocol.ts';
import type { Pin } from '../state/pins.ts';

interface Presentation {
  readonly label: string;
  /** What the overview's figure is. */
  readonly caption: string;
  /** Whether its sparkline is of amounts, and so stands on zero. */
  readonly amounts: boolean;
  /** Which figure that is. */
  readonly figure: Stat;
  /** The headline figures, and the columns of its tables. */
  readonly stats: readonly Stat[];
  /** What its chart can show, the default first. */
  readonly charted: readonly [Stat, ...Stat[]];
}

const COUNTED = { amounts: true, figure: 'count', stats: ['count', 'rate'], charted: ['rate'] } as const;

/** By shape. */
export const SHAPES: Readonly<Record<Shape, Presentation>> = {
  counter: { ...COUNTED, label: 'counter', caption: 'total', figure: 'sum', stats: ['sum', 'rate'] },
  histogram: {
    label: 'histogram',
    caption: 'mean',
    amounts: false,
    figure: 'avg',
    stats: ['count', 'avg', 'p50', 'p95', 'p99', 'max'],
    charted: ['p95', 'p50', 'p75', 'p99', 'avg', 'max'],
  },
  gauge: {
    label: 'gauge',
    caption: 'latest',
    amounts: false,
    figure: 'last',
    stats: ['last', 'avg', 'min', 'max', 'total'],
    charted: ['avg', 'last', 'min', 'max', 'total'],
  },
  // Its other figures are of single series or of changes, and would contradict the level.
  level: { label: 'up-down', caption: 'level', amounts: false, figure: 'last', stats: ['last'], charted: ['last'] },
  shares: { ...COUNTED, label: 'shares', caption: 'recorded', figure: 'sum', stats: ['sum', 'rate'] },
  object: { ...COUNTED, label: 'object', caption: 'recorded' },
  snapshot: { ...COUNTED, label: 'snapshot', caption: 'taken', stats: ['count'], charted: ['count'] },
};

const NAMES: Partial<Record<Stat, string>> = {
  count: 'Count',
  sum: 'Total',
  min: 'Min',
  max: 'Max',
  avg: 'Mean',
  last: 'Latest',
  total: 'Added up',
  rate: 'Rate',
};

/** A figure's name. */
export function statName(stat: Stat, shape?: Shape): string {
  return shape === 'level' ? 'Level' : (NAMES[stat] ?? stat);
}

/** What to ask for a metric's figures: in the unit that its page shows, and with percentiles only if it has them. */
export function selectionOf({ name, unit, kind, shape }: Description, where: Filters): Omit<Selection, keyof Period> {
  return { metric: name, where, unit, kind, percentiles: shape === 'histogram' };
}

/** What the charts of a metric's page have in common when they are pinned. */
export function pinOf({ name, unit, units }: Description, where: Filters, groupBy: readonly string[] = []): Pin {
  return { metric: name, unit: units.length > 1 ? unit : undefined, where, groupBy };
}

/** Makes the function that writes one of a metric's figures. */
export function formatterOf(
  metric: Pick<Description, 'name' | 'shape' | 'unit'>,
  stat: Stat,
): (value: number | null | undefined, of?: Extremes | null) => string {
  if (stat === 'rate' && isCpuTime(metric)) return formatCores;
  if (stat === 'rate') return (value) => formatRate(value, rateUnitOf(metric));
  if (stat === 'count' || metric.shape === 'shares') return formatCount;
  return (value, of) => (stat === 'sum' ? formatSum(value, metric.unit, of) : formatValue(value, metric.unit));
}

/** The unit of what a metric's rate counts: a counter's own, and otherwise none, as measurements are counted. */
export function rateUnitOf({ shape, unit = '' }: Pick<Description, 'shape' | 'unit'>): string {
  return shape === 'counter' ? unit : '';
}
