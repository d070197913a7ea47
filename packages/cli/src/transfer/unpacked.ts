import { createReadStream, createWriteStream, rmSync } from 'node:fs';
import { type FileHandle, mkdtemp, open, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import * as zlib from 'node:zlib';
import { messageOf } from '@meterkit/base';
import { readBytes } from '@meterkit/stores/file';

function unpackerFor(head: Buffer): NodeJS.ReadWriteStream | undefined {
  const magic = head.toString('hex');
  if (magic.startsWith('1f8b')) return zlib.createGunzip();
  if (magic !== '28b52ffd') return undefined;
  if (!zlib.createZstdDecompress) throw new Error('it is packed with zstd, which needs Node 22.15: unpack it');
  return zlib.createZstdDecompress();
}

/** Opens a file for the time of `use`. `-` is standard input; that, a pipe, gzip and zstd go by a temporary file. */
export async function withUnpacked<T>(path: string, use: (handle: FileHandle, path: string) => Promise<T>): Promise<T> {
  const stats = path === '-' ? undefined : await stat(path);
  if (stats?.isDirectory()) throw new Error('it is a folder, not a file');
  let folder: string | undefined;
  const removeFolder = (): void => void (folder && rmSync(folder, { recursive: true, force: true }));
  const onSignal = (signal: NodeJS.Signals): void => {
    removeFolder();
    process.kill(process.pid, signal);
  };
  const spool = async (file: string, ...streams: NodeJS.ReadableStream[]): Promise<string> => {
    if (!folder) process.once('SIGINT', onSignal).once('SIGTERM', onSignal);
    folder ??= await mkdtemp(join(tmpdir(), 'meterkit-'));
    await pipeline([...streams, createWriteStream(join(folder, file))]).catch((error: unknown) => {
      throw new Error(`it cannot be read: ${messageOf(error)}`);
    });
    return join(folder, file);
  };
  let handle: FileHandle | undefined;
  try {
    let regular = stats?.isFile() ? path : await spool('input', stats ? createReadStream(path) : process.stdin);
    handle = await open(regular);
    const unpacker = unpackerFor(readBytes(handle.fd, 0, 4));
    if (unpacker) {
      await handle.close();
      regular = await spool('unpacked', createReadStream(regular), unpacker);
      handle = await open(regular);
    }
    return await use(handle, regular);
  } finally {
    await handle?.close();
    process.off('SIGINT', onSignal).off('SIGTERM', onSignal);
    removeFolder();
  }
}
