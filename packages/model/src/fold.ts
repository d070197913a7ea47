import { floorTo } from '@meterkit/base';
import { Aggregate } from './aggregate.ts';
import type { MetricEntry, MetricInfo, Resolution, StoredAttributes } from './entry.ts';
import { fullName } from './entry.ts';
import { canonicalJson, entryOf, forEachField, isRecord, perObject } from './json.ts';
import { isLevel, Levels } from './levels.ts';
import { withoutProcess } from './process.ts';
import type { Summary } from './summary.ts';
import { extentOf, isNote, labelsOf, lastMoment, spanOf, summaryOf } from './summary.ts';

/** A rollup in the making. */
interface Slot {
  readonly metric: MetricInfo;
  readonly attributes: StoredAttributes;
  readonly aggregate: Aggregate;
  readonly levels: Levels | undefined;
}

/**
 * Equal for the entries of a series that may merge at a resolution. One that lies across the edge of a slot merges
 * only with those of the very same extent, so that each slot's share of it stays what it was.
 */
function slotKey(start: number, end: number, span: number): string {
  const slot = floorTo(lastMoment(start, end), span);
  return start < slot ? `${start}-${end}` : `${slot}`;
}

function toEntry({ metric, attributes, aggregate, levels }: Slot): MetricEntry {
  const value = aggregate.toSummary();
  if (levels) value.levels = levels.toStored();
  // For those who read a rollup as it is, as the SQL views do.
  if (levels && value.count > 0 && metric.kind === 'upDownCounter' && metric.meter !== undefined) {
    value.last = levels.total;
  }
  return { timestamp: new Date(aggregate.firstTime), metric, value, attributes };
}

const withOrigin: (metric: MetricInfo) => MetricInfo = /* @__PURE__ */ perObject((metric: MetricInfo) => ({
  ...metric,
  origin: fullName(metric),
}));

// Back ends cache by the identity of an entry's metric.
const rollupsOf: (metric: MetricInfo) => Map<Resolution, MetricInfo> = /* @__PURE__ */ perObject(() => new Map());

function rolledUp(metric: MetricInfo, resolution: Resolution, path: string | undefined): MetricInfo {
  if (path !== undefined) return { ...metric, name: `${metric.name}.${path}`, type: 'double', resolution };
  return entryOf(rollupsOf(metric), resolution, () => ({ ...metric, resolution }));
}

/** Merges entries into rollups, one at a time, so that a caller can pause in between. */
export class Fold {
  private readonly slots: Map<string, Slot> = new Map();
  private readonly keyOf: (metric: MetricInfo) => string = perObject((metric: MetricInfo) =>
    canonicalJson({ ...metric, resolution: undefined }),
  );
  private readonly attributesKey: (attributes: StoredAttributes) => string = perObject(canonicalJson);

  /** `resolutionAt` gives the resolution for an entry's timestamp. */
  constructor(private readonly resolutionAt: (time: number) => Resolution) {}

  /** How many rollups it holds. */
  get size(): number {
    return this.slots.size;
  }

  add(entry: MetricEntry): void {
    const time = entry.timestamp.getTime();
    const resolution = this.resolutionAt(time);
    const kept = resolution === 'minute' ? entry.metric : withoutProcess(entry.metric);
    const metric = !kept.resolution && isRecord(entry.value) ? withOrigin(kept) : kept;
    const attributes = labelsOf(entry);
    const summary = summaryOf(entry);
    // Notes stay apart, or they would stretch the extent of the measurements.
    const place = `${resolution}${slotKey(...extentOf(summary, time), spanOf({ resolution }))}${isNote(entry)}`;
    const series = `${place}${this.keyOf(metric)}${this.attributesKey(attributes)}`;
    const add = (path: string | undefined, added: Summary): void => {
      const slot = entryOf(this.slots, path === undefined ? series : `${series}.${path}`, () => ({
        metric: rolledUp(metric, resolution, path),
        attributes,
        aggregate: new Aggregate(),
        levels: isLevel(metric) ? new Levels() : undefined,
      }));
      slot.aggregate.merge(added, time);
      slot.levels?.add(entry.metric, added, time);
    };
    add(undefined, summary);
    if (!metric.resolution) forEachField(entry.value, (path, last) => add(path, { count: 1, sum: last, last }));
  }

  /** Hands over the rollups, and is then empty. */
  *take(): Iterable<MetricEntry> {
    for (const slot of this.slots.values()) yield toEntry(slot);
    this.slots.clear();
  }
}

/** Merges entries into rollups, of the resolution that `resolutionAt` gives for each one's timestamp. */
export function fold(entries: readonly MetricEntry[], resolutionAt: (time: number) => Resolution): MetricEntry[] {
  const folded = new Fold(resolutionAt);
  for (const entry of entries) folded.add(entry);
  return [...folded.take()];
}
