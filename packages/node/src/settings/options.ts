import type { Duration } from '@meterkit/base';
import type { HoneycombOptions, OTLPMetricExporterOptions } from '@meterkit/exporters/otlp';
import type { ExpositionOptions, PrometheusExporterOptions } from '@meterkit/exporters/prometheus';
import type { Retention } from '@meterkit/model';
import type { ExemplarFilter, IMetricReader, ViewOptions } from '@meterkit/sdk';
import type { MetricStore } from '@meterkit/stores';
import type { Attributes, MeterProvider } from '@opentelemetry/api';
import type { PromClientRegistry } from '../prom-client/registry.ts';

/** What `start()` needs of an OpenTelemetry instrumentation. */
export interface Instrumentation {
  readonly instrumentationName?: string;
  setMeterProvider(provider: MeterProvider): void;
  getConfig(): { enabled?: boolean };
  enable(): void;
  disable(): void;
}

/** Where batches wait while their receiver is away. */
export interface QueueOptions {
  /** Keeps them in this folder, so that they outlive the process. Default: in memory. */
  queueDirectory?: string;
  /** Past this size the oldest are dropped, and reported. Default: 64 MiB. */
  queueMaxBytes?: number;
}

/** How the values that several processes give one gauge series become one. */
export type GaugeMerge = 'max' | 'min' | 'sum' | 'avg';

/** The Prometheus endpoint of `start()`. */
export interface PrometheusOptions
  extends ExpositionOptions,
    Pick<PrometheusExporterOptions, 'host' | 'port' | 'endpoint'> {
  /** One rule for all gauges, or rules by instrument name. Default: `'max'`. */
  mergeGauges?: GaugeMerge | Record<string, GaugeMerge>;
}

/** Which vitals are measured. Each is on unless set to false. */
export interface VitalsOptions {
  /** `'ready'` waits for `kit.ready()`, however long it takes. */
  launch?: boolean | 'ready';
  hangs?: boolean;
  eventLoop?: boolean;
  memory?: boolean;
  heap?: boolean;
  cpu?: boolean;
  disk?: boolean;
  gc?: boolean;
  /** The event loop must be blocked for this long to count as a hang. Default: `'100ms'`. */
  hangThreshold?: Duration;
}

/** A request that has ended, as `skip` and `attributes` see it. */
export interface EndedRequest {
  /** Whether this process answered it or made it. */
  readonly side: 'server' | 'client';
  /** As the client wrote it, without the query. */
  readonly path: string;
  /** Those that it is about to be recorded with. */
  readonly attributes: Readonly<Attributes>;
  /** The `IncomingMessage`, `ClientRequest` or HTTP/2 stream; for `fetch`, undici's request. */
  readonly raw: object;
}

/** Which requests are measured, and with what. */
export interface HttpOptions {
  /** Those that this process answers. Default: true. */
  server?: boolean;
  /** Those that it makes. Default: true. */
  client?: boolean;
  /** Paths or routes of answered requests to leave out, where a last `*` stands for any rest. Or a test for both sides. */
  skip?: readonly string[] | ((request: EndedRequest) => boolean);
  /** Further attributes. Each value makes series of its own, so keep to a few. */
  attributes?: (request: EndedRequest) => Attributes | undefined;
}

/** The options of `start()`. What is absent comes from the environment, and then from the settings file. */
export interface StartOptions {
  /** Default: `name` in the application's package.json. */
  serviceName?: string;
  /** Default: `version` in the application's package.json. */
  serviceVersion?: string;
  /** Further resource attributes. */
  resource?: Attributes;
  /** A `.db` or `.jsonl` path, a PostgreSQL URL, a store, or false for none. Default: `.meterkit/metrics.db`. */
  store?: string | MetricStore | false;
  /** For a store given by location; false keeps everything. Only the default store has a default retention. */
  retention?: Retention | Duration | false;
  /** Bytes, or text such as `'500MB'`, for a store given by location; false for no limit. The default store has 1 GB. */
  maxSize?: number | string | false;
  /** Sends to an OTLP receiver. */
  otlp?: boolean | (Omit<OTLPMetricExporterOptions, 'selfObsMeterProvider'> & QueueOptions);
  /** Sends to Honeycomb. */
  honeycomb?: boolean | (Omit<HoneycombOptions, 'selfObsMeterProvider'> & QueueOptions);
  /** Serves the combined metrics of all of this service's processes on this machine. */
  prometheus?: boolean | PrometheusOptions;
  /** Prints each export. */
  console?: boolean;
  /** Default: `'10s'` for the store and `'1m'` for the rest. */
  exportInterval?: Duration;
  /** Default: `'30s'`, or the interval if that is shorter. With 0, the interval. */
  exportTimeout?: Duration;
  /** How long a flush, a shutdown or the end of the process waits for exports. Default: `'3s'`. */
  flushTimeout?: Duration;
  /** The most series per metric and process. Default: 2000. */
  cardinalityLimit?: number;
  /** Default: `'trace_based'`. */
  exemplarFilter?: ExemplarFilter;
  /** Default: true. */
  vitals?: boolean | VitalsOptions;
  /** Measures the HTTP requests that the process answers and makes. Default: true. */
  http?: boolean | HttpOptions;
  /** Instrumentations, or the names of installed packages that export one. */
  instrumentations?: readonly (Instrumentation | readonly Instrumentation[] | string)[];
  /** A registry of `prom-client`, whose metrics then go wherever the others go. */
  promClient?: PromClientRegistry;
  views?: ViewOptions[];
  /** Further readers. */
  readers?: IMetricReader[];
  /** Export before a signal ends the process. Default: true. */
  signals?: boolean;
  /** What Meterkit prints on stderr. Default: `'info'`. */
  logLevel?: 'info' | 'warn' | 'none';
  /** Records nothing, and registers nothing. */
  disabled?: boolean;
  /** The settings file, or false for none. Default: meterkit.yml, .yaml or .json in the working directory. */
  configFile?: string | false;
}
