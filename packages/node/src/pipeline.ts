import { backgroundTimer, messageOf, orLate, TimeoutError } from '@meterkit/base';
import { ConsoleMetricExporter, type IMetricReader, type ScopeMetrics } from '@meterkit/sdk';
import { isCustomStore, type MetricStore } from '@meterkit/stores';
import type { Resource } from '@opentelemetry/resources';
import { keepOutOfGit } from './default-store.ts';
import { collectNow, KitProvider } from './life-cycle/collect-now.ts';
import { Exported } from './life-cycle/exported.ts';
import { Leash } from './life-cycle/leash.ts';
import type { Notices } from './notices.ts';
import { otlpOutlet, withDataset } from './outlets/otlp.ts';
import { FLUSH_MILLIS, type Outlet, periodicReader } from './outlets/outlet.ts';
import { PrometheusOutlet } from './outlets/prometheus.ts';
import { chooseStore, observeStore, storeOutlet } from './outlets/store.ts';
import { Carrier } from './prom-client/carrier.ts';
import { DEFAULT_STORE } from './settings/resolve.ts';
import type { Settings } from './settings/schema.ts';
import { VITALS_METER } from './vitals/names.ts';

/** A piece of work, and its name in a message. */
export type Step = [what: string, work: () => unknown];
/** Waits for a step and tells of its failure. Says whether there is still time. */
type Attempt = (...step: Step) => Promise<boolean>;

function consoleOutlet(settings: Settings): Outlet {
  const exporter = new ConsoleMetricExporter();
  return { reader: periodicReader(exporter, settings), writeNow: (metrics) => exporter.export(metrics, () => {}) };
}

/** The least that the very last send gets of `flushTimeout`, when the export before it has used that up. */
const LAST_SEND_SHARE = 0.1;
/** For so long after a flush has run out of time, what it still opens keeps no process alive. */
const SLACK_MILLIS = 60_000;

/** The provider with all its ways out. Failures and losses are told as notices, so no method throws or rejects. */
export class Pipeline {
  readonly provider: KitProvider;
  readonly carrier: Carrier;
  readonly store: MetricStore | undefined;
  readonly flushMillis: number;
  /** Whether a store or reader is a user's own. */
  readonly hasForeignParts: boolean;
  readonly #outlets: Outlet[];
  readonly #resource: Resource;
  readonly #notices: Notices;
  /** The user's, but for those that wait to be scraped. */
  readonly #ownReaders: IMetricReader[];
  /** Of the user's readers from the start, and of outlets once the process is about to end. */
  readonly #exported: Map<IMetricReader, Exported> = new Map();
  #leaveMillis: number = 0;
  #isLeaving: boolean = false;

