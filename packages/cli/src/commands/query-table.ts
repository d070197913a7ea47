import { MINUTE } from '@meterkit/base';
import { formatCount, formatRate, formatShare, formatSum, formatValue } from '@meterkit/dashboard';
import type { MetricKind } from '@meterkit/model';
import { canonicalJson, entryOf, isLevel } from '@meterkit/model';
import type { DatedOptions, Likeness, MetricListing, NamedRow, QueryRow } from '@meterkit/query';
import { edgesAround, extentOfRows, gatherRows, isLike, likenessOf, lineOf, stepFor } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { bar, type Column, faint, renderTable, sparkline } from '../terminal/table.ts';
import { localTime, textOf, visible } from '../terminal/text.ts';

const TREND_STEPS = 20;
/** Past this many groups the trends would cost more than they show. */
const MAX_TRENDS = 2000;

type Figure = 'count' | 'sum' | 'rate' | 'min' | 'avg' | 'max' | 'last' | 'total' | 'p50' | 'p90' | 'p95' | 'p99';

/** What is worth showing of each kind: the figure to chart, then all in order, each with its `spare`. */
const FIGURES: Readonly<Record<MetricKind, readonly [Figure, Partial<Record<Figure, number>>]>> = {
  counter: ['rate', { sum: 0, rate: 1 }],
  // Its other figures are of single series or of changes, and would contradict the level.
  upDownCounter: ['last', { last: 0 }],
  gauge: ['avg', { last: 0, min: 2, avg: 0, p50: 3, max: 1, total: 1.5 }],
  histogram: ['p50', { count: 0, rate: 2.5, min: 7, avg: 4, p50: 0, p90: 6, p95: 1, p99: 2, max: 5 }],
};

/** Booleans, strings and objects are counted. */
const SAMPLE_FIGURES: (typeof FIGURES)[MetricKind] = ['rate', { count: 0, rate: 1 }];
/** Snapshots are levels, which have no rate. */
const SNAPSHOT_FIGURES: (typeof FIGURES)[MetricKind] = ['count', { count: 0 }];

/** The value of a row's attribute; undefined when it has none. */
export function attributeIn({ attributes }: QueryRow, key: string): QueryRow['attributes'][string] | undefined {
  return Object.hasOwn(attributes, key) ? attributes[key] : undefined;
}

function figureColumn(figure: Figure, spare: number, kind: MetricKind, unit: string | undefined): Column<QueryRow> {
  const cell = (row: QueryRow): string => {
    if (figure === 'rate') return formatRate(row.rate, kind === 'counter' ? unit : '');
    if (figure === 'count') return formatCount(row.count);
    if (figure === 'sum') return formatSum(row.sum, unit, row);
    const rough = figure.startsWith('p') && row.accuracy === 'interpolated' && row[figure] !== null ? '~' : '';
    return rough + formatValue(row[figure], unit);
  };
  return { title: figure.toUpperCase(), holds: 'figure', spare, cell };
}

async function trendColumn(
  store: MetricStore,
  options: DatedOptions,
  wholes: readonly NamedRow[],
  figure: Figure,
): Promise<[Column<QueryRow>, legend: string]> {
  const [first, last] = extentOfRows(wholes);
  const step = stepFor(last - first, TREND_STEPS);
  const detail = figure === 'p50' ? 'buckets' : 'totals';
  const [all = []] = await gatherRows(store, { ...options, detail }, [{ ...options, step }]);
  const rows = all.filter((named) => isLike(named, likenessOf(wholes[0] as NamedRow)));
  const edges = edgesAround(wholes, rows, options, step);
  const groups = new Map<string, NamedRow[]>();
  for (const named of rows) entryOf(groups, canonicalJson(named.row.attributes), () => []).push(named);
  const cell = ({ attributes }: QueryRow): string =>
    sparkline(
      lineOf(groups.get(canonicalJson(attributes)) ?? [], edges, options.until).map((each) => each?.[figure] ?? null),
    );
  const legend = `trend: ${figure} in steps of ${formatValue(step, 'ms')} from ${localTime(new Date(edges[0] ?? first))}`;
  return [{ title: 'TREND', holds: 'chart', spare: 0.5, cell }, legend];
}

async function tableOf(
  store: MetricStore,
  metric: MetricListing,
  options: DatedOptions,
  named: readonly NamedRow[],
): Promise<string> {
  const { groupBy = [], step } = options;
  const rows = named.map(({ row }) => row);
  const numeric = metric.type === 'double' || metric.type === 'int';
  const isMeasured = numeric || (metric.type === 'bool' && metric.kind !== 'counter');
  const [charted, figures] = isMeasured ? FIGURES[metric.kind] : isLevel(metric) ? SNAPSHOT_FIGURES : SAMPLE_FIGURES;
  const columns: Column<QueryRow>[] = [
    ...groupBy.map(
      (key): Column<QueryRow> => ({ title: key, holds: 'text', cell: (row) => textOf(attributeIn(row, key) ?? '–') }),
    ),
    ...Object.entries(figures).map(([figure, spare]) =>
      figureColumn(figure as Figure, spare, metric.kind, numeric ? metric.unit : ''),
    ),
  ];
  if (options.share) columns.push({ title: 'SHARE', holds: 'figure', cell: ({ share }) => formatShare(share) });
  const legends: string[] = [];
  if (step !== undefined) {
    legends.push(`bars: ${charted}`);
    const length = rows.some(({ time }) => +time % 1000) ? 23 : rows.some(({ time }) => +time % MINUTE) ? 19 : 16;
    const most = rows.reduce((greatest, row) => Math.max(greatest, row[charted] ?? 0), 0);
    columns.unshift({ title: 'TIME', holds: 'time', cell: ({ time }) => localTime(time, length) });
    columns.push({ title: '', holds: 'chart', spare: 2, cell: (row) => bar((row[charted] ?? 0) / most) });
  } else {
    const total = rows.reduce((sum, row) => sum + row.sum, 0);
    if ((metric.kind === 'counter' || !isMeasured) && rows.length > 1 && !options.share) {
      columns.push({ title: 'SHARE', holds: 'figure', spare: 2, cell: ({ sum }) => formatShare(sum / total) });
    }
    if (rows.length <= MAX_TRENDS) {
      const [column, legend] = await trendColumn(store, options, named, charted);
      columns.push(column);
      legends.push(legend);
    }
  }
  if ('p50' in figures && rows.some(({ accuracy }) => accuracy === 'interpolated')) legends.push('~ interpolated');
  const heading = visible(
    [metric.name, numeric ? metric.kind : metric.type, rows[0]?.unit, metric.description].filter(Boolean).join(' · '),
  );
  return `${faint(heading)}\n${renderTable(columns, rows)}${faint(legends.join(' · '))}\n`;
}

/** A query's rows for a person: the figures that suit the metric, with charts. Unlike things get a table each. */
export async function queryTables(
  store: MetricStore,
  metric: MetricListing,
  options: DatedOptions,
  rows: readonly NamedRow[],
): Promise<string> {
  const tables: string[] = [];
  for (let left = rows; left.length > 0; ) {
    const like: Likeness = likenessOf(left[0] as NamedRow);
    const alike = left.filter((named) => isLike(named, like));
    const kind = isLike(alike[0] as NamedRow, { kind: metric.kind }) ? metric.kind : (like.kind as MetricKind);
    tables.push(await tableOf(store, { ...metric, kind, unit: like.unit ?? metric.unit }, options, alike));
    left = left.filter((named) => !isLike(named, like));
  }
  return tables.join('\n');
}
