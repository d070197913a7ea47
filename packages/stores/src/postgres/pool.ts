import type { Socket } from 'node:net';
import { backgroundTimer } from '@meterkit/base';
import { pgDriver } from '@meterkit/base/drivers';

/** What the store needs of a `pg` client. */
export interface PostgresClient {
  query(config: { text: string; values?: unknown[]; query_timeout?: number }): Promise<{ rows: unknown[] }>;
  release(destroy?: boolean): void;
  on(event: 'error', listener: (error: Error) => void): unknown;
  off(event: 'error', listener: (error: Error) => void): unknown;
}

/** What the store needs of a `pg.Pool`. */
export interface PostgresPool {
  connect(): Promise<PostgresClient>;
}

/** A pool that the store made, and so also ends. */
export interface OwnPool extends PostgresPool {
  end(): Promise<void>;
}

/** How long a connection may take until it is open, and until it is ready. */
export type ConnectLimits = () => readonly [open: number, ready: number];

/** Loads `pg`, and makes a pool that keeps no process alive. pg's own time limit would, by its timer. */
export async function createPool(connectionString: string, limits: ConnectLimits): Promise<OwnPool> {
  const { default: pg } = await pgDriver.load();
  class Guest extends pg.Client {
    /** The pool calls it when it hands a client out. */
    ref(): void {}

    // @ts-expect-error The pool uses only the form with a callback.
    override connect(done: (error?: Error) => void): void {
      const socket = this.connection.stream as Socket;
      const [open, ready] = limits();
      const giveUp = (millis: number): void => void socket.destroy(new Error(`no connection within ${millis} ms`));
      const timers = [
        // Node stays alive for a socket that is still opening, whatever it is told.
        backgroundTimer(() => socket.connecting && giveUp(open), open),
        backgroundTimer(() => giveUp(ready), ready),
      ];
      super.connect((error?: Error) => {
        for (const timer of timers) clearTimeout(timer);
        done(error);
      });
      socket.unref?.();
    }
  }
  const pool = new pg.Pool({
    connectionString,
    Client: Guest as never,
    // A collector writes on four at once, and its dashboard reads on two.
    max: 6,
    allowExitOnIdle: true,
    keepAlive: true,
    fallback_application_name: 'meterkit',
  });
  // An idle connection that breaks is replaced at the next use; unheard, its error would end the process.
  return pool.on('error', () => {});
}
