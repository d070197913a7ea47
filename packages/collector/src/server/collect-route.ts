import { DAY } from '@meterkit/base';
import type { MetricStore } from '@meterkit/stores';
import { type Delivery, deliver } from '../delivery.ts';
import { decodeText, parseDocument } from '../json/document.ts';
import { withStacksAsText } from '../metrickit/call-stacks.ts';
import { isMetricKit, metricKitDelivery } from '../metrickit/document.ts';
import { Refusal } from '../refusal.ts';
import { isReport, reportDelivery, withoutOverlap } from '../report/report.ts';
import { jsonAnswer, type WriteRoute } from './route.ts';

/** A phone may be offline for weeks before it tries again. */
const RESEND_MILLIS = 90 * DAY;
const MAX_REPORTS = 100;
const MAX_PROBLEMS_TOLD = 50;

/** Checks a MetricKit payload, a Meterkit report, or a list of them; undefined when it is something else. */
export function reportDeliveries(document: unknown): Delivery[] | undefined {
  const items: unknown[] = Array.isArray(document) ? document : [document];
  if (!items.every((item) => isReport(item) || isMetricKit(item))) return undefined;
  if (items.length > MAX_REPORTS) throw new Refusal(413, `a list has more than ${MAX_REPORTS} reports`);
  return items.map((item) => (item.format === 'meterkit.report' ? reportDelivery(item) : metricKitDelivery(item)));
}

/** `POST /collect`. It reads JSON under any Content-Type, as `URLSession` names a form unless told otherwise. */
export function collectRoute(store: MetricStore, warn: (message: string) => void): WriteRoute {
  return {
    async accept(_request, body) {
      const received = reportDeliveries(parseDocument(withStacksAsText(decodeText(body))));
      if (!received) {
        throw new Refusal(
          400,
          'send a MetricKit payload or report, a Meterkit report or a list of them; OTLP goes to /v1/metrics',
        );
      }
      const deliveries: Delivery[] = [];
      for (const delivery of received) deliveries.push(await withoutOverlap(store, delivery));
      const counts = await deliver(store, deliveries, { keepMillis: RESEND_MILLIS });
      const duplicates = counts.filter((count) => count === undefined).length;
      const problems = deliveries.flatMap(({ reasons }) => reasons);
      const untold = problems.splice(MAX_PROBLEMS_TOLD).length;
      if (untold > 0) problems.push(`and ${untold} more`);
      for (const problem of problems) warn(`/collect: ${problem}`);
      return jsonAnswer({ accepted: counts.length - duplicates, duplicates, problems });
    },
    explain: (_request, message) => jsonAnswer({ message }),
  };
}
