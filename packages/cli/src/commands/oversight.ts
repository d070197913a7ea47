// What `serve` and `dashboard` show and watch besides the metrics.

import { createDashboardHandler, type DashboardHandler } from '@meterkit/dashboard';
import type { MetricStore } from '@meterkit/stores';
import type { Option } from 'commander';

/** What `oversightOptions` give. */
export interface OversightFlags {
  readonly config?: string;
}

/** A server's dashboard, and the work behind it. */
export interface Oversight {
  readonly dashboard: DashboardHandler;
  /** For the server's greeting. */
  readonly lines: readonly string[];
  /** Call it once the server listens. */
  start(): void;
  stop(): Promise<void>;
}

export function oversightOptions(): Option[] {
  return [];
}

export function oversee(
  store: MetricStore,
  _location: string,
  _flags: OversightFlags,
  _warn: (message: string) => void,
): Oversight {
  return { dashboard: createDashboardHandler({ store }), lines: [], start() {}, async stop() {} };
}
