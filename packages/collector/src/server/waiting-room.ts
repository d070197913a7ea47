/** For how long nobody may leave before waiting is given up. */
const PATIENCE_MILLIS = 1000;

/**
 * Keeps requests unread while those inside are expected to fill the room, so that a burst waits at its senders and is
 * not refused. It is no limit: when those inside do not move, as slow uploads may not, all that wait are let in.
 */
export class WaitingRoom {
  private readonly waiting: (readonly [bytes: number, admit: () => void])[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(private freeBytes: number) {}

  /** Resolves, in the order of the calls, when it is this request's turn to be read. */
  enter(bytes: number): Promise<void> {
    return new Promise((resolve) => {
      if (this.waiting.push([bytes, resolve]) === 1) this.admit(false);
    });
  }

  leave(bytes: number): void {
    this.freeBytes += bytes;
    this.admit(false);
  }

  private admit(all: boolean): void {
    for (let next = this.waiting[0]; next && (all || this.freeBytes > 0); next = this.waiting[0]) {
      this.waiting.shift();
      this.freeBytes -= next[0];
      next[1]();
    }
    clearTimeout(this.timer);
    if (this.waiting.length > 0) this.timer = setTimeout(() => this.admit(true), PATIENCE_MILLIS);
  }
}
