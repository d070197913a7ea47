// Unpacks gzip and zstd to their last byte. Node stops in silence after zstd's first frame, and at a zero after gzip's.
import { Readable, type Transform } from 'node:stream';
import * as zlib from 'node:zlib';

export type Packing = 'gzip' | 'zstd';

/** Those that this Node can unpack. */
export const PACKINGS: readonly Packing[] =
  typeof zlib.createZstdDecompress === 'function' ? ['gzip', 'zstd'] : ['gzip'];

/** Packed bytes, in memory or in a file. */
export interface Packed {
  readonly size: number;
  /** Gives fewer at the end. */
  read(at: number, length: number): Buffer;
}

const CHUNK_BYTES = 256 * 1024;
const [ZSTD_MAGIC, SKIPPABLE_MAGIC, REPEAT_BLOCK] = [0xfd2fb528, 0x184d2a50, 1];

const isSkippable = (magic: number): boolean => (magic & ~0xf) === SKIPPABLE_MAGIC;

/** How bytes are packed, if their first four tell. */
export function packingOf(head: Buffer): Packing | undefined {
  if (head[0] === 0x1f && head[1] === 0x8b) return 'gzip';
  const magic = head.length < 4 ? 0 : head.readUInt32LE();
  return magic === ZSTD_MAGIC || isSkippable(magic) ? 'zstd' : undefined;
}

function* chunksOf(packed: Packed, start: number, end: number): Iterable<Buffer> {
  for (let at = start; at < end; at += CHUNK_BYTES) yield packed.read(at, Math.min(CHUNK_BYTES, end - at));
}

async function* through(unpacker: Transform, chunks: Iterable<Buffer>): AsyncIterable<Buffer> {
  const source = Readable.from(chunks).on('error', (error) => unpacker.destroy(error));
  try {
    yield* source.pipe(unpacker);
  } finally {
    source.destroy();
  }
}

/** Where the zstd frames with data lie, by their headers and those of their blocks (RFC 8878, section 3.1). */
function* framesOf(packed: Packed, maxParts: number): Iterable<[start: number, end: number]> {
  let [at, parts] = [0, 0];
  const pass = (length: number): void => {
    at += length;
    if (at > packed.size) throw new Error('unexpected end of file');
  };
  const take = (length: number): number => {
    pass(length);
    return packed.read(at - length, length).readUIntLE(0, length);
  };
  const count = (weight: number): void => {
    parts += weight;
    if (parts > maxParts) throw new Error(`it has more than ${maxParts} frames, or too many blocks`);
  };
  do {
    const [start, magic] = [at, take(4)];
    count(1);
    if (isSkippable(magic)) {
      pass(take(4));
      continue;
    }
    if (magic !== ZSTD_MAGIC) throw new Error(`no frame begins at byte ${start}`);
    const flags = take(1);
    const isSingleSegment = (flags >> 5) & 1;
    const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : isSingleSegment;
    pass(1 - isSingleSegment + ((1 << (flags & 3)) >> 1) + sizeBytes);
    for (let header = 0; (header & 1) === 0; ) {
      header = take(3);
      // A block costs far less than a frame, which needs its own decoder.
      count(1 / 128);
      pass(((header >> 1) & 3) === REPEAT_BLOCK ? 1 : header >> 3);
    }
    pass(flags & 4);
    yield [start, at];
  } while (at < packed.size);
}

/** The unpacked bytes, as they are asked for. Throws when any of the packed ones are damaged, missing or left over. */
export async function* unpack(packed: Packed, packing: Packing, maxFrames = Infinity): AsyncIterable<Buffer> {
  if (!PACKINGS.includes(packing)) throw new Error(`it is packed with ${packing}, which needs Node 22.15: unpack it`);
  if (packing === 'zstd') {
    for (const frame of framesOf(packed, maxFrames)) {
      yield* through(zlib.createZstdDecompress(), chunksOf(packed, ...frame));
    }
    return;
  }
  const gunzip = zlib.createGunzip();
  yield* through(gunzip, chunksOf(packed, 0, packed.size));
  for (const rest of chunksOf(packed, gunzip.bytesWritten, packed.size)) {
    if (!rest.equals(Buffer.alloc(rest.length))) throw new Error('other bytes follow its end');
  }
}
