// The panels of booleans and strings.
import type { VNode } from 'preact';
import { formatCount, formatShare, formatValue, valueLabel } from '../../format.ts';
import type { Description, GroupTotal, Timeline, Totals } from '../../protocol.ts';
import { Chart } from '../charts/chart.tsx';
import { OTHER_COLOR, type Plot } from '../charts/lines.ts';
import { groupLabel, valueIn } from '../labels.ts';
import { Bar, Panel, Swatch, Table } from '../parts/layout.tsx';
import { Loaded } from '../parts/notices.tsx';
import { PinButton } from '../parts/pin.tsx';
import { useSession } from '../state/session.ts';
import { useLoad } from '../state/use-load.ts';
import { Headline, NoMatch } from './numbers.tsx';
import { groupColors } from './plots.ts';
import { pinOf, selectionOf } from './shapes.ts';

/** Booleans and strings are counted by this attribute. */
export const BY_VALUE: readonly string[] = ['value'];

const MAX_COLUMNS = 6;

/** The value that a group counts. */
export function valueOfGroup({ attributes }: GroupTotal): string {
  return valueLabel(valueIn(attributes, 'value'));
}

/** Each value's share of each step, from a timeline by value that has its `overall` steps. */
export function sharePlotOf(timeline: Timeline): Plot {
  const shares = timeline.lines.map((steps) =>
    steps.map((stats, index) => {
      const total = timeline.overall?.[index]?.sum;
      return total ? Math.min(1, (stats?.sum ?? 0) / total) : null;
    }),
  );
  const lines = groupColors(timeline, BY_VALUE).map((color, index) => ({
    label: valueOfGroup(timeline.groups[index] as GroupTotal),
    color,
    values: shares[index] ?? [],
  }));
  if (timeline.groupCount > lines.length) {
    const rest = (shares[0] ?? []).map((share, index) =>
      share === null
        ? null
        : Math.max(
            0,
            shares.reduce((left, each) => left - (each[index] ?? 0), 1),
          ),
    );
    lines.push({ label: '(others)', color: OTHER_COLOR, values: rest });
  }
  return { timeline, lines, stacked: true, format: formatShare };
}

function Values({ timeline }: { timeline: Timeline }): VNode {
  const { groups, groupCount, total } = timeline;
  const colors = groupColors(timeline, BY_VALUE);
  const rows = groups.map((group, index) => {
    const color = colors[index] ?? OTHER_COLOR;
    const share = (group.stats.sum ?? 0) / (total?.sum ?? 0);
    return [
      <span key="name" class="named">
        <Swatch color={color} />
        <span class="clip">{valueOfGroup(group)}</span>
      </span>,
      <Bar key="share" fraction={share} color={color}>
        {formatShare(share)}
      </Bar>,
      formatCount(group.stats.sum),
    ];
  });
  return (
    <Panel
      title="Values"
      note={groupCount > groups.length && `The ${groups.length} most frequent of ${formatValue(groupCount)}`}
    >
      <Table head={['Value', 'Share', 'Count']} rows={rows} />
    </Panel>
  );
}

interface Split {
  readonly by: readonly string[];
  readonly sizes: Totals;
  readonly parts: Totals;
}

function SharesByGroup({ timeline, split: { by, sizes, parts } }: { timeline: Timeline; split: Split }): VNode {
  const values = timeline.groups.slice(0, MAX_COLUMNS).map(valueOfGroup);
  const colors = groupColors(timeline, BY_VALUE);
  const counts = new Map(
    parts.groups.map((part) => [JSON.stringify([groupLabel(part.attributes, by), valueOfGroup(part)]), part.stats.sum]),
  );
  const isCut = parts.groupCount > parts.groups.length;
  const rows = sizes.groups.map(({ attributes, stats }) => {
    const label = groupLabel(attributes, by);
    const cells = values.map((value, index) => {
      const share = (counts.get(JSON.stringify([label, value])) ?? (isCut ? Number.NaN : 0)) / (stats.sum ?? 0);
      return (
        <Bar key={value} fraction={share} color={colors[index]}>
          {formatShare(share)}
        </Bar>
      );
    });
    return [label, ...cells, formatCount(stats.sum)];
  });
  return (
    <Panel
      title={`Shares by ${by.join(', ')}`}
      note={isCut && `Only the ${parts.groups.length} largest shares are given`}
    >
      <Table head={[by.join(' · '), ...values, 'Count']} rows={rows} />
    </Panel>
  );
}

/** How often each value came, in all and over time. */
export function SharePanels({ metric }: { metric: Description }): VNode {
  const { view } = useSession();
  const selection = selectionOf(metric, view.where);
  const by = view.by.filter((key) => !BY_VALUE.includes(key));
  const load = useLoad([selection, by], async (ask) => {
    const timeline = await ask('timeline', { ...selection, by: BY_VALUE, coarse: true, overall: true });
    if (by.length === 0) return { timeline };
    const [sizes, parts] = await Promise.all([
      ask('totals', { ...selection, by }),
      ask('totals', { ...selection, by: [...by, ...BY_VALUE] }),
    ]);
    return { timeline, split: { by, sizes, parts } };
  });
  return (
    <Loaded load={load}>
      {({ timeline, split }) =>
        timeline.total ? (
          <>
            <Headline
              metric={metric}
              timeline={timeline}
              more={[['Different values', formatValue(timeline.groupCount)]]}
            />
            {split && <SharesByGroup timeline={timeline} split={split} />}
            <div class="columns">
              <Values timeline={timeline} />
              <Panel
                title="Shares over time"
                tools={<PinButton name="Shares over time" chart={pinOf(metric, view.where)} />}
              >
                <Chart label="Shares" {...sharePlotOf(timeline)} />
              </Panel>
            </div>
          </>
        ) : (
          <NoMatch />
        )
      }
    </Loaded>
  );
}
