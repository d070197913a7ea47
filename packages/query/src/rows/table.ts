import type { MetricInfo, StoredAttributes } from '@meterkit/model';
import { canonicalJson, entryOf, isLevel } from '@meterkit/model';
import { attributeOf } from '../selection.ts';
import type { Part } from '../source.ts';
import { PENDING_MILLIS, sourceOf } from './coverage.ts';
import type { Family } from './families.ts';
import { Group } from './group.ts';
import { InstantTally, isInstant } from './instants.ts';
import { LevelHistory } from './level-history.ts';
import type { Layout, Plan } from './plan.ts';
import type { Row } from './row.ts';
import { amountOf, believedExtent, isInRange, spread } from './spreading.ts';

/** The groups of one layout. */
export class Table {
  private readonly byKey: Map<string, Group> = new Map();
  private readonly counts = { rows: 0 };
  /** By family. */
  readonly instants: Map<string, InstantTally> = new Map();

  constructor(
    readonly layout: Layout,
    private readonly plan: Plan,
  ) {}

  /** By attributes. */
  get groups(): Group[] {
    return [...this.byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
  }

  /** Equal for the series of one group. */
  keyOf(metric: MetricInfo, attributes: StoredAttributes): string {
    let key = '';
    for (const name of this.layout.groupBy) key += `${canonicalJson(attributeOf(metric, attributes, name))},`;
    return key;
  }

  groupOf({ metric, attributes }: Part, family: Family): Group {
    return entryOf(this.byKey, this.keyOf(metric, attributes) + family.key, () => {
      const { groupBy, grid } = this.layout;
      const values = groupBy.map((name) => [name, attributeOf(metric, attributes, name) ?? null] as const);
      const shown = Object.fromEntries(values.filter(([, value]) => value !== null));
      return new Group(metric, family, shown, grid, this.counts);
    });
  }

  /** Calls `added` with each row that gets a share of the part. */
  add(part: Part, family: Family, added: (row: Row) => void): void {
    const { plan } = this;
    const [start, end] = believedExtent(part, plan);
    const isMeasured = part.summary.count > 0 && isInRange(start, end, plan);
    if (!isMeasured && !isLevel(part.metric)) return;
    const group = this.groupOf(part, family);
    if (isLevel(part.metric)) {
      group.levels ??= new LevelHistory(group, plan);
      group.levels.add(part);
    }
    if (!isMeasured) return;
    const amount = amountOf(part);
    const shared = plan.isShared?.(part.metric, part.attributes) ? amount : 0;
    spread(part, plan, group, (row, share, ahead) => {
      row.add(part, share, plan.detail !== 'totals');
      row.amount += amount * share;
      row.ahead += amount * ahead;
      row.shared += shared * share;
      added(row);
    });
    group.first = Math.min(group.first, start);
    group.last = Math.max(group.last, end);
    entryOf(this.instants, family.key, () => new InstantTally()).add(part, start, end);
    if (!isInstant(part) && Math.abs(plan.now - end) <= PENDING_MILLIS) {
      this.noteTail(group, sourceOf(part.metric), start, end, amount);
    }
  }

  private noteTail({ tails }: Group, source: string, start: number, end: number, amount: number): void {
    const tail = tails.get(source);
    if (!tail || end > tail.end) tails.set(source, { start, end, amount });
    else if (end === tail.end)
      Object.assign(tail, { start: Math.min(start, tail.start), amount: tail.amount + amount });
  }
}
