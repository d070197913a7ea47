// The two metrics that hold a topic's events. Readers of stores and of exported data rely on these names.
import type { MetricInfo, MetricKind } from '@meterkit/model';

/** A metric that each topic has. */
export type EventMetric = MetricInfo & { readonly kind: MetricKind };

/** Counts what `capture` is given. */
export const CAPTURES: EventMetric = {
  name: 'events',
  type: 'int',
  unit: '{event}',
  description: 'Captured events',
  kind: 'counter',
};

/** Holds the durations of what is measured. */
export const TIMINGS: EventMetric = {
  name: 'events.duration',
  type: 'double',
  unit: 'ms',
  description: 'Durations of measured events',
  kind: 'histogram',
};

/** The attribute with the event's name. */
export const EVENT = 'event';
/** The attribute that only a failure has. */
export const ERROR_TYPE = 'error.type';
/** OpenTelemetry's `error.type` for a failure of no known kind. */
export const OTHER_ERROR = '_OTHER';
