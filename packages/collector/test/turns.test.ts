import { setImmediate, setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Turns } from '../src/server/turns.ts';

test.each([
  [0.001, 6],
  [0.02, 4],
  [0.3, 2],
  [1, 1],
])('of requests with the load %d, %d are in memory at once, and a failure holds up no other', async (load, most) => {
  const turns = new Turns();
  const started: number[] = [];
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const all = [0, 1, 2, 3, 4, 5, 6].map((index) => {
    const prepare = () => {
      if (index === 0) throw new Error('unread');
      started.push(index);
      return { load };
    };
    return turns
      .take(prepare, () => released.then(() => (index === 1 ? Promise.reject(new Error('unstored')) : index)))
      .catch(({ message }) => message);
  });
  await expect.poll(() => started.length).toBe(most);
  await setTimeout(20);
  expect(started).toHaveLength(most);
  release();
  expect(await Promise.all(all)).toEqual(['unread', 'unstored', 2, 3, 4, 5, 6]);
  expect(started).toEqual([1, 2, 3, 4, 5, 6]);
});

test('a reader goes first, and one that never ends stops no sender', async () => {
  const turns = new Turns();
  const order: string[] = [];
  const send = () =>
    turns.take(
      () => ({ load: 0 }),
      async () => order.push('sender'),
    );
  const read = async () => {
    for (let turn = 0; turn < 5; turn++) await setImmediate();
    order.push('reader');
  };
  turns.makeWayFor(read());
  await send();
  expect(order).toEqual(['reader', 'sender']);
  turns.makeWayFor(new Promise(() => {}));
  await setTimeout(110);
  await Promise.all([send(), send()]);
  expect(order).toHaveLength(4);
});
