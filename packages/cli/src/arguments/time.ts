import type { Edge } from '@meterkit/base';
import { ISO_DATE, readDate } from '@meterkit/base';
import { MAX_TIME } from '@meterkit/model';
import { readAge } from '@meterkit/query';

function readTime(text: string, edge: Edge, now: number): number {
  const word = text.toLowerCase();
  if (word === 'today' || word === 'yesterday') {
    const day = new Date(now);
    day.setDate(day.getDate() - (word === 'today' ? 0 : 1));
    return edge === 'start' ? day.setHours(0, 0, 0, 0) : day.setHours(24, 0, 0, 0) - 1;
  }
  if (/^(\d{10}|\d{13})$/.test(text)) return Number(text.padEnd(13, '0'));
  return ISO_DATE.test(word) ? readDate(text, edge) : now - readAge(text);
}

/** A time as people type it: an age, a date, `now`, `today`, `yesterday`, or Unix seconds or milliseconds. */
export function parseTime(text: string, edge: Edge, now: number = Date.now()): Date {
  const time = readTime(text.trim(), edge, now);
  if (Math.abs(time) <= MAX_TIME) return new Date(time);
  throw new Error('use an age (30m, 12h, 7d), a date (2026-03-28, 2026-03-28T12:00Z), now, today or yesterday');
}
