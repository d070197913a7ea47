import type { RequestMetric } from '@meterkit/query';
import type { ComponentChildren, VNode } from 'preact';
import { formatCount, formatRate, formatValue, ratePeriod } from '../../../format.ts';
import type { Route, Routes } from '../../../service-protocol.ts';
import { Icon } from '../../parts/icon.tsx';
import { Bar, MetricLink, Panel } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/notices.tsx';
import { type Column, SortedTable } from '../../parts/sorted-table.tsx';
import { useSession } from '../../state/session.ts';
import { useLoad } from '../../state/use-load.ts';
import { formatView } from '../../state/view.ts';
import { ErrorShare, RouteName, routeLabel } from './parts.tsx';

const UNFOLDED = 12;

const labelOf = ({ method, target }: Route): string => routeLabel(method, target);

interface TableProps {
  readonly routes: readonly Route[];
  readonly heading: string;
  readonly link: (route: Route) => ComponentChildren;
}

function RouteTable({ routes, heading, link }: TableProps): VNode {
  const [fastest, slowest] = (['rate', 'p95'] as const).map((figure) =>
    Math.max(0, ...routes.map((route) => route[figure] ?? 0)),
  ) as [number, number];
  const columns: Column<Route>[] = [
    { label: heading, cell: link, sort: ['name', ({ method, target }) => `${target ?? '~'} ${method}`] },
    {
      label: 'Requests',
      cell: ({ rate }) => <Bar fraction={(rate ?? 0) / fastest}>{formatRate(rate, '', ratePeriod(fastest))}</Bar>,
      sort: ['rate', (route) => route.rate],
    },
    { label: 'Count', minor: true, cell: ({ count }) => formatCount(count), sort: ['count', (route) => route.count] },
    {
      label: 'Errors',
      cell: ({ errorShare }) => <ErrorShare share={errorShare} />,
      sort: ['errors', (route) => route.errorShare],
    },
    { label: 'p50', cell: ({ p50 }) => formatValue(p50, 's'), sort: ['p50', (route) => route.p50] },
    {
      label: 'p95',
      cell: ({ p95 }) => (
        <Bar fraction={(p95 ?? 0) / slowest} color={1}>
          {formatValue(p95, 's')}
        </Bar>
      ),
      sort: ['p95', (route) => route.p95],
    },
  ];
  return (
    <SortedTable
      columns={columns}
      rows={routes}
      keyOf={labelOf}
      sortedBy="rate"
      fold={[UNFOLDED, `${heading.toLowerCase()}s`]}
    />
  );
}

function cutNote({ routes, routeCount }: Routes): string | false {
  return routeCount > routes.length && `The ${formatValue(routes.length)} busiest of ${formatValue(routeCount)}`;
}

/** The routes that a service answered. A route's name narrows the page to it. */
export function RoutesPanel({ all }: { all: Routes }): VNode {
  const { view, go } = useSession();
  const words = view.search.toLowerCase().split(/\s+/);
  const routes = all.routes.filter((route) => words.every((word) => labelOf(route).toLowerCase().includes(word)));
  const search = (all.routes.length > UNFOLDED || view.search) && (
    <label class="search">
      <Icon name="search" />
      <input
        type="search"
        aria-label="Search routes"
        placeholder="Search routes"
        value={view.search}
        onInput={(event) => go({ search: event.currentTarget.value }, true)}
      />
    </label>
  );
  const link = (route: Route): VNode => (
    <a
      href={formatView({ ...view, where: { ...view.where, ...route.where }, search: '' })}
      onClick={() => scrollTo(0, 0)}
    >
      <RouteName {...route} />
    </a>
  );
  return (
    <Panel title="Routes" note={cutNote(all)} tools={search}>
      {routes.length > 0 ? (
        <RouteTable routes={routes} heading="Route" link={link} />
      ) : (
        <p class="note">No route matches.</p>
      )}
    </Panel>
  );
}

/** The requests that the chosen service made, by host. */
export function CallsPanel({ called }: { called: RequestMetric }): VNode {
  const load = useLoad(null, (ask) => ask('calls'));
  const link = ({ where, method, target }: Route): VNode => (
    <MetricLink metric={called.metric} view={{ where }}>
      <RouteName method={method} target={target ?? '(no host)'} />
    </MetricLink>
  );
  return (
    <Loaded load={load}>
      {(all) =>
        all.routeCount > 0 && (
          <Panel title="Outgoing calls" note={cutNote(all)}>
            <RouteTable routes={all.routes} heading="Host" link={link} />
          </Panel>
        )
      }
    </Loaded>
  );
}
