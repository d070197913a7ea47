import { messageOf } from '@meterkit/base';
import type { ResourceMetrics } from '@meterkit/sdk';
import { countPoints } from '@meterkit/sdk';
import { inSlices } from '../steps.ts';
import type { Interruption } from './deliver.ts';
import type { DeliveryHealth } from './health.ts';
import { createEntry, decodeRecord, encodeRecord, parseEntries, type RecordEntry } from './queue-record.ts';
import type { QueueStorage } from './queue-storage.ts';

/** Every addition lists the queue, so this bounds its cost. */
const MAX_RECORDS = 20_000;

/** What calls for another try later. */
export type Setback = Omit<Interruption, 'unsent'>;

/** Why a pass over the queue ended: it is empty, another exporter is sending, or something failed. */
export type PassResult = 'empty' | 'busy' | Setback;

/** Sends a batch, and gives what is left of it if that calls for another try. Never rejects. */
export type DeliverBatch = (batch: ResourceMetrics) => Promise<Interruption | undefined>;

/** Batches in order of arrival, in one storage, bounded by dropping the oldest. Rejects when the storage does. */
export class BatchQueue {
  /** The size when the storage was last listed, less what has gone since. */
  bytes: number = 0;
  readonly #storage: QueueStorage;
  readonly #maxBytes: number;
  readonly #health: DeliveryHealth;
  /** Records of a later release: neither sent nor dropped. */
  readonly #newer: Set<string> = new Set();
  /** What is left of records that the storage failed to update or remove, so that no point is sent again. */
  readonly #unsaved: Map<string, ResourceMetrics | undefined> = new Map();
  #sending: string | undefined;

  constructor(storage: QueueStorage, maxBytes: number, health: DeliveryHealth) {
    this.#storage = storage;
    this.#maxBytes = maxBytes;
    this.#health = health;
  }

  /** The records that wait, oldest first. */
  async entries(): Promise<RecordEntry[]> {
    const entries = parseEntries(await this.#storage.list()).filter(
      ({ id }) => !this.#newer.has(id) && !this.#isSent(id),
    );
    this.bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
    return entries;
  }

  /** Adds a batch at the end. When it rejects, the batch was not kept. */
  async add(batch: ResourceMetrics): Promise<void> {
    const text = await inSlices(encodeRecord(batch));
    const entries = await this.entries();
    // Counting on from the last record keeps the order when the clock is set back.
    const sequence = Math.max(Date.now() * 1000, (entries.at(-1)?.sequence ?? 0) + 1);
    const entry = createEntry(sequence, countPoints(batch), text);
    if (entry.bytes > this.#maxBytes) {
      const detail = `a batch of ${entry.bytes} bytes does not fit the export queue (maxBytes is ${this.#maxBytes})`;
      return this.#health.dropped(entry.points, 'queue_full', detail);
    }
    await this.#makeRoom(entries, entry.bytes);
    await this.#storage.write(entry.id, text);
    this.bytes += entry.bytes;
  }

  /** Hands the batches to `deliver` one by one, oldest first, until one is interrupted. */
  async pass(deliver: DeliverBatch): Promise<PassResult> {
    for (const id of this.#unsaved.keys()) if (this.#isSent(id)) await this.#save(id, undefined);
    if ((await this.entries()).length === 0) return 'empty';
    let result: PassResult = 'empty';
    const ran = await this.#storage.tryExclusive(async () => {
      for (let entries = await this.entries(); entries.length > 0; entries = await this.entries()) {
        for (const entry of entries) {
          result = (await this.#send(entry, deliver)) ?? 'empty';
          if (result !== 'empty') return;
        }
      }
    });
    return ran ? result : 'busy';
  }

  /** Moves every record to the end of another queue. Those not yet moved stay here when it rejects. */
  async moveTo(queue: BatchQueue): Promise<void> {
    for (const entry of await this.entries()) {
      const batch = await this.#read(entry);
      if (!batch) continue;
      await queue.add(batch);
      await this.#remove(entry);
    }
  }

  async #send(entry: RecordEntry, deliver: DeliverBatch): Promise<Interruption | undefined> {
    this.#sending = entry.id;
    try {
      const batch = await this.#read(entry);
      if (!batch) return undefined;
      const interruption = await deliver(batch);
      if (!interruption) await this.#remove(entry);
      else if (countPoints(interruption.unsent) < countPoints(batch)) await this.#save(entry.id, interruption.unsent);
      return interruption;
    } finally {
      this.#sending = undefined;
    }
  }

  async #makeRoom(entries: RecordEntry[], bytes: number): Promise<void> {
    let records = entries.length;
    for (const entry of entries) {
      if (this.bytes + bytes <= this.#maxBytes && records < MAX_RECORDS) return;
      const batch = await this.#read(entry);
      // A batch under way may still arrive, and so cannot be counted as lost.
      if (entry.id === this.#sending) continue;
      if (!batch) {
        // Another sender may be making room, so look again before anything is dropped.
        records = (await this.entries()).length;
        continue;
      }
      records--;
      await this.#remove(entry);
      const limits = `${this.#maxBytes} bytes or ${MAX_RECORDS} batches`;
      this.#health.dropped(
        countPoints(batch),
        'queue_full',
        `the export queue is full (${limits}); the oldest go first`,
      );
    }
  }

  /** Gives nothing for a record that is gone, damaged or of a later release. */
  async #read(entry: RecordEntry): Promise<ResourceMetrics | undefined> {
    if (this.#unsaved.has(entry.id)) return this.#unsaved.get(entry.id);
    const text = await this.#storage.read(entry.id);
    if (text === undefined) return undefined;
    const batch = await inSlices(decodeRecord(text));
    if (batch === 'newer') {
      this.#newer.add(entry.id);
      this.#health.warn('newer', `the queued batch ${entry.id} has a newer format; it is left for a later release`);
    } else if (batch === 'damaged') {
      await this.#remove(entry);
      this.#health.dropped(entry.points, 'damaged', `the queued batch ${entry.id} is damaged`);
    } else {
      return batch;
    }
    return undefined;
  }

  #isSent(id: string): boolean {
    return this.#unsaved.has(id) && this.#unsaved.get(id) === undefined;
  }

  async #remove(entry: RecordEntry): Promise<void> {
    this.bytes = Math.max(0, this.bytes - entry.bytes);
    await this.#save(entry.id, undefined);
  }

  /** Replaces a record with what is left of it. If the storage fails, only a restart sends those points again. */
  async #save(id: string, rest: ResourceMetrics | undefined): Promise<void> {
    this.#unsaved.set(id, rest);
    try {
      await (rest ? this.#storage.write(id, await inSlices(encodeRecord(rest))) : this.#storage.remove(id));
      this.#unsaved.delete(id);
    } catch (error) {
      this.#health.warn(
        'save',
        `cannot update the queued batch ${id}, so a restart may repeat it: ${messageOf(error)}`,
      );
    }
  }
}
