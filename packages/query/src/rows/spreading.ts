// An increase happened over its span: each row gets the share that lies in it.

import { extentOf, spanOf } from '@meterkit/model';
import type { Part } from '../source.ts';
import type { Group } from './group.ts';
import { MAX_AHEAD_MILLIS, type Plan } from './plan.ts';
import type { Row } from './row.ts';

/** What a part's rate is of. */
export function amountOf({ metric, summary }: Part): number {
  return metric.kind === 'counter' ? summary.sum : summary.count;
}

/** A part's extent. One that reaches far into the future comes from a wrong clock, and is only placed at its end. */
export function believedExtent({ summary, time }: Part, { now }: Plan): [start: number, end: number] {
  const [start, end] = extentOf(summary, time);
  return start < now && end > now + MAX_AHEAD_MILLIS && (summary.start ?? time) < time ? [end, end] : [start, end];
}

/** Whether any of an extent lies in a plan's range. */
export function isInRange(start: number, end: number, plan: Plan): boolean {
  return start < end ? Math.max(start, plan.from) < Math.min(end, plan.end) : end >= plan.from && end <= plan.until;
}

/** Calls `visit` for each row that a part lies in, with its share of the part and the share that is in the future. */
export function spread(
  part: Part,
  plan: Plan,
  group: Group,
  visit: (row: Row, share: number, ahead: number) => void,
): void {
  const [start, end] = believedExtent(part, plan);
  const span = spanOf(part.metric);
  if (start === end) {
    visit(group.rowAt(end, span), 1, end > plan.now ? 1 : 0);
    return;
  }
  const last = Math.min(end, plan.end);
  for (let from = Math.max(start, plan.from); from < last; ) {
    const row = group.rowAt(from, span);
    const to = Math.min(row.end, last);
    visit(row, (to - from) / (end - start), Math.max(to - Math.max(from, plan.now), 0) / (end - start));
    from = to;
  }
}
