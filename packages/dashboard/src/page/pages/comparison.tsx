// Two versions of the app, side by side.
import type { ComponentChildren, VNode } from 'preact';
import { formatShare, formatValue, valueLabel } from '../../format.ts';
import type { Description, Filters, Releases, Stat, Timeline, Totals } from '../../protocol.ts';
import { SERVICE } from '../../protocol.ts';
import { Chart } from '../charts/chart.tsx';
import { extentOf, OTHER_COLOR, type Plot, spanAt } from '../charts/lines.ts';
import { Change, Panel, Table } from '../parts/layout.tsx';
import { Loaded } from '../parts/notices.tsx';
import { PinButton } from '../parts/pin.tsx';
import type { Ask } from '../state/requests.ts';
import { useSession } from '../state/session.ts';
import { useLoad } from '../state/use-load.ts';
import { decodeValue } from '../state/view.ts';
import { accuracyOf, StatPicker } from './numbers.tsx';
import { leadingFields } from './objects.tsx';
import { mainPlotOf } from './plots.ts';
import { formatterOf, pinOf, SHAPES, selectionOf, statName } from './shapes.ts';
import { BY_VALUE, sharePlotOf, valueOfGroup } from './shares.tsx';

const MAX_SHARE_ROWS = 12;

interface Side {
  readonly version: string;
  readonly where: Filters;
  /** Of a boolean or string, by value. */
  readonly timeline: Timeline;
  /** Of an object: its first few numbers. */
  readonly fields: readonly Totals[];
}

interface Measure {
  readonly name: string;
  readonly of: (side: Side) => number | null | undefined;
  readonly format: (value: number | null | undefined) => string;
}

/** A timeline without the empty steps at its ends, since versions seldom run at one time. */
function cropped(timeline: Timeline): Timeline {
  const { times, lines, overall } = timeline;
  const active = [...times.keys()].filter((index) => lines.some((steps) => steps[index]));
  const last = active.at(-1) ?? times.length - 1;
  const crop = <Step,>(steps: readonly Step[]): Step[] => steps.slice(active[0], last + 1);
  const [, end] = spanAt(timeline, last);
  return { ...timeline, times: crop(times), end, lines: lines.map(crop), overall: overall && crop(overall) };
}

async function loadSide(
  ask: Ask,
  metric: Description,
  version: string,
  where: Filters,
  by: readonly string[],
): Promise<Side> {
  const selection = selectionOf(metric, where);
  const layout = metric.shape === 'shares' ? { by: BY_VALUE, coarse: true, overall: true } : { by };
  const ofField = (field: string): Promise<Totals> =>
    ask('totals', { ...selection, metric: `${metric.name}.${field}`, percentiles: true });
  const [timeline, fields] = await Promise.all([
    ask('timeline', { ...selection, ...layout }),
    Promise.all(leadingFields(metric).map(ofField)),
  ]);
  return { version: valueLabel(decodeValue(version)), where, timeline: cropped(timeline), fields };
}

function measuresOf(metric: Description, sides: readonly Side[]): Measure[] {
  // A count says for how long a version ran. Its rate, which is over that time, says how it behaves.
  const asRate = (stat: Stat): Stat => (stat === 'count' || stat === 'sum' ? 'rate' : stat);
  const stats = metric.shape === 'snapshot' ? [] : [...new Set(SHAPES[metric.shape].stats.map(asRate))];
  const groups =
    metric.shape === 'shares' ? sides.flatMap(({ timeline }) => timeline.groups.slice(0, MAX_SHARE_ROWS)) : [];
  const values = new Set(groups.map(valueOfGroup));
  const shareOf = ({ timeline }: Side, value: string): number | undefined => {
    const count = timeline.groups.find((group) => valueOfGroup(group) === value)?.stats.sum;
    const isKnown = count !== undefined || timeline.groupCount === timeline.groups.length;
    return isKnown && timeline.total?.sum ? (count ?? 0) / timeline.total.sum : undefined;
  };
  return [
    ...stats.map(
      (stat): Measure => ({
        name: statName(stat, metric.shape),
        of: (side) => side.timeline.total?.[stat],
        format: formatterOf(metric, stat),
      }),
    ),
    ...[...values].map(
      (value): Measure => ({ name: `Share of ${value}`, of: (side) => shareOf(side, value), format: formatShare }),
    ),
    ...leadingFields(metric).map(
      (field, index): Measure => ({
        name: `Median ${field}`,
        of: (side) => side.fields[index]?.groups[0]?.stats.p50,
        format: (value) => formatValue(value, metric.unit),
      }),
    ),
  ];
}

/** Gives a label the same colour in every plot. */
function matched<Each extends Plot>(plots: readonly Each[]): Each[] {
  const labels = [
    ...new Set(
      plots.flatMap(({ lines }) => lines.filter(({ color }) => color < OTHER_COLOR).map(({ label }) => label)),
    ),
  ];
  const colorOf = (label: string): number =>
    labels.includes(label) ? Math.min(labels.indexOf(label), OTHER_COLOR) : OTHER_COLOR;
  return plots.map((plot) => ({
    ...plot,
    lines: plot.lines.map((line) => ({ ...line, color: line.color > OTHER_COLOR ? line.color : colorOf(line.label) })),
  }));
}

/** The same chart for two versions of one service on one scale, and how each figure changed. */
export function Comparison({ metric, releases }: { metric: Description; releases: Releases }): VNode {
  const { compare, where, by, stat, hide } = useSession().view;
  const { service, key } = releases;
  const load = useLoad([metric.name, metric.unit, service, key, compare, where, by], async (ask) => {
    const sides = compare.map((version) =>
      loadSide(ask, metric, version, { ...where, [SERVICE]: [service], [key]: [decodeValue(version)] }, by),
    );
    return { by, sides: (await Promise.all(sides)) as [Side, Side] };
  });
  function show({ by, sides }: { by: readonly string[]; sides: [Side, Side] }): ComponentChildren {
    const plots = matched(
      sides.map(({ timeline }) =>
        timeline.overall
          ? { ...sharePlotOf(timeline), label: 'Shares', stat: undefined }
          : mainPlotOf({ metric, timeline, by }, stat),
      ),
    );
    const reach = extentOf(plots.flatMap(({ lines }) => lines.filter(({ label }) => !hide.includes(label))));
    const rows = measuresOf(metric, sides).map(({ name, of, format }) => {
      const [before, after] = sides.map(of);
      return [name, format(before), format(after), <Change key="change" before={before} after={after} />];
    });
    const remarks = [
      service !== null && `In ${valueLabel(service)}`,
      sides.map(({ timeline }) => accuracyOf(timeline)).find(Boolean),
    ];
    return (
      <>
        <StatPicker metric={metric} stat={plots[0]?.stat} />
        <div class="columns">
          {plots.map((plot, index) => {
            const { version, where, timeline } = sides[index] as Side;
            return (
              <Panel
                key={index}
                title={`Version ${version}`}
                note={timeline.total ? plot.label : 'No data in this time range'}
                tools={
                  <PinButton name={`version ${version}`} chart={{ ...pinOf(metric, where, by), stat: plot.stat }} />
                }
              >
                <Chart {...plot} label={`${plot.label} of version ${version}`} reach={reach} />
              </Panel>
            );
          })}
        </div>
        <Panel title="What changed" note={remarks.filter(Boolean).join(' · ')}>
          <Table head={['Figure', ...sides.map(({ version }) => version), 'Change']} rows={rows} />
        </Panel>
      </>
    );
  }
  return <Loaded load={load}>{show}</Loaded>;
}
