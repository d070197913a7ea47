// OpenTelemetry's names and units as Prometheus spells them.
import { DataPointType, type MetricData } from '@meterkit/sdk';
import type { ExpositionOptions } from './options.ts';

/** The kinds of metric family that we expose. */
export type FamilyType = 'counter' | 'gauge' | 'histogram' | 'info';

/** The scope of metrics that come from a Prometheus client. They are exposed as it would: see `Family.isVerbatim`. */
export const PROM_CLIENT_SCOPE = 'meterkit/prom-client';

const UNITS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    d: 'days',
    h: 'hours',
    min: 'minutes',
    s: 'seconds',
    ms: 'milliseconds',
    us: 'microseconds',
    ns: 'nanoseconds',
    By: 'bytes',
    KiBy: 'kibibytes',
    MiBy: 'mebibytes',
    GiBy: 'gibibytes',
    TiBy: 'tebibytes',
    kBy: 'kilobytes',
    KBy: 'kilobytes',
    MBy: 'megabytes',
    GBy: 'gigabytes',
    TBy: 'terabytes',
    m: 'meters',
    V: 'volts',
    A: 'amperes',
    J: 'joules',
    W: 'watts',
    g: 'grams',
    Cel: 'celsius',
    Hz: 'hertz',
    '%': 'percent',
    1: '',
  }),
);

const PER_UNITS: ReadonlyMap<string, string> = new Map(
  Object.entries({ s: 'second', m: 'minute', min: 'minute', h: 'hour', d: 'day', w: 'week', mo: 'month', y: 'year' }),
);

function underscored(text: string): string {
  return text.replace(/[^a-zA-Z0-9]+/g, '_');
}

function unitWords({ descriptor: { unit }, dataPointType }: MetricData): string {
  // As Prometheus names what it gets by OTLP. On sums and histograms the unit 1 says "a count", which is no ratio.
  if (unit === '1') return dataPointType === DataPointType.GAUGE ? 'ratio' : '';
  const [main = '', ...divisors] = unit.replace(/\{[^}]*\}/g, '').split('/');
  const per = divisors.filter((part) => part.trim()).map((part) => `per_${PER_UNITS.get(part.trim()) ?? part}`);
  return underscored([UNITS.get(main.trim()) ?? main, ...per].join('_')).replace(/^_|_$/g, '');
}

/** A metric's name as a query writes it (`_total` included), and its unit if the name ends in it. */
export function metricName(
  metric: MetricData,
  type: FamilyType,
  options: ExpositionOptions,
  isVerbatim: boolean,
): { name: string; unit: string } {
  const prefix = options.prefix ? `${options.prefix.replace(/[^a-zA-Z0-9_:]/g, '_')}_` : '';
  if (isVerbatim) return { name: (prefix + metric.descriptor.name).replace(/[^\w:]|^(?=\d|$)/g, '_'), unit: '' };
  let name = options.officialNames
    ? prefix + underscored(metric.descriptor.name)
    : (prefix + metric.descriptor.name).replace(/[^a-zA-Z0-9:]+/g, '_');
  if (/^\d|^$/.test(name)) name = `_${name}`;

  const hadTotal = type === 'counter' && name.endsWith('_total');
  if (hadTotal) name = name.slice(0, -'_total'.length);
  const append = (word: string): string => `${options.officialNames ? name : name.replace(/_$/, '')}_${word}`;
  const unit = options.withoutUnits || options.officialNames ? '' : unitWords(metric);
  if (unit && !`_${name}_`.includes(`_${unit}_`)) name = append(unit);
  const endsInUnit = name.endsWith(`_${unit}`);
  if (hadTotal || (type === 'counter' && !options.withoutTypeSuffix)) name = append('total');
  return { name, unit: endsInUnit ? unit : '' };
}

/** A valid label name. It never starts with `__`, which Prometheus keeps for itself. */
export function labelName(key: string): string {
  const name = underscored(key);
  return /^\d|^$/.test(name) ? `key_${name}` : name;
}
