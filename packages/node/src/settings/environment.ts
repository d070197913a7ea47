import { variablesFor } from '@meterkit/exporters';
import { DIAG_LEVELS } from '../notices.ts';
import type { Complain } from './file.ts';
import { choice, listOf, type Rule } from './rules.ts';
import { OPTION_RULES, type Settings } from './schema.ts';

/** Environment variables. */
export type Environment = Readonly<Record<string, string | undefined>>;

/** Each setting's variables. The first that is set and right wins. */
const VARIABLES: { readonly [Key in keyof Settings]: readonly string[] } = {
  serviceName: ['METERKIT_SERVICE_NAME', 'OTEL_SERVICE_NAME'],
  serviceVersion: ['METERKIT_SERVICE_VERSION'],
  store: ['METERKIT_STORE'],
  retention: ['METERKIT_RETENTION'],
  maxSize: ['METERKIT_MAX_SIZE'],
  honeycomb: ['METERKIT_HONEYCOMB'],
  exportInterval: ['METERKIT_EXPORT_INTERVAL', 'OTEL_METRIC_EXPORT_INTERVAL'],
  exportTimeout: ['METERKIT_EXPORT_TIMEOUT', 'OTEL_METRIC_EXPORT_TIMEOUT'],
  flushTimeout: ['METERKIT_FLUSH_TIMEOUT'],
  cardinalityLimit: ['METERKIT_CARDINALITY_LIMIT'],
  exemplarFilter: ['OTEL_METRICS_EXEMPLAR_FILTER'],
  vitals: ['METERKIT_VITALS'],
  http: ['METERKIT_HTTP'],
  instrumentations: ['METERKIT_INSTRUMENTATIONS'],
  signals: ['METERKIT_SIGNALS'],
  logLevel: ['METERKIT_LOG_LEVEL'],
  disabled: ['METERKIT_DISABLED', 'OTEL_SDK_DISABLED'],
  configFile: ['METERKIT_CONFIG'],
};

/** Those of the command, which may share an environment with the application. */
const CLI_VARIABLES = /^METERKIT_((\w+_)?TOKEN|WEBHOOK)$/;

/** Those of the official SDK's own settings file. */
const CONFIG_VARIABLES = ['OTEL_CONFIG_FILE', 'OTEL_EXPERIMENTAL_CONFIG_FILE'];

/** The specification allows its switches no other words. */
const strictFlag: Rule = (value, name) => choice('true', 'false')(value, name) === 'true';

const resourceAttributes: Rule = (value, name) => {
  const pairs = String(value)
    .split(',')
    .filter((pair) => pair.trim());
  try {
    return Object.fromEntries(
      pairs.map((pair) => {
        const [, key, text] = /^([^=]*[^=\s])\s*=(.*)$/s.exec(pair.trim()) as string[];
        return [key, text].map((part = '') => decodeURIComponent(part.trim()));
      }),
    );
  } catch {
    throw new TypeError(`${name} must be key=value pairs with commas between them, and %25 for a percent sign`);
  }
};

function complainOfUnknown(env: Environment, complain: Complain): void {
  const known = Object.values(VARIABLES)
    .flat()
    .filter((name) => name.startsWith('METERKIT_'));
  for (const name of Object.keys(env)) {
    // Kubernetes sets such variables for a service named meterkit.
    const isServiceLink = /^METERKIT_(\w+_)?(PORT|SERVICE_HOST)(_|$)/.test(name);
    if (!name.startsWith('METERKIT_') || known.includes(name) || CLI_VARIABLES.test(name) || isServiceLink) continue;
    complain(`there is no variable ${name}: use ${known.join(', ')}; it is ignored`, '');
  }
}

/** What `rule` makes of the first of some variables that is set and right. */
export function readVariable(
  env: Environment,
  names: readonly string[],
  rule: Rule,
  complain: (message: string, setting: string) => void,
): unknown {
  const skip = (error: unknown): void => complain(`${(error as Error).message}; it is ignored`, '');
  for (const name of names.filter((each) => env[each]?.trim())) {
    try {
      return (name === 'OTEL_SDK_DISABLED' ? strictFlag : rule)(env[name], name, skip);
    } catch (error) {
      skip(error);
    }
  }
  return undefined;
}

/** The settings that variables make. `defaultStore` is false under `OTEL_METRICS_EXPORTER=none`. */
export function readEnvironment(env: Environment, complain: Complain): Settings & { defaultStore?: false } {
  const read = (names: readonly string[], rule: Rule, setting: string): unknown =>
    readVariable(env, names, rule, (message) => complain(message, setting));
  complainOfUnknown(env, complain);
  for (const name of CONFIG_VARIABLES.filter((each) => env[each]?.trim())) {
    complain(`${name} is ignored: Meterkit reads the other variables and its own settings file`, '');
  }
  read(['OTEL_LOG_LEVEL'], choice(...DIAG_LEVELS), '');
  const settings: Record<string, unknown> = {};
  for (const [setting, names] of Object.entries(VARIABLES)) {
    settings[setting] = read(names, OPTION_RULES[setting as keyof Settings], setting);
  }
  settings.resource = read(['OTEL_RESOURCE_ATTRIBUTES'], resourceAttributes, 'resource');

  const exporters = listOf(choice('otlp', 'prometheus', 'console', 'none'));
  const chosen = (read(['OTEL_METRICS_EXPORTER'], exporters, 'exporters') ?? []) as string[];
  if (chosen.length > 0) {
    settings.otlp = chosen.includes('otlp') && {};
    settings.prometheus = chosen.includes('prometheus') && {};
    settings.console = chosen.includes('console');
  }
  if (chosen.length > 0 && chosen.every((name) => name === 'none')) {
    settings.honeycomb ??= false;
    settings.defaultStore = false;
  }
  if (variablesFor('ENDPOINT').some((name) => env[name]?.trim())) settings.otlp ??= {};
  return settings;
}
