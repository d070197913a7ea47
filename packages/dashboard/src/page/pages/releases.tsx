// Chooses what a comparison is of. Versions are only ever compared within one service.
import type { JsonValue } from '@meterkit/model';
import type { VNode } from 'preact';
import { valueLabel } from '../../format.ts';
import { type Description, type Releases, SERVICE } from '../../protocol.ts';
import { compareVersions } from '../labels.ts';
import { Icon } from '../parts/icon.tsx';
import { useSession } from '../state/session.ts';
import { decodeValue, encodeValue, type View } from '../state/view.ts';

/** As the URL has them, oldest first. */
function versionsIn({ versions }: Releases): string[] {
  return versions.map(encodeValue).sort(compareVersions);
}

/** Of the services that pass the filters, the one that has the compared versions, or else one that has two. */
export function releasesOf({ releases }: Description, { where, compare }: View): Releases | undefined {
  const wanted = where[SERVICE]?.map(encodeValue);
  const fit = (each: Releases): number =>
    2 * compare.filter((version) => versionsIn(each).includes(version)).length + Number(each.versions.length > 1);
  const passing = releases.filter(({ service }) => wanted?.includes(encodeValue(service)) ?? true);
  return passing.sort((a, b) => fit(b) - fit(a))[0];
}

/** Chooses one of several services. */
export function ServicePicker({
  services,
  service,
  choose,
}: {
  services: readonly JsonValue[];
  service: JsonValue;
  choose: (service: JsonValue) => void;
}): VNode | null {
  if (services.length < 2) return null;
  return (
    <select
      aria-label="Service"
      value={encodeValue(service)}
      onChange={(event) => choose(services[event.currentTarget.selectedIndex] ?? null)}
    >
      {services.map((each) => (
        <option key={encodeValue(each)} value={encodeValue(each)}>
          {valueLabel(each)}
        </option>
      ))}
    </select>
  );
}

/** Starts and ends a comparison, and chooses its service and versions. */
export function ComparisonControls({ metric }: { metric: Description }): VNode | null {
  const { view, go } = useSession();
  const releases = releasesOf(metric, view);
  if (!releases) return null;
  const versions = versionsIn(releases);
  const comparing = view.compare.length > 0;
  const offered = [...new Set([...versions, ...view.compare])].sort(compareVersions);
  const lacking = !comparing && versions.length < 2;
  const comparable = metric.releases.filter((each) => each === releases || each.versions.length > 1);
  const chooseService = (service: JsonValue): void => {
    const chosen = comparable.find((each) => each.service === service) ?? releases;
    go({ where: { ...view.where, [SERVICE]: [service] }, compare: versionsIn(chosen).slice(-2) });
  };
  return (
    <div class="compare">
      {comparing && (
        <ServicePicker
          services={comparable.map(({ service }) => service)}
          service={releases.service}
          choose={chooseService}
        />
      )}
      {view.compare.map((chosen, side) => (
        <label key={side}>
          {side > 0 && <span class="note">against</span>}
          <select
            aria-label={side > 0 ? 'Second version' : 'First version'}
            value={chosen}
            onChange={(event) => go({ compare: view.compare.with(side, event.currentTarget.value) })}
          >
            {offered.map((version) => (
              <option key={version} value={version}>
                {valueLabel(decodeValue(version))}
              </option>
            ))}
          </select>
        </label>
      ))}
      <button
        type="button"
        class="button"
        aria-pressed={comparing}
        disabled={lacking}
        title={lacking ? 'No service has two versions in this time range' : undefined}
        onClick={() => go({ compare: comparing ? [] : versions.slice(-2) })}
      >
        <Icon name="columns" /> Compare versions
      </button>
    </div>
  );
}
