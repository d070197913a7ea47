import { type Duration, MAX_TIMER_MILLIS, parseDuration, parseSize, type Size } from '@meterkit/base';
import type { Retention, StoredAttributes } from '@meterkit/model';
import type { Backend, BackendHost } from './backend.ts';

/** What every store takes. */
export interface StoreOptions {
  /** How long data is kept at each resolution, or the one age at which it is deleted. Default: all, for ever. */
  readonly retention?: Retention | Duration;
  /** How many entries may wait to be written; a large one counts as several. Default: 250,000. */
  readonly maxBuffered?: number;
  /** Hears of failed writes, dropped entries and damaged lines. Default: a warning through `diag`. */
  readonly onError?: (error: Error) => void;
  /** Resource attributes for the typed samples of this process, such as `service.version`. */
  readonly resource?: StoredAttributes;
  /** Never create or change anything. Default: false. */
  readonly readOnly?: boolean;
}

/** What the file, SQLite and PostgreSQL stores take. */
export interface SizedStoreOptions extends StoreOptions {
  /** Bytes, or text such as `'1GB'`. Near it the oldest data gets coarser, and at last is deleted. Default: no limit. */
  readonly maxSize?: Size;
}

/** `maxSize` in bytes, if there is one. */
export function parseMaxSize({ maxSize }: SizedStoreOptions): number | undefined {
  return maxSize === undefined ? undefined : parseSize(maxSize, 'maxSize');
}

/** A server's `timeout` in milliseconds, if there is one. */
export function parseTimeout(timeout: Duration | undefined): number | undefined {
  const millis = timeout === undefined ? undefined : parseDuration(timeout, 'timeout');
  if (millis === 0 || Number(millis) > MAX_TIMER_MILLIS) throw new RangeError('timeout must be from 1 ms to 24 days');
  return millis;
}

/** Checks an option that counts something. */
export function positiveInteger(value: number, label: string): number {
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new RangeError(`${label} must be a whole number above 0, not ${String(value)}`);
}

/** How one of our own stores hands `MetricStore` its back end. */
export const BUILT_IN: unique symbol = /* @__PURE__ */ Symbol('built-in');

/** The options that `MetricStore` gets from `BuiltInStore`. */
export interface BuiltInOptions extends StoreOptions {
  readonly [BUILT_IN]?: { readonly methods: object; open(host: BackendHost): Backend };
}
