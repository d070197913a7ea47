// Times and numbers as spreadsheets write them. Some can be read two ways, and the rest of their file must say which.

import { readDate } from '@meterkit/base';
import { type DecimalMark, markProvedBy, readWith } from '../numbers.ts';

export type DateOrder = 'dmy' | 'mdy';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const CLOCK =
  /(?:[t, ]+(\d\d?):(\d\d)(:\d\d(?:[.,]\d{1,9})?)? ?(?:([ap])\.?m\.?)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?$/;
const DATE = /^(\d{1,4}|[a-z]{3,9})[-/., ]+(\d\d?|[a-z]{3,9})([-/., ]+)(\d{1,4})/;
const TIME = new RegExp(DATE.source + CLOCK.source);

const monthOf = (text: string): number => Number(text) || MONTHS.findIndex((name) => name.startsWith(text)) + 1;
const twoDigits = (value: number | string): string => String(value).padStart(2, '0');
const plain = (text: string): string => text.slice(0, 100).toLowerCase().replace(/\s+/g, ' ');

/** Milliseconds since 1970, or NaN. A time with no zone is local. */
export function readTime(text: string, order: DateOrder): number {
  // Seconds, with any fraction; milliseconds, microseconds or nanoseconds.
  const unix = /^(\d{10})(?:[.,](\d+)|(\d{3})(?:\d{3}){0,2})?$/.exec(text);
  if (unix) return Number(unix[1] + (unix[2] ?? unix[3] ?? '').padEnd(3, '0').slice(0, 3));
  const match = TIME.exec(plain(text));
  if (!match) return Number.NaN;
  const [, first = '', second = '', separator, third = '', hour = '0', minute = '00', seconds = '', half, zone = ''] =
    match;
  // Nobody writes the month first with dots.
  const isDayFirst = /\D/.test(second) || (/\d/.test(first) && (order === 'dmy' || separator === '.'));
  const [year, month, day] = /^\d{4}$/.test(first)
    ? [first, second, third]
    : isDayFirst
      ? [third, second, first]
      : [third, first, second];
  if (half && Number(hour) > 12) return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : hour;
  const date = `${year.length === 2 ? `20${year}` : year}-${twoDigits(monthOf(month))}-${twoDigits(day)}`;
  return readDate(`${date} ${twoDigits(hours)}:${minute}${seconds}${zone.replace('gmt', 'z')}`);
}

/** Whether a time depends on the zone in which it is read. */
export function isLocal(text: string): boolean {
  const match = TIME.exec(plain(text));
  return match !== null && match[9] === undefined;
}

function partsOf(text: string): [sign: string, digits: string, exponent: string] | undefined {
  const written = plain(text)
    .replaceAll('’', "'")
    .replace(/^\((.*)\)$/, '-$1');
  const [, sign = '', digits, exponent = ''] = /^([-+\u2212]?) ?([\d.,' ]+)(e[-+]?\d{1,3})?$/.exec(written) ?? [];
  return digits === undefined ? undefined : [sign, digits.replace(/^(?=[.,])/, '0'), exponent];
}

/** NaN unless it is a finite number with this mark. */
export function readNumber(text: string, mark: DecimalMark): number {
  const [sign, digits = '', exponent] = partsOf(text) ?? [];
  const amount = readWith(digits, mark);
  if (amount === undefined) return Number.NaN;
  const value = exponent ? Number(digits.replace(mark, '.') + exponent) : amount;
  return !Number.isFinite(value) ? Number.NaN : sign && sign !== '+' ? -value : value;
}

/** The decimal mark that a number proves, if any. */
export function markOf(text: string): DecimalMark | undefined {
  const [, digits = '', exponent] = partsOf(text) ?? [];
  return exponent ? (/[.,]/.exec(digits)?.[0] as DecimalMark | undefined) : markProvedBy(digits);
}
