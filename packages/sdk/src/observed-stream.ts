import type { Attributes, HrTime } from '@opentelemetry/api';
import { AttributeCoder } from './attribute-coder.ts';
import { isBefore, now } from './clock.ts';
import { isMonotonic } from './descriptor.ts';
import { DataPointType, type MetricData } from './metric-data.ts';
import type { Series } from './series.ts';
import { Entry, SeriesTable } from './series-table.ts';
import { inSteps, type Steps } from './steps.ts';
import { Stream } from './stream.ts';

/** A total that falls by less than this share of itself was added up in another order, and has not restarted. */
export const ROUNDING = 1e-6;

/** A value with its attributes, which must come from `copyAttributes`. */
type Observation = [value: number, attributes: Attributes];

/** One attribute set as callbacks give it, before any view. */
class Source extends Entry {
  /** Undefined until it is observed in this collection. */
  value: number | undefined = undefined;
  previous = 0;
  startTime: HrTime | undefined = undefined;
  /** Where it last counted, if it is a cumulative total. */
  series: Series | undefined = undefined;
}

/**
 * The stream of an observable instrument. Callbacks report totals, so repeats, restarts and deltas are settled per
 * attribute set as observed, and only then merged by the view and the cardinality limit.
 */
export class ObservedStream extends Stream {
  /** Since the last collection. The last one of an attribute set wins. */
  readonly observations: Observation[] = [];
  readonly #sources = new SeriesTable<Source>(new AttributeCoder());
  readonly #isSum = this.settings.aggregation.dataPointType === DataPointType.SUM;
  readonly #onlyRises = this.#isSum && isMonotonic(this.settings.descriptor.type);
  readonly #isTotal = this.#onlyRises && !this.isDelta;
  #present: Source[] = [];
  #mostPresent = 0;
  /** Sums that went unobserved, longest ago first, so that a failed callback does not count them twice. */
  readonly #absent = new Set<Source>();
  readonly #seriesOfAbsent = new Set<Series | undefined>();

  /** A point holds what this collection observed, and nothing older. */
  protected override get rests(): boolean {
    return this.isDelta || this.#isSum || this.settings.aggregation.dataPointType === DataPointType.GAUGE;
  }

  /** A total that may have several sources adds up their gains, so it does not fall when one restarts or leaves. */
  protected override resets(series: Series): boolean {
    return this.rests && !(this.#isTotal && (this.settings.processors.length > 0 || series === this.overflow));
  }

  protected override remembers(series: Series): boolean {
    return this.#seriesOfAbsent.has(series);
  }

  override *collect(): Steps<MetricData | undefined> {
    // Totals that have a series go first, so that no newcomer takes their room.
    const settled: Source[] = [];
    const others: Source[] = [];
    yield* inSteps(this.observations.splice(0), ([value, attributes]) => {
      const source = this.#sources.find(attributes) ?? this.#sources.add(new Source(attributes));
      if (source.value === undefined) (!this.#absent.delete(source) && source.series ? settled : others).push(source);
      source.value = value;
    });
    yield* this.#replacePresent(settled.concat(others));
    yield* inSteps(this.table.entries, (series) => {
      if (series && this.resets(series)) series.startTime = now();
    });
    yield* inSteps(this.#present, (source) => this.#count(source));
    return yield* super.collect();
  }

  *#replacePresent(present: Source[]): Steps<void> {
    yield* inSteps(this.#present, (source) => {
      if (source.value === undefined) this.#absent.add(source);
    });
    this.#present = present;
    this.#mostPresent = Math.max(this.#mostPresent, present.length);
    const room = this.#isSum ? this.#mostPresent + this.settings.limit : 0;
    this.#seriesOfAbsent.clear();
    yield* inSteps([...this.#absent], (source) => {
      if (this.#absent.size <= room) this.#seriesOfAbsent.add(source.series);
      else if (this.#absent.delete(source)) this.#sources.delete(source);
    });
  }

  #count(source: Source): void {
    const { value: observed = 0, previous } = source;
    const hasRestarted = this.#onlyRises && observed < previous * (1 - ROUNDING);
    const value = this.#onlyRises && !hasRestarted ? Math.max(observed, previous) : observed;
    if (hasRestarted || !source.startTime) source.startTime = this.lastCollection;
    // What a total has put into the overflow series stays there, so a series of its own would count that twice.
    const series = source.series && source.series === this.overflow ? this.spill() : this.resolve(source.attributes);
    const addsGains = this.#isTotal ? !this.resets(series) : this.#isSum && this.isDelta;
    this.aggregation.record(this.table, series.row, addsGains && !hasRestarted ? value - previous : value);
    // A point starts when the oldest of what it holds did.
    const since = addsGains ? this.lastCollection : source.startTime;
    if (isBefore(since, series.startTime)) series.startTime = since;
    if (this.#isTotal) source.series = series;
    source.previous = value;
    source.value = undefined;
  }
}
