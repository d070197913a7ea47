// A level is the sum over the series that are alive at that moment.

import type { MetricInfo, StoredAttributes } from '@meterkit/model';
import {
  BRIDGE_MILLIS,
  canonicalJson,
  entryOf,
  Level,
  levelsIn,
  perObject,
  processOf,
  withoutProcess,
} from '@meterkit/model';
import type { Part } from '../source.ts';
import type { Group } from './group.ts';
import type { Plan } from './plan.ts';
import { isEndless } from './plan.ts';
import type { LivingValue, Row } from './row.ts';

/** A series as it stood after all that was measured up to some row. */
interface Standing extends LivingValue {
  /** Whether `holdsUntil` rests on an export interval. Without one, it is compared only with the row's latest measurement. */
  readonly isTimed: boolean;
}

/** One series in one process. */
interface Series {
  readonly isExported: boolean;
  readonly isShared: boolean;
  /** Whether it holds for as long as anything of its metric is recorded: see `isEndless`. */
  readonly isEndless: boolean;
  /** What was measured in each step, by its start; before and after the range, under ∓Infinity. */
  readonly steps: Map<number, Level>;
}

/** What a row's level is chosen from. */
interface Candidates {
  /** The time of the latest measurement in the row. */
  latest: number;
  readonly standings: Standing[];
}

const programOf: (metric: MetricInfo) => string = /* @__PURE__ */ perObject((metric: MetricInfo) =>
  canonicalJson([metric.meter, withoutProcess(metric).resource]),
);
const seriesOf: (attributes: StoredAttributes) => string = /* @__PURE__ */ perObject(canonicalJson);

function standingOf(level: Level, next: number, lastChange: number, isShared: boolean): Standing {
  const { value, time, endedAt, expiresAt } = level;
  const bridge = !level.isTold && next - time <= BRIDGE_MILLIS ? next : time;
  const holdsUntil = Math.max(expiresAt, bridge, level.isRelative ? lastChange + expiresAt - time : time);
  return { value, time, endedAt, holdsUntil, isShared, isTimed: level.hold !== undefined };
}

/**
 * Those that are alive at `moment`. If none is known to be, those that were at the row's latest measurement and have
 * not ended since; and if all have, the last of them.
 */
function livingAt(moment: number, { latest, standings }: Candidates): Standing[] {
  const running = standings.filter(({ endedAt }) => endedAt > moment);
  const isKnown = latest === -Infinity || running.some(({ isTimed, holdsUntil }) => isTimed && holdsUntil >= moment);
  const judgedAt = ({ isTimed }: Standing): number => (isKnown && (isTimed || latest === -Infinity) ? moment : latest);
  const living = running.filter((each) => each.holdsUntil >= judgedAt(each));
  if (living.length > 0 || latest === -Infinity) return living;
  return standings.filter(({ endedAt, holdsUntil }) => Math.min(endedAt, holdsUntil) >= latest);
}

/** The gauges or up-down counters of a group, over time. */
export class LevelHistory {
  private readonly series: Map<string, Series> = new Map();
  /** The latest change of an endless series. */
  private lastChange = -Infinity;

  constructor(
    private readonly group: Group,
    private readonly plan: Plan,
  ) {}

  add(part: Part): void {
    const { metric, attributes, summary } = part;
    const { from, until } = this.plan;
    const name = programOf(metric) + seriesOf(attributes);
    const isExported = metric.meter !== undefined;
    for (const level of levelsIn(metric, summary, part.time)) {
      const series = entryOf(this.series, name + level[0], () => {
        const isShared = this.plan.isShared?.(metric, attributes) ?? false;
        return {
          isExported,
          isShared,
          isEndless: isEndless(metric) && level[0] === processOf(metric),
          steps: new Map(),
        };
      });
      if (series.isEndless) this.lastChange = Math.max(this.lastChange, level[2]);
      const time = level[2] || (level[3]?.end ?? 0);
      // Of a rollup that the range cuts, only its end is known.
      const moment = part.time <= until ? Math.min(time, until) : time;
      const step = moment < from ? -Infinity : moment > until ? Infinity : this.stepOf(moment);
      const inStep = entryOf(series.steps, step, () => new Level(isExported));
      inStep.add(level);
      if (level[2] > 0) inStep.first = Math.min(inStep.first, part.time);
    }
  }

  /** Gives each row its living series, and makes rows for the steps in which a level only holds. */
  *fillRows(): Iterable<void> {
    const { plan } = this;
    const rows = this.group.rows;
    const candidates = new Map<Row, Candidates>();
    const last = Math.min(plan.until, plan.now);
    for (const series of this.series.values()) {
      const level = new Level(series.isExported);
      const steps = [...series.steps].sort(([a], [b]) => (a < b ? -1 : 1));
      for (const [index, [step, measured]] of steps.entries()) {
        if (step === Infinity) break;
        for (const each of measured.toStored('')) level.add(each);
        if (level.time === -Infinity) continue;
        const [nextStep = Infinity, next] = steps[index + 1] ?? [];
        const lastChange = series.isEndless ? this.lastChange : -Infinity;
        const standing = standingOf(level, next?.first ?? Infinity, lastChange, series.isShared);
        const reach = Math.min(standing.endedAt, standing.holdsUntil, last);
        let moment = Math.max(step, plan.from);
        for (let isOwn = step > -Infinity; isOwn || moment <= reach; isOwn = false) {
          const row = this.rowAt(rows, moment);
          if (nextStep < row.end) break;
          const inRow = entryOf(candidates, row, () => ({ latest: -Infinity, standings: [] }));
          inRow.standings.push(standing);
          if (level.time >= Math.max(row.start, plan.from)) inRow.latest = Math.max(inRow.latest, level.time);
          moment = row.end;
        }
      }
      yield;
    }
    for (const [row, inRow] of candidates) {
      row.living = livingAt(Math.min(row.end - 1, row.start > plan.now ? plan.until : last), inRow);
      yield;
    }
  }

  private stepOf(moment: number): number {
    return Math.max(this.group.grid.at(moment)[0], this.plan.from);
  }

  /** The one of the gathered `rows` that holds a moment, which may be a wide one; or else a new one. */
  private rowAt(rows: readonly Row[], moment: number): Row {
    let [low, high] = [0, rows.length - 1];
    while (low <= high) {
      const middle = (low + high) >> 1;
      const row = rows[middle] as Row;
      if (moment < row.start) high = middle - 1;
      else if (moment >= row.end) low = middle + 1;
      else return row;
    }
    return this.group.rowAt(moment, 0);
  }
}
