import { messageOf } from '@meterkit/base';
import type { MetricEntry } from '@meterkit/model';
import { hasIdentity, MarkedStates, readPoints } from '@meterkit/model';
import type { Cadence, ResourceMetrics } from '@meterkit/sdk';
import { CADENCE, countPoints } from '@meterkit/sdk';
import type { StoreParts } from '../contract/parts.ts';
import { Roster } from './roster.ts';
import { writesOf } from './writes.ts';

// As `weightOf` counts: a histogram's point holds a few hundred counts.
const HISTOGRAM_WEIGHT = 4;

type Export = ResourceMetrics & { readonly [CADENCE]?: Cadence };

function weightOfPoints({ scopeMetrics }: ResourceMetrics): number {
  const weights = scopeMetrics.flatMap(({ metrics }) =>
    metrics.map(
      ({ dataPoints }) => dataPoints.length * (typeof dataPoints[0]?.value === 'object' ? HISTOGRAM_WEIGHT : 1),
    ),
  );
  return weights.reduce((sum, weight) => sum + weight, 0);
}

/** Puts one provider's collections into a store's buffer, with the notes that go between them. */
export class PointWriter {
  readonly #parts: StoreParts;
  readonly #roster: Roster = new Roster();
  readonly #sampleRoster: Roster;
  readonly #since: number = Date.now();
  /** Which of the store's exporters it writes for. */
  readonly #number: number;
  #hasOurReader = false;
  /** Batches that wait in the buffer as points. */
  #unmade = 0;

  constructor(parts: StoreParts) {
    this.#parts = parts;
    this.#sampleRoster = parts.samples.keepRoster();
    this.#number = parts.exporters++;
  }

  /** Puts all of the points into the store's buffer, or none if that is full. */
  take(metrics: Export): boolean {
    const { buffer } = this.#parts;
    const cadence = metrics[CADENCE];
    const isEmpty = metrics.scopeMetrics.length === 0;
    if (isEmpty && buffer.refusal) return true;
    if (!isEmpty) buffer.beginWrite();
    if (buffer.queue.isFull) return isEmpty;
    // Another SDK may change its points once it has its answer.
    if (cadence) this.#takeLazily(metrics, cadence);
    else buffer.queue.pushAll(this.#entriesOf(metrics, undefined));
    // Not awaited: a reader that tired of a slow write would offer the points again, and they would count twice.
    buffer.flush().catch(() => {});
    return true;
  }

  /** Buffers the notes that every level ends here. One that is exported again afterwards lives on. */
  endLevels(): void {
    const { buffer } = this.#parts;
    if (buffer.refusal) return;
    this.#afterPoints(() => [...this.#roster.ends()]);
    for (const note of this.#sampleRoster.ends()) buffer.push(note);
  }

  #takeLazily(metrics: ResourceMetrics, cadence: Cadence): void {
    const { time, intervalMillis } = cadence;
    const notes = (): MetricEntry[] => [...this.#roster.notesAt(time, intervalMillis)];
    const parts = writesOf(metrics);
    this.#hasOurReader = true;
    for (const part of parts) {
      // Outside `produce`, which would otherwise keep the parts that are already written.
      const isLast = part === parts.at(-1);
      const produce = (): MetricEntry[] => this.#entriesOf(part, cadence).concat(isLast ? notes() : []);
      this.#later(countPoints(part), weightOfPoints(part), produce);
    }
    if (parts.length === 0) this.#afterPoints(notes);
    for (const note of this.#sampleRoster.notesAt(Date.now(), intervalMillis)) this.#parts.buffer.push(note);
  }

  /** Notes depend on the points before them, which may not have been made yet. */
  #afterPoints(notes: () => MetricEntry[]): void {
    if (this.#unmade > 0) this.#later(1, 1, notes);
    else this.#parts.buffer.queue.pushAll(notes());
  }

  #later(count: number, weight: number, produce: () => MetricEntry[]): void {
    const { queue, reporter } = this.#parts.buffer;
    this.#unmade++;
    queue.pushLazily(count, weight, () => {
      this.#unmade--;
      try {
        return produce();
      } catch (error) {
        reporter.lose(count, `${count} points cannot be stored: ${messageOf(error)}`, error);
        return [];
      }
    });
  }

  #entriesOf(metrics: ResourceMetrics, cadence: Cadence | undefined): MetricEntry[] {
    const { buffer, samples, marks: known } = this.#parts;
    // Another SDK's providers are told apart by their start times.
    const number = this.#hasOurReader && this.#number > 0 ? `.${this.#number}` : '';
    const batch = readPoints([metrics], {
      cadence,
      skips: (meter, name) => samples.instruments.get(meter)?.has(name.toLowerCase()) === true,
      knowsStart: (start) => start >= this.#since,
      runOf: (resource) => (hasIdentity(resource) ? '' : samples.id) + number,
    });
    const states = new MarkedStates((key) => known.get(key));
    const { entries, warnings } = batch.convert(states);
    known.write(states.marks);
    if (batch.reason) buffer.reporter.report('dropped', batch.rejected, batch.reason);
    for (const warning of warnings) buffer.reporter.report(undefined, 0, warning);
    for (const entry of entries) this.#roster.seePoint(entry, batch.sparse.has(entry.metric));
    if (!cadence && entries[0]) this.#roster.expire(entries[0].timestamp.getTime());
    return entries;
  }
}
