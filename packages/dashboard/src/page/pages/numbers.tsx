// The panels of counters, gauges and histograms.
import type { VNode } from 'preact';
import { formatValue } from '../../format.ts';
import type { Description, Stat, Stats, Timeline } from '../../protocol.ts';
import { Chart } from '../charts/chart.tsx';
import { ERROR_COLOR, OTHER_COLOR } from '../charts/lines.ts';
import { groupLabel, valueIn } from '../labels.ts';
import { Bar, Figures, Panel, Swatch, Table } from '../parts/layout.tsx';
import { Empty, Loaded, WidenButton } from '../parts/notices.tsx';
import { PinButton } from '../parts/pin.tsx';
import { formatTime } from '../state/period.ts';
import { useSession } from '../state/session.ts';
import { useLoad } from '../state/use-load.ts';
import { formatView } from '../state/view.ts';
import { groupColors, mainPlotOf, plotOf, type Shown } from './plots.ts';
import { formatterOf, pinOf, SHAPES, selectionOf, statName } from './shapes.ts';

/** Chooses the figure that the main chart shows. */
export function StatPicker({ metric, stat }: { metric: Description; stat?: Stat }): VNode | null {
  const { go } = useSession();
  const { charted } = SHAPES[metric.shape];
  if (!stat || charted.length < 2) return null;
  const ordered = [
    ...charted.filter((each) => each.startsWith('p')).sort(),
    ...charted.filter((each) => !each.startsWith('p')),
  ];
  return (
    <fieldset class="segments" aria-label="Figure to chart">
      {ordered.map((each) => (
        <button type="button" key={each} aria-pressed={each === stat} onClick={() => go({ stat: each })}>
          {statName(each)}
        </button>
      ))}
    </fieldset>
  );
}

/** Shown when the filters leave nothing. */
export function NoMatch(): VNode {
  const { view, go } = useSession();
  const filtered = Object.keys(view.where).length > 0;
  return (
    <Empty title={filtered ? 'No data matches these filters' : 'No data in this time range'} icon="filter">
      {filtered && (
        <button type="button" class="button" onClick={() => go({ where: {} })}>
          Remove the filters
        </button>
      )}
      <WidenButton />
    </Empty>
  );
}

/** The headline figures of the whole selection. */
export function Headline({ metric, timeline, more = [] }: Omit<Shown, 'by'> & { more?: [string, string][] }): VNode {
  const items = SHAPES[metric.shape].stats.map((stat): [string, string] => [
    statName(stat, metric.shape),
    formatterOf(metric, stat)(timeline.total?.[stat], timeline.total),
  ]);
  if (metric.shape === 'counter' && timeline.groupCount === 1) {
    const peak = Math.max(...(timeline.lines[0] ?? []).map((stats) => stats?.rate ?? -Infinity));
    items.push(['Peak rate', formatterOf(metric, 'rate')(peak)]);
  }
  return <Figures items={[...items, ...more]} />;
}

/** The figures of each group. A group's name filters the page to it. */
export function Groups({ metric, timeline, by }: Shown): VNode {
  const { groups, groupCount, lines } = timeline;
  const colors = groupColors(timeline, by);
  const { view } = useSession();
  const { stats } = SHAPES[metric.shape];
  const size = (figures: Stats): number => Math.abs(figures[stats[0] as Stat] ?? 0);
  const greatest = Math.max(...groups.map((group) => size(group.stats)));
  const rows = groups.map(({ attributes, stats: figures, ended, failed }, index) => {
    const color = colors[index] ?? (failed ? ERROR_COLOR : OTHER_COLOR);
    const where = { ...view.where, ...Object.fromEntries(by.map((key) => [key, [valueIn(attributes, key)]])) };
    const [first, ...rest] = stats.map((stat) => formatterOf(metric, stat)(figures[stat], figures));
    return [
      <a key="name" class="named" href={formatView({ ...view, where, by: [], hide: [] })}>
        <Swatch color={color} />
        <span class="clip">{groupLabel(attributes, by)}</span>
        {ended && <span class="tag">ended</span>}
      </a>,
      <Bar key="size" fraction={size(figures) / greatest} color={color}>
        {first}
      </Bar>,
      ...rest,
    ];
  });
  const cut = groupCount > groups.length ? ` and ${groups.length} listed` : '';
  const note =
    groupCount > lines.length && `Of ${formatValue(groupCount)} groups, the ${lines.length} largest are charted${cut}`;
  return (
    <Panel title="Groups" note={note}>
      <Table
        head={[by.join(' · '), ...stats.map((stat) => statName(stat, metric.shape))]}
        rows={rows}
        minor={stats.length > 5 ? ['Mean', 'p50', 'Max'] : []}
      />
    </Panel>
  );
}

function Exemplars({ metric, timeline }: Shown): VNode {
  const rows = timeline.exemplars.map(({ traceId, spanId, time, value }) => [
    <code key="trace" class="whole">
      {traceId}
    </code>,
    <code key="span" class="whole">
      {spanId}
    </code>,
    formatTime(time),
    formatValue(value, metric.unit),
  ]);
  return (
    <Panel title="Exemplars" note="Traces behind the greatest values">
      <Table head={['Trace id', 'Span id', 'Time', 'Value']} rows={rows} />
    </Panel>
  );
}

/** What to say of percentiles that are not exact. */
export function accuracyOf({ interpolated, approximate }: Timeline): string | undefined {
  return interpolated ? 'Interpolated within wide buckets' : approximate ? 'Percentiles within 2%' : undefined;
}

function Charts(shown: Shown): VNode {
  const { view } = useSession();
  const { metric, timeline, by } = shown;
  const { stat, ...main } = mainPlotOf(shown, view.stat);
  const pin = pinOf(metric, view.where, by);
  const remarks = [accuracyOf(timeline), `${formatValue(timeline.step, 'ms')} steps`, 'drag to zoom'];
  const note = (
    <>
      <span class="remarks">{remarks.filter(Boolean).join(' · ')}</span>
      <StatPicker metric={metric} stat={stat} />
    </>
  );
  return (
    <>
      <Headline {...shown} />
      <Panel title={main.label} note={note} tools={<PinButton name={main.label} chart={{ ...pin, stat }} />}>
        <Chart {...main} />
      </Panel>
      {timeline.heat && (
        <div class="columns">
          <Panel
            title="Distribution"
            tools={<PinButton name="Distribution" chart={{ ...pin, groupBy: [], heat: true }} />}
            note={
              <>
                fewer <span class="heat-key" /> more
              </>
            }
          >
            <Chart label="Heat map" timeline={timeline} lines={[]} heat={timeline.heat} format={main.format} small />
          </Panel>
          <Panel
            title="Rate of measurements"
            tools={<PinButton name="Rate of measurements" chart={{ ...pin, stat: 'rate' }} />}
          >
            <Chart label="Rate of measurements" {...plotOf(shown, 'rate')} small />
          </Panel>
        </div>
      )}
      {by.length > 0 && <Groups {...shown} />}
      {timeline.exemplars.length > 0 && <Exemplars {...shown} />}
    </>
  );
}

/** Rates for a counter, lines for a gauge, and percentiles with a heat map for a histogram. */
export function NumberPanels({ metric }: { metric: Description }): VNode {
  const { where, by } = useSession().view;
  const question = { ...selectionOf(metric, where), by, heat: metric.shape === 'histogram' };
  const load = useLoad(question, async (ask) => ({ by, timeline: await ask('timeline', question) }));
  return (
    <Loaded load={load}>{(data) => (data.timeline.total ? <Charts metric={metric} {...data} /> : <NoMatch />)}</Loaded>
  );
}
