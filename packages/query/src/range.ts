import { parseDuration } from '@meterkit/base';
import type { TimeRange } from '@meterkit/model';

/** A span of time, whose ends are dates or ages such as `'1h'`. Both are inclusive, and an absent one is open. */
export interface QueryRange {
  readonly from?: Date | string;
  readonly until?: Date | string;
}

/** The milliseconds of an age such as `1h`, `1h ago`, `now-1h` or `now`; NaN when the text is none. */
export function readAge(text: string): number {
  if (/^now$/i.test(text)) return 0;
  try {
    return text === '0' ? Number.NaN : parseDuration(text.replace(/^(now ?)?- ?| ago$/i, ''));
  } catch {
    return Number.NaN;
  }
}

function dateOf(time: Date | string | undefined, label: string, now: number): Date | undefined {
  if (typeof time !== 'string') return time;
  const age = readAge(time.trim());
  // `Date` makes something of nearly any text with a digit, and the year 3600 of an age that lacks its unit.
  const date = new Date(Number.isNaN(age) && /\d{4}-\d\d|\b(19|20)\d\d\b/.test(time) ? time : now - age);
  if (!Number.isNaN(+date)) return date;
  throw new TypeError(`${label} must be a valid date or an age such as '30m' or '7d', not "${time.slice(0, 64)}"`);
}

/** Options with dates in place of ages, so that all reads for one answer have one range. */
export function withDates<Options extends QueryRange>(options: Options): Omit<Options, keyof QueryRange> & TimeRange {
  const now = Date.now();
  return { ...options, from: dateOf(options?.from, 'from', now), until: dateOf(options?.until, 'until', now) };
}
