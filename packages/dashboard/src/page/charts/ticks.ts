// Where an axis has its ticks, and what they say.
import { DAY, HOUR, MINUTE } from '@meterkit/base';
import type uPlot from 'uplot';
import type { HeatMap } from '../../protocol.ts';

/** With uPlot's own, which leap from 1 to 5, a narrow chart may get a single time, and so no scale. */
export const TIME_SPACES: number[] = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[1000, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit)),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 2, 3, 7, 15, 30, 60, 90, 180, 365, 730, 1825, 3650, 18_250].map((days) => days * DAY),
];

/** Labels in the reader's time zone: the date at midnight, and otherwise the time. */
export function timeTicks(_: uPlot, times: number[], _axis: number, _space: number, interval: number): string[] {
  return times.map((time) => {
    const date = new Date(time);
    const clock = date.toTimeString().slice(0, interval < MINUTE ? 8 : 5);
    if (interval >= 28 * DAY) return date.toLocaleDateString('en-US', { month: 'short', year: 'numeric' });
    return interval >= DAY || clock === '00:00'
      ? date.toLocaleDateString('en-US', { month: 'short', day: 'numeric' })
      : clock;
  });
}

/** Round values between a logarithmic heat map's edges: 1, 2, 5, 10, or fewer over many powers of ten. */
export function logTicks({ edges }: HeatMap): number[] {
  const [least, greatest] = [edges[0] as number, edges.at(-1) as number];
  const powers = Math.log10(greatest / least);
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(least)); 10 ** power <= greatest; power += Math.ceil(powers / 6)) {
    ticks.push(...(powers > 4 ? [1] : powers > 2.2 ? [1, 3] : [1, 2, 5]).map((factor) => factor * 10 ** power));
  }
  return ticks.filter((tick) => tick >= least && tick <= greatest);
}

/** Round values between two others, with at most `most` spaces between them. */
export function roundTicks(least: number, greatest: number, most: number): number[] {
  const shortest = (greatest - least) / most;
  const power = 10 ** Math.floor(Math.log10(shortest));
  const space = power * ([1, 2, 5].find((factor) => factor * power >= shortest) ?? 10);
  const first = Math.ceil(least / space);
  const count = Math.floor(greatest / space) - first + 1;
  return Array.from({ length: Number.isFinite(count) ? count : 0 }, (_, index) => (first + index) * space);
}
