// Numbers, filters and checks as people read them. Shared by the page and the terminal, so it uses neither the DOM nor Node.

import type { JsonValue } from '@meterkit/model';
import type { CheckResult, FigureCheck, Limit, Where } from '@meterkit/query';

/** Sizes and their suffixes, smallest first. */
type Ladder = readonly (readonly [size: number, suffix: string])[];

const COUNTS: Ladder = [
  [1, ''],
  [1e3, 'k'],
  [1e6, 'M'],
  [1e9, 'B'],
  [1e12, 'T'],
];
const TIMES: Ladder = [
  [1e-6, ' ns'],
  [1e-3, ' µs'],
  [1, ' ms'],
  [1e3, ' s'],
  [6e4, ' min'],
  [36e5, ' h'],
  [864e5, ' d'],
];
const SIZES: Ladder = [
  [1, ' B'],
  [1e3, ' kB'],
  [1e6, ' MB'],
  [1e9, ' GB'],
  [1e12, ' TB'],
  [1e15, ' PB'],
];

/** UCUM codes and their common spellings, in milliseconds or bytes. */
const KNOWN_UNITS: readonly (readonly [spelling: RegExp, ladder: Ladder, size: number])[] = [
  [/^(ns|nanoseconds?)$/, TIMES, 1e-6],
  [/^([uµμ]s|microseconds?)$/, TIMES, 1e-3],
  [/^(ms|milliseconds?)$/, TIMES, 1],
  [/^(s|sec|seconds?)$/, TIMES, 1e3],
  [/^(min|minutes?)$/, TIMES, 6e4],
  [/^(h|hours?)$/, TIMES, 36e5],
  [/^(d|days?)$/, TIMES, 864e5],
  [/^(By?|bytes?)$/, SIZES, 1],
  [/^[kK]By?$/, SIZES, 1e3],
  [/^MBy?$/, SIZES, 1e6],
  [/^GBy?$/, SIZES, 1e9],
  [/^KiBy?$/, SIZES, 2 ** 10],
  [/^MiBy?$/, SIZES, 2 ** 20],
  [/^GiBy?$/, SIZES, 2 ** 30],
];

const MISSING = '–';

function rounded(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e6)) return value.toExponential(digits - 1).replace(/\.?0*e/, 'e');
  return String(Number(value.toPrecision(digits)));
}

function climb(value: number, ladder: Ladder, digits: number): string {
  // The rung is chosen after rounding, so that 999.9 ms reads "1 s" and not "1000 ms".
  const magnitude = Math.abs(Number(value.toPrecision(digits)));
  const [size, suffix] = ladder.findLast(([each]) => each <= magnitude) ?? (ladder[0] as Ladder[number]);
  return rounded(value / size, digits) + suffix;
}

function plain(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size >= 1000 && size < 99_999.5 && digits <= 5) return Math.round(value).toLocaleString('en-US');
  return size >= 1e15 ? rounded(value, digits) : climb(value, COUNTS, digits);
}

/**
 * A value in the unit that suits its size: `formatValue(0.0123, 's')` is "12.3 ms", `formatValue(2e6, 'By')` is
 * "2 MB", and null is a dash. A unit that it does not know is appended as it is, so escape the result for a terminal.
 */
export function formatValue(value: number | null | undefined, unit = '', digits = 3): string {
  if (typeof value !== 'number' || !Number.isFinite(value)) return MISSING;
  const known = KNOWN_UNITS.find(([spelling]) => spelling.test(unit));
  if (known) {
    const [, ladder, size] = known;
    if (value === 0) return `0${ladder.findLast(([each]) => each <= size)?.[1]}`;
    return climb(value * size, ladder, digits);
  }
  // In UCUM, braces hold a remark and "1" is no unit.
  const suffix = unit.replace(/\{[^}]*\}/g, '').replace(/^1(?=\/|$)/, '');
  return plain(value, digits) + (/^(%|\/|$)/.test(suffix) ? suffix : ` ${suffix}`);
}

/** A count, which is a fraction where a range cuts a point's span, as a whole number. */
export function formatCount(count: number | null | undefined): string {
  if (typeof count !== 'number') return MISSING;
  return count > 0 && count < 0.5 ? '<1' : formatValue(Math.round(count));
}

/** The least and greatest of the values behind a figure. */
export interface Extremes {
  readonly min: number | null;
  readonly max: number | null;
}

/** A counter's increase. It is rounded like a count if it has no unit of measure, and seems to grow by whole numbers. */
export function formatSum(sum: number | null | undefined, unit = '', of?: Extremes | null): string {
  const isWhole = /^(\{[^}]*\}|1)?$/.test(unit) && Number.isInteger(of?.min ?? 0) && Number.isInteger(of?.max ?? 0);
  return isWhole && of && typeof sum === 'number' && sum >= 0 ? formatCount(sum) : formatValue(sum, unit);
}

