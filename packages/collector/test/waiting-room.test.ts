import { expect, onTestFinished, test, vi } from 'vitest';
import { WaitingRoom } from '../src/server/waiting-room.ts';

test('a line that moves too slowly turns its last away, and loses no room', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const room = new WaitingRoom(10);
  const visit = async () => {
    const isAdmitted = await room.enter(10);
    if (isAdmitted) await new Promise((resolve) => setTimeout(resolve, 900));
    room.leave(10);
    return isAdmitted;
  };
  for (let round = 0; round < 2; round++) {
    const visits = Promise.all(Array.from({ length: 10 }, visit));
    await vi.runAllTimersAsync();
    expect(await visits).toEqual([...Array(7).fill(true), false, false, false]);
  }
});
