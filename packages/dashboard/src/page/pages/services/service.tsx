import type { Service } from '@meterkit/query';
import type { VNode } from 'preact';
import type { Frame } from '../../../service-protocol.ts';
import { FilterChips } from '../../parts/filters.tsx';
import { Icon } from '../../parts/icon.tsx';
import { Empty, Loaded, NoDataYet, Warning } from '../../parts/notices.tsx';
import { useFrame } from '../../state/frame.ts';
import { formatTime } from '../../state/period.ts';
import { useSession } from '../../state/session.ts';
import { elsewhere, formatView } from '../../state/view.ts';
import { ChecksPanel, checksOf } from '../checks.tsx';
import { ChangesPanel } from './changes.tsx';
import { ServiceCharts, useRequests } from './charts.tsx';
import { Standing, UpTag } from './parts.tsx';
import { CallsPanel, RoutesPanel } from './routes.tsx';

function Panels({ service, frame }: { service: Service; frame: Frame }): VNode {
  const { where } = useSession().view;
  const requests = useRequests(service);
  const isWhole = Object.keys(where).length === 0;
  const { name, instances, lastSeen, served, called } = service;
  return (
    <>
      {instances === 0 && (
        <Warning grave>
          <strong>{name} is down.</strong> It last reported on {formatTime(lastSeen)}, and all figures are from before
          then.
        </Warning>
      )}
      {!isWhole && (
        <div class="toolbar">
          <FilterChips />
        </div>
      )}
      <ServiceCharts service={service} requests={requests} />
      {isWhole && <ChecksPanel checks={checksOf(frame, name)} />}
      {isWhole && served && <ChangesPanel service={service} now={frame.time} />}
      {requests.data?.total && (
        <Loaded load={{ ...requests, error: undefined }}>{(all) => all && <RoutesPanel all={all} />}</Loaded>
      )}
      {isWhole && called && <CallsPanel called={called} />}
    </>
  );
}

function NoService({ frame }: { frame: Frame }): VNode {
  const { view } = useSession();
  if (frame.apps.some(({ name }) => name === view.service)) {
    return (
      <Empty title="This is a page or a phone app" icon="server">
        <p>It answers no requests, and is neither up nor down.</p>
        <a class="button primary" href={formatView(elsewhere(view, { page: 'vitals' }))}>
          Show its vitals
        </a>
      </Empty>
    );
  }
  return (
    <Empty title="No service has this name" icon="server">
      <NoDataYet />
    </Empty>
  );
}

/** The chosen service: its figures over time, its last deploy, its routes and its outgoing calls. */
export function ServicePage(): VNode {
  const { view } = useSession();
  const load = useFrame();
  const service = load.data?.services.find(({ name }) => name === view.service);
  return (
    <>
      <div class="page-head">
        <div>
          <a class="back" href={formatView(elsewhere(view, { page: 'services', service: '' }))}>
            <Icon name="back" /> All services
          </a>
          <h1>{view.service}</h1>
          {load.data && service && (
            <p class="facts">
              <UpTag service={service} />
              <span>
                <Standing service={service} now={load.data.time} />
              </span>
            </p>
          )}
        </div>
      </div>
      <Loaded load={{ ...load, outdated: false }}>
        {(frame) => (service ? <Panels service={service} frame={frame} /> : <NoService frame={frame} />)}
      </Loaded>
    </>
  );
}
