// The handler's answers about services, checks and boards. Times are Unix milliseconds, and durations are seconds.
import type { Board } from '@meterkit/node/oversight';
import type { Changes, CheckResult, Service, ServiceStatus, Traffic } from '@meterkit/query';

/** What every page needs, whatever its time range. */
export interface Frame {
  /** By the handler's clock, which ages are counted from. */
  readonly time: number;
  readonly services: readonly Service[];
  /** Pages and phones, which are neither up nor down. */
  readonly apps: readonly Pick<Service, 'name' | 'releases'>[];
  /** How many services and apps are left out. */
  readonly more: number;
  readonly checks: readonly CheckResult[];
  readonly boards: readonly Board[];
}

/** The steps of a chart. */
export interface Axis {
  /** The usual length of a step. Days differ, and a step is longer where only coarser data is left. */
  readonly step: number;
  /** The start of each step, and the end of the last. */
  readonly times: readonly number[];
  readonly end: number;
}

/** The figures of requests that are drawn as small lines. */
export type TrafficFigure = 'rate' | 'errorShare' | 'p95';

/** A row of `meterkit status`, with its requests over time. */
export interface ServiceRow extends Omit<ServiceStatus, 'lastSeen'> {
  readonly sparks?: Readonly<Record<TrafficFigure, readonly (number | null)[]>>;
}

/** The requests of one method to one route or host. */
export interface Route extends Traffic {
  readonly method: string;
  readonly target: string | null;
  readonly p50: number | null;
  /** The filter that picks it. */
  readonly where: Readonly<Record<string, readonly (string | null)[]>>;
}

/** The busiest first, and no more than the handler's limit. */
export interface Routes {
  readonly routes: readonly Route[];
  readonly routeCount: number;
}

/** The figures of a service's requests in one step. */
export type RequestStep = Readonly<Record<TrafficFigure | 'p50' | 'p99', number | null>>;

/** The requests that a service answered. */
export interface Requests extends Axis, Routes {
  readonly total: Traffic | null;
  readonly steps: readonly (RequestStep | null)[];
  /** Whether percentiles were interpolated within wide buckets. */
  readonly interpolated: boolean;
}

/** How a route fared in a deploy, all in all. */
export type Outcome = 'worse' | 'better' | 'same' | 'unknown';

/** `routes` are the first few; `counts` are of all. */
export interface ChangeReport extends Changes {
  readonly counts: Readonly<Record<Outcome, number>>;
  /** The requests that each version needs for a verdict. */
  readonly needed: number;
}

/** What got worse in one way counts as worse, and a route is the same only if both its figures are. */
export function outcomeOf({ errors, latency }: Changes['routes'][number]): Outcome {
  return (['worse', 'better', 'unknown'] as const).find((each) => each === errors || each === latency) ?? 'same';
}
