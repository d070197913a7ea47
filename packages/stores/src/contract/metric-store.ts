import { floorTo } from '@meterkit/base';
import {
  folding,
  type MetricEntry,
  matcher,
  pruning,
  type Replacement,
  type ScanFilter,
  type TimeRange,
  toMillis,
} from '@meterkit/model';
import type { StoreHealth } from '../buffer/reporter.ts';
import { StoreBuffer } from '../buffer/store-buffer.ts';
import { SampleStamps } from '../writing/sample-stamps.ts';
import { enqueue } from '../writing/samples.ts';
import { ClockGuard } from './clock-guard.ts';
import { MarkTable } from './mark-table.ts';
import type { BuiltInOptions, StoreOptions } from './options.ts';
import { BUILT_IN } from './options.ts';
import { attachParts, closeStore, partsOf } from './parts.ts';
import { pruningOf } from './pruning.ts';
import { RollupSchedule } from './rollup-schedule.ts';
import { SubclassAdapter } from './subclass-adapter.ts';

/** What `store.record` needs of a metric. `Metric` implements it; `Args` are the value and the attributes. */
export interface Recordable<Args extends unknown[]> {
  /** Checks and copies a value that is about to go to `store`, and throws when it cannot be stored. */
  '~entry'(store: MetricStore, ...args: Args): MetricEntry;
}

/** Which entries `prune` deletes. */
export interface PruneOptions {
  /** Entries older than this go. A rollup goes once all of its slot is older. */
  readonly before: Date;
  /** A full name; the rollups of an object's fields go with it. Default: every metric. */
  readonly metric?: string;
}

/**
 * Where metrics are kept. A back end implements `append`, `retrieveAll` and `sync`. This class buffers and retries
 * writes, and holds back calls of `sync`, `retrieveAll`, `scan` and `close` until what was recorded is appended.
 */
export abstract class MetricStore {
  constructor(options: StoreOptions = {}) {
    const builtIn = (options as BuiltInOptions)[BUILT_IN];
    const subclass = new SubclassAdapter(this, builtIn?.methods ?? MetricStore.prototype);
    const buffer = new StoreBuffer(options, {
      write: (entries) => subclass.write(entries),
      onFirstWrite: () => {
        subclass.guardMethods();
        if (rollups.ages || backend?.limit) clock.start(backend);
        rollups.start();
      },
      trustedTime: () => clock.now(),
    });
    const rollups = new RollupSchedule(options.retention, () => this.rollUp(), buffer);
    const samples = new SampleStamps(options.resource);
    const marks = new MarkTable(buffer.reporter);
    const clock = new ClockGuard(buffer.reporter);
    const backend = builtIn?.open(buffer);
    buffer.holds.isNeeded = backend?.isUnheld === true;
    attachParts(this, { buffer, backend, rollups, samples, marks, exporters: 0 });
    subclass.guardMethods();
  }

  /**
   * Adds all of the entries, or none and rejects. A rejected batch is offered again, unless the error has
   * `retryable: false`. It must not wait for this store's own `sync` or `retrieveAll`, which wait for it.
   */
  abstract append(entries: readonly MetricEntry[]): Promise<void>;

  /** Every entry in the range, oldest first. */
  abstract retrieveAll(range?: TimeRange): Promise<MetricEntry[]>;

  /** Resolves when everything recorded so far is durable. */
  abstract sync(): Promise<void>;

  /**
   * Records a value, and resolves once it is durable. Rejects when the value cannot be stored, or when the write
   * fails; after a failed write the entry stays in the buffer, so do not record it again.
   */
  async record<Args extends unknown[]>(metric: Recordable<Args>, ...args: NoInfer<Args>): Promise<void> {
    if (typeof metric?.['~entry'] !== 'function') throw new TypeError('store.record takes a Metric, then its value');
    if (!enqueue(this, metric['~entry'](this, ...args))) {
      throw new Error(partsOf(this).buffer.refusal ?? "the store's buffer is full");
    }
    await this.sync();
  }

  /** Streams entries in batches, in no promised order. Override it to filter at the source and in flat memory. */
  async *scan(filter: ScanFilter = {}): AsyncIterable<readonly MetricEntry[]> {
    const { from, until } = filter;
    yield (await this.retrieveAll({ from, until })).filter(matcher(filter));
  }

  /** Deletes old entries, and resolves to how many. */
  async prune(options: PruneOptions): Promise<number> {
    const before = toMillis(options?.before, 'before');
    // As `scan` spells it. To pass it over would delete from every metric.
    if (Reflect.get(options, 'metrics') && !options.metric) throw new TypeError('prune takes "metric", not "metrics"');
    const { buffer } = partsOf(this);
    const prune = async (): Promise<number> => {
      await buffer.beginReplacement();
      return this.replace(await pruningOf(this, before, options.metric));
    };
    return buffer.holds.during(prune());
  }

  /** Applies `retention` and `maxSize` now. A store that is written to does so by itself, in the background. */
  async rollUp(): Promise<void> {
    const { backend, buffer, rollups } = partsOf(this);
    if (!rollups.ages && !backend?.limit) return;
    const rollUp = async (): Promise<void> => {
      await buffer.beginReplacement();
      if (rollups.ages) {
        const now = await buffer.trustedTime();
        const [raw, minute, hour, day] = rollups.ages;
        const grain = backend?.expiryGrain ?? 1;
        if (day < Infinity) await this.replace(pruning(floorTo(now - day, day >= 7 * grain ? grain : 1)));
        if (Math.min(raw, minute, hour) < Infinity) await this.replace(folding(rollups.ages, now));
      }
      await backend?.limit?.enforce();
    };
    await buffer.holds.during(rollUp());
  }

  /**
   * Copies the store, as of one moment, to a new SQLite or JSON Lines file, while it goes on being written. The
   * result means nothing: its type leaves room for a subclass's own `backup`.
   */
  async backup(path: string | URL): Promise<unknown> {
    const { backend, buffer } = partsOf(this);
    if (!backend?.backup) {
      throw new Error(`${this.constructor.name} has no backup: append() what its scan() gives to another store`);
    }
    // A store whose disk is full is one that people want to copy.
    await buffer.flushed().catch(() => {});
    return backend.backup(path);
  }

  /** Writes what is buffered and lets go of files and connections. What is recorded later is dropped. */
  close(): Promise<void> {
    return closeStore(this, () => partsOf(this).backend?.close?.());
  }

  /** Counts of what waits, and of what went wrong. */
  get health(): StoreHealth {
    const { queue, reporter } = partsOf(this).buffer;
    return { pending: queue.pending, ...reporter.counts };
  }

  /**
   * Override it to support `prune` and `retention`: remove the entries that `change` names and add what they fold
   * into, both in one atomic step (or in several such steps). Resolves to the number removed.
   */
  protected async replace(_change: Replacement): Promise<number> {
    throw new Error(`${this.constructor.name} cannot prune or roll up: it does not implement replace()`);
  }
}
