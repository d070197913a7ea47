// The newest version against the one before. The verdicts are the handler's.
import type { RouteChange, Service, Verdict } from '@meterkit/query';
import type { VNode } from 'preact';
import { formatCount, formatShare, formatValue } from '../../../format.ts';
import { type ChangeReport, outcomeOf } from '../../../service-protocol.ts';
import { Icon } from '../../parts/icon.tsx';
import { Panel } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/notices.tsx';
import { type Column, SortedTable } from '../../parts/sorted-table.tsx';
import { useSession } from '../../state/session.ts';
import { useLoad } from '../../state/use-load.ts';
import { formatView } from '../../state/view.ts';
import { Age, counted, RouteName, routeLabel } from './parts.tsx';

const TITLE = 'What changed';
const MAX_UNFOLDED = 6;
const TONES: Readonly<Record<Verdict, string>> = { worse: 'poor', better: 'good', same: '', unknown: '' };

function tagsOf({ before, after, errors, latency }: RouteChange): [text: string, verdict: Verdict][] {
  if (!before || !after) return [[before ? 'Not called since' : 'New', 'unknown']];
  const tags: [string, Verdict][] = [];
  if (TONES[errors]) tags.push([errors === 'worse' ? 'More errors' : 'Fewer errors', errors]);
  if (TONES[latency]) tags.push([latency === 'worse' ? 'Slower' : 'Faster', latency]);
  return tags.length > 0 ? tags : [[errors === 'same' && latency === 'same' ? 'No change' : 'Too little data', 'same']];
}

function Shift({ texts: [before, after], verdict = 'same' }: { texts: readonly string[]; verdict?: Verdict }): VNode {
  return (
    <span class="shift">
      <span class="note">{before}</span> <Icon name="arrow" />
      <span class="unseen">to</span> <span class={TONES[verdict] && `change ${TONES[verdict]}`}>{after}</span>
    </span>
  );
}

function summaryOf({ counts: { worse, better, same, unknown }, needed }: ChangeReport): string {
  if (worse + better + same === 0) {
    return `There is too little data to tell: a route needs ${needed} requests in each version, and their durations.`;
  }
  const parts = [
    [worse, 'got worse'],
    [better, 'got better'],
    [same, 'did not change'],
    [unknown, 'had too little data to tell'],
  ] as const;
  const told = parts
    .filter(([count]) => count > 0)
    .map(([count, text], at) => `${at > 0 ? formatCount(count) : counted(count, 'route')} ${text}`);
  return `${new Intl.ListFormat('en-GB').format(told)}.`;
}

function Report({ report, keys, now }: { report: ChangeReport; keys: readonly string[]; now: number }): VNode {
  const { view } = useSession();
  const { before, after, routes } = report;
  const name = (change: RouteChange): VNode => {
    const { method, route } = change;
    const where = Object.fromEntries(keys.map((key, at) => [key, [at > 0 ? route : method || null]]));
    return (
      <a class="named" href={formatView({ ...view, where })} onClick={() => scrollTo(0, 0)}>
        <RouteName method={method} target={route} />
        {tagsOf(change).map(([text, verdict]) => (
          <span key={text} class={`tag ${TONES[verdict]}`}>
            {text}
          </span>
        ))}
      </a>
    );
  };
  const sides = (change: RouteChange): RouteChange['before'][] => [change.before, change.after];
  const columns: Column<RouteChange>[] = [
    { label: 'Route', cell: name },
    {
      label: 'Errors',
      cell: (row) => <Shift texts={sides(row).map((side) => formatShare(side?.errorShare))} verdict={row.errors} />,
    },
    {
      label: 'p95',
      cell: (row) => <Shift texts={sides(row).map((side) => formatValue(side?.p95, 's'))} verdict={row.latency} />,
    },
    { label: 'Count', cell: (row) => <Shift texts={sides(row).map((side) => formatCount(side?.count))} /> },
  ];
  const changed = routes.filter((route) => TONES[outcomeOf(route)]).length;
  const note = (
    <span>
      {after.version} against {before.version}, deployed <Age time={after.first} now={now} />
    </span>
  );
  return (
    <Panel title={TITLE} note={note}>
      <p class="summary">{summaryOf(report)}</p>
      <SortedTable
        columns={columns}
        rows={routes}
        keyOf={({ method, route }) => routeLabel(method, route)}
        fold={[routes.length <= MAX_UNFOLDED ? MAX_UNFOLDED : Math.min(changed, MAX_UNFOLDED), 'routes']}
      />
    </Panel>
  );
}

/** What the chosen service's last deploy did to each route, or why that cannot be told. */
export function ChangesPanel({ service: { served, releases }, now }: { service: Service; now: number }): VNode {
  const load = useLoad(null, (ask) => ask('changes'));
  const [first] = releases;
  return (
    <Loaded load={load}>
      {(report) =>
        report ? (
          <Report report={report} keys={served?.keys ?? []} now={now} />
        ) : (
          <Panel title={TITLE}>
            <p class="note">
              {first
                ? `Only version ${first.version} has been seen. The next is set against it here, route by route.`
                : 'This service names no version. Give it a serviceVersion, and each deploy is set against the one before.'}
            </p>
          </Panel>
        )
      }
    </Loaded>
  );
}
