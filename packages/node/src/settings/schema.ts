import { HOUR, parseSize, type Size } from '@meterkit/base';
import { parseRetention, type Retention } from '@meterkit/model';
import { isStore } from '@meterkit/stores';
import { isRegistry } from '../prom-client/registry.ts';
import type { StartOptions } from './options.ts';
import {
  address,
  choice,
  duration,
  feature,
  flag,
  fromCode,
  isSection,
  listOf,
  mapOf,
  offOr,
  pattern,
  type Rule,
  refuse,
  section,
  target,
  text,
  whole,
} from './rules.ts';

/** A rule for each setting of an option, so that none can be forgotten. */
type RulesOf<Option> = Readonly<Record<keyof Exclude<Option, boolean | undefined>, Rule>>;

const temporality = choice('cumulative', 'delta', 'lowmemory');
const gaugeMerge = choice('max', 'min', 'sum', 'avg');
/** Whoever writes a retention of 30 means days, and as milliseconds it would delete all that is stored. */
const age: Rule = (value, name) => {
  const millis = duration(value, name);
  return Number(value) < HOUR ? refuse(name, `given with its unit, such as '${Number(value)}d'`) : millis;
};
const ages = section({ raw: age, minute: age, hour: age, day: age });

const headerValue: Rule = (value, name) =>
  /^[ -~]+$/.test(text(value, name) as string)
    ? text(value, name)
    : refuse(name, 'printable ASCII, as it goes in a header');

