// One application. It serves batches over a connection in memory, or over sockets to a client in another process.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { check, timed } from '../trials.ts';
import { createApplication, type Framework, PATHS, type Subject } from './subjects.ts';

/** What the suite asks for: a batch of so many requests in memory, the CPU time so far, or the final check. */
export type Order = number | 'usage' | 'end';

const folder = mkdtempSync(join(tmpdir(), 'meterkit-bench-'));
const { server, served, recorded } = await createApplication(
  process.argv[2] as Framework,
  process.argv[3] as Subject,
  folder,
);
const requests = PATHS.map((path) => Buffer.from(`GET ${path} HTTP/1.1\r\nHost: shop\r\nAccept: */*\r\n\r\n`));

let left = 0;
let onDone = (): void => {};
const send = (): void => void (left-- > 0 ? connection.push(requests[left % requests.length]) : onDone());
const connection: Duplex = new Duplex({
  read() {},
  // Both frameworks write a response in one go.
  writev(_chunks, done) {
    done();
    setImmediate(send);
  },
});
server.emit('connection', connection);

function batch(count: number): Promise<void> {
  return new Promise((resolve) => {
    [left, onDone] = [count, resolve];
    send();
  });
}

process.on('message', async (order: Order) => {
  if (order === 'usage') {
    const { user, system } = process.cpuUsage();
    process.send?.([user + system, served()]);
  } else if (order === 'end') {
    await nextTurn();
    check(`The count of ${process.argv.slice(2)}`, await recorded(), served());
    process.send?.(served());
  } else {
    const before = served();
    const millis = await timed(() => batch(order));
    check('A batch', served() - before, order);
    process.send?.((millis * 1000) / order);
  }
});
process.on('disconnect', () => {
  process.on('exit', () => rmSync(folder, { recursive: true })).exit();
});
await once(server.listen(0, '127.0.0.1'), 'listening');
process.send?.((server.address() as AddressInfo).port);
