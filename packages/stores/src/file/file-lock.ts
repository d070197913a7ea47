import { closeSync, mkdirSync, openSync, readdirSync, rmdirSync, rmSync, statSync, unlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isRunning, whenFree } from '@meterkit/base';
import { digest } from '@meterkit/model';
import { EXIT_WAIT_MILLIS } from '../contract/backend.ts';

// A holder does a few milliseconds of synchronous work, so a claim this old was left by a crash.
export const STALE_MILLIS = 10_000;

/** This machine, in seven letters and digits. */
export const HOST: string = /* @__PURE__ */ digest(/* @__PURE__ */ hostname()).slice(0, 7);

/** The `code` of a system error. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Whether a system error means that the place may not be written. */
export function isDenied(error: unknown): boolean {
  return ['EACCES', 'EPERM', 'EROFS'].includes(codeOf(error) ?? '');
}

/** Whether a system error means that the disk, or a quota, is full. */
export function isFull(error: unknown): boolean {
  // Node has no name for EDQUOT, which is 122 on Linux and 69 on macOS.
  return /^(ENOSPC|EDQUOT|Unknown system error -(122|69))$/.test(codeOf(error) ?? '');
}

/** Whether a process is known to have ended, as only one of this machine can be. */
export function hasDied(host: string | undefined, pid: number): boolean {
  return host === HOST && !isRunning(pid);
}

/**
 * A lock among the processes that write one file. Each puts a claim of its own into a folder, and holds the lock
 * if it then sees no other. As no name is used twice, clearing a dead process's claim cannot remove a live one.
 */
export class FileLock {
  private readonly folder: string;

  /** `recover` runs first whenever the lock is taken. */
  constructor(
    private readonly path: string,
    private readonly recover: () => void,
  ) {
    this.folder = `${path}.lock`;
  }

  /** Runs `work` under the lock, or gives undefined when another holds it: at once, or after blocking for a while. */
  attempt<T>(work: () => T, block = false): { result: T } | undefined {
    const deadline = performance.now() + (block ? EXIT_WAIT_MILLIS : 0);
    for (;;) {
      const outcome = this.claim(work);
      if (outcome || performance.now() >= deadline) return outcome;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.random() * 5);
    }
  }

  private claim<T>(work: () => T, evenIfFull = false): { result: T } | undefined {
    const name = `${HOST}-${process.pid}-${Math.random().toString(36).slice(2)}`;
    try {
      mkdirSync(this.folder, { recursive: true });
      closeSync(openSync(join(this.folder, name), 'wx'));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      // Where only the file is writable, it cannot be replaced either, and appends are atomic by themselves.
      if (isDenied(error)) return { result: work() };
      if (!evenIfFull || !isFull(error)) throw error;
      this.recover();
      return { result: work() };
    }
    try {
      const rivals = readdirSync(this.folder).filter((claim) => claim !== name && this.isLive(claim));
      if (rivals.length > 0) return undefined;
      this.recover();
      return { result: work() };
    } finally {
      try {
        unlinkSync(join(this.folder, name));
        rmdirSync(this.folder);
      } catch {
        // Another's claim is in the folder, and the last one out removes it.
      }
    }
  }

  /** Runs `work` under the lock, without blocking while it waits. */
  run<T>(work: () => T, evenIfFull = false): Promise<T> {
    const failure = `${this.path} stays locked by ${this.folder}`;
    return whenFree(() => this.claim(work, evenIfFull), STALE_MILLIS * 1.5, failure);
  }

  /** The same for work that must go on where there is no room for a claim, and so none for a writer's either. */
  runEvenIfFull<T>(work: () => T): Promise<T> {
    return this.run(work, true);
  }

  private isLive(claim: string): boolean {
    const path = join(this.folder, claim);
    const [host, pid] = claim.split('-');
    const since = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if (since === undefined) return false;
    if (Math.abs(Date.now() - since) < STALE_MILLIS && !hasDied(host, Number(pid))) return true;
    rmSync(path, { force: true });
    return false;
  }
}
