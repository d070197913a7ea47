// The vitals that the page shows. Lower is better in each.
import { VITALS as NAMES } from '@meterkit/node/vital-names';
import type { Stat } from '../../protocol.ts';

/** One card of the Vitals page. */
export interface Vital {
  readonly section: string;
  readonly title: string;
  /** What the figure is. */
  readonly note: string;
  readonly metric: string;
  readonly stat: Stat;
  /** Divides the figure by the seconds that the app ran, so that versions which ran for longer compare fairly. */
  readonly perSecond?: { readonly unit: string; readonly scale: number };
  /** Up to the first it is good, and above the second poor. */
  readonly limits?: readonly [good: number, poor: number];
}

/** The counter of the seconds that the app ran. */
export const ACTIVE_TIME: string = NAMES.activeTime;

/** What the collector makes of MetricKit's crash diagnostics. */
const CRASHES = 'metrickit.crashes';

const PERCENT = { unit: '%', scale: 100 };
const HOURLY = { unit: '/h', scale: 3600 };

function appVital(title: string, note: string, metric: string, stat: Stat, perSecond?: Vital['perSecond']): Vital {
  return { section: 'Launch, hangs and resources', title, note, metric, stat, perSecond };
}

function webVital(name: string, title: string, limits: Vital['limits']): Vital {
  return {
    section: 'Web vitals',
    title,
    note: `${name.toUpperCase()}, p75`,
    metric: `browser.web_vital.${name}`,
    stat: 'p75',
    limits,
  };
}

/** In the order of the page. */
export const VITALS: readonly Vital[] = [
  appVital('Crashes', 'Total', CRASHES, 'sum'),
  appVital('Crash rate', 'Per hour of running', CRASHES, 'sum', HOURLY),
  appVital('Launch time', 'Median', NAMES.launch, 'p50'),
  appVital('Hangs', 'Per hour of running', NAMES.hang, 'count', HOURLY),
  appVital('Time hung', 'Share of running time', NAMES.hang, 'sum', PERCENT),
  appVital('Peak memory', 'Median', NAMES.peakMemory, 'p50'),
  appVital('Memory', 'Mean per process', NAMES.memory, 'avg'),
  appVital('CPU', 'Share of one core', NAMES.cpu, 'sum', PERCENT),
  webVital('lcp', 'Largest contentful paint', [2500, 4000]),
  webVital('inp', 'Interaction to next paint', [200, 500]),
  webVital('cls', 'Cumulative layout shift', [0.1, 0.25]),
  webVital('fcp', 'First contentful paint', [1800, 3000]),
  webVital('ttfb', 'Time to first byte', [800, 1800]),
];

/**
 * Hangs and crashes are recorded only when they happen, so their absence means none. Any other vital is then
 * unmeasured, and so are the crashes of an app that has never sent one.
 */
export function isZeroWhenAbsent({ metric }: Vital, isRecorded: boolean): boolean {
  return metric === NAMES.hang || (metric === CRASHES && isRecorded);
}
