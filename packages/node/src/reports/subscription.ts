import { hostname } from 'node:os';
import type { Duration } from '@meterkit/base';
import { backgroundTimer, floorTo, isRunning, MINUTE, messageOf, type Timer } from '@meterkit/base';
import { nodeCrypto } from '@meterkit/base/drivers';
import { digest, extentOf, MAX_TIME, summaryOf } from '@meterkit/model';
import type { MetricStore } from '@meterkit/stores';
import { transact } from '@meterkit/stores';
import type { Notices } from '../notices.ts';
import { buildReports } from './build.ts';
import type { Report } from './report.ts';

/** Takes a report. If it throws or rejects, it is offered the period's reports again. */
export type ReportSubscriber = (report: Report) => unknown;

/** The options of `subscribe`. */
export interface SubscribeOptions {
  /** Periods count from 1970, in UTC. Default: `'1d'`. */
  period?: Duration;
  /** The store remembers by this name what was delivered. Give each subscriber its own. Default: `'default'`. */
  name?: string;
}

/** Where reports come from. */
export interface ReportSource {
  readonly store: MetricStore;
  readonly service: string;
  readonly notices: Notices;
  /** The milliseconds between the store's exports, which other processes are taken to share. */
  readonly interval?: number;
}

/** A subscriber's place, kept as a mark in the store. */
interface Cursor {
  version: 1;
  /** Random; it makes the ids of this store's reports its own. */
  origin: string;
  /** All before this time is delivered. */
  from: number;
  /** The process that is delivering, and when others may assume that it has died. */
  claim?: { by: string; host: string; pid: number; until: number };
}

const CLAIM_MILLIS = 5 * MINUTE;
/** Other processes' writes reach the store well within this time. */
const SETTLE_MILLIS = 5000;
/** The clock may jump, and a machine may sleep, so no wait is longer. */
const CHECK_MILLIS = MINUTE;

function holds({ host, pid, until }: NonNullable<Cursor['claim']>): boolean {
  return until > Date.now() && (host !== hostname() || isRunning(pid));
}

/** Delivers each finished period to one subscriber, in order, in one of the processes that share the store. */
export class Subscription {
  readonly #source: ReportSource;
  readonly #subscriber: ReportSubscriber;
  readonly #period: number;
  readonly #key: string;
  readonly #id: string = nodeCrypto().randomUUID();
  readonly #since: number = Date.now();
  #timer: Timer | undefined;
  #running: Promise<void>;
  /** The end of the last period that is known to be delivered. */
  #delivered: number = -Infinity;
  #isActive: boolean = true;

  constructor(source: ReportSource, subscriber: ReportSubscriber, name: string, period: number) {
    this.#source = source;
    this.#subscriber = subscriber;
    this.#period = period;
    this.#key = digest(JSON.stringify(['report', source.service, name, period]));
    this.#running = this.#run();
  }

  /** Resolves when no delivery is under way. Never rejects. */
  idle(): Promise<void> {
    return this.#running;
  }

  /** The place in the store stays, so that a later subscription of the same name goes on from it. */
  stop(): void {
    this.#isActive = false;
    clearTimeout(this.#timer);
  }

  async #run(): Promise<void> {
    const { interval = 0 } = this.#source;
    // Another process's next export may have begun in the period. A period shorter than that is not held up for it.
    const settle = (interval <= this.#period ? interval : 0) + Math.min(SETTLE_MILLIS, this.#period / 10);
    const due = floorTo(Date.now() - settle, this.#period);
    try {
      if (this.#delivered < due) await this.#deliverUpTo(due);
    } catch (error) {
      this.#source.notices.warn(`a report was not delivered, and will be offered again: ${messageOf(error)}`);
    }
    if (!this.#isActive) return;
    const wait = Math.max(due + this.#period + settle + 1 - Date.now(), 0);
    const again = (): void => {
      this.#running = this.#run();
    };
    this.#timer = backgroundTimer(again, Math.min(wait, CHECK_MILLIS));
  }

  async #deliverUpTo(due: number): Promise<void> {
    const { store, service } = this.#source;
    const claim = (): Cursor['claim'] => ({
      by: this.#id,
      host: hostname(),
      pid: process.pid,
      until: Date.now() + Math.min(CLAIM_MILLIS, 10 * this.#period),
    });
    let cursor = await this.#change((known) => (known.from < due ? { ...known, claim: claim() } : known));
    try {
      while (this.#isActive && cursor.from < due && cursor.claim?.by === this.#id) {
        const period = { from: cursor.from, until: cursor.from + this.#period };
        const reports = await buildReports(store, service, period, cursor.origin);
        for (const report of reports) {
          if (!this.#isActive) return;
          await this.#subscriber(report);
        }
        const from = reports.length > 0 ? period.until : await this.#nextWithData(period.until, due);
        cursor = await this.#change((known) => ({
          ...known,
          from: Math.max(from, known.from),
          claim: from < due ? claim() : undefined,
        }));
      }
      if (cursor.from >= due) this.#delivered = due;
    } finally {
      if (cursor.claim?.by === this.#id) await this.#change((known) => ({ ...known, claim: undefined }));
    }
  }

  /** The start of the first period from `from` on that an entry's span touches, or `due`. */
  async #nextWithData(from: number, due: number): Promise<number> {
    let first = due;
    if (from >= due) return due;
    for await (const entries of this.#source.store.scan({ from: new Date(from) })) {
      for (const entry of entries) first = Math.min(first, extentOf(summaryOf(entry), +entry.timestamp)[0]);
      if (first < from + this.#period) break;
    }
    return floorTo(Math.max(first, from), this.#period);
  }

  /** Changes the cursor in one atomic step, unless another process has claimed it, and returns it as it then is. */
  async #change(change: (known: Cursor) => Cursor): Promise<Cursor> {
    const key = this.#key;
    const first: Cursor = { version: 1, origin: this.#id, from: floorTo(this.#since, this.#period) };
    let cursor = first;
    await transact(this.#source.store, {
      keys: [key],
      build: (marks) => {
        const stored = marks.get(key);
        const known: Cursor = stored ? JSON.parse(stored) : first;
        if (known.version !== 1) throw new Error('a newer Meterkit keeps the place of this subscriber');
        const isTaken = known.claim && known.claim.by !== this.#id && holds(known.claim);
        cursor = isTaken ? known : change(known);
        const value = JSON.stringify(cursor);
        return { entries: [], marks: new Map(value === stored ? [] : [[key, { value, expires: MAX_TIME }]]) };
      },
    });
    return cursor;
  }
}
