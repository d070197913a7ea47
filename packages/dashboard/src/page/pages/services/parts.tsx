// What the pages about services say alike.
import type { Service } from '@meterkit/query';
import type { ComponentChildren, VNode } from 'preact';
import { formatAge, formatCount, formatShare } from '../../../format.ts';
import { formatTime } from '../../state/period.ts';
import { useSession } from '../../state/session.ts';
import { elsewhere, formatView } from '../../state/view.ts';

/** From this share on, errors are pointed out. Charts reach at least this far, so that a stray error looks small. */
export const NOTABLE_ERRORS = 0.01;

/** "1 route", "2 routes". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A share of errors, in their colour if it is notable. */
export function ErrorShare({ share }: { share: number | null | undefined }): VNode {
  return <span class={(share ?? 0) >= NOTABLE_ERRORS ? 'errors' : undefined}>{formatShare(share)}</span>;
}

/** How long before `now` something was. */
export function Age({ time, now }: { time: number; now: number }): VNode {
  return <time title={formatTime(time)}>{formatAge(now - time)}</time>;
}

/** Up or down, in a word and a colour. */
export function UpTag({ service }: { service: Service }): VNode {
  return service.instances > 0 ? <span class="tag state good">Up</span> : <span class="tag state poor">Down</span>;
}

/** Its version, and its instances or when it was last seen. */
export function Standing({ service: { version, instances, lastSeen }, now }: { service: Service; now: number }): VNode {
  return (
    <>
      {version !== null && `${version} · `}
      {instances > 0 ? counted(instances, 'instance') : ['last seen ', <Age key="age" time={lastSeen} now={now} />]}
    </>
  );
}

/** A link to a service's page, at the same time range. */
export function ServiceLink({ service, children }: { service: string; children?: ComponentChildren }): VNode {
  const { view } = useSession();
  return <a href={formatView(elsewhere(view, { page: 'services', service }))}>{children ?? service}</a>;
}

/** A method and a route or host as text. */
export function routeLabel(method: string, target: string | null): string {
  return `${method} ${target ?? '(no route)'}`.trim();
}

/** The same, with the method set back. */
export function RouteName({ method, target }: { method: string; target: string | null }): VNode {
  return (
    <span class="route" title={routeLabel(method, target)}>
      {method && <span class="method">{method}</span>} <span class="clip">{routeLabel('', target)}</span>
    </span>
  );
}
