import { createWarner, failAfter, messageOf } from '@meterkit/base';
import type { Counter, Meter } from '@opentelemetry/api';
import { ExportResultCode, globalErrorHandler } from '@opentelemetry/core';
import { countPoints, mapMetrics, splitBatch } from './batches.ts';
import { ExportGate } from './export-gate.ts';
import type { PushMetricExporter } from './exporter.ts';
import { AggregationTemporality, type ResourceMetrics } from './metric-data.ts';

/** Delta points kept from failed exports, beyond the latest collection: some tens of megabytes at worst. */
const MAX_BACKLOG_POINTS = 50_000;
/** A kept batch that fails this often while newer ones get through is taken to be refused for good. */
const MAX_STRIKES = 3;

interface Parcel {
  batch: ResourceMetrics;
  strikes: number;
  isDelivered: boolean;
}

/** What exporters put on their errors: ours set `retryable`, the official OTLP ones an HTTP status as `code`. */
interface Failure {
  retryable?: boolean;
  code?: string | number;
}

function isRefusal({ retryable, code }: Failure): boolean {
  return retryable === false || (typeof code === 'number' && code >= 400 && code < 500 && code !== 408 && code !== 429);
}

/** Hands batches to an exporter, one at a time, and offers the deltas of failed ones again. */
export class Delivery {
  #failedExports: Counter | undefined;
  #droppedPoints: Counter | undefined;
  /** In the last round a failed batch is lost whole, cumulative points too. */
  #isLastRound = false;
  readonly #warn = createWarner();
  readonly #gate: ExportGate;
  readonly #timeoutMillis: number;
  #backlog: Parcel[] = [];
  /** Everything taken on and not yet delivered or dropped: the backlog, and what is queued or in flight. */
  readonly #owed = new Set<Parcel>();
  #last: Promise<void> = Promise.resolve();

  constructor(exporter: PushMetricExporter, timeoutMillis: number) {
    this.#gate = new ExportGate(exporter, timeoutMillis);
    this.#timeoutMillis = timeoutMillis;
  }

  reportTo(meter: Meter): void {
    this.#failedExports = meter.createCounter('meterkit.sdk.exports.failed', {
      description: 'Exports that failed or timed out.',
      unit: '{export}',
    });
    this.#droppedPoints = meter.createCounter('meterkit.sdk.points.dropped', {
      description: 'Points that could not be delivered.',
      unit: '{data_point}',
    });
  }

  /** Sends the backlog and then `batches`, after all earlier calls. Never rejects. */
  send(batches: ResourceMetrics[], isLast: boolean): Promise<void> {
    const parcels = batches.map((batch) => this.#owe(batch));
    this.#last = this.#last.then(() => {
      this.#isLastRound ||= isLast;
      return this.#sendRound(parcels);
    });
    return this.#last;
  }

  /** Reports everything undelivered as lost. */
  abandon(): void {
    this.#drop([...this.#owed], 'they were not delivered before the shutdown');
  }

  async #sendRound(fresh: Parcel[]): Promise<void> {
    this.#gate.beginRound();
    // The backlog waits behind its first failure, so that an outage costs one attempt per round.
    let blocked: Parcel | undefined;
    for (const parcel of this.#backlog.splice(0)) {
      if (blocked) this.#backlog.push(parcel);
      else if (!(await this.#attempt(parcel))) blocked = parcel;
    }
    let isReceiverUp = false;
    for (const parcel of fresh) isReceiverUp = (await this.#attempt(parcel)) || isReceiverUp;
    if (blocked && isReceiverUp && ++blocked.strikes >= MAX_STRIKES)
      this.#drop([blocked], 'their export keeps failing');

    let room = MAX_BACKLOG_POINTS;
    const oldest = [...this.#backlog].reverse().filter((parcel) => {
      if (!fresh.includes(parcel)) room -= countPoints(parcel.batch);
      return room < 0;
    });
    this.#drop(oldest, 'the backlog of failed exports is full');
    this.#backlog = this.#backlog.filter((parcel) => this.#owed.has(parcel));
  }

  /** True if `parcel` is delivered. Otherwise its deltas join the backlog, or are dropped if it was refused. */
  async #attempt(parcel: Parcel): Promise<boolean> {
    try {
      if (this.#owed.has(parcel)) await this.#gate.whenFree();
      if (!this.#owed.has(parcel)) return parcel.isDelivered;
      const exporting = this.#gate.export(parcel.batch, (result) => {
        if (result.code !== ExportResultCode.SUCCESS) throw result.error ?? new Error('The metrics export failed');
        // Also reached after a timeout, which spares the receiver a repeat.
        parcel.isDelivered = true;
        this.#owed.delete(parcel);
      });
      await failAfter(this.#timeoutMillis, 'The metrics export', exporting, true);
      return true;
    } catch (error) {
      this.#failedExports?.add(1);
      return this.#recover(parcel, error as Error & Failure);
    }
  }

  async #recover(parcel: Parcel, error: Error & Failure): Promise<boolean> {
    const points = countPoints(parcel.batch);
    if (error?.code === 413 && error.retryable === undefined && points > 1) {
      this.#owed.delete(parcel);
      let isWhole = true;
      const halves = splitBatch(parcel.batch, Math.ceil(points / 2)).map((half) => this.#owe(half));
      for (const half of halves) isWhole = (await this.#attempt(half)) && isWhole;
      return isWhole;
    }
    globalErrorHandler(error);
    // Our own exporters have said why.
    if (error?.retryable === undefined) this.#warn(`an export failed: ${messageOf(error)}`);
    if (isRefusal(error ?? {})) this.#drop([parcel], 'the receiver refused them');
    else this.#keepDeltas(parcel);
    return false;
  }

  /** Cumulative points need no second try: the next collection carries them. */
  #keepDeltas(parcel: Parcel): void {
    if (this.#isLastRound) return;
    parcel.batch = mapMetrics(parcel.batch, (metric) =>
      metric.aggregationTemporality === AggregationTemporality.DELTA ? metric : undefined,
    );
    if (parcel.batch.scopeMetrics.length > 0) this.#backlog.push(parcel);
    else this.#owed.delete(parcel);
  }

  #owe(batch: ResourceMetrics): Parcel {
    const parcel = { batch, strikes: 0, isDelivered: false };
    this.#owed.add(parcel);
    return parcel;
  }

  #drop(parcels: Parcel[], reason: string): void {
    let points = 0;
    for (const parcel of parcels) if (this.#owed.delete(parcel)) points += countPoints(parcel.batch);
    if (points === 0) return;
    this.#droppedPoints?.add(points);
    this.#warn(reason, `${points} metric points are lost: ${reason}`);
  }
}
