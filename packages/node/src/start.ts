import { builtIn } from '@meterkit/base/drivers';
import { adoptEarlyInstruments, MeterProvider } from '@meterkit/sdk';
import { MetricNoopStore } from '@meterkit/stores';
import { MetricManager } from '@meterkit/typed';
import { metrics } from '@opentelemetry/api';
import { takeUpEarly } from './early.ts';
import { carryRoutes, enableInstrumentations } from './instrumentations.ts';
import type { Kit } from './kit.ts';
import { watchProcessEnd } from './life-cycle/process-end.ts';
import { ThreadLine } from './life-cycle/threads.ts';
import { createNotices, listenToDiag, type Notices } from './notices.ts';
import { leashWrites, STORE_MILLIS } from './outlets/store.ts';
import { Pipeline, type Step } from './pipeline.ts';
import { awayFromWatchers } from './processes/watchers.ts';
import { Reports } from './reports/reports.ts';
import { watchRequests } from './requests/requests.ts';
import { detectResource } from './resource.ts';
import { keepTicksFast } from './runtime.ts';
import type { Instrumentation, StartOptions } from './settings/options.ts';
import { checkOptions, resolveSettings } from './settings/resolve.ts';
import type { Settings } from './settings/schema.ts';
import { type Role, Vitals } from './vitals/vitals.ts';

/** The kit that runs in this thread. */
interface Running {
  readonly kit: Kit;
  /** Takes the options of a further `start()`. */
  startAgain(options: Settings): void;
}

/** Shared, as the preload may be the CommonJS build and the application's the ES one. */
const RUNNING = Symbol.for('meterkit.running');
const realm = globalThis as { [RUNNING]?: Running };

function disabledKit(settings: Settings, notices: Notices): Kit {
  const store = new MetricNoopStore();
  const service = String(settings.resource?.['service.name'] ?? 'unknown_service:node');
  const nothing = (): void => {};
  return {
    provider: new MeterProvider(),
    store,
    flush: async () => {},
    shutdown: async () => {},
    ready: nothing,
    subscribe: () => nothing,
    report: (options) => new Reports({ store, service, notices }, undefined).latest(options),
  };
}

/** What a kit is made of. */
interface Plan {
  readonly role: Role;
  readonly options: Settings;
  readonly settings: Settings;
  readonly notices: Notices;
  /** Undoes `listenToDiag`. */
  unlisten(): void;
}

