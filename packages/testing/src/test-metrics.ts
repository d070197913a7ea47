import { canonicalJson, MAX_TIME } from '@meterkit/model';
import { adoptEarlyInstruments, holdEarlyInstruments, MeterProvider, type MeterProviderOptions } from '@meterkit/sdk';
import { MetricMemoryStore, type MetricStore } from '@meterkit/stores';
import { MetricManager } from '@meterkit/typed';
import { type Attributes, metrics } from '@opentelemetry/api';
import { type SeriesTotals, TotalsReader } from './totals-reader.ts';

// Sums of fractions depend on their order, so 0.1 + 0.2 has to equal 0.3.
const RELATIVE_TOLERANCE = 1e-12;

const TOO_EARLY = "An instrument made before 'meterkit/testing' was imported records nothing here: import that first.";

/** What a histogram has come to. `min` and `max` are NaN where a view turns them off. */
export interface HistogramTotals {
  count: number;
  sum: number;
  min: number;
  max: number;
}

/** Reads what the code under test records. `where` picks the series that have these attributes, among others. */
export interface TestMetrics {
  /** The global provider, for code that takes one as an argument. */
  readonly provider: MeterProvider;
  /** The installed store, with the samples of typed metrics and the events. */
  readonly store: MetricStore;
  /** A counter's total, a gauge's value or a histogram's sum, added up over the series; `undefined` with none. */
  value(name: string, where?: Attributes): Promise<number | undefined>;
  /** A histogram's totals over the series; `undefined` with none. */
  histogram(name: string, where?: Attributes): Promise<HistogramTotals | undefined>;
  /** Rejects, listing what was recorded, unless `value` gives this, or `histogram` gives these fields. */
  assert(name: string, expected: number | Partial<HistogramTotals> | undefined, where?: Attributes): Promise<void>;
  /** Forgets everything recorded so far. Instruments and callbacks go on working. */
  reset(): Promise<void>;
  /** Puts back the provider and the store that were installed before. */
  restore(): Promise<void>;
}

function select(series: readonly SeriesTotals[] = [], where: Attributes = {}): SeriesTotals[] {
  const wanted = Object.entries(where);
  return series.filter(({ attributes }) =>
    wanted.every(([key, value]) => canonicalJson(attributes[key]) === canonicalJson(value)),
  );
}

function totalOf(series: readonly SeriesTotals[]): number | undefined {
  return series.length > 0 ? series.reduce((sum, { value }) => sum + value, 0) : undefined;
}

function histogramOf(name: string, series: readonly SeriesTotals[]): HistogramTotals | undefined {
  if (series.length === 0) return undefined;
  const totals = { count: 0, sum: 0, min: Infinity, max: -Infinity };
  for (const { value, count, min = Number.NaN, max = Number.NaN } of series) {
    if (count === undefined) throw new TypeError(`${name} is not a histogram: read it as a value`);
    totals.count += count;
    totals.sum += value;
    totals.min = Math.min(totals.min, min);
    totals.max = Math.max(totals.max, max);
  }
  return totals;
}

function agrees(actual: unknown, expected: unknown): boolean {
  if (typeof actual === 'object' && typeof expected === 'object') {
    return Object.entries(expected as object).every(([key, value]) =>
      agrees(Reflect.get(actual as object, key), value),
    );
  }
  if (actual === expected) return true;
  if (typeof actual !== 'number' || typeof expected !== 'number') return false;
  if (Number.isInteger(actual) && Number.isInteger(expected)) return false;
  return Math.abs((actual - expected) / actual) <= RELATIVE_TOLERANCE;
}

function listing(name: string, all: Map<string, SeriesTotals[]>): string {
  const series = all.get(name);
  if (!series) return `Metrics with values: ${[...all.keys()].sort().join(', ') || 'none'}\n${TOO_EARLY}`;
  const lines = series.map(({ attributes, value, count }) => {
    return `  ${canonicalJson(attributes)} ${count === undefined ? value : `count ${count}, sum ${value}`}`;
  });
  return `Its series:\n${lines.join('\n')}`;
}

/**
 * Installs a provider and a memory store globally, in the place of any others. Instruments that were made with no
 * provider, after this entry was imported, record into it too.
 */
export function installTestMetrics(options: MeterProviderOptions = {}): TestMetrics {
  const reader = new TotalsReader();
  const provider = new MeterProvider({ ...options, readers: [...(options.readers ?? []), reader] });
  const store = new MetricMemoryStore();
  const earlierProvider = metrics.getMeterProvider();
  const earlierStore = MetricManager.globalStore;
  metrics.disable();
  holdEarlyInstruments();
  const noProvider = metrics.getMeterProvider();
  if (!metrics.setGlobalMeterProvider(provider)) {
    throw new Error('cannot register the test provider: two versions of @opentelemetry/api are loaded');
  }
  MetricManager.installGlobal(store);
  const { earlier: earlierAdopter } = adoptEarlyInstruments({ getMeter: () => provider.getMeter('early') });
  let restored = false;

  return {
    provider,
    store,
    value: async (name, where) => totalOf(select((await reader.read()).get(name), where)),
    histogram: async (name, where) => histogramOf(name, select((await reader.read()).get(name), where)),

    async assert(name, expected, where) {
      const all = await reader.read();
      const series = select(all.get(name), where);
      const actual = typeof expected === 'object' ? histogramOf(name, series) : totalOf(series);
      if (agrees(actual, expected)) return;
      const [found, wanted] = [actual, expected].map((value) => JSON.stringify(value) ?? 'nothing');
      const message = `${name}${where ? ` ${canonicalJson(where)}` : ''}: expected ${wanted}, found ${found}`;
      throw Object.assign(new Error(`${message}\n${listing(name, all)}`), { name: 'AssertionError', actual, expected });
    },

    async reset() {
      await Promise.all([reader.forget(), store.prune({ before: new Date(MAX_TIME) })]);
    },

    async restore() {
      if (restored) return;
      restored = true;
      metrics.disable();
      if (earlierProvider !== noProvider) metrics.setGlobalMeterProvider(earlierProvider);
      adoptEarlyInstruments(earlierAdopter);
      if (earlierStore) MetricManager.installGlobal(earlierStore);
      else MetricManager.uninstallGlobal();
      await Promise.all([provider.shutdown(), store.close()]);
    },
  };
}
