import type { VNode } from 'preact';
import { SERVICE, VERSION } from '../../protocol.ts';
import { sourcesOf, useFrame } from '../state/frame.ts';
import { useSession } from '../state/session.ts';
import { Menu } from './menu.tsx';

/** Narrows every page to one service. It is left out where there is nothing to choose. */
export function ServiceMenu(): VNode | null {
  const { view, go } = useSession();
  const frame = useFrame().data;
  const names = sourcesOf(frame).map(({ name }) => name);
  if (names.length < 2 && !view.service) return null;
  const down = new Set(frame?.services.filter(({ instances }) => instances === 0).map(({ name }) => name));
  // One service's versions and routes mean nothing in another.
  const ofService = view.page === 'services' || view.page === 'home' ? { where: {}, search: '' } : {};
  const cleared = { where: { ...view.where, [SERVICE]: [], [VERSION]: [] }, compare: [], ...ofService };
  return (
    <div class="service-picker">
      <Menu label={view.service || 'All services'} icon="server">
        {(close) =>
          ['', ...names].map((service) => (
            <button
              type="button"
              key={service}
              class="option"
              aria-pressed={service === view.service}
              onClick={() => {
                go({ ...cleared, service });
                close();
              }}
            >
              <span class="clip">{service || 'All services'}</span>
              {down.has(service) && <span class="tag poor">down</span>}
            </button>
          ))
        }
      </Menu>
    </div>
  );
}
