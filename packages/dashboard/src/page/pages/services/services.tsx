// The home page: is it up, is it failing, and what was deployed.
import type { Service } from '@meterkit/query';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { formatCores, formatRate, formatShare, formatValue } from '../../../format.ts';
import type { Frame, ServiceRow, TrafficFigure } from '../../../service-protocol.ts';
import { ERROR_COLOR, OTHER_COLOR } from '../../charts/lines.ts';
import { Panel } from '../../parts/layout.tsx';
import { Empty, Loaded, NoDataYet, Warning } from '../../parts/notices.tsx';
import { type Column, SortedTable } from '../../parts/sorted-table.tsx';
import { Sparkline } from '../../parts/sparkline.tsx';
import { useFrame } from '../../state/frame.ts';
import { isFixed, periodOf, rangeAround, rangeLabel } from '../../state/period.ts';
import { useSession } from '../../state/session.ts';
import { useLoad } from '../../state/use-load.ts';
import { ChecksPanel } from '../checks.tsx';
import { ServiceCharts, useRequests } from './charts.tsx';
import { Age, ErrorShare, NOTABLE_ERRORS, ServiceLink, Standing, UpTag } from './parts.tsx';

const MAX_DEPLOYS = 5;

type Row = ServiceRow & { readonly own: Service };

const isFailing = ({ up, errorShare }: ServiceRow): boolean => up && (errorShare ?? 0) >= NOTABLE_ERRORS;

function trend(label: string, name: string, figure: TrafficFigure, text: (row: Row) => ComponentChildren): Column<Row> {
  const cell = (row: Row): VNode => {
    const values = row.sparks?.[figure] ?? [];
    const color = { rate: 0, p95: 1, errorShare: row.errorShare ? ERROR_COLOR : OTHER_COLOR }[figure];
    return (
      <span class={`trend color-${row.up ? color : OTHER_COLOR}`}>
        <strong>{text(row)}</strong>
        {row[figure] !== null && (
          <Sparkline values={values} amounts reach={figure === 'errorShare' ? 5 * NOTABLE_ERRORS : 0} />
        )}
      </span>
    );
  };
  return { label, cell, sort: [name, (row) => row[figure]] };
}

function columnsAt(now: number): Column<Row>[] {
  const name = ({ own }: Row): VNode => (
    <ServiceLink service={own.name}>
      <span class="named">
        <strong class="clip">{own.name}</strong> <UpTag service={own} />
      </span>
      <span class="note clip">
        <Standing service={own} now={now} />
      </span>
    </ServiceLink>
  );
  const cpu = ({ cpu }: Row): VNode => (
    <span title={formatCores(cpu)}>
      <strong>{formatShare(cpu)}</strong> {cpu !== null && <span class="note unit">of a core</span>}
    </span>
  );
  return [
    { label: 'Service', cell: name, sort: ['name', (row) => row.service] },
    trend('Requests', 'rate', 'rate', ({ rate }) => formatRate(rate)),
    trend('Errors', 'errors', 'errorShare', ({ errorShare }) => <ErrorShare share={errorShare} />),
    trend('p95', 'p95', 'p95', ({ p95 }) => formatValue(p95, 's')),
    { label: 'CPU', cell: cpu, sort: ['cpu', (row) => row.cpu] },
    {
      label: 'Memory',
      cell: ({ memory }) => <strong>{formatValue(memory, 'By')}</strong>,
      sort: ['memory', (row) => row.memory],
    },
  ];
}

function ServiceTable({ frame, statuses }: { frame: Frame; statuses: readonly ServiceRow[] }): VNode {
  const { view, now } = useSession();
  const { from } = periodOf(view.range, now);
  const byName = new Map(statuses.map((status) => [status.service, status]));
  const rows = frame.services.flatMap((own): Row[] => {
    const status = byName.get(own.name);
    return status ? [{ ...status, own }] : [];
  });
  // What needs a look comes first, and what was gone before the range began comes last.
  const rank = (row: Row): number => (row.up ? 2 - Number(isFailing(row)) : row.own.lastSeen >= from ? 0 : 3);
  return (
    <section class="panel services" aria-label="Services">
      <SortedTable
        columns={columnsAt(frame.time)}
        rows={rows.sort((a, b) => rank(a) - rank(b))}
        keyOf={(row) => row.service}
        classOf={(row) => (row.up ? undefined : 'down')}
      />
    </section>
  );
}

