import { DAY } from '@meterkit/base';
import type { MetricEntry, TimeRange } from '@meterkit/model';
import { extentOf, fullName, isOfObjects, labelsOf, MAX_HOLD_MILLIS, MAX_TIME, summaryOf } from '@meterkit/model';
import { Lifetimes } from '../lifetimes.ts';
import { namesFor, viewAs } from '../selection.ts';
import type { EntrySource, Lifetime, Part, Question, Shortcuts } from '../source.ts';
import type { Plan } from './plan.ts';

// About a millisecond of work.
const ENTRIES_PER_BATCH = 500;

/** A query's parts: from the back end's shortcut where it has one, and otherwise from a scan. */
export class Reading {
  private readonly scanned: Lifetimes = new Lifetimes();
  /** A rollup's timestamp may lie a day before its end. */
  private readonly scanFrom: number;

  private constructor(
    private readonly source: EntrySource,
    private readonly plan: Plan,
    private readonly shortcut: { condense: NonNullable<Shortcuts['condense']>; lifetimes: Lifetime[] } | undefined,
  ) {
    this.scanFrom = plan.from - DAY - MAX_HOLD_MILLIS;
  }

  static async open(source: EntrySource, { condense, lifetimes }: Shortcuts, plan: Plan): Promise<Reading> {
    const { metric } = plan;
    const found = condense && (await lifetimes?.(metric === undefined ? undefined : namesFor(metric), plan));
    const isOwn = (each: Lifetime): boolean => metric === undefined || fullName(each.metric) === metric;
    // A field has to be taken out of each object.
    const usable =
      condense && found?.every((each) => isOwn(each) || each.metric.resolution || !isOfObjects(each.metric));
    return new Reading(source, plan, usable && found ? { condense, lifetimes: found.filter(isOwn) } : undefined);
  }

  /** All that matter where the back end tells; otherwise, as far as it has scanned. */
  get lifetimes(): readonly Lifetime[] {
    return this.shortcut?.lifetimes ?? this.scanned.all;
  }

  /** A scan has no end, as an entry of any later time may have begun in the range. */
  parts(question: Question): AsyncIterable<readonly Part[]> {
    if (this.shortcut) return this.shortcut.condense({ ...question, sieve: this.plan.sieve });
    return this.scan(question, this.scanFrom > -MAX_TIME ? { from: new Date(this.scanFrom) } : {});
  }

  /** What `parts` left out for its age. Few answers depend on it, so it costs a second scan only for those. */
  async *earlierParts(question: Question): AsyncIterable<readonly Part[]> {
    if (this.shortcut || this.scanFrom <= -MAX_TIME) return;
    yield* this.scan(question, { until: new Date(this.scanFrom - 1) });
  }

  private async *scan(question: Question, range: TimeRange): AsyncIterable<readonly Part[]> {
    const name = this.plan.metric;
    for await (const batch of this.source.scan({ ...range, metrics: name === undefined ? name : namesFor(name) })) {
      let parts: Part[] = [];
      for (const [index, stored] of batch.entries()) {
        const entry = name === undefined ? stored : viewAs(name, stored);
        const part = entry && this.partOf(entry, question);
        if (part) parts.push(part);
        if ((index + 1) % ENTRIES_PER_BATCH > 0) continue;
        yield parts;
        parts = [];
      }
      yield parts;
    }
  }

  private partOf(entry: MetricEntry, question: Question): Part | undefined {
    const [time, summary] = [entry.timestamp.getTime(), summaryOf(entry)];
    const [start, end] = extentOf(summary, time);
    const metric = this.scanned.add(entry.metric, [start, end]);
    const [from, until] = question.rangeOf(metric);
    if (end < from || start > until) return undefined;
    return { metric, attributes: labelsOf(entry), time, summary };
  }
}
