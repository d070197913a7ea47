import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Frame } from '../service-protocol.ts';
import { BoardPage } from './pages/boards/boards.tsx';
import { ChecksPage } from './pages/checks.tsx';
import { EventsPage } from './pages/events.tsx';
import { MetricPage } from './pages/metric.tsx';
import { OverviewPage } from './pages/overview.tsx';
import { ServicePage } from './pages/services/service.tsx';
import { ServicesPage } from './pages/services/services.tsx';
import { VitalsPage } from './pages/vitals.tsx';
import { Loaded } from './parts/notices.tsx';
import { TopBar } from './parts/top-bar.tsx';
import { FrameContext, useFrame } from './state/frame.ts';
import { SessionContext, useNewSession, useSession } from './state/session.ts';
import { useLoad } from './state/use-load.ts';
import type { View } from './state/view.ts';

const PAGES = {
  home: { title: 'Home', tab: undefined, Page: () => <Loaded load={useFrame()}>{() => null}</Loaded> },
  services: { title: 'Services', tab: 'services', Page: ServicesPage },
  service: { title: 'Service', tab: 'services', Page: ServicePage },
  overview: { title: 'Metrics', tab: 'overview', Page: OverviewPage },
  metric: { title: 'Metric', tab: 'overview', Page: MetricPage },
  events: { title: 'Events', tab: 'events', Page: EventsPage },
  vitals: { title: 'Vitals', tab: 'vitals', Page: VitalsPage },
  board: { title: 'Pinned charts', tab: 'board', Page: BoardPage },
  checks: { title: 'Checks', tab: 'checks', Page: ChecksPage },
} as const;

/** Home is the services where the store has some, and otherwise the list of metrics. */
function pageOf({ page, service }: View, frame: Frame | undefined): keyof typeof PAGES {
  if (page !== 'home' && page !== 'services') return page;
  if (service) return 'service';
  if (page === 'services' || !frame) return page;
  return frame.services.length > 0 ? 'services' : 'overview';
}

function Shell(): VNode {
  const { view } = useSession();
  const frame = useLoad(null, (ask) => ask('frame'));
  const page = pageOf(view, frame.data);
  const { title, tab, Page } = PAGES[page];
  const subject = page === 'service' ? view.service : view.metric || view.board;
  const main = useRef<HTMLElement | null>(null);
  const arrived = useRef(false);
  useEffect(() => {
    if (page === 'home') return;
    document.title = `${subject || title} · Meterkit`;
    // As after following a real link, the keyboard goes on from the top of the new page.
    if (arrived.current) {
      scrollTo(0, 0);
      main.current?.focus({ preventScroll: true });
    }
    arrived.current = true;
  }, [page, subject]);
  return (
    <FrameContext.Provider value={frame}>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to content
      </button>
      <TopBar current={tab} />
      <main ref={main} tabIndex={-1}>
        <Page key={subject} />
      </main>
      <footer>
        Times are in {Intl.DateTimeFormat().resolvedOptions().timeZone} · <a href="?asset=licenses.txt">Licences</a>
      </footer>
    </FrameContext.Provider>
  );
}

/** The whole dashboard. */
export function App(): VNode {
  return (
    <SessionContext.Provider value={useNewSession()}>
      <Shell />
    </SessionContext.Provider>
  );
}
