import { DAY } from '@meterkit/base';
import type { MetricEntry, Replacement, ScanFilter, Transaction } from '@meterkit/model';
import type { Lifetime, Shortcuts } from '@meterkit/query';
import type { Backend, BackendHost, StoredSize } from '../contract/backend.ts';
import { condense } from './reading/condense.ts';
import { Dictionary } from './reading/dictionary.ts';
import { follow } from './reading/follow.ts';
import { latest, lifetimes, representatives, sizes } from './reading/lookups.ts';
import { scan } from './reading/scan.ts';
import { Snapshot } from './reading/snapshot.ts';
import { replace } from './retention.ts';
import type { Address } from './server/address.ts';
import { Connection } from './server/connection.ts';
import { readState, type State, setUp } from './state.ts';
import { shownRegions } from './tiers.ts';
import { Convoy } from './writing/convoy.ts';
import { Journal } from './writing/journal.ts';
import { type Ticket, Writer } from './writing/writer.ts';

const MAX_CACHED_TEXTS = 100_000;
const MAX_MOMENTS = 8;
const MOMENT_MILLIS = 1000;

type Names = readonly string[] | undefined;

/** The `meterkit_*` tables of one ClickHouse database. */
export class ClickHouseBackend implements Backend {
  readonly isUnheld = true;
  readonly locksMarks = true;
  // To delete a part of a day, the server must write the rest of it anew.
  readonly expiryGrain: number = DAY;
  readonly #host: BackendHost;
  readonly #connection: Connection;
  readonly #writer: Writer;
  readonly #convoy: Convoy;
  /** Batches that failed, and the `performance.now()` of their first try. */
  readonly #tried: WeakMap<readonly MetricEntry[], readonly [Ticket, number]> = new WeakMap();
  /** For the reads that hand none of its objects to the application. */
  #dictionary: Dictionary;
  /** The moments of which lifetimes were just told, the one that began last first. */
  #moments: Snapshot[] = [];
  #state: State | undefined;
  #ready: Promise<void> | undefined;

  readonly shortcuts: Shortcuts = {
    lifetimes: (metrics) => this.#host.hold(this.#lifetimes(metrics)),
    condense: (question) => {
      const open = async (): Promise<Snapshot | undefined> =>
        this.#told(question.metrics) ?? this.#open(question.metrics)();
      return this.#stream(open, (snapshot) => condense(snapshot, question));
    },
    latest: async (filter, limit) =>
      (await this.#read(filter.metrics, (each) => latest(each, filter, limit), true)) ?? [],
    representatives: (filter) => this.#read(filter.metrics, (snapshot) => representatives(snapshot, filter)),
    follow: async () => {
      const readOn = await this.#host.hold(follow(this.#open(undefined, true)));
      return () => this.#held(readOn());
    },
  };

  constructor(host: BackendHost, address: Address, timeout: number | undefined) {
    this.#host = host;
    this.#connection = new Connection(address, timeout, host);
    this.#writer = new Writer(this.#connection);
    const journal = new Journal(this.#connection, this.#writer);
    this.#convoy = new Convoy((transaction) => this.#write(() => journal.transact(transaction)));
    this.#dictionary = new Dictionary(this.#connection);
  }

  /** The answer to an insert can get lost. The same array then makes the same rows, which the server knows again. */
  async write(entries: readonly MetricEntry[]): Promise<void> {
    const tried = this.#tried.get(entries);
    const [ticket, since] = tried ?? [this.#writer.ticketFor(entries), performance.now()];
    this.#tried.delete(entries);
    try {
      await this.#write(async () => {
        await this.#writer.insert(await this.#writer.prepare(entries, ticket), tried && performance.now() - since);
      });
    } catch (error) {
      this.#tried.set(entries, [ticket, since]);
      throw error;
    }
  }

  append(entries: readonly MetricEntry[]): Promise<void> {
    return this.#host.hold(this.write(entries));
  }

  transact(transaction: Transaction): Promise<void> {
    return this.#convoy.transact(transaction);
  }

  scan(filter: ScanFilter): AsyncIterable<readonly MetricEntry[]> {
    return this.#stream(this.#open(filter.metrics, true), (snapshot) => scan(snapshot, filter));
  }

  replace(change: Replacement): Promise<number> {
    return replace(this.#open(undefined), change, () => this.#host.beginWrite());
  }

  async sizes(): Promise<StoredSize[]> {
    return (await this.#read(undefined, sizes)) ?? [];
  }

  /** The server's clock. */
  async witness(): Promise<number | undefined> {
    return (await readState(this.#connection))?.now;
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #write(work: () => Promise<void>): Promise<void> {
    try {
      this.#ready ??= setUp(this.#connection);
      await this.#ready;
      await work();
    } catch (error) {
      // The database may have been made anew while it was away.
      if ((error as { code?: unknown } | undefined)?.code !== undefined) this.#writer.forget();
      this.#ready = undefined;
      throw error;
    }
  }

  /** Horizons seldom move, so it reads under the last ones while it checks them. */
  async #lifetimes(metrics: Names): Promise<Lifetime[]> {
    const last = this.#state;
    const early = last && new Snapshot(this.#connection, last, this.#dictionary, metrics, performance.now());
    const [fresh] = await Promise.all([this.#open(metrics)(), early?.presences().catch(() => {})]);
    if (!fresh) return [];
    const horizonsOf = ({ state }: Snapshot): string => JSON.stringify(shownRegions(state)) + state.cuts;
    const snapshot = early && horizonsOf(early) === horizonsOf(fresh) ? early : fresh;
    const found = await lifetimes(snapshot);
    this.#moments = [snapshot, ...this.#moments.slice(0, MAX_MOMENTS)].sort((a, b) => b.began - a.began);
    return found;
  }

  /** A query asks for lifetimes first. Its parts are read as of then, or later, which spares it two statements. */
  #told(metrics: Names): Snapshot | undefined {
    this.#moments = this.#moments.filter(({ began }) => performance.now() - began < MOMENT_MILLIS);
    return this.#moments.find((each) => each.has(metrics))?.narrowed(metrics);
  }

  /** Gives undefined while there are no tables. `isOwn` is for entries that the application gets, and may change. */
  #open(metrics: Names, isOwn = false): () => Promise<Snapshot | undefined> {
    return async () => {
      const connection = this.#connection;
      const began = performance.now();
      const state = await readState(connection);
      this.#state = state;
      if (this.#dictionary.size > MAX_CACHED_TEXTS) this.#dictionary = new Dictionary(connection);
      return (
        state && new Snapshot(connection, state, isOwn ? new Dictionary(connection) : this.#dictionary, metrics, began)
      );
    };
  }

  #read<T>(metrics: Names, read: (snapshot: Snapshot) => Promise<T>, isOwn = false): Promise<T | undefined> {
    return this.#host.hold(this.#open(metrics, isOwn)().then((snapshot) => snapshot && read(snapshot)));
  }

  async *#stream<T>(
    open: () => Promise<Snapshot | undefined>,
    read: (snapshot: Snapshot) => AsyncIterable<T>,
  ): AsyncIterable<T> {
    const snapshot = await this.#host.hold(open());
    if (snapshot) yield* this.#held(read(snapshot));
  }

  /** Keeps the process alive while its reader waits for a batch. */
  async *#held<T>(batches: AsyncIterable<T>): AsyncIterable<T> {
    const iterator = batches[Symbol.asyncIterator]();
    try {
      const read = (): Promise<IteratorResult<T>> => this.#host.hold(iterator.next());
      for (let next = await read(); !next.done; next = await read()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
}
