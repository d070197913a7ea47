// Transactions, on a server that has none. What it does have: an insert is atomic, and of those with one token only
// the first counts.
//
// A writer claims its keys, and then looks for other claims on them: of two rivals, at least one sees the other. It
// reads its marks, and writes all that it will change into one row, the decision. A rival that tires of waiting
// writes an empty decision with the same token, so that exactly one of them stands. Whoever finds a decision carries
// it out, which can be done any number of times. No step depends on a clock for more than its speed.

import { pause } from '@meterkit/base';
import { nodeCrypto } from '@meterkit/base/drivers';
import type { Transaction } from '@meterkit/model';
import { STAGES } from '../schema.ts';
import type { Connection } from '../server/connection.ts';
import { RowBinary } from '../server/row-binary.ts';
import { idOf } from '../texts.ts';
import { encodeMarks, insertMarks, readMarks } from './marks.ts';
import type { Batch, Writer } from './writer.ts';

/** How long an older rival is waited for, at the first attempt. */
const PATIENCE_MILLIS = 2000;
const MAX_ATTEMPTS = 8;
/** A transaction that is open for this long is ended by anybody, whatever its keys. */
const STALE_SECONDS = 60;
/** A row that was written this long ago is visible, or its writer has given up. */
const SETTLED_SECONDS = 600;
const UNSEEN = 'ClickHouse: a replica does not show what was just written';
const NOTHING: Buffer = /* @__PURE__ */ Buffer.alloc(0);

interface Decision {
  readonly batch: Batch;
  readonly marks: Buffer;
}

type OpenRow = [id: string, stage: number, written: number, overlaps: number, now: number];

/** A transaction's id sorts by age, and ends in the id of its batch. */
const batchIdOf = (id: string): bigint => BigInt(`0x${id.slice(-16)}`);

/** The transactions of one store. */
export class Journal {
  /** By the server's clock, in seconds: every transaction from before is done. */
  #since = 0;
  /** Of the marks that it set last, which it may set again without reading them. */
  #version = 0;
  /** Our own that failed part way. Nobody is at work on them. */
  readonly #abandoned: Set<string> = new Set();

  constructor(
    private readonly connection: Connection,
    private readonly writer: Writer,
  ) {}

