// The checks of the settings file, as the command line last found them.
import type { Check, CheckResult, CheckState } from '@meterkit/query';
import type { VNode } from 'preact';
import { describeCheck } from '../../format.ts';
import { SERVICE } from '../../protocol.ts';
import type { Frame } from '../../service-protocol.ts';
import { MetricLink, Panel } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/notices.tsx';
import { useFrame } from '../state/frame.ts';
import { filtersOf } from '../state/pins.ts';
import { useSession } from '../state/session.ts';
import { elsewhere, formatView } from '../state/view.ts';
import { Age, ServiceLink } from './services/parts.tsx';

const MAX_IN_PANEL = 4;
/** In the order in which they are listed. */
const STATES: Readonly<Record<CheckState, readonly [label: string, tone: string]>> = {
  failing: ['Failing', 'poor'],
  'no data': ['No data', 'fair'],
  passing: ['Passing', 'good'],
};
const EXAMPLE = `checks:
  - name: errors
    metric: http.server.request.duration
    share: { http.response.status_code: { gte: 500 } }
    below: 1%`;

/** The checks that bear on a service: its own, and those that name none. Without a service, all. */
export function checksOf(frame: Frame | undefined, service: string): readonly CheckResult[] {
  const bears = (check: Check): boolean => {
    const named = [check.service ?? ('where' in check ? check.where?.[SERVICE] : undefined)].flat();
    return named.some((name) => name === service || typeof name !== 'string');
  };
  return frame?.checks.filter(({ check }) => !service || bears(check)) ?? [];
}

function tallyOf(checks: readonly CheckResult[]): string {
  const counts = Object.keys(STATES).map(
    (state) => [checks.filter((each) => each.state === state).length, state] as const,
  );
  return counts
    .flatMap(([count, state]) => (count > 0 ? `${count} ${state.replace('no', 'with no')}` : []))
    .join(' · ');
}

function Name({ check }: { check: Check }): VNode {
  if ('silent' in check) return <ServiceLink service={check.service}>{check.name}</ServiceLink>;
  return (
    <MetricLink metric={check.metric} view={{ where: filtersOf(check.where), service: check.service ?? '' }}>
      {check.name}
    </MetricLink>
  );
}

function CheckList({ checks, most }: { checks: readonly CheckResult[]; most?: number }): VNode {
  const { view } = useSession();
  const now = useFrame().data?.time ?? 0;
  const ordered = Object.keys(STATES).flatMap((state) => checks.filter((each) => each.state === state));
  const isOfAll = ({ check }: CheckResult): boolean => !('silent' in check || check.service || check.where?.[SERVICE]);
  return (
    <ul class="entries checks">
      {ordered.slice(0, most).map((result) => (
        <li key={result.check.name}>
          <span class={`tag state ${STATES[result.state][1]}`}>{STATES[result.state][0]}</span>
          <p>
            <strong>
              <Name check={result.check} />
            </strong>{' '}
            {view.service && isOfAll(result) && <span class="tag">all services</span>}
            <span class="note">{describeCheck(result)}</span>
          </p>
          {most === undefined && (
            <span class="note">
              checked <Age time={result.time} now={now} />
            </span>
          )}
        </li>
      ))}
    </ul>
  );
}

/** The first few checks, those that fail first; nothing if there are none. */
export function ChecksPanel({ checks }: { checks: readonly CheckResult[] }): VNode | null {
  const { view } = useSession();
  if (checks.length === 0) return null;
  return (
    <Panel title={<a href={formatView(elsewhere(view, { page: 'checks' }))}>Checks</a>} note={tallyOf(checks)}>
      <CheckList checks={checks} most={MAX_IN_PANEL} />
    </Panel>
  );
}

/** Every check. */
export function ChecksPage(): VNode {
  const { service } = useSession().view;
  const load = useFrame();
  const checks = checksOf(load.data, service);
  return (
    <>
      <div class="page-head">
        <div>
          <h1>Checks</h1>
          <p class="facts">Each has its own window up to now, whatever the time range.</p>
        </div>
      </div>
      <Loaded load={load}>
        {() =>
          checks.length > 0 ? (
            <Panel title={tallyOf(checks)}>
              <CheckList checks={checks} />
            </Panel>
          ) : (
            <Empty title={service ? 'No checks of this service' : 'No checks'}>
              <p>
                “meterkit dashboard” and “meterkit serve” evaluate the checks of the settings file, and show them here.
              </p>
              <pre>{EXAMPLE}</pre>
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}
