// The recording path. Fields are `private` and not `#`, which V8 cannot treat as constant, and flags are compared
// with `===`, as a bare truth test on a field compiles to six comparisons.
import { type Attributes, type Context, type SpanContext, ValueType } from '@opentelemetry/api';
import { contextManager, findSpan } from './active-span.ts';
import type { BoundCounter, BoundHistogram, Counter, HistogramRecorder, HistogramTimer } from './api.ts';
import type { AttributeCoder } from './attribute-coder.ts';
import { copyAttributes } from './attributes.ts';
import { type InstrumentDescriptor, isMonotonic } from './descriptor.ts';
import { type ExemplarFilter, offerExemplar } from './exemplars.ts';
import type { Health } from './health.ts';
import { DataPointType } from './metric-data.ts';
import { LIVE, type Series } from './series.ts';
import { EXCEPT_SINK, SINK } from './sink.ts';
import type { Stream } from './stream.ts';
import { startTimer } from './timer.ts';

/** A counter, up-down counter, gauge or histogram: they differ only in their descriptor and their streams. */
export class SyncInstrument implements Counter, HistogramRecorder {
  /** Emptied at shutdown. */
  streams: Stream[];
  readonly descriptor: InstrumentDescriptor;
  private readonly health: Health;
  readonly exemplarFilter: ExemplarFilter;
  private readonly takesNegatives: boolean;
  private readonly takesFractions: boolean;
  /** Serves the calls that have no attributes. */
  private readonly bare: BoundInstrument;
  private readonly twins = new Map<unknown, SyncInstrument>();

  constructor(descriptor: InstrumentDescriptor, streams: Stream[], health: Health, exemplarFilter: ExemplarFilter) {
    this.streams = streams;
    this.descriptor = descriptor;
    this.health = health;
    this.exemplarFilter = exemplarFilter;
    this.takesNegatives = !isMonotonic(descriptor.type);
    this.takesFractions = descriptor.valueType !== ValueType.INT;
    this.bare = new BoundInstrument(this, {});
  }

  get enabled(): boolean {
    return this.streams.length > 0;
  }

  add(value: number, attributes?: Attributes, context?: Context): void {
    this.record(value, attributes, context);
  }

  record(value: number, attributes?: Attributes, context?: Context): void {
    if (attributes === undefined) {
      this.bare.record(value, context);
      return;
    }
    if (!this.takes(value)) {
      if (this.takesTruncated(value)) this.record(Math.trunc(value), attributes, context);
      return;
    }
    const streams = this.streams;
    const span = this.spanFor(context);
    // The coder that `id` is from. The streams of further readers have the same, and so need no pass of their own.
    let coder: AttributeCoder | undefined;
    let id = 0;
    for (let i = 0; i < streams.length; i++) {
      const stream = streams[i] as Stream;
      const { table } = stream;
      let row: number;
      if (stream.hasCustomProcessor === true) row = stream.resolve(attributes, context).row;
      else {
        if (table.coder !== coder) id = table.coder.idOf(attributes);
        row = table.rowOf(id, attributes);
        coder = table.coder;
        if (table.stateAt(row) !== LIVE) {
          const found = table.entryAt(row);
          const series = stream.open(attributes, found);
          // The coder has then seen another set, and may have handed out codes.
          if (series !== found) coder = undefined;
          row = series.row;
        }
      }
      stream.aggregation.record(table, row, value);
      if (span !== undefined) offerExemplar(stream, row, value, attributes, span);
    }
  }

  bind(attributes?: Attributes): BoundCounter & BoundHistogram {
    return new BoundInstrument(this, copyAttributes(attributes));
  }

  startTimer(attributes?: Attributes): HistogramTimer {
    const { name, unit } = this.descriptor;
    const record = this.record.bind(this);
    return startTimer({ name, unit, isWhole: !this.takesFractions, record, warn: this.health.warn }, attributes);
  }

  zero(attributes?: Attributes): void {
    for (const stream of this.streams) {
      // A view may keep the last value, and there is none.
      if (stream.aggregation.dataPointType !== DataPointType.GAUGE) stream.resolve(copyAttributes(attributes));
    }
  }

  remove(attributes?: Attributes): void {
    for (const stream of this.streams) stream.remove(attributes);
  }

