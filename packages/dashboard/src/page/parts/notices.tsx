// What is shown instead of figures, or above them.
import type { ComponentChildren, VNode } from 'preact';
import { sourcesOf, useFrame } from '../state/frame.ts';
import { widened } from '../state/period.ts';
import { useSession } from '../state/session.ts';
import type { Load } from '../state/use-load.ts';
import { Icon, type IconName } from './icon.tsx';

const MAX_NAMED = 4;

/** Says why there is nothing to show, and what to do. */
export function Empty({
  title,
  icon = 'chart',
  children,
}: {
  title: string;
  icon?: IconName;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class={`empty empty-${icon}`}>
      <Icon name={icon} />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** A warning above figures that are still shown. One that is `grave` has the colour of errors. */
export function Warning({ grave, children }: { grave?: boolean; children: ComponentChildren }): VNode {
  return (
    <div class={grave ? 'warning grave' : 'warning'} role="status">
      <Icon name="warning" />
      <p>{children}</p>
    </div>
  );
}

/** For where the first export may not have come yet. */
export function NoDataYet(): VNode {
  return (
    <p>
      If your application has just started, its data is on its way: the first export comes after 10 s, and this page
      fills by itself.
    </p>
  );
}

/** Says that the figures below are of several services, if they are. `children` offer a way out. */
export function Blend({
  services,
  children,
}: {
  services: readonly string[];
  children?: ComponentChildren;
}): VNode | null {
  if (services.length < 2) return null;
  const names =
    services.length > MAX_NAMED
      ? [...services.slice(0, MAX_NAMED - 1), `${services.length - MAX_NAMED + 1} more`]
      : services;
  return (
    <p class="blend">
      <Icon name="layers" />
      <span>These figures are of {new Intl.ListFormat('en-GB').format(names)} together.</span>
      {children}
    </p>
  );
}

/** `Blend`, for a page of all metrics. */
export function BlendOfAll(): VNode {
  const { service } = useSession().view;
  const sources = sourcesOf(useFrame().data);
  return <Blend services={service ? [] : sources.map(({ name }) => name)} />;
}

/** Warns of a cardinality overflow. `children` name what overflowed. */
export function OverflowWarning({ children }: { children: ComponentChildren }): VNode {
  return (
    <Warning>
      <strong>Cardinality limit reached</strong> in {children}. Totals are right, but filters and groups miss some
      measurements. Record fewer distinct attribute values, or raise the limit.
    </Warning>
  );
}

/** Offers the next longer time range. */
export function WidenButton(): VNode {
  const { view, go } = useSession();
  return (
    <button type="button" class="button" onClick={() => go({ range: widened(view.range, Date.now()) })}>
      Try a longer range
    </button>
  );
}

/** Shows a load's data through `children`, or that it is on its way, or why it failed. */
export function Loaded<Data>({
  load,
  children,
}: {
  load: Load<Data>;
  children: (data: Data) => ComponentChildren;
}): VNode {
  const { refresh } = useSession();
  const { data, error, outdated } = load;
  if (data === undefined && !error) return <div class="skeleton" role="status" aria-label="Loading" aria-busy="true" />;
  if (data === undefined) {
    return (
      <Empty title="The figures could not be loaded" icon="warning">
        <p role="alert">{error}</p>
        <button type="button" class="button" onClick={refresh}>
          Try again
        </button>
      </Empty>
    );
  }
  return (
    <div class="stack" aria-busy={outdated}>
      {error && (
        <Warning>
          <strong>These figures are not current.</strong> {error}
        </Warning>
      )}
      {children(data)}
    </div>
  );
}