/** One header that cannot be sent would fail every request, so a file's is left out. */
const headers: Rule = (value, name, skip) => {
  if (typeof value === 'function') return value;
  const given = Object.entries(mapOf(text)(value, name, skip) as Record<string, string>);
  const kept = given.filter(([key, each]) => /^[\w!#$%&'*+.^`|~-]+$/.test(key) && /^[\t -~\x80-\xff]*$/.test(each));
  if (!skip || kept.length === given.length) return Object.fromEntries(given);
  skip(new TypeError(`one of ${name} has a character that no header can`), { name, isKnown: true, given: value });
  return Object.fromEntries(kept);
};

/** The settings of an OTLP exporter, but for its address. */
export const sending: RulesOf<Omit<Exclude<StartOptions['otlp'], boolean | undefined>, 'url'>> = {
  protocol: choice('http/json', 'http/protobuf', 'grpc'),
  headers,
  compression: choice('gzip', 'none'),
  timeoutMillis: whole(0),
  temporalityPreference: (value, name) => (typeof value === 'number' ? whole(0, 2) : temporality)(value, name),
  queueDirectory: text,
  queueMaxBytes: whole(1),
  maxRequestBytes: whole(1),
  concurrencyLimit: whole(1),
  serviceName: text,
  credentialsFromEnv: flag,
  keepAlive: flag,
  userAgent: text,
  aggregationPreference: fromCode,
  httpAgentOptions: fromCode,
  credentials: fromCode,
  metadata: fromCode,
};

const honeycomb: RulesOf<StartOptions['honeycomb']> = {
  apiKey: headerValue,
  dataset: headerValue,
  region: choice('us', 'eu'),
  endpoint: address,
  ...sending,
};

/** The settings of the scrape endpoint. */
export const prometheus: RulesOf<StartOptions['prometheus']> = {
  host: text,
  port: whole(0, 65_535),
  endpoint: text,
  mergeGauges: (value, name, skip) => (isSection(value) ? mapOf(gaugeMerge) : gaugeMerge)(value, name, skip),
  prefix: text,
  appendTimestamp: flag,
  withResourceConstantLabels: pattern,
  withoutScopeInfo: flag,
  withoutTargetInfo: flag,
  withoutUnits: flag,
  withoutTypeSuffix: flag,
  withCreatedTimestamps: flag,
  officialNames: flag,
};

const vitals: RulesOf<StartOptions['vitals']> = {
  launch: (value, name) =>
    /^\s*ready\s*$/i.test(String(value)) ? 'ready' : flag(value, `${name}, unless it is 'ready',`),
  hangs: flag,
  eventLoop: flag,
  memory: flag,
  heap: flag,
  cpu: flag,
  disk: flag,
  gc: flag,
  hangThreshold: duration,
};

const path: Rule = (value, name) =>
  (text(value, name) as string).startsWith('/')
    ? text(value, name)
    : refuse(name, 'a path or route that starts with /');

const http: RulesOf<StartOptions['http']> = {
  server: flag,
  client: flag,
  skip: (value, name, skip) => (typeof value === 'function' ? value : listOf(path)(value, name, skip)),
  attributes: (value, name) => (typeof value === 'function' ? value : refuse(name, 'a function, given in code')),
};

const instrumentation: Rule = (value, name) => {
  if (typeof value === 'string') return text(value, name);
  if (Array.isArray(value)) return listOf(instrumentation)(value, name);
  const isOne = isSection(value) && typeof value.setMeterProvider === 'function';
  return isOne ? value : refuse(name, 'an OpenTelemetry instrumentation, or the name of its package');
};

const attribute: Rule = (value, name) =>
  [value].flat().every((item) => ['string', 'number', 'boolean'].includes(typeof item))
    ? value
    : refuse(name, 'text, a number, true, false or a list of those');

const location: Rule = (value, name) =>
  typeof value === 'string' &&
  /^\s*(postgres(ql)?|clickhouses?):\/\/|^(?!(?!file:)\w\w+:\/\/).*\.(db|sqlite3?|(nd)?json|jsonl)\s*$/i.test(value)
    ? value.trim()
    : refuse(name, 'a path that ends in .db or .jsonl, a postgres:// or clickhouse:// URL, or false');

const store: Rule = (value, name) => {
  if (isStore(value)) return value;
  const isMeantAsOne = typeof value === 'function' || (isSection(value) && 'append' in value);
  return isMeantAsOne ? refuse(name, 'an instance of a class that extends MetricStore') : location(value, name);
};

/** It is wrong as a whole, since the ages that are left could delete what the others were to keep. */
const retention: Rule = (value, name) => {
  const limits = (isSection(value) ? ages : age)(value, name);
  parseRetention(limits as Retention);
  return limits;
};

/** Whoever writes 500 means megabytes, and as bytes it would delete all that is stored. */
const maxSize: Rule = (value, name) => {
  const bytes = parseSize(value as Size, name);
  return bytes < 1e6 ? refuse(name, "at least 1MB, and given with its unit, such as '500MB'") : bytes;
};

/** The settings that a file can hold. */
export const FILE_RULES: RulesOf<Omit<StartOptions, 'promClient' | 'views' | 'readers' | 'configFile'>> = {
  serviceName: text,
  serviceVersion: text,
  resource: mapOf(attribute),
  store: offOr(store),
  retention: offOr(retention),
  maxSize: offOr(maxSize),
  otlp: feature({ url: target, ...sending }),
  honeycomb: feature(honeycomb),
  prometheus: feature(prometheus),
  console: flag,
  exportInterval: duration,
  exportTimeout: (value, name) => (/^\s*0\s*$/.test(String(value)) ? 0 : duration(value, name)),
  flushTimeout: duration,
  cardinalityLimit: whole(1),
  exemplarFilter: choice('trace_based', 'always_on', 'always_off'),
  vitals: feature(vitals),
  http: feature(http),
  instrumentations: listOf(instrumentation),
  signals: flag,
  logLevel: choice('info', 'warn', 'none'),
  disabled: flag,
};

/** The options of `start()`. */
export const OPTION_RULES: RulesOf<StartOptions> = {
  ...FILE_RULES,
  promClient: (value, name) => (isRegistry(value) ? value : refuse(name, "a registry, such as prom-client's register")),
  views: listOf(fromCode),
  readers: listOf(fromCode),
  configFile: offOr(text),
};

type Durations = 'exportInterval' | 'exportTimeout' | 'flushTimeout';
type Features = 'otlp' | 'honeycomb' | 'prometheus' | 'vitals' | 'http';

/** Options as the rules return them: durations are milliseconds, and a feature is false or an object. */
export type Settings = Omit<StartOptions, Durations | Features> & { [Key in Durations]?: number } & {
  [Key in Features]?: Exclude<StartOptions[Key], true>;
};
