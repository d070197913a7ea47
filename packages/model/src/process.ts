import type { MetricInfo, StoredAttributes } from './entry.ts';
import { canonicalJson, perObject } from './json.ts';
import { digest } from './marks.ts';

/** Resource attributes that differ between two runs of one program. Kept, they would stop a script's runs merging. */
export const IDENTITY_KEYS: readonly string[] = [
  'service.instance.id',
  'process.pid',
  'process.parent_pid',
  'process.vpid',
  'process.creation.time',
];

/** A metric as hourly and daily rollups have it: without the resource attributes that name a process. */
export const withoutProcess: (metric: MetricInfo) => MetricInfo = /* @__PURE__ */ perObject((metric: MetricInfo) => {
  if (!metric.resource) return metric;
  const shared = Object.entries(metric.resource).filter(([key]) => !IDENTITY_KEYS.includes(key));
  return { ...metric, resource: Object.fromEntries(shared) };
});

/** Whether a resource names its process. */
export function hasIdentity(resource: StoredAttributes | undefined): boolean {
  return IDENTITY_KEYS.some((key) => resource?.[key] !== undefined);
}

/** Stored in `Summary.levels`, so it must never change. */
export const processOf: (metric: MetricInfo) => string = /* @__PURE__ */ perObject(({ resource }: MetricInfo) =>
  digest(canonicalJson(IDENTITY_KEYS.map((key) => resource?.[key]))).slice(0, 14),
);
