// A registry by its shape, so that no client is loaded: `prom-client`, `@prometheus-io/client` and their forks fit.

/** A `Registry` of `prom-client`, or of a client with the same API. */
export interface PromClientRegistry {
  getMetricsAsArray(): readonly object[];
  readonly contentType?: string;
}

export type Labels = Readonly<Record<string, unknown>>;

/** One line of an exposition. */
export interface Sample {
  readonly metricName?: string;
  readonly labels?: Labels;
  readonly value: number;
}

/** What a registry holds. The client's own classes have more: see `live-rows.ts`. */
export interface PromMetric {
  readonly name: string;
  readonly help?: string;
  readonly type?: string;
  readonly collect?: () => unknown;
  get(): Exposed | Promise<Exposed>;
}

/** What `get()` gives. */
export interface Exposed extends Pick<PromMetric, 'name' | 'help' | 'type'> {
  readonly values?: readonly Sample[];
}

export interface PromExemplar {
  readonly labelSet: Labels;
  readonly value: number;
  /** In seconds. */
  readonly timestamp: number;
}

/** A counter or gauge: its value. A summary: its count and sum. A histogram: those, and the count of each bucket. */
export type Figures = readonly number[];

/** The place of the sum in `Figures`. It is the one figure that may fall without a reset. */
export const SUM = 1;

/** One label set of a metric, at one moment. */
export interface Row {
  readonly labels: Labels;
  readonly figures: Figures;
  /** The client's own record. `reset()` and `remove()` drop it, and it then keeps its last figures. */
  readonly entry?: object;
  /** The value is undefined while the summary's window is empty. */
  readonly quantiles?: readonly [quantile: string, value: number | undefined][];
  readonly exemplars?: readonly PromExemplar[];
}

/** One metric at one moment. */
export interface Snapshot extends Pick<PromMetric, 'name' | 'help' | 'type'> {
  readonly rows: readonly Row[];
  /** Of a histogram: finite and rising. */
  readonly bounds: number[];
  /** Reads an `entry` as it is now. */
  figuresOf?(entry: object): Figures;
}

/** Whether a metric adds up. Any other type is carried as a gauge. */
export function isTotal({ type }: Pick<PromMetric, 'type'>): boolean {
  return type === 'counter' || type === 'histogram' || type === 'summary';
}

export function isRegistry(value: unknown): value is PromClientRegistry {
  return typeof (value as Partial<PromClientRegistry> | undefined)?.getMetricsAsArray === 'function';
}

/** The public way to these, `getMetricsAsJSON()`, fails or hangs as a whole when one metric does. */
export function defaultLabelsOf(registry: PromClientRegistry): Labels {
  return Reflect.get(registry, '_defaultLabels') ?? {};
}
