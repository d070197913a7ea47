import type { MetricKind, StoredAttributes } from '@meterkit/model';
import { VITAL_KEYS, VITALS } from '@meterkit/node/vital-names';

/** The metric that a field of a MetricKit payload becomes. */
export interface Target {
  readonly name: string;
  readonly kind: MetricKind;
  /** The base unit that its value must have. */
  readonly unit?: string;
  readonly attributes?: StoredAttributes;
  /** It happened at one moment, and is not spread over its document's period. */
  readonly isEvent?: boolean;
}

const SHARED: Readonly<Record<string, Target>> = {
  'application_launch.time_to_first_draw': {
    name: VITALS.launch,
    kind: 'histogram',
    unit: 's',
    attributes: { [VITAL_KEYS.launchMark]: 'first_draw' },
  },
  'application_responsiveness.app_hang_time': { name: VITALS.hang, kind: 'histogram', unit: 's' },
  'application_time.foreground_time': { name: VITALS.activeTime, kind: 'counter', unit: 's' },
  'memory.peak_memory_usage': { name: VITALS.peakMemory, kind: 'gauge', unit: 'By' },
  'cpu.cpu_time': { name: VITALS.cpu, kind: 'counter', unit: 's' },
  'disk_io.logical_writes': {
    name: VITALS.disk,
    kind: 'counter',
    unit: 'By',
    attributes: { [VITAL_KEYS.diskDirection]: 'write' },
  },
  'signpost.interval_data.durations': { name: VITALS.signpostDuration, kind: 'histogram', unit: 's' },
  'signpost.interval_data.cpu_time': { name: VITALS.signpostCpu, kind: 'counter', unit: 's' },
  'signpost.interval_data.average_memory': { name: VITALS.signpostMemory, kind: 'histogram', unit: 'By' },
  'signpost.interval_data.logical_writes': { name: VITALS.signpostDisk, kind: 'counter', unit: 'By' },
};

/** The names of `MXMetricPayload`'s properties, which some payloads have in place of the usual keys. */
const SPELLINGS: Readonly<Record<string, string>> = {
  app_launch: 'application_launch',
  application_hang_time: 'app_hang_time',
  application_resume_time: 'resume_time',
  duration: 'durations',
};

function wordsOf(key: string, index: number): string {
  const words = key
    .slice(0, 100)
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3_$2$4')
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter((word) => !/^(metrics|cumulative|histogrammed|key)$/.test(word) && (word !== 'signpost' || index === 0))
    .join('_');
  return Object.hasOwn(SPELLINGS, words) ? (SPELLINGS[words] as string) : words;
}

/** A field that means the same as a vital gets its name. Any other is named after its path, so new ones need no code. */
export function targetOf(path: readonly string[], isHistogram: boolean): Target {
  const words = path.map(wordsOf).join('.');
  if (Object.hasOwn(SHARED, words)) return SHARED[words] as Target;
  const [, state, reason] = /^application_exit\.(\w+)_exit_data\.(\w+)_exit_count$/.exec(words) ?? [];
  if (state && reason) return { name: 'metrickit.exits', kind: 'counter', unit: '', attributes: { state, reason } };
  const adds = /cumulative|^total.*count$/i.test(path.at(-1) ?? '') && !/(ratio|file_count)$/.test(words);
  return { name: `metrickit.${words}`, kind: isHistogram ? 'histogram' : adds ? 'counter' : 'gauge' };
}
