// What a webhook has been told, and is still to be. It outlives the process, and servers on one machine share it.

import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isRecord, newerFormat } from '@meterkit/model';
import type { CheckState } from '@meterkit/query';
import { FileLock } from '@meterkit/stores/file';
import type { CheckSummary } from './summary.ts';

const FORMAT = 'meterkit.checks';
const VERSION = 1;

/** The body of a post. */
export interface Notice extends CheckSummary {
  /** The same in every attempt. */
  readonly id: string;
  readonly time: string;
  readonly previous: CheckState;
  /** All of it in a line, under the name that chat services show. */
  readonly text: string;
}

export interface Entries {
  /** Each check's state, and since when. */
  states: [name: string, state: CheckState, time: number][];
  /** Oldest first. */
  outbox: Notice[];
  /** Until when some process is posting the first of them. */
  takenUntil?: number;
}

export class Ledger {
  private readonly lock: FileLock;

  constructor(private readonly path: string) {
    this.lock = new FileLock(path, () => {});
  }

  read(): Entries {
    let stored: unknown;
    try {
      stored = JSON.parse(readFileSync(this.path, 'utf8'));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return { states: [], outbox: [] };
      if (!(error instanceof SyntaxError)) throw error;
    }
    const { format, version, states, outbox, takenUntil } = isRecord(stored) ? stored : ({} as Record<string, unknown>);
    if (format === FORMAT && Number(version) > VERSION) throw newerFormat(this.path, Number(version), VERSION);
    const isWhole =
      Array.isArray(states) && states.every(Array.isArray) && Array.isArray(outbox) && outbox.every(isRecord);
    if (format === FORMAT && isWhole) return { states, outbox, takenUntil } as unknown as Entries;
    throw new Error(`${this.path} is not a file of check states: remove it, and failing checks are posted once more`);
  }

  /** Reads, changes and writes it durably, in one step. */
  change<T>(edit: (entries: Entries) => T): Promise<T> {
    return this.lock.run(() => {
      const entries = this.read();
      const result = edit(entries);
      this.write(entries);
      return result;
    });
  }

  /** Throws unless it can be read and written. */
  open(): void {
    mkdirSync(dirname(this.path), { recursive: true });
    this.lock.attempt(() => this.write(this.read()), true);
  }

  private write(entries: Entries): void {
    const draft = `${this.path}.draft`;
    const file = openSync(draft, 'w');
    try {
      writeFileSync(file, JSON.stringify({ format: FORMAT, version: VERSION, ...entries }));
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(draft, this.path);
  }
}