  /** Whether `value` can be recorded as it is. */
  takes(value: number): boolean {
    // `value - value` is 0 for every finite number, and NaN otherwise.
    return (
      typeof value === 'number' &&
      value - value === 0 &&
      (value >= 0 || this.takesNegatives === true) &&
      (this.takesFractions === true || Number.isInteger(value))
    );
  }

  /** Reports a value that `takes` refused. True if only its fraction was at fault. */
  takesTruncated(value: number): boolean {
    if (!this.enabled) return false;
    const isUsable = Number.isFinite(value) && (value >= 0 || this.takesNegatives);
    if (isUsable) this.health.truncate(this.descriptor.name);
    else this.health.drop(this.descriptor.name, value);
    return isUsable;
  }

  /** Undefined if the exemplar filter rejects a measurement made now; otherwise its span, or null for none. */
  spanFor(context: Context | undefined): SpanContext | null | undefined {
    if (context === undefined && contextManager() === undefined) {
      return this.exemplarFilter === 'always_on' ? null : undefined;
    }
    return this.filterSpan(context);
  }

  private filterSpan(context: Context | undefined): SpanContext | null | undefined {
    if (this.exemplarFilter === 'always_off') return undefined;
    const span = findSpan(context) ?? null;
    return this.exemplarFilter === 'always_on' || (span !== null && span.traceFlags & 1) ? span : undefined;
  }

  /** This instrument without the streams that end in `sink`; undefined if none does. */
  [EXCEPT_SINK](sink: unknown): SyncInstrument | undefined {
    let twin = this.twins.get(sink);
    const others = this.streams.filter((stream) => (stream.settings.reader as { [SINK]?: unknown })[SINK] !== sink);
    if (twin === undefined && others.length < this.streams.length) {
      twin = new SyncInstrument(this.descriptor, others, this.health, this.exemplarFilter);
      this.twins.set(sink, twin);
    }
    return twin;
  }

  close(): void {
    // Handles keep their stream.
    for (const { table } of this.streams) table.deleteAll();
    this.streams = [];
    for (const twin of this.twins.values()) twin.close();
  }
}

class BoundInstrument implements BoundCounter, BoundHistogram {
  private readonly instrument: SyncInstrument;
  private readonly attributes: Attributes;
  /** One per stream. A series that is no longer live is looked up again. */
  private readonly series: (Series | undefined)[];
  /** The one series, where there is one stream and no exemplar without a span: the usual case then needs no loop. */
  private sole: Series | undefined = undefined;
  /** The stream of `sole`. As a constant, it lets V8 reach the cells directly. */
  private readonly first: Stream;

  constructor(instrument: SyncInstrument, attributes: Attributes) {
    this.instrument = instrument;
    this.attributes = attributes;
    this.series = instrument.streams.map(() => undefined);
    this.first = instrument.streams[0] as Stream;
  }

  add(value: number, context?: Context): void {
    this.record(value, context);
  }

  record(value: number, context?: Context): void {
    const { sole, first } = this;
    const isPlain = context === undefined && contextManager() === undefined;
    if (isPlain && sole !== undefined && first.table.stateAt(sole.row) === LIVE && this.instrument.takes(value)) {
      first.aggregation.record(first.table, sole.row, value);
    } else this.recordInAll(value, context);
  }

  startTimer(): HistogramTimer {
    return this.instrument.startTimer(this.attributes);
  }

  private recordInAll(value: number, context: Context | undefined): void {
    const { instrument, attributes } = this;
    const { streams } = instrument;
    if (!instrument.takes(value)) {
      if (instrument.takesTruncated(value)) this.recordInAll(Math.trunc(value), context);
      return;
    }
    const span = instrument.spanFor(context);
    for (let i = 0; i < streams.length; i++) {
      const stream = streams[i] as Stream;
      let series = this.series[i];
      if (series === undefined || stream.table.stateAt(series.row) !== LIVE) series = this.resolve(stream, i, context);
      stream.aggregation.record(stream.table, series.row, value);
      if (span !== undefined) offerExemplar(stream, series.row, value, attributes, span);
    }
  }

  private resolve(stream: Stream, position: number, context: Context | undefined): Series {
    // A processor may change what it is given, and may answer differently for each context.
    if (stream.hasCustomProcessor) return stream.resolve({ ...this.attributes }, context);
    const series = stream.resolve(this.attributes);
    if (series !== stream.overflow) {
      this.series[position] = series;
      if (this.series.length === 1 && this.instrument.exemplarFilter !== 'always_on') this.sole = series;
    }
    return series;
  }
}
