import { createPacer } from '@meterkit/base';
import type { MetricInfo } from '@meterkit/model';
import { canonicalJson, extentOf, isLevel, perObject, rankOf } from '@meterkit/model';
import type { Lifetime, Part, Question } from '../source.ts';
import { lastBySource, PENDING_MILLIS } from './coverage.ts';
import type { Family } from './families.ts';
import { Families, inUnit } from './families.ts';
import { cellAmong } from './grid.ts';
import type { Layout, Plan } from './plan.ts';
import { isEndless, rangeOf } from './plan.ts';
import { RankSearch } from './rank-search.ts';
import type { Reading } from './reading.ts';
import type { Row } from './row.ts';
import { valuesOf } from './row.ts';
import { believedExtent, isInRange, spread } from './spreading.ts';
import { Table } from './table.ts';

// 8 MB of numbers. Past it, exact percentiles cost a further read instead of more memory.
const MAX_VALUES = 1_000_000;
// So few values take less room than their buckets would.
const FEW_VALUES = 256;
// Ranking this many takes about 3 ms.
const MAX_ROW_VALUES = 250_000;

/** Reads a query's parts once, and sorts them into the tables of its layouts. */
export class Gathering {
  tables: Table[] = [];
  readonly families: Families;
  private readonly pace: () => Promise<void> | undefined = createPacer();

  constructor(
    readonly reading: Reading,
    readonly plan: Plan,
    private readonly layouts: readonly Layout[],
  ) {
    this.families = new Families(plan);
  }

  async gather(): Promise<void> {
    await this.fill();
    this.plan.matches.verify();
    this.plan.isShared?.verify();
    if (this.families.settle()) await this.fill();
    for (const group of this.tables.flatMap(({ groups }) => groups)) {
      group.settle();
      for (const _ of group.levels?.fillRows() ?? []) await this.turn();
    }
  }

  /** Lets the application run if it is time to, and throws if the answer is no longer wanted. */
  async turn(): Promise<void> {
    await this.pace();
    this.plan.signal?.throwIfAborted();
  }

  /** The exact percentiles of rows that hold too many values for memory; undefined where the store has changed. */
  async search(rows: readonly Row[]): Promise<Map<Row, number[] | undefined>> {
    const { plan } = this;
    const allowance = Math.max(FEW_VALUES, MAX_VALUES / rows.length / plan.percentiles.length);
    const searchesOf = ({ aggregate, singles }: Row): RankSearch[] =>
      plan.percentiles.map((each) => new RankSearch(aggregate.distribution, rankOf(each, singles), allowance));
    const searches = new Map(rows.map((row) => [row, searchesOf(row)]));
    const all = [...searches.values()].flat();
    while (all.some(({ done }) => !done)) {
      // Only as many values as the first read saw, since more may have been appended since.
      const left = new Map(rows.map((row) => [row, row.singles]));
      await this.visit(this.reading.parts(this.question()), (part, family) => {
        const values = valuesOf(part);
        if (!values || !isInRange(...believedExtent(part, plan), plan)) return;
        for (const table of this.tables) {
          spread(part, plan, table.groupOf(part, family), (row) => {
            const count = Math.min(values.length, left.get(row) ?? 0);
            left.set(row, (left.get(row) ?? 0) - count);
            for (const search of searches.get(row) ?? []) {
              for (let index = 0; index < count; index++) search.offer(values[index] as number);
            }
          });
        }
      });
      for (const search of all) search.endPass();
    }
    const found = (each: RankSearch[]): number[] | undefined =>
      each.every(({ value }) => value !== undefined) ? each.map(({ value }) => value as number) : undefined;
    return new Map([...searches].map(([row, each]) => [row, found(each)]));
  }

  private async fill(): Promise<void> {
    const { plan, reading } = this;
    const question = this.question();
    this.tables = this.layouts.map((layout) => new Table(layout, plan));
    const latest = new Map<MetricInfo, number>();
    let held = 0;
    const add = (part: Part, family: Family): void => {
      const [start, end] = extentOf(part.summary, part.time);
      if (isLevel(part.metric) || isInRange(start, end, plan)) {
        latest.set(part.metric, Math.max(Math.min(end, plan.until), latest.get(part.metric) ?? -Infinity));
      }
      for (const table of this.tables) {
        table.add(part, family, (row) => {
          if (!row.holdsValues) return;
          held += part.values?.length ?? 1;
          if (row.singles > (held > MAX_VALUES ? FEW_VALUES : MAX_ROW_VALUES)) row.spill();
        });
      }
    };
    await this.visit(reading.parts(question), add);
    const mayBeOlder = ({ metric, first }: Lifetime): boolean =>
      isLevel(metric) ? isEndless(metric) : first > plan.from;
    if (reading.lifetimes.some(mayBeOlder)) await this.visit(reading.earlierParts(question), add);
    for (const [metric, time] of latest) this.families.see(metric, time);
  }

  private async visit(
    batches: AsyncIterable<readonly Part[]>,
    take: (part: Part, family: Family) => void,
  ): Promise<void> {
    const familyOf = perObject((metric: MetricInfo) => this.families.of(metric));
    for await (const parts of batches) {
      for (const [index, part] of parts.entries()) {
        if (index % 50 === 49) await this.turn();
        if (!this.plan.matches(part.metric, part.attributes)) continue;
        const family = familyOf(part.metric);
        take(family.sizes ? inUnit(part, family.sizes) : part, family);
      }
      await this.turn();
    }
  }

  private question(): Question {
    const { plan, layouts } = this;
    const { from, until, now, detail, matches, isShared } = plan;
    // The latest export of a running process stays apart from those before it: see `Cover.pending`.
    const tails = [...lastBySource(this.reading.lifetimes).values()].filter(
      (end) => Math.abs(now - end) <= PENDING_MILLIS,
    );
    const edges = [from, until + 1, plan.end, now + 1, ...new Set(tails.map((end) => end - 1))];
    const keys = [...layouts.flatMap(({ groupBy }) => groupBy), ...matches.keys, ...(isShared?.keys ?? [])];
    return {
      metrics: plan.metric === undefined ? undefined : [plan.metric],
      rangeOf: (metric) => rangeOf(plan, metric),
      poolOf: (metric, attributes) => {
        if (!matches(metric, attributes)) return undefined;
        if (isLevel(metric)) return canonicalJson(attributes);
        return (
          this.tables.map((each) => each.keyOf(metric, attributes)).join() + (isShared?.(metric, attributes) ?? '')
        );
      },
      isOnePool: (metric) => keys.length === 0 && !isLevel(metric),
      keys,
      cellOf(moment) {
        const inRange = moment >= from && moment <= until;
        return cellAmong(inRange ? [...edges, ...layouts.flatMap(({ grid }) => grid.at(moment))] : edges, moment);
      },
      history: [from, Math.min(until, plan.end, now - PENDING_MILLIS - 1)],
      distribution: detail !== 'totals',
      maxValues: typeof detail === 'number' ? detail : detail === 'exact' ? Infinity : 0,
    };
  }
}
