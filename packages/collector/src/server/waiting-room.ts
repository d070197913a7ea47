/** For how long nobody may leave before waiting is given up. */
const PATIENCE_MILLIS = 1000;
/** Half of the time after which OTLP senders give up by default. */
const MAX_WAIT_MILLIS = 5000;

interface Waiter {
  readonly bytes: number;
  readonly deadline: number;
  answer(isAdmitted: boolean): void;
}

/**
 * Keeps requests unread while those inside are expected to fill the room, so that a burst waits at its senders and is
 * not refused. It is no limit: when those inside do not move, as slow uploads may not, all that wait are let in.
 */
export class WaitingRoom {
  private readonly waiting: Waiter[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(private freeBytes: number) {}

  /** Resolves in the order of the calls: to true in this request's turn, or false if that is too late. Then `leave`. */
  enter(bytes: number): Promise<boolean> {
    return new Promise((answer) => {
      if (this.waiting.push({ bytes, deadline: performance.now() + MAX_WAIT_MILLIS, answer }) === 1) this.admit(false);
    });
  }

  leave(bytes: number): void {
    this.freeBytes += bytes;
    this.admit(false);
  }

  private admit(all: boolean): void {
    for (let next = this.waiting[0]; next; next = this.waiting[0]) {
      const isAdmitted = all || this.freeBytes > 0;
      if (!isAdmitted && performance.now() < next.deadline) break;
      this.waiting.shift();
      this.freeBytes -= next.bytes;
      next.answer(isAdmitted);
    }
    clearTimeout(this.timer);
    if (this.waiting.length > 0) this.timer = setTimeout(() => this.admit(true), PATIENCE_MILLIS);
  }
}
