// What the SDK and stores tell each other, as when a value that a store has as a sample must not reach it again.
// These are registered symbols because the ESM and CommonJS builds may be loaded together.

/** On an exporter, and copied to its reader: the store that it writes to. */
export const SINK: unique symbol = /* @__PURE__ */ Symbol.for('meterkit.sink');

/** On an instrument: gives a twin that leaves out the readers of one store. */
export const EXCEPT_SINK: unique symbol = /* @__PURE__ */ Symbol.for('meterkit.except');

/** On the batch of each collection for an exporter that has a `SINK`: its `Cadence`. A batch offered again has none. */
export const CADENCE: unique symbol = /* @__PURE__ */ Symbol.for('meterkit.cadence');

/** What a store needs to tell a quiet process from one that has ended. */
export interface Cadence {
  /** When the collection began, in milliseconds since the epoch. */
  readonly time: number;
  readonly intervalMillis: number;
  /** True for the collection of a shutdown. */
  readonly isLast: boolean;
}

/** On what a batch callback is given: the reader for which it runs. */
export const READER: unique symbol = /* @__PURE__ */ Symbol.for('meterkit.reader');
