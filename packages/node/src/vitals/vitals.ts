import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { isMainThread } from 'node:worker_threads';
import { backgroundTimer, type Timer } from '@meterkit/base';
import type { Meter } from '@meterkit/sdk';
import type { BuiltIns } from '../built-ins.ts';
import type { KitProvider } from '../life-cycle/collect-now.ts';
import type { Notices } from '../notices.ts';
import { IS_NODE } from '../runtime.ts';
import type { VitalsOptions } from '../settings/options.ts';
import { watchEventLoop } from './event-loop.ts';
import { watchGarbage } from './garbage.ts';
import { type Probe, watchHangs } from './hangs.ts';
import { type Launch, watchLaunch } from './launch.ts';
import { VITALS, VITALS_METER } from './names.ts';
import { observeUsage } from './usage.ts';

/** What a process is known to be. An installed package's `command` may be the application, or only its parent. */
export type Role = 'application' | 'command';

const HANG_MILLIS = 100;
/** A command that has started no process by then is taken for the application. */
const COMMAND_MILLIS = 5000;

/** The vitals of a process, while they are measured. */
export class Vitals {
  readonly #probes: Probe[] = [];
  readonly #launch: Launch | undefined;
  readonly #builtIns: BuiltIns;
  /** What is still to be measured, once this process is known to be the application. */
  #waiting: { meter: Meter; options: VitalsOptions } | undefined;
  #timer: Timer | undefined;
  #isParent: boolean = false;
  readonly #onChild = (): void => {
    this.#isParent = true;
  };

  /** A worker thread measures none: the figures are the whole process's, and it exists in order to block. */
  constructor(provider: KitProvider, options: VitalsOptions | false, role: Role, notices: Notices) {
    this.#builtIns = provider.builtIns;
    if (!options || !isMainThread) return;
    const meter = provider.getMeter(VITALS_METER);
    this.#waiting = { meter, options };
    const { launch = true } = options;
    const maySettle = (): boolean => launch === true && !this.#waiting;
    const host = { maySettle, onListening: () => this.begin() };
    // A command's first server shows it to be the application, also when the launch is not recorded.
    if (launch || role === 'command') this.#launch = watchLaunch(launch ? meter : undefined, host, notices);
    if (role === 'application') this.begin();
    else {
      subscribe('child_process', this.#onChild);
      this.#timer = backgroundTimer(() => this.#beginUnlessParent(), COMMAND_MILLIS);
    }
  }

  /** Takes this process for the application. */
  begin(): void {
    if (!this.#waiting) return;
    const { meter, options } = this.#waiting;
    const { hangs = true, eventLoop = true, gc = true, hangThreshold = HANG_MILLIS } = options;
    this.#stopWaiting();
    if (hangs) this.#probes.push(watchHangs(meter, hangThreshold as number));
    // Bun gives a constant for the time that the loop has rested, and Deno nothing.
    if (eventLoop && IS_NODE) this.#probes.push(watchEventLoop(meter));
    if (gc) {
      this.#builtIns.unlessTaken(VITALS.gc, () => {
        const garbage = watchGarbage(meter);
        this.#probes.push(garbage);
        return garbage.stop;
      });
    }
    observeUsage(meter, options);
  }

  ready(): void {
    this.#launch?.ready();
  }

  /** Records all that is still held back, ahead of a flush. */
  settle(): void {
    this.#beginUnlessParent();
    this.#launch?.settle();
    for (const probe of this.#probes) probe.sample();
  }

  stop(): void {
    this.#stopWaiting();
    this.#launch?.stop();
    for (const probe of this.#probes) probe.stop();
  }

  #beginUnlessParent(): void {
    if (!this.#isParent) this.begin();
  }

  #stopWaiting(): void {
    this.#waiting = undefined;
    clearTimeout(this.#timer);
    unsubscribe('child_process', this.#onChild);
  }
}
