import type { TimeRange } from '@meterkit/model';
import { expressedIn, isLike, type Likeness } from '../likeness.ts';
import { gatherRows, type NamedRow } from '../rows/query.ts';
import type { QueryRow } from '../rows/shapes.ts';
import type { EntrySource } from '../source.ts';
import { CPU_METRIC, MEMORY_METRIC, SERVED, SERVICE_KEY } from './conventions.ts';
import type { Service } from './services.ts';
import { requestRows } from './traffic.ts';

/** A service in one row. Whether it is up is as of now, and its figures are of a range. */
export interface ServiceStatus {
  readonly service: string;
  readonly version: string | null;
  readonly up: boolean;
  readonly lastSeen: Date;
  /** Requests a second. */
  readonly rate: number | null;
  /** From 0 to 1. */
  readonly errorShare: number | null;
  /** In seconds. */
  readonly p95: number | null;
  readonly instances: number;
  /** Of all instances together, in cores and bytes. Null unless it is up. */
  readonly cpu: number | null;
  readonly memory: number | null;
}

type Options = TimeRange & { readonly signal?: AbortSignal };

const BY_SERVICE = [{ groupBy: [SERVICE_KEY] }];

function byService(rows: readonly NamedRow[]): [unknown, QueryRow][] {
  return rows.map(({ row }) => [row.attributes[SERVICE_KEY], row]);
}

async function usageOf(
  store: EntrySource,
  metric: string,
  like: Required<Likeness>,
  options: Options,
): Promise<Map<unknown, QueryRow>> {
  const [rows = []] = await gatherRows(store, { ...options, metric, detail: 'totals' }, BY_SERVICE);
  const isOfKind = (named: NamedRow): boolean => isLike(named, like) || isLike(named, { ...like, kind: 'gauge' });
  return new Map(byService(rows.filter(isOfKind).map((named) => expressedIn(named, like.unit))));
}

/** The summary of some services, in their order. */
export async function statusOf(
  store: EntrySource,
  services: readonly Service[],
  options: Options,
): Promise<ServiceStatus[]> {
  if (services.length === 0) return [];
  const requests = new Map<unknown, QueryRow>();
  for (const served of SERVED) {
    const names = services.filter((service) => service.served === served).map(({ name }) => name);
    if (names.length === 0) continue;
    const [rows = []] = await requestRows(store, served, options, BY_SERVICE);
    for (const [name, row] of byService(rows)) if (names.includes(name as string)) requests.set(name, row);
  }
  const cpu = await usageOf(store, CPU_METRIC, { kind: 'counter', unit: 's' }, options);
  const memory = await usageOf(store, MEMORY_METRIC, { kind: 'upDownCounter', unit: 'By' }, options);
  return services.map(({ name, version, instances, lastSeen, served, releases }) => {
    const [row, up] = [requests.get(name), instances > 0];
    const isQuiet = up && served && +(options.until ?? Infinity) >= (releases[0]?.first ?? -Infinity);
    return {
      service: name,
      version,
      up,
      lastSeen: new Date(lastSeen),
      rate: row ? row.rate : isQuiet ? 0 : null,
      errorShare: row?.share ?? null,
      p95: row?.p95 ?? null,
      instances,
      cpu: up ? (cpu.get(name)?.rate ?? null) : null,
      memory: up ? (memory.get(name)?.total ?? null) : null,
    };
  });
}
