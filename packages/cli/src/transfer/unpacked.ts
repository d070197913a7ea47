import { createReadStream, createWriteStream, rmSync } from 'node:fs';
import { type FileHandle, mkdtemp, open, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '@meterkit/base';
import { packingOf, unpack } from '@meterkit/collector';
import { readBytes } from '@meterkit/stores/file';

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
  const spool = async (file: string, source: AsyncIterable<Buffer>): Promise<string> => {
    if (!folder) process.once('SIGINT', onSignal).once('SIGTERM', onSignal);
    folder ??= await mkdtemp(join(tmpdir(), 'meterkit-'));
    await pipeline(source, createWriteStream(join(folder, file))).catch((error: unknown) => {
      throw new Error(`it cannot be read: ${messageOf(error)}`);
    });
    return join(folder, file);
  };
  let handle: FileHandle | undefined;
  try {
    let regular = stats?.isFile() ? path : await spool('input', stats ? createReadStream(path) : process.stdin);
    handle = await open(regular);
    const { fd } = handle;
    const packing = packingOf(readBytes(fd, 0, 4));
    if (packing) {
      const read = (at: number, length: number): Buffer => readBytes(fd, at, length);
      regular = await spool('unpacked', unpack({ size: (await handle.stat()).size, read }, packing));
      await handle.close();
      handle = await open(regular);
    }
    return await use(handle, regular);
  } finally {
    await handle?.close();
    process.off('SIGINT', onSignal).off('SIGTERM', onSignal);
    removeFolder();
  }
}
