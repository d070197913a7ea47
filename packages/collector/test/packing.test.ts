import { writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { constants, gzipSync, zstdCompressSync } from 'node:zlib';
import { cli, eventually, hits, launch, rowsOf, scratch, send, serve } from '@meterkit/rig/cli';
import { encodeRequest, PROTOBUF } from '@meterkit/rig/receiver';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Packing, unpack } from '../src/packing.ts';
import { damagedBytes } from './inputs.ts';

const RUNS = { seed: 17, numRuns: 150 };
const SKIPPABLE = Buffer.from('5a2a4d1802000000abcd', 'hex');
const ZSTD = { 'content-encoding': 'zstd' };

const unpacked = (bytes: Buffer, packing: Packing, maxFrames?: number) =>
  buffer(unpack({ size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) }, packing, maxFrames));
const zstd = (bytes: Uint8Array | string, checksum = 1, contentSize = 1) =>
  zstdCompressSync(bytes, {
    params: { [constants.ZSTD_c_checksumFlag]: checksum, [constants.ZSTD_c_contentSizeFlag]: contentSize },
  });

test('every frame of zstd is unpacked, and one that is cut short is refused', async () => {
  const contents = fc.oneof(
    fc.uint8Array({ maxLength: 600, size: 'max' }),
    fc.tuple(fc.nat(400_000), fc.string({ minLength: 1 })).map(([size, fill]) => Buffer.alloc(size, fill)),
  );
  const frames = fc.array(fc.tuple(contents, fc.nat(1), fc.nat(1), fc.boolean()), { minLength: 1, maxLength: 3 });
  const check = async (all, cut: number) => {
    const parts = all.flatMap(([bytes, sum, size, skips]) => [...(skips ? [SKIPPABLE] : []), zstd(bytes, sum, size)]);
    const packed = Buffer.concat(parts);
    expect((await unpacked(packed, 'zstd')).equals(Buffer.concat(all.map(([bytes]) => bytes)))).toBe(true);
    const short = packed.subarray(0, -1 - (cut % (parts.at(-1).length - 1)));
    await expect(unpacked(short, 'zstd')).rejects.toThrow('unexpected end');
  };
  await fc.assert(fc.asyncProperty(frames, fc.nat(), check), RUNS);
});

test.each([
  ['zstd', zstd],
  ['gzip', gzipSync],
] as const)('damaged %s gives its content or an error', async (packing, pack) => {
  const content = JSON.stringify(hits(1, 1));
  const check = async (bytes: Buffer) => (await unpacked(bytes, packing).then(String, () => content)) === content;
  await fc.assert(fc.asyncProperty(damagedBytes(pack(content)), check), RUNS);
  await expect(unpacked(Buffer.concat([pack('a'), Buffer.alloc(4), pack('b')]), packing)).rejects.toThrow(
    /begins|follow/,
  );
});

test('the collector and import take zstd of several frames, and the collector not too many', async () => {
  const at = scratch();
  const requests = [hits(1, 1), hits(20, 2)];
  writeFileSync(at('a.zst'), Buffer.concat([SKIPPABLE, ...requests.map((each) => zstd(`${JSON.stringify(each)}\n`))]));
  expect((await cli(['import', at('a.zst'), '-s', at('a.db')])).code).toBe(0);
  const url = `${(await serve(at('b.db'))).url}/v1/metrics`;
  const body = Buffer.concat(requests.map((each) => zstd(encodeRequest(each))));
  expect((await send(url, body, { ...PROTOBUF, ...ZSTD })).status).toBe(200);
  for (const store of ['a.db', 'b.db']) expect(await rowsOf(at(store), 'hits')).toMatchObject([{ sum: 21 }]);
  const many = Buffer.concat(new Array(1001).fill(SKIPPABLE));
  expect(await send(url, many, ZSTD)).toMatchObject({ status: 400, text: expect.stringContaining('1000 frames') });
});

test('a Node without zstd says so', async () => {
  const at = scratch();
  writeFileSync(at('old.cjs'), "delete require('node:zlib').createZstdDecompress;");
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(at('old.cjs'))}` };
  const server = launch(['serve', '--store', at('m.db'), '--port', '0'], { env });
  await eventually(() => server.stdout).toContain('Store ');
  expect(await send(`${/http:\S+/.exec(server.stdout)}/v1/metrics`, zstd('{}'), ZSTD)).toMatchObject({
    status: 415,
    headers: { 'accept-encoding': 'gzip' },
    text: expect.stringContaining('Node 22.15'),
  });
});
