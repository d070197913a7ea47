// From a metric's timeline to what its charts draw.
import { formatShare } from '../../format.ts';
import { type Description, isCpuTime, type Stat, type Stats, type Timeline } from '../../protocol.ts';
import { colorsOf, type Line, type Plot, valuesOf } from '../charts/lines.ts';
import { groupLabel } from '../labels.ts';
import { formatterOf, rateUnitOf, SHAPES, statName } from './shapes.ts';

const PERCENTILES: readonly Stat[] = ['p50', 'p95', 'p99'];

/** A metric's timeline, with the attributes that it was grouped by. */
export interface Shown {
  readonly metric: Description;
  readonly timeline: Timeline;
  readonly by: readonly string[];
}

/** The colour of each group that has a line. */
export function groupColors({ groups, lines, failed }: Timeline, by: readonly string[]): number[] {
  const drawn = groups.slice(0, lines.length);
  // Many lines of errors are told apart better in many colours.
  const reds = drawn.map((group) => group.failed || (failed && drawn.length === 1));
  return colorsOf(
    drawn.map(({ attributes }) => groupLabel(attributes, by)),
    reds,
  );
}

/** A line of one figure for each group; without groups, one line. `key` is where the steps have it. */
export function plotOf({ metric, timeline, by }: Shown, stat: Stat, key: keyof Stats = stat): Plot {
  const lines = groupColors(timeline, by).map((color, index): Line => {
    const label =
      by.length > 0 ? groupLabel(timeline.groups[index]?.attributes ?? {}, by) : statName(stat, metric.shape);
    return { label, color, values: valuesOf(timeline.lines[index] ?? [], key) };
  });
  return {
    timeline,
    lines,
    format: formatterOf(metric, stat),
    ...(stat === 'rate' && (isCpuTime(metric) ? { tick: formatShare } : { rateUnit: rateUnitOf(metric) })),
  };
}

/** A metric's main chart: the chosen figure by group, or the percentiles of a whole histogram. */
export function mainPlotOf(shown: Shown, chosen: string): Plot & { label: string; stat?: Stat } {
  const { metric, timeline, by } = shown;
  const { charted } = SHAPES[metric.shape];
  const stat = charted.find((each) => each === chosen) ?? charted[0];
  if (metric.shape !== 'histogram' || by.length > 0) {
    const label = statName(stat, metric.shape) + (by.length > 0 ? ` by ${by.join(', ')}` : '');
    return { ...plotOf(shown, stat), label, stat };
  }
  const lines = PERCENTILES.map((label, color) => ({ label, color, values: valuesOf(timeline.lines[0] ?? [], label) }));
  return { timeline, lines, format: formatterOf(metric, 'p50'), label: 'Percentiles' };
}