  /** Throws if a part that `options` asks for cannot be made. One that only `settings` asks for is left out. */
  constructor(options: Settings, settings: Settings, resource: Resource, notices: Notices) {
    const make = <Part>(setting: keyof Settings, part: () => Part | false | undefined): Part[] => {
      try {
        const made = part();
        return made ? [made] : [];
      } catch (error) {
        if (options[setting]) throw error;
        notices.warn(`${setting} is off: ${messageOf(error)}`);
        return [];
      }
    };
    const { otlp, prometheus, views, readers = [], exemplarFilter } = settings;
    const honeycomb = settings.honeycomb && withDataset(settings.honeycomb, resource.attributes);
    const others: Outlet[] = [
      ...make('prometheus', () => prometheus && new PrometheusOutlet(prometheus, settings, resource, notices)),
      ...make('console', () => settings.console && consoleOutlet(settings)),
      ...make('otlp', () => otlp && otlpOutlet({ options: otlp, isHoneycomb: false }, settings, notices)),
      ...make('honeycomb', () => honeycomb && otlpOutlet({ options: honeycomb, isHoneycomb: true }, settings, notices)),
    ];
    [this.store] = make('store', () => chooseStore(settings, resource.attributes, notices));
    if (this.store && typeof settings.store !== 'object') keepOutOfGit(settings.store || DEFAULT_STORE);
    // The store goes first at the end of the process, as sending may take until the process is killed.
    this.#outlets = this.store ? [storeOutlet(this.store, settings), ...others] : others;
    this.#resource = resource;
    this.#notices = notices;
    this.flushMillis = settings.flushTimeout ?? FLUSH_MILLIS;
    const allReaders = [...readers, ...this.#outlets.map(({ reader }) => reader)];
    this.provider = new KitProvider({ resource, views, exemplarFilter, readers: allReaders, sdkMetricsEnabled: true });
    this.carrier = new Carrier(allReaders, notices, (name) => this.provider.builtIns.claim(name, 'promClient'));
    this.carrier.add(settings.promClient);
    this.#ownReaders = readers.filter((reader) => !('getMetricsRequestHandler' in reader));
    for (const reader of this.#ownReaders) this.#exported.set(reader, new Exported(reader));
    this.hasForeignParts = this.#ownReaders.length > 0 || (this.store !== undefined && isCustomStore(this.store));
    if (this.store) observeStore(this.store, this.provider.getMeter('meterkit'));
  }

  flush(): Promise<void> {
    const flush = (): Promise<void> => this.provider.forceFlush({ timeoutMillis: this.flushMillis });
    return this.#inTime(this.hasForeignParts, (attempt) => attempt('a flush', flush));
  }

  /** Flushes and empties the queues, and yet leaves everything working, as the application may go on after all. */
  leave(report: () => Promise<void>): Promise<void> {
    for (const outlet of this.#outlets) this.#watch(outlet);
    const flush = (): Promise<void> => this.provider.forceFlush({ timeoutMillis: this.flushMillis });
    const since = performance.now();
    this.#isLeaving = true;
    return this.#inTime(false, (attempt) => this.#exportLast(attempt, ['the last export', flush], report)).then(() => {
      this.#isLeaving = false;
      this.#leaveMillis = performance.now() - since;
    });
  }

  /** Exports and stops, and then runs the steps of `closing` in turn, all within one `flushTimeout`. */
  shutdown(report: () => Promise<void>, closing: readonly Step[]): Promise<void> {
    const shutdown = (): Promise<void> => this.provider.shutdown({ timeoutMillis: this.flushMillis });
    return this.#inTime(true, async (attempt) => {
      await this.#exportLast(attempt, ['the shutdown', shutdown], report);
      for (const step of closing) await attempt(...step);
    });
  }

  /** Writes what is left before it returns. Nothing but a further `finish` may collect afterwards. */
  finish(isFinal: boolean): void {
    // What an export under way has collected may never arrive.
    if (this.#isLeaving) for (const { reader } of this.#outlets) this.#exported.delete(reader);
    this.#isLeaving = false;
    const left = Math.max(this.flushMillis - this.#leaveMillis, this.flushMillis * LAST_SEND_SHARE);
    const deadline = performance.now() + left;
    for (const outlet of this.#outlets) {
      try {
        const exported = this.#exported.get(outlet.reader);
        const collected = this.#collectNow(outlet.reader, exported ? 'recorded' : 'all');
        const scopeMetrics = exported?.newIn(collected) ?? collected;
        if (!isFinal) this.#watch(outlet)?.note(collected);
        const millis = Math.max(deadline - performance.now(), left * LAST_SEND_SHARE);
        outlet.writeNow({ resource: this.#resource, scopeMetrics }, { isFinal, millis });
      } catch (error) {
        this.#notices.warn(`the last metrics are lost: ${messageOf(error)}`);
      }
    }
    if (isFinal && this.#ownReaders.some((reader) => this.#hasMissed(reader))) {
      this.#notices.warn(
        'your readers did not get the last values, as the process ended: await shutdown() before that',
      );
    }
  }

  #collectNow(reader: IMetricReader, extent: 'recorded' | 'all'): ScopeMetrics[] {
    // First, as a carried metric may have a built-in one stand down.
    const carried = this.carrier.collectNow(reader, extent);
    return [...collectNow(this.provider, reader, extent), ...carried];
  }

  #hasMissed(reader: IMetricReader): boolean {
    const missed = this.#exported.get(reader)?.newIn(this.#collectNow(reader, 'recorded')) ?? [];
    return missed.some(({ scope }) => scope.name !== VITALS_METER);
  }

  #watch({ reader, needsAll }: Outlet): Exported | undefined {
    if (!needsAll && !this.#exported.has(reader)) this.#exported.set(reader, new Exported(reader));
    return this.#exported.get(reader);
  }

  async #exportLast(attempt: Attempt, step: Step, report: () => Promise<void>): Promise<void> {
    for (const outlet of this.#outlets) outlet.expectEnd?.();
    const tidy = (): Promise<unknown> => Promise.all(this.#outlets.map((outlet) => outlet.tidy?.()));
    const exported = attempt(...step).then((isInTime) => isInTime && attempt('a rollup', tidy));
    await Promise.all([exported, attempt('a report', report)]);
  }

  /** Runs `steps`, whose attempts share one `flushTimeout`. With `isLeashed`, what runs past it holds no process. */
  async #inTime(isLeashed: boolean, steps: (attempt: Attempt) => Promise<unknown>): Promise<void> {
    const deadline = performance.now() + this.flushMillis;
    const late = `it took over ${this.flushMillis} ms, so the latest metrics may be lost`;
    const leash = isLeashed ? new Leash() : undefined;
    let isLate = false;
    const attempt: Attempt = async (what, work) => {
      // The provider has the same limit, and either timer may fire first.
      const outcome = (async () => (leash ? leash.run(work) : work()))().then(
        () => undefined,
        (error) => (error instanceof TimeoutError ? late : messageOf(error)),
      );
      const fault = await orLate(outcome, Math.max(deadline - performance.now(), 0), late);
      if (fault && !(fault === late && isLate)) this.#notices.warn(`${what} failed: ${fault}`);
      isLate ||= fault === late;
      return !isLate;
    };
    await steps(attempt);
    if (!leash || !isLate) return leash?.end();
    leash.letGo();
    backgroundTimer(() => leash.end(), SLACK_MILLIS);
  }
}
