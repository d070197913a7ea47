// A transaction is eight statements, which cost the server as much as 5,000 entries do. So those that wait go as one.

import { pause } from '@meterkit/base';
import { checkEntries, type Mark, type MetricEntry, type Transaction } from '@meterkit/model';

/** As many requests as a collector has in hand. */
const MAX_MEMBERS = 256;
/** The senders that were just answered come again within this time. */
const LINGER_MILLIS = 10;

interface Member {
  readonly transaction: Transaction;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
  /** What its own `build` threw, the last time. */
  failure?: { readonly error: unknown };
}

/** One after the other, each with the marks that those before it have set. One that throws is left out. */
function joined(members: readonly Member[]): Transaction {
  return {
    keys: members.flatMap(({ transaction }) => transaction.keys),
    build(stored) {
      const [batches, marks] = [[] as (readonly MetricEntry[])[], new Map<string, Mark>()];
      for (const member of members) {
        const values = new Map<string, string>();
        for (const key of member.transaction.keys) {
          const value = marks.get(key)?.value ?? stored.get(key);
          if (value !== undefined) values.set(key, value);
        }
        try {
          const changes = member.transaction.build(values);
          checkEntries(changes.entries);
          batches.push(changes.entries);
          for (const [key, mark] of changes.marks) marks.set(key, mark);
          member.failure = undefined;
        } catch (error) {
          member.failure = { error };
        }
      }
      return { entries: batches.flat(), marks };
    },
  };
}

/** Hands transactions to `run` one at a time, with checked entries and a `build` that never throws. */
export class Convoy {
  readonly #waiting: Member[] = [];
  #isRunning = false;

  constructor(private readonly run: (transaction: Transaction) => Promise<void>) {}

  /** See `Backend.transact`. */
  transact(transaction: Transaction): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ transaction, resolve, reject });
      if (!this.#isRunning) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    const waiting = this.#waiting;
    this.#isRunning = true;
    while (waiting.length > 0) {
      for (let seen = 0; seen < waiting.length && waiting.length < MAX_MEMBERS; await pause(LINGER_MILLIS)) {
        seen = waiting.length;
      }
      const members = waiting.splice(0, MAX_MEMBERS);
      try {
        await this.run(joined(members));
        for (const { failure, resolve, reject } of members) {
          if (failure) reject(failure.error);
          else resolve();
        }
      } catch (error) {
        for (const { reject } of members) reject(error);
      }
    }
    this.#isRunning = false;
  }
}
