// The same small application in Express and Fastify, under each way of measuring its requests.
import type { Server } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';

// The official instrumentations patch only what is required.
const require = createRequire(import.meta.url);

export const FRAMEWORKS = ['express', 'fastify'] as const;
export type Framework = (typeof FRAMEWORKS)[number];

export const SUBJECTS = {
  none: 'Nothing',
  meterkit: '`start()`',
  official: "Official SDK with the HTTP and the framework's instrumentation",
  instrumented: '`start()` with the same two',
  middleware: '`express-prom-bundle` or `fastify-metrics`',
  'prom-client': 'One `prom-client` histogram, by hand',
  '@platformatic/prom-client': 'One `@platformatic/prom-client` histogram, by hand',
};
export type Subject = keyof typeof SUBJECTS;

const RESOURCES = ['users', 'orders', 'items', 'carts', 'shops'];
export const PATHS: string[] = Array.from(
  { length: 40 },
  (_, i) => `/api/${RESOURCES[i % RESOURCES.length]}/${1000 + i}`,
);

/** An application that does not listen yet. */
export interface Application {
  readonly server: Server;
  served(): number;
  /** How many requests were recorded with their full template. */
  recorded(): Promise<number>;
}

type Labels = Record<string, unknown>;
const hasTemplate = (labels: Labels): boolean =>
  Object.values(labels).some((each) => /^\/api\/\w+\/[:#]/.test(String(each)));

async function countIn(registry: import('prom-client').Registry): Promise<number> {
  const { values } = (await registry.getSingleMetric('http_request_duration_seconds')?.get()) ?? { values: [] };
  return (values as { metricName?: string; labels: Labels; value: number }[])
    .filter(({ metricName, labels }) => metricName?.endsWith('_count') && hasTemplate(labels))
    .reduce((sum, { value }) => sum + value, 0);
}

function officialPair(framework: Framework): import('meterkit/node').StartOptions['instrumentations'] & object[] {
  const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
  return [
    new HttpInstrumentation(),
    framework === 'express'
      ? new (require('@opentelemetry/instrumentation-express').ExpressInstrumentation)()
      : new (require('@fastify/otel'))({ registerOnInitialization: true }),
  ];
}

async function startMeterkit(
  folder: string,
  instrumentations: ReturnType<typeof officialPair>,
): Promise<Application['recorded']> {
  const [{ start }, { query }] = [await import('meterkit/node'), await import('meterkit')];
  const kit = start({ store: join(folder, 'metrics.db'), instrumentations, configFile: false, logLevel: 'warn' });
  return async () => {
    await kit.flush();
    const rows = await query(kit.store, { metric: 'http.server.request.duration', groupBy: ['http.route'] });
    return rows.filter(({ attributes }) => hasTemplate(attributes)).reduce((sum, { count }) => sum + count, 0);
  };
}

function startOfficial(framework: Framework): Application['recorded'] {
  const sdk: typeof import('@opentelemetry/sdk-metrics') = require('@opentelemetry/sdk-metrics');
  const exporter = new sdk.InMemoryMetricExporter(sdk.AggregationTemporality.CUMULATIVE);
  const reader = new sdk.PeriodicExportingMetricReader({ exporter });
  const provider = new sdk.MeterProvider({ readers: [reader] });
  // The route travels in the context.
  const { AsyncLocalStorageContextManager } = require('@opentelemetry/context-async-hooks');
  require('@opentelemetry/api').context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  for (const each of officialPair(framework))
    (each as { setMeterProvider(to: unknown): void }).setMeterProvider(provider);
  return async () =>
    (await reader.collect()).resourceMetrics.scopeMetrics
      .flatMap(({ metrics }) => metrics as import('@opentelemetry/sdk-metrics').HistogramMetricData[])
      .flatMap(({ dataPoints }) => dataPoints)
      .reduce((sum, { attributes, value }) => sum + (hasTemplate(attributes) ? value.count : 0), 0);
}

type Incoming = { method: string; baseUrl: string; route: { path: string }; routeOptions: { url: string } };
type Outgoing = import('node:http').ServerResponse & {
  json(body: unknown): void;
  send(body: unknown): void;
  elapsedTime: number;
};

/** Starts a subject, which keeps its files in `folder`, and then builds the application. */
export async function createApplication(framework: Framework, subject: Subject, folder: string): Promise<Application> {
  let served = 0;
  let recorded: Application['recorded'] = async () => served;
  if (subject === 'meterkit') recorded = await startMeterkit(folder, []);
  if (subject === 'instrumented') recorded = await startMeterkit(folder, officialPair(framework));
  if (subject === 'official') recorded = startOfficial(framework);
  let duration: import('prom-client').Histogram | undefined;
  if (subject.endsWith('prom-client')) {
    const { Histogram, register } = require(subject);
    duration = new Histogram({
      name: 'http_request_duration_seconds',
      help: '-',
      labelNames: ['method', 'route', 'status'],
    });
    recorded = () => countIn(register);
  }
  const { createServer }: typeof import('node:http') = require('node:http');
  const app = require(framework)();

  if (framework === 'express') {
    if (subject === 'middleware') {
      const bundle = require('express-prom-bundle')({ includeMethod: true, includePath: true });
      app.use(bundle);
      recorded = () => countIn(bundle.promClient.register);
    }
    const timing = (request: Incoming, response: Outgoing, next: () => void): void => {
      const started = performance.now();
      response.on('finish', () => {
        const labels = {
          method: request.method,
          route: request.baseUrl + request.route.path,
          status: response.statusCode,
        };
        duration?.observe(labels, (performance.now() - started) / 1000);
      });
      next();
    };
    if (duration) app.use(timing);
    const api = require(framework).Router();
    for (const name of RESOURCES)
      api.get(`/${name}/:id`, (_: Incoming, response: Outgoing) => response.json({ served: ++served }));
    return { server: createServer(app.use('/api', api)), served: () => served, recorded };
  }

  if (subject === 'middleware') {
    await app.register(require('fastify-metrics'), { defaultMetrics: { enabled: false } });
    recorded = () => countIn(app.metrics.client.register);
  }
  const timing = ({ method, routeOptions }: Incoming, reply: Outgoing, done: () => void): void => {
    duration?.observe({ method, route: routeOptions.url, status: reply.statusCode }, reply.elapsedTime / 1000);
    done();
  };
  if (duration) app.addHook('onResponse', timing);
  // A plug-in, so that the routes come after those that the instrumentation registers.
  await app.register(async (api: typeof app) => {
    for (const name of RESOURCES)
      api.get(`/api/${name}/:id`, (_: Incoming, reply: Outgoing) => void reply.send({ served: ++served }));
  });
  await app.ready();
  return { server: app.server, served: () => served, recorded };
}
