// The first release gave the rollups of an object's fields no `origin`, so they look like metrics of their own.

import { floorTo } from '@meterkit/base';
import type { MetricEntry, MetricInfo, Replacement, Summary } from '@meterkit/model';
import { canonicalJson, entryOf, extentOf, fullName, isOfObjects, perObject, pruning, spanOf } from '@meterkit/model';
import type { MetricStore } from './metric-store.ts';

/** How many measurements the rollups of a series have in one slot, and from when to when. */
type Slot = [count: number, start: number, end: number];

function isUnmarkedRollup(metric: MetricInfo): boolean {
  return spanOf(metric) > 0 && metric.origin === undefined && metric.meter === undefined;
}

/** Equal for an object's rollup and those of its fields. */
const familyOf: (metric: MetricInfo) => string = /* @__PURE__ */ perObject((metric: MetricInfo) =>
  canonicalJson({ ...metric, name: undefined, type: undefined }),
);

function addTo(slots: Map<string, Slot>, { metric, timestamp, attributes, value }: MetricEntry): void {
  const key = `${familyOf(metric)}${canonicalJson(attributes)}${floorTo(+timestamp, spanOf(metric))}`;
  const [start, end] = extentOf(value as Summary, +timestamp);
  const [count, first, last] = slots.get(key) ?? [0, start, end];
  slots.set(key, [count + (value as Summary).count, Math.min(first, start), Math.max(last, end)]);
}

/** Whether each of a field's measurements can have been in one of the object's, to the millisecond. */
function isWithin([count, start, end]: Slot, object: Slot | undefined): boolean {
  if (!object) return false;
  const [objects, first, last] = object;
  return count === objects ? start === first && end === last : count < objects && start >= first && end <= last;
}

/** The names under `name` of which every unmarked entry is a rollup with a twin among the object's. */
async function unmarkedFields(store: MetricStore, name: string): Promise<Set<string>> {
  const objects = new Map<string, Slot>();
  for await (const batch of store.scan({ metrics: [name] })) {
    for (const entry of batch) {
      if (isOfObjects(entry.metric) && isUnmarkedRollup(entry.metric)) addTo(objects, entry);
    }
  }
  const candidates = new Map<string, Map<string, Slot>>();
  const separate = new Set<string>();
  for await (const batch of objects.size > 0 ? store.scan() : []) {
    for (const entry of batch) {
      const own = fullName(entry.metric);
      if (!own.startsWith(`${name}.`) || entry.metric.origin === name) continue;
      if (entry.metric.type !== 'double' || !isUnmarkedRollup(entry.metric)) separate.add(own);
      else
        addTo(
          entryOf(candidates, own, () => new Map()),
          entry,
        );
    }
  }
  const fields = [...candidates].filter(
    ([own, slots]) => !separate.has(own) && [...slots].every(([key, slot]) => isWithin(slot, objects.get(key))),
  );
  return new Set(fields.map(([own]) => own));
}

/** The change that deletes what is older than `time`: all, or all that came from one metric. */
export async function pruningOf(store: MetricStore, time: number, name: string | undefined): Promise<Replacement> {
  const [marked, all] = [pruning(time, name), pruning(time)];
  // A store with a write that fails cannot be read, and is pruned all the same.
  const fields = name === undefined ? undefined : await unmarkedFields(store, name).catch(() => undefined);
  if (!fields?.size) return marked;
  return { ...marked, before: (metric) => (fields.has(fullName(metric)) ? all : marked).before(metric) };
}
