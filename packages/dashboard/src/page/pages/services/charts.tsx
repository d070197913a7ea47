// A service's figures over time.
import type { RequestMetric, Service } from '@meterkit/query';
import type { ComponentChildren, VNode } from 'preact';
import { formatCores, formatCount, formatRate, formatShare, formatValue } from '../../../format.ts';
import { type Filters, SERVICE, type Timeline } from '../../../protocol.ts';
import type { RequestStep, Requests } from '../../../service-protocol.ts';
import { Chart } from '../../charts/chart.tsx';
import { ERROR_COLOR, type Line, type Plot, valuesOf } from '../../charts/lines.ts';
import { MetricLink, Panel } from '../../parts/layout.tsx';
import { Empty, Loaded, WidenButton } from '../../parts/notices.tsx';
import { PinButton } from '../../parts/pin.tsx';
import { filtersOf, type Pin } from '../../state/pins.ts';
import { useSession } from '../../state/session.ts';
import { type Load, useLoad } from '../../state/use-load.ts';
import { ErrorShare, NOTABLE_ERRORS } from './parts.tsx';

const CPU = { metric: 'process.cpu.time', unit: 's' };
const MEMORY = { metric: 'process.memory.usage', unit: 'By' };

interface CardProps {
  readonly service: Service;
  readonly title: string;
  readonly figure: ComponentChildren;
  readonly note?: string;
  readonly pin: Pin;
  readonly plot: Plot;
}

function Card({ service: { name }, title, figure, note, pin, plot }: CardProps): VNode {
  const link = (
    <MetricLink
      metric={pin.metric}
      view={{ service: name, where: filtersOf(pin.where), stat: pin.stat === 'total' ? 'total' : '' }}
    >
      {title}
    </MetricLink>
  );
  return (
    <Panel
      title={link}
      tools={<PinButton name={title} chart={{ ...pin, title, where: { [SERVICE]: name, ...pin.where } }} />}
    >
      <div class="headed">
        <p class="vital-value">
          <strong>{figure}</strong>
          <span class="note">{note}</span>
        </p>
        <Chart label={title} {...plot} timeline={{ ...plot.timeline, services: [name] }} small />
      </div>
    </Panel>
  );
}

function RequestCards({ service, requests, where }: { service: Service; requests: Requests; where: Filters }): VNode {
  const { metric, unit, errors } = service.served as RequestMetric;
  const { total, steps, interpolated } = requests;
  const line = (label: string, figure: keyof RequestStep, color: number): Line => {
    return { label, color, values: valuesOf(steps, figure) };
  };
  const [of, timeline] = [{ metric, unit, where }, requests];
  return (
    <div class="cards">
      <Card
        service={service}
        title="Requests"
        figure={formatRate(total?.rate)}
        note={`${formatCount(total?.count)} in all`}
        pin={{ ...of, stat: 'rate' }}
        plot={{ timeline, lines: [line('Requests', 'rate', 0)], format: formatRate, rateUnit: '' }}
      />
      <Card
        service={service}
        title="Errors"
        figure={<ErrorShare share={total?.errorShare} />}
        note={`${formatCount((total?.errorShare ?? 0) * (total?.count ?? 0))} failed`}
        pin={{ ...of, stat: 'share', share: errors }}
        plot={{
          timeline,
          lines: [line('Errors', 'errorShare', ERROR_COLOR)],
          format: formatShare,
          reach: [NOTABLE_ERRORS],
        }}
      />
      <Card
        service={service}
        title="Latency"
        figure={formatValue(total?.p95, 's')}
        note={interpolated ? 'rough p95' : 'p95'}
        pin={of}
        plot={{
          timeline,
          lines: (['p50', 'p95', 'p99'] as const).map((figure, color) => line(figure, figure, color)),
          format: (value) => formatValue(value, 's'),
        }}
      />
    </div>
  );
}

function Usage({ service }: { service: Service }): VNode {
  const question = { where: { [SERVICE]: [service.name] }, percentiles: false, coarse: true };
  const load = useLoad(question, (ask) =>
    Promise.all([
      ask('timeline', { ...question, ...CPU, kind: 'counter' }),
      ask('timeline', { ...question, ...MEMORY }),
    ]),
  );
  const isUp = service.instances > 0;
  const note = service.instances > 1 ? 'all instances together' : undefined;
  const lineOf = (label: string, { lines: [steps = []] }: Timeline, stat: 'rate' | 'total', color: number): Line[] => [
    { label, color, values: valuesOf(steps, stat) },
  ];
  return (
    <Loaded load={load}>
      {([cpu, memory]) => (
        <div class="columns">
          {cpu.total && (
            <Card
              service={service}
              title="CPU"
              figure={formatCores(isUp ? cpu.total.rate : null)}
              note={note}
              pin={{ ...CPU, stat: 'rate' }}
              plot={{ timeline: cpu, lines: lineOf('CPU', cpu, 'rate', 5), format: formatCores, tick: formatShare }}
            />
          )}
          {memory.total && (
            <Card
              service={service}
              title="Memory"
              figure={formatValue(isUp ? memory.total.total : null, 'By')}
              note={note}
              pin={{ ...MEMORY, stat: 'total' }}
              plot={{
                timeline: memory,
                lines: lineOf('Memory', memory, 'total', 4),
                format: (value) => formatValue(value, 'By'),
              }}
            />
          )}
        </div>
      )}
    </Loaded>
  );
}

/** What a service answered, under the page's filters. */
export function useRequests({ name }: Service): Load<Requests | null> {
  const question = { service: name, where: useSession().view.where };
  return useLoad(question, (ask) => ask('requests', question));
}

/** Requests, errors and latency; and unless the page is filtered to some requests, CPU and memory. */
export function ServiceCharts({ service, requests }: { service: Service; requests: Load<Requests | null> }): VNode {
  const { where } = useSession().view;
  const isFiltered = Object.keys(where).length > 0;
  function show(data: Requests | null): VNode {
    if (data?.total && service.served) return <RequestCards service={service} requests={data} where={where} />;
    if (data) {
      return (
        <Empty title={`No ${isFiltered ? 'such ' : ''}requests in this time range`} icon="clock">
          <WidenButton />
        </Empty>
      );
    }
    return (
      <Panel title="No requests">
        <p class="note">
          This service has recorded no HTTP request. Under start(), those that it answers appear here by themselves.
        </p>
      </Panel>
    );
  }
  return (
    <>
      <Loaded load={requests}>{show}</Loaded>
      {!isFiltered && <Usage service={service} />}
    </>
  );
}
