import { DAY, HOUR, messageOf } from '@meterkit/base';
import { nodeCrypto } from '@meterkit/base/drivers';
import type { Mark, MetricEntry, Replacement, ScanFilter, Transaction } from '@meterkit/model';
import { perObject } from '@meterkit/model';
import type { Shortcuts } from '@meterkit/query';
import type { Original } from '../backup/original.ts';
import type { Backend, BackendHost, StoredSize } from '../contract/backend.ts';
import { SHRINK_FROM, SizeLimit } from '../contract/size-limit.ts';
import { condense } from './condense.ts';
import { type Address, Database, type Manner } from './database.ts';
import { hasSpanIndex, lifetimes } from './extents.ts';
import { contents, FILTERED, filterValues, latest, pages, representatives } from './reads.ts';
import { replace } from './rollups.ts';
import { ROW_BYTES, sizes, type Usage, usage } from './room.ts';
import { upgrade, writersLock } from './schema.ts';
import { SeriesIds } from './series.ts';
import type { Session } from './session.ts';
import { expireMarks, type Inserted, insert, SERVER_TIME, setMarks, transact } from './writes.ts';

const AWAITED: Manner = { isAwaited: true };
const WRITER_MILLIS = 7 * DAY;

/** The `meterkit_*` tables of one PostgreSQL schema. */
export class PostgresBackend implements Backend {
  readonly isUnheld = true;
  readonly locksMarks = true;
  readonly limit: SizeLimit | undefined;
  readonly #host: BackendHost;
  readonly #database: Database;
  /** For the entries of the buffer and of transactions, which never change. */
  readonly #ids: SeriesIds = new SeriesIds();
  readonly #writer: string = `writer ${nodeCrypto().randomUUID()}`;
  readonly #markOf: (batch: readonly MetricEntry[]) => Mark = perObject(() => ({
    value: nodeCrypto().randomUUID(),
    expires: Date.now() + WRITER_MILLIS,
  }));
  #witnessed: Promise<unknown> | undefined;
  /** The `performance.now()` from which a write also tidies up. */
  #tidiesAt = 0;
  #usage: Usage = { bytes: Infinity, lastId: 0 };

  readonly shortcuts: Shortcuts = {
    lifetimes: (metrics, focus) => this.#database.read((session) => lifetimes(session, metrics, focus), AWAITED),
    condense: (question) => this.#database.stream((session) => condense(session, question)),
    latest: async (filter, limit) =>
      (await this.#database.read((session) => latest(session, filter, limit), AWAITED)) ?? [],
    representatives: (filter, sieve) =>
      this.#database.read((session) => representatives(session, filter, sieve), AWAITED),
    follow: () => this.#follow(),
  };

  constructor(host: BackendHost, address: Address, maxSize: number | undefined) {
    this.#host = host;
    this.#database = new Database(address, host);
    this.limit = maxSize === undefined ? undefined : new SizeLimit(maxSize, this, host);
  }

  /** The answer to a commit can get lost. The mark of the last batch then shows that its retry is not needed. */
  write(entries: readonly MetricEntry[]): Promise<void> {
    const work = async (session: Session): Promise<Inserted | undefined> => {
      const isNew = (await setMarks(session, new Map([[this.#writer, this.#markOf(entries)]]))) > 0;
      return insert(session, isNew ? entries : [], this.#ids);
    };
    return this.#write(work, { first: writersLock('shared') });
  }

  append(entries: readonly MetricEntry[]): Promise<void> {
    const manner = { ...AWAITED, first: writersLock('shared') };
    return this.#write((session) => insert(session, entries, new SeriesIds()), manner);
  }

  transact(transaction: Transaction): Promise<void> {
    return this.#write((session) => transact(session, transaction, this.#ids), {});
  }

  scan(filter: ScanFilter): AsyncIterable<readonly MetricEntry[]> {
    return this.#database.stream((session) => pages(session, FILTERED, filterValues(filter)));
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  async replace(change: Replacement): Promise<number> {
    const removed = await replace(this.#database, change, () => this.#host.beginWrite());
    // Autovacuum would let the files grow by a further fifth before their room is used again.
    if (this.limit && removed > 0) {
      this.#database.run('bare', (session) => session.all('VACUUM (SKIP_LOCKED) @entries')).catch(() => {});
    }
    return removed;
  }

  original(): Original {
    return { contents: () => this.#database.stream(contents) };
  }

  async sizes(): Promise<StoredSize[]> {
    return (await this.#database.read(sizes)) ?? [];
  }

  async usedBytes(): Promise<number> {
    const enough = (this.limit?.bytes ?? 0) * SHRINK_FROM * 0.8;
    this.#usage = (await this.#database.read((session) => usage(session, enough))) ?? { bytes: 0, lastId: 0 };
    return this.#usage.bytes;
  }

  /** The server's clock; and as that may be this machine's too, when a host last wrote. */
  witness(): Promise<number | undefined> {
    const sql = `SELECT least(${SERVER_TIME}, max(expires) - ${WRITER_MILLIS})::text AS time FROM @marks WHERE key LIKE 'writer %'`;
    const asked = this.#database.read(async (session) => Number((await session.all<{ time: string }>(sql))[0]?.time));
    this.#witnessed = asked.finally(() => {
      this.#witnessed = undefined;
    });
    this.#witnessed.catch(() => {});
    return asked;
  }

  async #write(work: (session: Session) => Promise<Inserted | undefined>, manner: Manner): Promise<void> {
    if (this.#witnessed) await (manner.isAwaited ? this.#host.hold(this.#witnessed) : this.#witnessed);
    let lacksIndex = false;
    const inserted = await this.#database.write(async (session) => {
      const result = await work(session);
      if (performance.now() < this.#tidiesAt) return result;
      await expireMarks(session);
      lacksIndex = !(await hasSpanIndex(session));
      this.#tidiesAt = performance.now() + HOUR;
      return result;
    }, manner);
    if (lacksIndex) this.#upgrade();
    if (!inserted) return;
    // Ids count the entries of all hosts.
    const { bytes, lastId } = this.#usage;
    this.limit?.notice(bytes + (inserted.lastId - lastId) * (inserted.meanLength * 2 + ROW_BYTES));
  }

  #upgrade(): void {
    this.#database.run('bare', upgrade).catch((error: unknown) => {
      const cure = "queries are slower until the tables' owner has written through this release";
      if (!this.#host.closed)
        this.#host.reporter.report(
          undefined,
          0,
          `an index and a view were not brought up to date, so ${cure}: ${messageOf(error)}`,
          error,
        );
    });
  }

  async #follow(): Promise<() => AsyncIterable<readonly MetricEntry[]>> {
    const database = this.#database;
    const greatestId = async (session: Session): Promise<number> =>
      Number((await session.all<{ id: string | null }>('SELECT max(id)::text AS id FROM @entries'))[0]?.id);
    // Ids are committed out of order. With no write under way, all of those up to the greatest are there.
    const settledId = async (): Promise<number> =>
      (await database.hasTables(AWAITED))
        ? database.run('write', greatestId, { ...AWAITED, first: writersLock('alone') })
        : 0;
    let seen = await settledId();
    return async function* (): AsyncIterable<MetricEntry[]> {
      const last = await settledId();
      if (last > seen)
        yield* database.stream((session) => pages(session, '@entries e WHERE e.id > $1 AND e.id <= $2', [seen, last]));
      seen = Math.max(seen, last);
    };
  }
}
