import { isRecord } from '@meterkit/model';
import type { Delivery } from '../delivery.ts';
import { isPayload, readPayload } from './payload.ts';
import { deliveryOf, type Fields } from './points.ts';
import { isAppleReport, readAppleReport } from './report.ts';

/** Whether something looks like one of MetricKit's payloads or reports. */
export function isMetricKit(document: unknown): document is Fields {
  return isRecord(document) && !('resourceMetrics' in document) && (isAppleReport(document) || isPayload(document));
}

/** The document whole, and a point for each of its measurements and diagnostics. */
export function metricKitDelivery(document: Fields, now: number = Date.now()): Delivery {
  return deliveryOf(document, isAppleReport(document) ? readAppleReport(document) : readPayload(document), now);
}
