import type { Retention } from '@meterkit/model';
import { type Environment, readEnvironment } from './environment.ts';
import { type Complain, readSettingsFile } from './file.ts';
import type { StartOptions } from './options.ts';
import { dropUnsendable, settleReceivers } from './receivers.ts';
import { checkArguments, isSection } from './rules.ts';
import { OPTION_RULES, type Settings } from './schema.ts';

/** Where metrics are kept when nothing says otherwise, from the working directory. */
export const DEFAULT_STORE = '.meterkit/metrics.db';
/** How long the default store keeps them. */
export const DEFAULT_RETENTION: Required<Retention> = { raw: '2d', minute: '14d', hour: '90d', day: '2y' };

/** How large it may get, in bytes. */
export const DEFAULT_MAX_SIZE = 1e9;

const MERGED = ['resource', 'otlp', 'honeycomb', 'prometheus', 'vitals', 'http'];

/** Checks the options of `start()`. Throws on a wrong or unknown one. */
export function checkOptions(options: StartOptions): Settings {
  if (!isSection(options)) throw new TypeError('start() takes an object of options, such as { serviceName: "shop" }');
  return checkArguments('start', OPTION_RULES, options);
}

/** Moves the service's name and version into the resource, so that one source's outranks the next in either form. */
function withService({ serviceName, serviceVersion, ...settings }: Settings): Settings {
  const resource = { ...settings.resource };
  if (serviceName) resource['service.name'] = serviceName;
  if (serviceVersion) resource['service.version'] = serviceVersion;
  return { ...settings, resource };
}

/**
 * Fills checked options in from the environment, and then from the settings file. `store` stays absent for the
 * default store. What is wrong in those two is ignored, and goes to `complain`.
 */
export function resolveSettings(options: Settings, env: Environment, complain: Complain): Settings {
  const ignored = new Set<string | undefined>();
  const note: Complain = (message, setting) => {
    ignored.add(setting);
    complain(message, setting);
  };
  const { defaultStore, ...variables } = readEnvironment(env, note);
  const named = options.configFile ?? variables.configFile;
  const file = named === false ? {} : readSettingsFile(named, note);
  const hasEndpoint = settleReceivers(file, options, env, note);

  const merged: Record<string, unknown> = { store: defaultStore };
  for (const source of [file, variables, options]) {
    for (const [key, value] of Object.entries(withService(source))) {
      const lower = merged[key];
      merged[key] = MERGED.includes(key) && isSection(value) && lower ? { ...lower, ...value } : (value ?? lower);
    }
  }
  dropUnsendable(merged, { hasEndpoint, ignored }, env, complain);
  const mayLackRetention = ignored.has(undefined) || ignored.has('retention');
  // A typing mistake must not let the default retention delete what a longer one was meant to keep.
  if (merged.store === undefined && !mayLackRetention) merged.retention ??= DEFAULT_RETENTION;
  // Nor the default size; and `retention: false` keeps everything.
  if (mayLackRetention || ignored.has('maxSize') || merged.retention === false) merged.maxSize ??= false;
  return merged;
}