/** The seconds per which a rate of this size reads best: a slow count is given per minute or per hour. */
export function ratePeriod(perSecond: number, unit = ''): 1 | 60 | 3600 {
  const size = Math.abs(perSecond);
  if (size === 0 || size >= 0.1 || KNOWN_UNITS.some(([spelling]) => spelling.test(unit))) return 1;
  return size >= 1 / 600 ? 60 : 3600;
}

/** A rate per second, such as "12.5/s", "3 MB/s" or "4/min". Give `period` to write several rates alike. */
export function formatRate(perSecond: number | null | undefined, unit = '', period?: 1 | 60 | 3600): string {
  if (typeof perSecond !== 'number' || !Number.isFinite(perSecond)) return MISSING;
  const seconds = period ?? ratePeriod(perSecond, unit);
  return `${formatValue(perSecond * seconds, unit)}/${{ 1: 's', 60: 'min', 3600: 'h' }[seconds]}`;
}

/** A fraction of 1 as a percentage. */
export function formatShare(fraction: number | null | undefined): string {
  return formatValue(typeof fraction === 'number' ? fraction * 100 : null, '%');
}

/** CPU seconds a second: "12% of a core", and from one core on "2.5 cores". */
export function formatCores(cores: number | null | undefined): string {
  if (typeof cores !== 'number' || !Number.isFinite(cores)) return MISSING;
  const shown = Number(cores.toPrecision(3));
  return shown < 1 ? `${formatShare(cores)} of a core` : `${formatValue(cores)} ${shown === 1 ? 'core' : 'cores'}`;
}

/** How long ago something was, in whole units: "just now", "40 s ago", "3 min ago", "2 d ago". */
export function formatAge(millis: number): string {
  const rung = TIMES.findLast(([size]) => size >= 1e3 && size <= millis);
  return rung ? `${Math.floor(millis / rung[0])}${rung[1]} ago` : 'just now';
}

/** An attribute's value; absence and empty text get a name. */
export function valueLabel(value: JsonValue | undefined): string {
  if (value === undefined || value === null) return '(none)';
  return typeof value === 'string' ? value || '(empty)' : JSON.stringify(value);
}

const SIGNS: ReadonlyMap<string, string> = new Map(
  Object.entries({ gt: '>', gte: '≥', lt: '<', lte: '≤', not: '≠', matches: 'matches' }),
);

/** A filter in words, such as "region = eu or us" and "status ≥ 500". */
export function filterLabel(key: string, values: readonly JsonValue[]): string {
  const texts = values.map((value, at) => {
    const tests = typeof value === 'object' && value !== null ? Object.entries(value) : [];
    if (tests.length === 0 || !tests.every(([name]) => SIGNS.has(name)))
      return `${at > 0 ? '' : '= '}${valueLabel(value)}`;
    return tests.map(([name, operand]) => `${SIGNS.get(name)} ${valueLabel(operand)}`).join(' and ');
  });
  return `${key} ${texts.join(' or ')}`;
}

/** All of a query's filters in words. */
export function whereLabel(where: Where = {}): string {
  return Object.entries(where)
    .map(([key, filter]) => filterLabel(key, [filter].flat() as JsonValue[]))
    .join(' and ');
}

function formatFigure({ stat }: FigureCheck, value: number, unit: string | undefined, digits: number): string {
  if (stat === 'share' && unit !== '%') return formatValue(value * 100, '%', digits);
  return formatValue(value, unit, digits) + (stat === 'rate' ? '/s' : '');
}

function describeFigure(check: FigureCheck, { value, unit }: CheckResult): [found: string, rule: string] {
  const { stat, metric, service, where, above, below } = check;
  const textOf = (limit: Limit, digits: number): string => formatFigure(check, limit.value, limit.unit ?? unit, digits);
  const rule = Object.entries({ above, below }).flatMap(([side, limit]) =>
    limit ? `${side} ${textOf(limit, 6)}` : [],
  );
  // A figure just beside its limit must not read as the limit itself.
  const isClose =
    value !== null && [above, below].some((to) => to && textOf(to, 3) === formatFigure(check, value, unit, 3));
  const found = value === null ? 'has no data' : `is ${formatFigure(check, value, unit, isClose ? 6 : 3)}`;
  const places = [service !== undefined && `in ${service}`, whereLabel(where) && `where ${whereLabel(where)}`];
  const subject = [`${stat} of ${metric}`, ...places].filter(Boolean).join(' ');
  return [`${subject} ${found} over ${formatValue(check.over, 'ms')}`, `be ${rule.join(' and ')}`];
}

/** A check's figure and its rule in one line. It holds users' text, so escape it for a terminal. */
export function describeCheck(result: CheckResult): string {
  const { check, value, error } = result;
  if (error !== undefined) return `${'silent' in check ? check.service : check.metric} could not be checked: ${error}`;
  const [found, rule] =
    'silent' in check
      ? [
          `${check.service} ${value === null ? 'has never been seen' : `was last seen ${formatAge(value * 1000)}`}`,
          `not be silent for over ${formatValue(check.silent, 'ms')}`,
        ]
      : describeFigure(check, result);
  return `${found}; it must ${rule}`;
}