function run({ role, options, settings, notices, unlisten }: Plan): Running {
  keepTicksFast();
  const resource = detectResource(settings.resource);
  const pipeline = new Pipeline(options, settings, resource, notices);
  const { provider, store = new MetricNoopStore(), flushMillis, hasForeignParts } = pipeline;
  if (!metrics.setGlobalMeterProvider(provider)) {
    notices.warn('another MeterProvider is registered already, and gets all that does not go to kit.provider');
  }
  if (pipeline.store) MetricManager.installGlobal(store);
  takeUpEarly(metrics.getMeterProvider(), pipeline.store, notices);
  const vitals = new Vitals(provider, settings.vitals ?? {}, role, notices);
  const { 'service.name': service, 'service.version': version } = resource.attributes;
  const interval = settings.exportInterval ?? STORE_MILLIS;
  const reports = new Reports({ store, service: String(service), notices, interval }, version?.toString());
  const instrumentations: Instrumentation[] = [];
  let closing: Promise<void> | undefined;

  const instrument = (given: Settings['instrumentations']): void => {
    instrumentations.push(...enableInstrumentations(given, provider, notices));
    carryRoutes(instrumentations);
  };
  const flush = (): Promise<void> => {
    vitals.settle();
    return closing ?? pipeline.flush();
  };
  const report = (): Promise<void> => reports.idle();
  const leave = (): Promise<void> => {
    vitals.settle();
    return closing ?? pipeline.leave(report);
  };
  const threads = new ThreadLine(leave);
  const finish = (isFinal: boolean): void => {
    const waitForThreads = threads.announceEnd(flushMillis);
    vitals.settle();
    pipeline.finish(isFinal);
    waitForThreads();
    threads.close();
  };
  const ending = { limitMillis: flushMillis, hasForeignParts, flush, leave, finish };
  const unwatch = watchProcessEnd(ending, settings.signals ?? true);
  const unleash = leashWrites(store, settings);

  const close = async (): Promise<void> => {
    delete realm[RUNNING];
    vitals.settle();
    vitals.stop();
    stopRequests();
    if (metrics.getMeterProvider() === provider) metrics.disable();
    adoptEarlyInstruments(undefined);
    if (MetricManager.globalStore === store) MetricManager.uninstallGlobal();
    await pipeline.shutdown(report, [
      ['a report', () => reports.stop()],
      ['closing the store', () => store !== options.store && store.close()],
      ...instrumentations.map((each): Step => ['an instrumentation', () => each.disable()]),
    ]);
    unleash();
    if (unwatch()) threads.close();
    unlisten();
  };

  instrument(settings.instrumentations);
  const stopRequests = watchRequests(provider, settings.http ?? {}, notices);
  return {
    kit: {
      provider,
      store,
      flush,
      shutdown: () => (closing ??= close()),
      ready: () => vitals.ready(),
      subscribe(subscriber, given) {
        if (pipeline.store && !closing) return reports.subscribe(subscriber, given);
        notices.warn('no report will come: reports are built from the store, and there is none');
        return () => {};
      },
      report: (given) => flush().then(() => reports.latest(given)),
    },
    startAgain({ instrumentations: more, promClient, ...rest }) {
      pipeline.carrier.add(promClient);
      vitals.begin();
      instrument(more);
      const { isDeepStrictEqual } = builtIn<typeof import('node:util')>('node:util');
      const differs = (key: keyof typeof rest): boolean => !isDeepStrictEqual(rest[key], options[key]);
      const ignored = (Object.keys(rest) as (keyof typeof rest)[]).filter(differs);
      if (ignored.length > 0)
        notices.warn(`start() or the preload has run already, so ${ignored.join(', ')} came too late`);
    },
  };
}

/**
 * Registers a provider and a store, measures requests and vitals, and exports when the process ends. Throws on a wrong option;
 * a wrong variable or settings file is told on stderr. While a kit runs, a further call returns that kit.
 */
export function start(options: StartOptions = {}): Kit {
  return startIn('application', options);
}

/** `start()`, for a process that may not be the application. */
export function startIn(role: Role, options: StartOptions): Kit {
  const checked = checkOptions(options);
  const running = realm[RUNNING];
  running?.startAgain(checked);
  if (running) return running.kit;

  const complaints: string[] = [];
  const settings = resolveSettings(checked, process.env, (message) => complaints.push(message));
  const notices = createNotices(settings.logLevel);
  if (settings.disabled) return disabledKit(settings, notices);
  for (const complaint of complaints) notices.warn(complaint);
  // The exporters tell of wrong variables through `diag`.
  const unlisten = listenToDiag(notices);
  try {
    realm[RUNNING] = run({ role, options: checked, settings: awayFromWatchers(settings, notices), notices, unlisten });
  } catch (error) {
    unlisten();
    throw error;
  }
  return realm[RUNNING].kit;
}

/**
 * Wraps a serverless handler so that it flushes before its promise settles, as the platform may freeze the process
 * then. The handler's result or error is passed on. It must return its result, and not hand it to a callback.
 */
export function withFlush<This, Args extends unknown[], Result>(
  handler: (this: This, ...args: Args) => Result,
): (this: This, ...args: Args) => Promise<Awaited<Result>> {
  if (typeof handler !== 'function') throw new TypeError('withFlush() takes the handler function');
  // Platforms look for marks on a handler, such as that it streams its response.
  return Object.assign(async function (this: This, ...args: Args): Promise<Awaited<Result>> {
    try {
      return await handler.apply(this, args);
    } finally {
      await realm[RUNNING]?.kit.flush();
    }
  }, handler);
}
