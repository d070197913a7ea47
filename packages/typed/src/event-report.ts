import type { TimeRange } from '@meterkit/model';
import { entryOf } from '@meterkit/model';
import { listMetrics, type QueryRow, queryEach } from '@meterkit/query';
import { OVERFLOW_KEY } from '@meterkit/sdk';
import type { MetricStore } from '@meterkit/stores';
import type { Bucket } from './bucket.ts';
import { bucketName } from './definition.ts';
import { CAPTURES, ERROR_TYPE, EVENT, TIMINGS } from './event-metrics.ts';
import { type RetrieveOptions, storeToRead } from './retrieval.ts';

/** The totals of one topic. */
export interface TopicSummary {
  topic: string;
  /** Captures and measured calls. A fraction where the range cuts the ten seconds in which they were totalled. */
  count: number;
  /** Measured calls that failed. */
  failures: number;
  /** The milliseconds of all measured calls. */
  sum: number;
}

/** The totals of one event. Times are milliseconds, and `null` for an event that was never measured. */
export interface EventSummary extends Omit<TopicSummary, 'topic'> {
  /** `(other)` for the events that were past the bound on different names. */
  event: string;
  avg: number | null;
  min: number | null;
  max: number | null;
}

/** `timings` has a row for the successes, and one for each type of error. What one does not know is unknown. */
function summaryOf(event: string, captures: number, timings: readonly QueryRow[]): EventSummary {
  const total = (rows: readonly QueryRow[], figure: 'count' | 'sum'): number =>
    rows.reduce((sum, row) => sum + row[figure], 0);
  const isKnown = (figure: 'avg' | 'min' | 'max'): boolean =>
    timings.length > 0 && timings.every((row) => row[figure] !== null);
  const failed = timings.filter(({ attributes }) => typeof attributes[ERROR_TYPE] === 'string');
  const [count, sum] = [total(timings, 'count'), total(timings, 'sum')];
  const min = isKnown('min') ? timings.reduce((least, row) => Math.min(least, row.min as number), Infinity) : null;
  const max = isKnown('max') ? timings.reduce((most, row) => Math.max(most, row.max as number), -Infinity) : null;
  const avg = isKnown('avg') ? Math.min(Math.max(sum / count, min ?? -Infinity), max ?? Infinity) : null;
  return { event, count: captures + count, failures: total(failed, 'count'), sum, avg, min, max };
}

async function summarize(store: MetricStore, topic: string, { from, until }: TimeRange): Promise<EventSummary[]> {
  const groupBy = [EVENT, ERROR_TYPE, OVERFLOW_KEY];
  const events = new Map<string, { captures: number; timings: QueryRow[] }>();
  for (const metric of [CAPTURES, TIMINGS]) {
    const options = { metric: `${topic}.${metric.name}`, from, until, detail: 'totals' } as const;
    const [rows = []] = await queryEach(store, options, [{ groupBy }]);
    for (const row of rows) {
      const event = row.attributes[OVERFLOW_KEY] === true ? '(other)' : row.attributes[EVENT];
      // A metric of the user's own may have the same name.
      if (typeof event !== 'string' || (row.unit ?? metric.unit) !== metric.unit) continue;
      const totals = entryOf(events, event, () => ({ captures: 0, timings: [] }));
      if (metric === CAPTURES) totals.captures += row.sum;
      else totals.timings.push(row);
    }
  }
  return [...events]
    .map(([event, { captures, timings }]) => summaryOf(event, captures, timings))
    .sort((a, b) => b.count - a.count || (a.event < b.event ? -1 : 1));
}

/** The events of a topic, most frequent first. */
export async function events(topic: string | Bucket, options: RetrieveOptions = {}): Promise<EventSummary[]> {
  const name = bucketName(topic, 'the topic');
  const store = storeToRead(options, 'events');
  return store ? summarize(store, name, options) : [];
}

/** The topics that have events, busiest first. */
export async function topics(options: RetrieveOptions = {}): Promise<TopicSummary[]> {
  const store = storeToRead(options, 'topics');
  if (!store) return [];
  const names = new Set<string>();
  for (const { name, unit } of await listMetrics(store, { from: options.from, until: options.until })) {
    const metric = [CAPTURES, TIMINGS].find((each) => name.endsWith(`.${each.name}`) && unit === each.unit);
    if (metric) names.add(name.slice(0, -metric.name.length - 1));
  }
  const summaries: TopicSummary[] = [];
  for (const topic of names) {
    const rows = await summarize(store, topic, options);
    const total = (field: 'count' | 'failures' | 'sum'): number => rows.reduce((sum, row) => sum + row[field], 0);
    if (rows.length > 0)
      summaries.push({ topic, count: total('count'), failures: total('failures'), sum: total('sum') });
  }
  return summaries.sort((a, b) => b.count - a.count || (a.topic < b.topic ? -1 : 1));
}