function Deploys({ frame: { services, time } }: { frame: Frame }): VNode | null {
  const deploys = services
    .flatMap(({ name, releases }) =>
      releases.slice(1).map((release, at) => ({ name, ...release, before: releases[at]?.version })),
    )
    .sort((a, b) => b.first - a.first)
    .slice(0, MAX_DEPLOYS);
  if (deploys.length === 0) return null;
  return (
    <Panel title="Latest deploys">
      <ul class="entries">
        {deploys.map(({ name, version, before, first }) => (
          <li key={`${name} ${version} ${first}`}>
            <p class="clip">
              <strong>
                <ServiceLink service={name} />
              </strong>{' '}
              {version} <span class="note">after {before}</span>
            </p>
            <span class="note">
              <Age time={first} now={time} />
            </span>
          </li>
        ))}
      </ul>
    </Panel>
  );
}

function Tally({ services, statuses }: { services: readonly Service[]; statuses: readonly ServiceRow[] }): VNode {
  const { range } = useSession().view;
  const up = services.filter(({ instances }) => instances > 0).length;
  const [down, failing] = [services.length - up, statuses.filter(isFailing).length];
  return (
    <p class="facts">
      {up > 0 && <span class="tag good">{up} up</span>}
      {down > 0 && <span class="tag poor">{down} down</span>}
      {failing > 0 && (
        <span class="tag poor">
          {failing} with errors ≥ {formatShare(NOTABLE_ERRORS)}
        </span>
      )}
      <span class="note">
        {isFixed(range) ? 'Up and down are as of now' : `Figures are of the ${rangeLabel(range).toLowerCase()}`}
      </span>
    </p>
  );
}

/** A table of one row leaves room for its charts. */
function OnlyService({ service }: { service: Service }): VNode {
  return <ServiceCharts service={service} requests={useRequests(service)} />;
}

function NoServices(): VNode {
  return (
    <Empty title="No services yet" icon="server">
      <NoDataYet />
      <pre>{"import { start } from 'meterkit/node';\n\nstart({ serviceName: 'shop', serviceVersion: '1.2.0' });"}</pre>
      <p>A service is whatever reports with a service.name, except pages and phones, which are under Vitals.</p>
    </Empty>
  );
}

/** Every service in one row each, the checks, and the latest deploys. */
export function ServicesPage(): VNode {
  const { view, now, go } = useSession();
  const frame = useFrame().data;
  const load = useLoad(null, (ask) => ask('status'));
  const services = frame?.services ?? [];
  const newest = Math.max(...services.map(({ lastSeen }) => lastSeen));
  // Someone who has chosen no range wants to see what there is.
  const isOld = !view.range && services.length > 0 && newest < periodOf('', now).from;
  useEffect(() => void (isOld && go({ range: rangeAround(newest, now) }, true)), [isOld]);
  const [only] = services.length === 1 ? services : [];
  return (
    <>
      <div class="page-head">
        <div>
          <h1>Services</h1>
          {services.length > 0 && <Tally services={services} statuses={load.data ?? []} />}
        </div>
      </div>
      <Loaded load={frame ? load : { ...load, data: undefined }}>
        {(statuses) =>
          frame && (
            <>
              {frame.more > 0 && (
                <Warning>
                  {formatValue(frame.more)} older services are not listed. “meterkit status” has them all.
                </Warning>
              )}
              {services.length > 0 ? <ServiceTable frame={frame} statuses={statuses} /> : <NoServices />}
              <div class="columns">
                <ChecksPanel checks={frame.checks} />
                <Deploys frame={frame} />
              </div>
              {only && <OnlyService key={only.name} service={only} />}
            </>
          )
        }
      </Loaded>
    </>
  );
}
