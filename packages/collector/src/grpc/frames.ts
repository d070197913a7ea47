// A gRPC message comes after five bytes: whether it is packed, and its length.
import { Refusal } from '../refusal.ts';

export const PREFIX_BYTES = 5;

/** A message as it is sent, not packed. */
export function frame(message: Uint8Array): Buffer {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32BE(message.length, 1);
  return Buffer.concat([prefix, message]);
}

/** The one message of a call. Throws a `Refusal` for anything more or less. */
export function unframe(sent: Buffer): { readonly bytes: Buffer; readonly isPacked: boolean } {
  if (sent.length < PREFIX_BYTES) throw new Refusal(400, 'the call has no message');
  const [flag, length, bytes] = [sent.readUInt8(), sent.readUInt32BE(1), sent.subarray(PREFIX_BYTES)];
  if (flag > 1) throw new Refusal(400, `the message's compressed flag must be 0 or 1, not ${flag}`);
  if (bytes.length < length) throw new Refusal(400, `the message ends after ${bytes.length} of its ${length} bytes`);
  if (bytes.length > length) throw new Refusal(400, 'the call has more than one message');
  return { bytes, isPacked: flag === 1 };
}
