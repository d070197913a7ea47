// SQL that must wait for the disk, run off the event loop.

import { Worker } from 'node:worker_threads';
import { backgroundTimer, type Timer } from '@meterkit/base';
import { findDriver } from '@meterkit/base/drivers';
import { builtInDriver, Connection, locationOf, type OpenMode, takesUrls } from './connection.ts';

// Longer than a busy service takes between two checkpoints.
const IDLE_MILLIS = 120_000;

// Text, so that no bundler rewrites it. It may be run as a script or as a module.
const PROGRAM = `
process.emitWarning = () => {};
Promise.all([import('node:worker_threads'), import('node:module')]).then(([{ parentPort, workerData }, modules]) => {
  const Database = workerData ? modules.createRequire(workerData)(workerData) : process.getBuiltinModule('node:sqlite').DatabaseSync;
  parentPort.on('message', ({ opening, sql }) => {
    let failure;
    try {
      const database = new Database(...opening);
      try {
        database.exec(sql);
      } finally {
        database.close();
      }
    } catch (error) {
      failure = String(error.message);
    }
    parentPort.postMessage(failure);
  });
});`;

/** A worker that starts at first use and ends when it is idle. Give it one job at a time. */
export class SqlThread {
  private worker: Worker | undefined;
  private idle: Timer | undefined;
  /** Once a worker has failed, as it does where threads are not allowed, this thread does the work. */
  private isBroken = false;

  get isStarted(): boolean {
    return this.worker !== undefined;
  }

  /** Runs SQL through a connection of its own. The process lives until that is done. */
  async run(path: string, mode: OpenMode, sql: string): Promise<void> {
    clearTimeout(this.idle);
    const canOpen = takesUrls() || mode !== 'immutable';
    const answer = this.isBroken || !canOpen ? undefined : await this.ask(path, mode, sql).catch(() => this.giveUp());
    if (answer) {
      this.worker?.unref();
      this.idle = backgroundTimer(() => this.stop(), IDLE_MILLIS);
      if (answer.failure !== undefined) throw new Error(answer.failure);
      return;
    }
    const connection = new Connection(path, mode);
    try {
      connection.exec(sql);
    } finally {
      connection.close();
    }
  }

  stop(): void {
    clearTimeout(this.idle);
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private giveUp(): undefined {
    this.isBroken = true;
    this.stop();
  }

  private start(): Worker {
    const workerData = builtInDriver() ? undefined : findDriver('libsql')?.path;
    // With none of the application's options, so that its preloads stay out.
    const { NODE_OPTIONS: _, ...env } = process.env;
    // Turbopack takes the first argument of a plain `new Worker` for a file.
    const options = { eval: true, execArgv: [], env, workerData };
    const worker = (Reflect.construct(Worker, [PROGRAM, options]) as Worker).on('error', () => {});
    // One that ends while it is idle would never answer the next job.
    return worker.once('exit', () => {
      if (this.worker === worker) this.worker = undefined;
    });
  }

  private async ask(path: string, mode: OpenMode, sql: string): Promise<{ failure: string | undefined }> {
    this.worker ??= this.start();
    const { worker } = this;
    const opening = takesUrls() ? [locationOf(path, mode)] : [path, { readOnly: mode === 'ro' }];
    return new Promise((resolve, reject) => {
      worker.once('exit', reject).once('message', (failure: string | undefined) => {
        worker.off('exit', reject);
        resolve({ failure });
      });
      worker.ref();
      worker.postMessage({ opening, sql });
    });
  }
}
