// One mark that holds the states of many series: see docs/formats.md.
import { newerFormat, type Total } from '@meterkit/model';
import { StateReader, StateWriter } from './state-bytes.ts';

const VERSION = 1;
const KEY_LENGTH = 28;
/** Where the parts of a record begin. Its id is first. */
const [KEY, IDLE, LENGTH, STATE] = [8, 36, 37, 41];
/** A request rewrites each sheet that it touches, so this bounds the work that one point can cause. */
const MAX_BYTES = 128 * 1024;
/** A state that stayed as it was while its sheet was written so often is taken for that of a series that has ended. */
const MAX_IDLE = 100;

const writer: StateWriter = new StateWriter();

/** Bytes as a mark's value. A release that expects JSON there refuses the request, and so counts nothing twice. */
function textOf(bytes: Buffer, start: number, end: number): string {
  return `#${VERSION} ${bytes.toString('base64', start, end)}`;
}

function readerOf(text: string): StateReader {
  const version = Number.parseInt(text.slice(1, 10), 10);
  if (version > VERSION) throw newerFormat("the store's note of where a series stood", version, VERSION);
  return new StateReader(Buffer.from(text.slice(3), 'base64'));
}

/** What is left in a series' own mark when its state moves into a sheet. */
export const MOVED: string = `#${VERSION} `;

/** The state in a series' own mark. */
export function stateIn(text: string | undefined, current: Total | undefined): unknown {
  if (!text || text === MOVED) return undefined;
  return text.startsWith('#') ? readerOf(text).read(0, current) : JSON.parse(text);
}

/** A state as the value of a series' own mark. */
export function markOf(state: unknown): string {
  writer.length = 0;
  writer.value(state);
  return textOf(writer.bytes, 0, writer.length);
}

/** A state in a sheet. */
export interface Held {
  /** Where its record was, or the key of its own mark if it is new here. */
  readonly from: number | string;
  isWritten: boolean;
  /** Once it is written. */
  state: unknown;
}

export class Sheet {
  /** By id. */
  readonly held: Map<number, Held> = new Map();
  isChanged = false;
  private readonly reader: StateReader;

  constructor(text: string | undefined) {
    this.reader = readerOf(text || MOVED);
    const { view } = this.reader;
    for (let at = 0; at < view.byteLength; at += STATE + view.getUint32(at + LENGTH, true)) {
      this.held.set(view.getFloat64(at, true), { from: at, isWritten: false, state: undefined });
    }
  }

  /** Whether it takes no more series. */
  get isFull(): boolean {
    return this.reader.bytes.length > 0.9 * MAX_BYTES;
  }

  read(held: Held, current: Total | undefined): unknown {
    return held.isWritten ? held.state : this.reader.read((held.from as number) + STATE, current);
  }

  /** Its mark's value. States that are idle, or that do not fit, go to their own marks. */
  write(moveOut: (key: string, value: string) => void): string {
    const { bytes: before, view } = this.reader;
    writer.length = 0;
    for (const [id, { from, isWritten, state }] of this.held) {
      if (isWritten && state === undefined) continue;
      const at = writer.length;
      const copied = typeof from === 'string' ? 0 : STATE + (isWritten ? 0 : view.getUint32(from + LENGTH, true));
      writer.reserve(STATE + copied);
      const { bytes } = writer;
      if (typeof from === 'number') for (let n = 0; n < copied; n++) bytes[at + n] = before[from + n] as number;
      else {
        writer.view.setFloat64(at, id, true);
        bytes.write(from, at + KEY, KEY_LENGTH, 'latin1');
      }
      const idle = isWritten ? 0 : (bytes[at + IDLE] as number) + 1;
      bytes[at + IDLE] = idle;
      writer.length += Math.max(copied, STATE);
      if (isWritten) writer.value(state);
      writer.view.setUint32(at + LENGTH, writer.length - at - STATE, true);
      if (idle < MAX_IDLE && writer.length <= MAX_BYTES) continue;
      moveOut(writer.bytes.toString('latin1', at + KEY, at + IDLE), textOf(writer.bytes, at + STATE, writer.length));
      writer.length = at;
    }
    return textOf(writer.bytes, 0, writer.length);
  }
}
