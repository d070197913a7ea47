import { failAfter } from '@meterkit/base';
import { type ExportResult, internal } from '@opentelemetry/core';
import type { PushMetricExporter } from './exporter.ts';
import type { ResourceMetrics } from './metric-data.ts';

/** The least time for which a round waits for a call that has timed out. */
const PATIENCE_MILLIS = 5000;
/** After this many times that wait, the call is taken never to answer, or one lost callback would end all export. */
const PATIENCE_COUNT = 10;

/** Keeps calls to an exporter from overlapping, also after one has timed out. */
export class ExportGate {
  readonly #exporter: PushMetricExporter;
  readonly #patienceMillis: number;
  #open: { answer: Promise<unknown>; since: number; wait?: Promise<unknown> } | undefined;

  constructor(exporter: PushMetricExporter, timeoutMillis: number) {
    this.#exporter = exporter;
    this.#patienceMillis = Math.max(timeoutMillis, PATIENCE_MILLIS);
  }

  /** Each round waits once for an open call, however many batches it has. */
  beginRound(): void {
    if (this.#open) this.#open.wait = undefined;
  }

  /** Resolves once `export` may be called, and rejects if the exporter stays busy. */
  whenFree(): Promise<unknown> | undefined {
    const open = this.#open;
    if (!open || performance.now() - open.since > PATIENCE_COUNT * this.#patienceMillis) return undefined;
    open.wait ??= failAfter(this.#patienceMillis, 'Waiting for the last metrics export', open.answer, true);
    return open.wait;
  }

  export(batch: ResourceMetrics, onResult: (result: ExportResult) => void): Promise<void> {
    const exporting = internal._export(this.#exporter, batch).then(onResult);
    const close = (): void => {
      if (this.#open === open) this.#open = undefined;
    };
    const open = { answer: exporting.then(close, close), since: performance.now() };
    this.#open = open;
    return exporting;
  }
}
