// The periodic reports of `meterkit/node`.

import type { MetricEntry, MetricInfo, StoredAttributes, Summary } from '@meterkit/model';
import { faultOf, isLevel, isRecord } from '@meterkit/model';
import { readVia } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { type Delivery, entriesDelivery } from '../delivery.ts';
import { textFields } from '../metrickit/points.ts';
import { quote, Refusal } from '../refusal.ts';

const VERSION = 1;
const METER = 'meterkit.report';
/** How many of each metric's latest entries are looked through for the report's service. */
const LOOK_BACK = 20;
const MAX_METRICS = 5000;

type Fields = Readonly<Record<string, unknown>>;

/** Whether something says that it is a report. */
export function isReport(report: unknown): report is Fields {
  return isRecord(report) && report.format === 'meterkit.report';
}

/** Its numbers are not checked yet. An increase lies between `start` and `end`. */
function summaryOf({ kind, count, sum, min, max, avg, last, buckets }: Fields, start: number, end: number): Summary {
  const span = kind === 'gauge' || kind === 'upDownCounter' ? {} : { start, lastTime: end };
  if (kind === 'counter') return { count: 1, sum, last: sum, ...span } as Summary;
  // A level that only held in the period.
  if (count === 0) return { count, sum, last: last ?? undefined } as Summary;
  const ranges = Array.isArray(buckets) && buckets.length === 0 ? null : buckets;
  const fields = { count, sum, min, max, last, ranges, partialSum: avg === null || null, ...span };
  return Object.fromEntries(
    Object.entries(fields).filter(([, field]) => field !== null && field !== undefined),
  ) as never;
}

function timeIn(text: unknown): number {
  return Date.parse(typeof text === 'string' ? text : '');
}

/** The part of a period that a metric says it was measured in. */
function spanIn(fields: Fields, from: number, until: number): [start: number, end: number] {
  const [start, end] = [timeIn(fields.from) || from, timeIn(fields.until) || until];
  return from <= start && start <= end && end <= until ? [start, end] : [from, until];
}

function isSound({ count, ranges = [] }: Summary): boolean {
  return count >= 0 && ranges.every(([low, high, inRange]) => low <= high && inRange >= 0);
}

/** A report whole, and a point for each of its metrics. */
export function reportDelivery(report: Fields): Delivery {
  const { version, id, metrics, omitted } = report;
  if (version !== VERSION) {
    const advice = Number(version) > VERSION ? ': upgrade Meterkit' : '';
    throw new Refusal(400, `the report has version ${quote(version)}, and this Meterkit reads ${VERSION}${advice}`);
  }
  const [from, until] = [timeIn(report.from), timeIn(report.until)];
  if (typeof id !== 'string' || !id || !(from <= until) || !Array.isArray(metrics)) {
    throw new Refusal(400, 'a report needs an "id", the times "from" and "until", and a list "metrics"');
  }
  if (metrics.length > MAX_METRICS) throw new Refusal(413, `a report has more than ${MAX_METRICS} metrics`);
  const [app, platform] = [report.app, report.platform].map((part) => (isRecord(part) ? part : {})) as [Fields, Fields];
  const resource = textFields({
    'service.name': app.name,
    'service.version': app.version,
    'os.type': platform.os,
    'os.version': platform.osVersion,
    'host.arch': platform.arch,
    'process.runtime.name': platform.runtime,
    'process.runtime.version': platform.runtimeVersion,
  });
  // `until` is the first moment of the next period.
  const timestamp = new Date(Math.max(from, until - 1));
  const whole = { name: 'report', bucket: 'meterkit', type: 'Report', resource, keepWhole: true };
  const entries: MetricEntry[] = [{ timestamp, metric: whole, value: report, attributes: {} }];
  const problems = omitted ? [`the sender left ${quote(omitted)} metrics out of the report`] : [];
  for (const [index, item] of metrics.entries()) {
    const fields = isRecord(item) ? item : {};
    const { name, kind, unit, attributes = {} } = fields;
    const metric = {
      name,
      type: 'double',
      ...(unit ? { unit } : {}),
      kind,
      meter: METER,
      resolution: 'point',
      resource,
    };
    const [start, end] = spanIn(fields, from, until);
    const value = summaryOf(fields, start, end);
    const time = Math.max(start, end - 1);
    if (isLevel(metric as MetricInfo) && end < until) value.end = time;
    const entry = {
      timestamp: new Date(time),
      metric: metric as MetricInfo,
      value,
      attributes: attributes as StoredAttributes,
    };
    const fault =
      faultOf(entry) ?? (name && kind && isSound(value) ? undefined : 'it lacks a name, a kind or sound counts');
    if (fault) problems.push(`metrics[${index}] was not read: ${fault}`);
    else entries.push(entry);
  }
  return entriesDelivery(`report ${id}`, entries, problems);
}

/**
 * Leaves out a report's points when the store has its service's own measurements of that period, by OTLP or because
 * the service writes to it: they would count twice. Any other delivery comes back as it is.
 */
export async function withoutOverlap(store: MetricStore, delivery: Delivery): Promise<Delivery> {
  const [whole, ...points] = delivery.build(new Map()).entries;
  if (!whole || !isReport(whole.value) || points.length === 0) return delivery;
  const metrics = [...new Set(points.map(({ metric }) => metric.name))];
  const filter = { from: new Date(whole.value.from as string), until: whole.timestamp, metrics };
  const isOwn = ({ metric: { meter, resource } }: MetricEntry): boolean =>
    meter !== METER &&
    ['service.name', 'service.version'].every((key) => resource?.[key] === whole.metric.resource?.[key]);
  for await (const batch of readVia(store, filter, (shortcuts) => shortcuts.latest?.(filter, LOOK_BACK))) {
    if (!batch.some(isOwn)) continue;
    const reason = "the report is only kept whole: the store already has its service's measurements of that period";
    return { ...delivery, reasons: [reason], build: () => ({ entries: [whole], marks: new Map() }) };
  }
  return delivery;
}
