import { DAY } from '@meterkit/base';
import { deliver } from '@meterkit/collector';
import type { MetricEntry } from '@meterkit/model';
import { fullName, MAX_TIME, spanOf } from '@meterkit/model';
import { filterFor } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import type { Progress } from '../terminal/progress.ts';
import { counted } from '../terminal/text.ts';
import { Holdings } from './holdings.ts';
import type { Source } from './source.ts';

/** What became of a source. */
export interface Tally {
  /** Entries, by their `Standing`. */
  new: number;
  present: number;
  merged: number;
  /** OTLP requests and reports that the target had seen before. */
  repeats: number;
  otherSignals: number;
}

/** How to copy. */
export interface CopyOptions {
  /** Copies what the target seems to have, too. */
  readonly force: boolean;
  readonly progress: Progress;
  /** Hears of each thing that could not be read. */
  readonly problem: (message: string) => void;
}

/** Reads the source through once, which also refuses a newer format before anything is written. */
async function survey(
  source: Source,
  target: MetricStore,
  { force, progress }: CopyOptions,
): Promise<[Holdings, total: number]> {
  const names = new Set<string>();
  let [first, last, total, hasRollups] = [Infinity, -Infinity, 0, false];
  for await (const { entries, position } of source.read()) {
    for (const { timestamp, metric } of entries) {
      names.add(fullName(metric));
      first = Math.min(first, +timestamp);
      last = Math.max(last, +timestamp);
      hasRollups ||= spanOf(metric) > 0;
    }
    total = position;
    progress(source.size ? position : 0, source.size ?? 1, 'reading the source');
  }
  const holdings = new Holdings();
  if (!force && names.size > 0) {
    // The rollup of a field comes from an object under a shorter name, and a rollup may begin a day before an entry.
    const metrics = new Set(
      [...names].flatMap((name) => (name && hasRollups ? (filterFor(name, {}).metrics ?? []) : name)),
    );
    const filter = { from: new Date(Math.max(first - DAY, -MAX_TIME)), until: new Date(last), metrics: [...metrics] };
    let read = 0;
    await holdings.load(target, filter, hasRollups, (count) => {
      read += count;
      progress(0, 1, `comparing with ${counted(read, 'stored entry', 'stored entries')}`);
    });
  }
  return [holdings, source.size ?? total];
}

/** Streams into a store whatever of a source it does not have yet, and resolves once that is durable. It counts in `tally`. */
export async function copy(source: Source, target: MetricStore, tally: Tally, options: CopyOptions): Promise<void> {
  const { force, progress, problem } = options;
  const [holdings, total] = await survey(source, target, options);
  for await (const { entries, deliveries, problems, position, otherSignals = 0 } of source.read()) {
    tally.otherSignals += otherSignals;
    const fresh: MetricEntry[] = [];
    for (const entry of entries) {
      const standing = holdings.standingOf(entry);
      if (standing === 'new') fresh.push(entry);
      else tally[standing]++;
    }
    if (fresh.length > 0) await target.append(fresh);
    tally.new += fresh.length;
    for (const count of deliveries.length > 0 ? await deliver(target, deliveries, { force }) : []) {
      if (count === undefined) tally.repeats++;
      else tally.new += count;
    }
    for (const message of [...problems, ...deliveries.flatMap(({ reasons }) => reasons)]) problem(message);
    progress(position, total, `${counted(tally.new, 'entry', 'entries')} copied`);
  }
  await target.sync();
}
