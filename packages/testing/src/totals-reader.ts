import { createTurns, type Turns } from '@meterkit/base';
import { canonicalJson } from '@meterkit/model';
import { AggregationTemporality, DataPointType, InstrumentType, type MetricData, MetricReader } from '@meterkit/sdk';
import type { Attributes } from '@opentelemetry/api';

/** What one series has come to. Only a histogram's has `count`, `min` and `max`. */
export interface SeriesTotals {
  readonly attributes: Attributes;
  /** A counter's total, a gauge's latest value, or a histogram's sum. */
  value: number;
  count?: number;
  min?: number;
  max?: number;
}

/** The series of each metric, by their attributes. */
type Totals = Map<string, Map<string, SeriesTotals>>;

function add(totals: Totals, meter: string, metric: MetricData): void {
  const all = totals.get(metric.descriptor.name) ?? new Map<string, SeriesTotals>();
  for (const { attributes, value } of metric.dataPoints) {
    totals.set(metric.descriptor.name, all);
    const key = canonicalJson([meter, attributes]);
    const series = all.get(key) ?? { attributes, value: 0 };
    all.set(key, series);
    if (typeof value === 'number') {
      series.value = metric.dataPointType === DataPointType.GAUGE ? value : series.value + value;
    } else {
      series.value += value.sum ?? 0;
      series.count = (series.count ?? 0) + value.count;
      series.min = Math.min(series.min ?? Infinity, value.min ?? Number.NaN);
      series.max = Math.max(series.max ?? -Infinity, value.max ?? Number.NaN);
    }
  }
}

/** Adds up deltas, so that it can forget them while every instrument stays in use. */
export class TotalsReader extends MetricReader {
  private readonly recorded: Totals = new Map();
  /** Of two collections at once, the second would miss the deltas that the first has taken and not yet added. */
  private readonly inTurn: Turns = createTurns();

  constructor() {
    const recorded = [
      InstrumentType.COUNTER,
      InstrumentType.UP_DOWN_COUNTER,
      InstrumentType.HISTOGRAM,
      InstrumentType.GAUGE,
    ];
    super({
      aggregationTemporalitySelector: (type) =>
        recorded.includes(type) ? AggregationTemporality.DELTA : AggregationTemporality.CUMULATIVE,
    });
  }

  /** The series of every metric: what was recorded since `forget`, and what callbacks observe now. */
  read(): Promise<Map<string, SeriesTotals[]>> {
    return this.inTurn(async () => {
      const { resourceMetrics, errors } = await this.collect();
      const observed: Totals = new Map();
      for (const { scope, metrics } of resourceMetrics.scopeMetrics) {
        for (const metric of metrics) {
          const isDelta = metric.aggregationTemporality === AggregationTemporality.DELTA;
          add(isDelta ? this.recorded : observed, scope.name, metric);
        }
      }
      if (errors.length > 0) throw new AggregateError(errors, `a metric's callback failed: ${String(errors[0])}`);
      const totals = new Map<string, SeriesTotals[]>();
      for (const [name, series] of [...this.recorded, ...observed]) {
        totals.set(name, [...(totals.get(name) ?? []), ...series.values()]);
      }
      return totals;
    });
  }

  /** Drops what was recorded so far. */
  forget(): Promise<void> {
    return this.inTurn(async () => {
      await this.collect();
      this.recorded.clear();
    });
  }

  protected override async onForceFlush(): Promise<void> {}

  protected override async onShutdown(): Promise<void> {}
}
