// The private folder through which the processes of one service on one machine find each other.
import {
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createPacer, isRunning } from '@meterkit/base';
import { nodeCrypto } from '@meterkit/base/drivers';
import { supervisorPid } from './role.ts';
import { linesOf, type Snapshot, VERSION } from './snapshot.ts';

/** The name of the file with the totals of members that have ended. */
export const ARCHIVE = 'archive';
/** A member's name: its pid, its supervisor's, and something random. */
const MEMBER_FILE = /^(\d+-\d+-[0-9a-f]{8})\.jsonl$/;
/** How long a supervisor may take to replace its last worker before the totals start from nothing. */
const REPLACEMENT_MILLIS = 600_000;
/** What is left for the temporary folder of the 103 bytes that a socket's path may have on macOS. */
const MAX_TMPDIR_BYTES = 50;
const IS_WINDOWS = process.platform === 'win32';

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function rootFolder(): string {
  const folder = resolve(tmpdir());
  const isShort = IS_WINDOWS || Buffer.byteLength(folder) <= MAX_TMPDIR_BYTES;
  return join(isShort ? folder : '/tmp', `meterkit-${process.getuid?.() ?? 'user'}`);
}

/** A new member's name. */
export function memberName(): string {
  return `${process.pid}-${supervisorPid()}-${nodeCrypto().randomBytes(4).toString('hex')}`;
}

/** The files of one group. */
export class GroupFolder {
  readonly path: string;

  private constructor(path: string) {
    this.path = path;
  }

  /** The folder of all on this machine that give the same `identity`. It is not made yet. */
  static of(identity: unknown): GroupFolder {
    const digest = nodeCrypto()
      .createHash('sha256')
      .update(JSON.stringify([VERSION, hostname(), identity]));
    return new GroupFolder(join(rootFolder(), digest.digest('hex').slice(0, 10)));
  }

  /** Makes the folder, and clears those of groups that have ended. Throws if it would not be private. */
  prepare(): void {
    const root = rootFolder();
    mkdirSync(root, { recursive: true, mode: 0o700 });
    const stats = lstatSync(root);
    if (!stats.isDirectory() || (!IS_WINDOWS && (stats.uid !== process.getuid?.() || stats.mode & 0o077))) {
      throw new Error(`${root} must be a folder that only this user can open`);
    }
    for (const name of namesIn(root)) new GroupFolder(join(root, name)).clearIfEnded();
    mkdirSync(this.path, { recursive: true, mode: 0o700 });
  }

  /** All that have joined and are not archived, living or not. */
  members(): string[] {
    return namesIn(this.path).flatMap((name) => MEMBER_FILE.exec(name)?.[1] ?? []);
  }

  fileOf(name: string): string {
    return join(this.path, `${name}.jsonl`);
  }

  socketOf(member: string): string {
    return IS_WINDOWS ? `\\\\.\\pipe\\meterkit-${member}` : join(this.path, member);
  }

  /** Whether a member's socket is still there to be found. */
  hasSocket(member: string): boolean {
    return IS_WINDOWS || existsSync(this.socketOf(member));
  }

  /** Replaces a file in one step. */
  writeNow(name: string, snapshot: Snapshot): void {
    for (const _line of this.#writing(name, snapshot));
  }

  /** As `writeNow`, with pauses for the application. It leaves the file as it was unless `isWanted` all along. */
  async write(name: string, snapshot: Snapshot, isWanted: () => boolean = () => true): Promise<void> {
    const pace = createPacer();
    for (const _line of this.#writing(name, snapshot)) {
      await pace();
      if (!isWanted()) return;
    }
  }

  remove(member: string): void {
    for (const suffix of ['', '.tmp', '.jsonl']) rmSync(join(this.path, member + suffix), { force: true });
  }

  /** Deletes the group unless a member runs or is about to be replaced. `endingPid` counts as ended already. */
  clearIfEnded(endingPid?: number): void {
    const names = namesIn(this.path);
    const runs = (pid: number): boolean => pid !== endingPid && isRunning(pid);
    const keepsGroup = (name: string): boolean => {
      const [member = '', pid, supervisor] = /^(\d+)-(\d+)-[0-9a-f]{8}/.exec(name) ?? [];
      if (runs(Number(pid)) && this.hasSocket(member)) return true;
      const written = statSync(join(this.path, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
      return runs(Number(supervisor)) && Date.now() - written < REPLACEMENT_MILLIS;
    };
    if (names.some(keepsGroup)) return;
    try {
      // An empty folder may be one that a starting process has just made.
      if (names.length === 0 && Date.now() - statSync(this.path).mtimeMs < REPLACEMENT_MILLIS) return;
      for (const name of names) rmSync(join(this.path, name), { force: true });
      rmdirSync(this.path);
    } catch {
      // Another process has joined, or has cleared it first.
    }
  }

  *#writing(name: string, snapshot: Snapshot): Generator<void> {
    const draft = join(this.path, `${name}.tmp`);
    const file = openSync(draft, 'w', 0o600);
    try {
      for (const line of linesOf(snapshot)) yield writeFileSync(file, line);
    } finally {
      closeSync(file);
    }
    renameSync(draft, this.fileOf(name));
  }
}
