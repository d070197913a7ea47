// One chart of a board.
import type { ComponentChildren, VNode } from 'preact';
import { formatShare, valueLabel, whereLabel } from '../../../format.ts';
import { type Description, SERVICE, type Stat, type Timeline } from '../../../protocol.ts';
import { Chart } from '../../charts/chart.tsx';
import { ServicesOfCharts } from '../../charts/deploys.ts';
import type { Plot } from '../../charts/lines.ts';
import { MetricLink, Panel } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/notices.tsx';
import { filtersOf, type Pin } from '../../state/pins.ts';
import type { Ask } from '../../state/requests.ts';
import { useSession } from '../../state/session.ts';
import { useLoad } from '../../state/use-load.ts';
import { mainPlotOf, plotOf } from '../plots.ts';
import { formatterOf, SHAPES, selectionOf, statName } from '../shapes.ts';
import { BY_VALUE, sharePlotOf } from '../shares.tsx';

interface Drawn {
  readonly metric: Description;
  readonly timeline: Timeline;
  readonly plot: Plot;
  /** What the lines are, and that figure for the whole range. */
  readonly label: string;
  readonly figure?: string;
}

function drawn({ stat, share, heat, groupBy: by = [] }: Pin, metric: Description, timeline: Timeline): Drawn {
  const shown = { metric, timeline, by };
  if (timeline.overall) return { ...shown, plot: sharePlotOf(timeline), label: 'shares' };
  if (heat)
    return {
      ...shown,
      plot: { timeline, lines: [], heat: timeline.heat, format: formatterOf(metric, 'p50') },
      label: 'distribution',
    };
  // Whatever is no `Stat` is a percentile or a share.
  const named = (stat ?? SHAPES[metric.shape].charted[0]) as Stat;
  const format = stat === 'share' ? formatShare : formatterOf(metric, named);
  const plot = stat ? { ...plotOf(shown, named, 'figure'), format } : mainPlotOf(shown, '');
  const figure = format(timeline.total?.[stat ? 'figure' : named], timeline.total);
  const part =
    stat === 'share' ? ` of ${timeline.failed ? 'errors' : [share].flat().map(whereLabel).join(', or ')}` : '';
  return { ...shown, plot, figure, label: statName(named, metric.shape).toLowerCase() + part };
}

async function loadChart(ask: Ask, pin: Pin): Promise<Drawn | null> {
  const { stat, share, heat, groupBy: by } = pin;
  const where = filtersOf(pin.where);
  const described = await ask('describe', { metric: pin.metric, where });
  if (!described) return null;
  const metric = { ...described, unit: pin.unit ?? described.unit };
  const isShares = metric.shape === 'shares' && !stat;
  const layout = isShares ? { by: BY_VALUE, overall: true } : { by, heat, share, figure: stat };
  const percentiles = stat ? stat.startsWith('p') : metric.shape === 'histogram';
  const timeline = await ask('timeline', { ...selectionOf(metric, where), ...layout, percentiles, coarse: true });
  return timeline.total && drawn(pin, metric, timeline);
}

/** Whose data it is. Several services are never added up without a word. */
function servicesLabel({ attributes }: Description, by: readonly string[]): string | undefined {
  const [first, ...others] = attributes[SERVICE] ?? [];
  if (first === undefined || by.includes(SERVICE)) return undefined;
  return others.length > 0 ? `${others.length + 1} services together` : valueLabel(first);
}

/** A chart, under a title that leads to its metric. `tools` stand in its corner. */
export function ChartCard({ pin, tools }: { pin: Pin; tools: ComponentChildren }): VNode {
  const { view } = useSession();
  const load = useLoad(pin, (ask) => loadChart(ask, pin));
  const { metric, title = metric, groupBy: by = [], stat = '', unit = '' } = pin;
  const { [SERVICE]: services, ...filters } = filtersOf(pin.where);
  const [service] = services?.length === 1 && typeof services[0] === 'string' ? [services[0]] : [];
  const target = service
    ? { service, where: filters }
    : { service: services ? '' : view.service, where: filtersOf(pin.where) };
  const link = (
    <MetricLink metric={metric} view={{ ...target, by, stat, unit }}>
      {title}
    </MetricLink>
  );
  function show(data: Drawn | null): VNode {
    if (!data) return <p class="note blank">No data in this time range.</p>;
    const remarks = [
      data.label + (by.length > 0 && !data.plot.stacked ? ` by ${by.join(', ')}` : ''),
      servicesLabel(data.metric, by),
      whereLabel(filters),
      !data.plot.stacked &&
        data.timeline.groupCount > data.timeline.lines.length &&
        `the ${data.timeline.lines.length} largest of ${data.timeline.groupCount}`,
      data.metric.overflowed && 'cardinality limit reached',
    ];
    return (
      <ServicesOfCharts.Provider value={data.metric.attributes[SERVICE] ?? []}>
        <div class="headed">
          <p class="vital-value">
            {data.figure && <strong>{data.figure}</strong>}
            <span class="note">{remarks.filter(Boolean).join(' · ')}</span>
          </p>
          <Chart label={title} {...data.plot} small />
        </div>
      </ServicesOfCharts.Provider>
    );
  }
  return (
    <Panel title={link} tools={tools}>
      <Loaded load={load}>{show}</Loaded>
    </Panel>
  );
}