  /** Of one that `Convoy` has made. */
  async transact(transaction: Transaction): Promise<void> {
    const keys = [...new Set(transaction.keys)].map(idOf);
    const began = Date.now().toString(16).padStart(12, '0');
    for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
      const id = began + nodeCrypto().randomBytes(8).toString('hex');
      try {
        if (await this.#attempt(id, keys, transaction, PATIENCE_MILLIS * attempt)) return;
      } catch (error) {
        if (this.#abandoned.size < 1000) this.#abandoned.add(id);
        throw error;
      }
    }
    throw new Error('ClickHouse: other writers keep claiming the same series; send each source to one collector');
  }

  /** False if a rival has ended it. */
  async #attempt(id: string, keys: bigint[], { build }: Transaction, patience: number): Promise<boolean> {
    await this.#note(id, STAGES.claimed, false, keys);
    if (!(await this.#awaitTurn(id, keys, patience))) return this.#end(id, false);
    const { values, version } = await readMarks(this.connection, keys);
    const { entries, marks } = build(values);
    if (entries.length === 0 && marks.size === 0) {
      // What it read is of one moment only if no rival went past it.
      const isAlone = (await this.#outcome(id))[0] === STAGES.claimed;
      await this.#end(id, false);
      return isAlone;
    }
    const batch = await this.writer.prepare(entries, { ...this.writer.ticketFor(entries), id: batchIdOf(id) });
    this.#version = Math.max(this.#version + 1, version);
    const decision = { batch, marks: encodeMarks(marks, this.#version) };
    await this.#note(id, STAGES.decided, true, keys, decision);
    const [stage, isKept] = await this.#outcome(id);
    if (stage === STAGES.claimed) throw new Error(UNSEEN);
    if (stage === STAGES.done) return isKept;
    if (isKept) await this.#carryOut(decision);
    return this.#end(id, isKept);
  }

  /** Resolves once no other transaction has one of the keys; to false if this one has been ended meanwhile. */
  async #awaitTurn(own: string, keys: readonly bigint[], patience: number): Promise<boolean> {
    const deadline = performance.now() + patience;
    const overlaps = keys.length > 0 ? `max(arrayExists(key -> key IN (${keys.join()}), keys))` : '0';
    for (let wait = 10; ; wait = Math.min(wait * 2, 200)) {
      const open = await this.connection.all<OpenRow>(
        `SELECT id, max(stage) AS reached, toInt64(min(written)), ${overlaps}, toInt64(now()) FROM @journal
        WHERE written >= ${this.#since} GROUP BY id HAVING reached < ${STAGES.done}`,
      );
      if (!open.some(([id, stage]) => id === own && stage === STAGES.claimed)) return false;
      this.#since = Math.min(...open.map(([, , written, , now]) => Math.min(written, now) - SETTLED_SECONDS));
      let mustWait = false;
      for (const [id, , written, isRival, now] of open) {
        if (id === own) continue;
        const isLeft = this.#abandoned.has(id) || now - written > STALE_SECONDS;
        // The older of two goes first, so they never wait for each other.
        if (isLeft || (isRival && (id > own || performance.now() > deadline))) await this.#settle(id, now - written);
        else mustWait ||= isRival > 0;
      }
      if (!mustWait) return true;
      await pause(wait);
    }
  }

  /** Ends another's transaction: undecided, it never happens; decided, it is carried out. */
  async #settle(id: string, seconds: number): Promise<void> {
    // Its keys stay claimed until it is done, also once this row has replaced its claim.
    const [[stage, keys] = [STAGES.done, []]] = await this.connection.all<[number, string[]]>(
      `SELECT stage, arrayMap(key -> toString(key), keys) FROM @journal WHERE id = {id:String} ORDER BY stage DESC LIMIT 1`,
      { id },
    );
    if (stage === STAGES.claimed) await this.#note(id, STAGES.decided, false, keys.map(BigInt));
    const [row] = await this.connection.all<[number, number, number, string, string]>(
      `SELECT stage, kept, size, base64Encode(entries), base64Encode(marks) FROM @journal WHERE id = {id:String}
      ORDER BY stage DESC, written LIMIT 1`,
      { id },
    );
    if (row?.[0] === STAGES.claimed) throw new Error(UNSEEN);
    if (row?.[0] === STAGES.decided) {
      const [, kept, size, entries, marks] = row;
      const batch = { id: batchIdOf(id), size, body: Buffer.from(entries, 'base64') };
      if (kept) await this.#carryOut({ batch, marks: Buffer.from(marks, 'base64') }, seconds * 1000);
      await this.#end(id, kept > 0);
    }
    this.#abandoned.delete(id);
  }

  async #outcome(id: string): Promise<[stage: number, isKept: boolean]> {
    const [[stage, kept] = [STAGES.claimed, 0]] = await this.connection.all<[number, number]>(
      'SELECT stage, kept FROM @journal WHERE id = {id:String} ORDER BY stage DESC, written LIMIT 1',
      { id },
    );
    return [stage, kept > 0];
  }

  async #carryOut({ batch, marks }: Decision, triedMillis?: number): Promise<void> {
    await Promise.all([this.writer.insert(batch, triedMillis), insertMarks(this.connection, marks)]);
  }

  async #end(id: string, isKept: boolean): Promise<boolean> {
    await this.#note(id, STAGES.done, isKept, []);
    return isKept;
  }

  #note(id: string, stage: number, isKept: boolean, keys: readonly bigint[], decision?: Decision): Promise<void> {
    const out = new RowBinary().string(id).uint16(stage).uint16(Number(isKept)).size(keys.length);
    for (const key of keys) out.uint64(key);
    out
      .int64(decision?.batch.size ?? 0)
      .string(decision?.batch.body ?? NOTHING)
      .string(decision?.marks ?? NOTHING);
    return this.connection.insert(
      '@journal (id, stage, kept, keys, size, entries, marks)',
      out.bytes,
      `${id} ${stage}`,
    );
  }
}
