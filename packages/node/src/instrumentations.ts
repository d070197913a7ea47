import Module, { isBuiltin, syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '@meterkit/base';
import { requireFrom } from '@meterkit/base/drivers';
import { context } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import type { KitProvider } from './life-cycle/collect-now.ts';
import { type Notices, registeredApi } from './notices.ts';
import { applicationFolder } from './resource.ts';
import type { Instrumentation, StartOptions } from './settings/options.ts';

/** The packages that each copy of the hook in this thread is to intercept. Shared by both builds. */
const HOOKED: unique symbol = Symbol.for('meterkit.hooked');

const WITHOUT_IT = 'HTTP requests and their routes are measured without it';

const isHttp = (each: Instrumentation): boolean => each.instrumentationName === '@opentelemetry/instrumentation-http';

function applicationRequire(): NodeJS.Require {
  return requireFrom(join(applicationFolder(), 'main.js'));
}

/** The modules that an instrumentation patches. */
function targetsOf(instrumentation: Instrumentation): string[] {
  const { getModuleDefinitions } = instrumentation as { getModuleDefinitions?(): { name: string }[] };
  return getModuleDefinitions?.call(instrumentation).map(({ name }) => name) ?? [];
}

/** Hooks imports in this thread, and says whether it could: that takes a recent hook. */
function hookInThread(officialHook: string, include: string[]): boolean {
  try {
    const hooks = requireFrom(officialHook)('import-in-the-middle/register-hooks.mjs');
    if (!hooks.supportsSyncHooks()) return false;
    // It takes one registration only, so later instrumentations add to a list that it asks.
    const realm = globalThis as { [HOOKED]?: Map<object, Set<string>> };
    realm[HOOKED] ??= new Map();
    const names = realm[HOOKED].get(hooks.register) ?? new Set();
    if (names.size === 0) hooks.register({ include, shouldInclude: (_url: string, name: string) => names.has(name) });
    for (const name of include) names.add(name);
    realm[HOOKED].set(hooks.register, names);
    return true;
  } catch {
    return false;
  }
}

/** Instrumentations hook `require`. For a package that is imported they need their own loader, on those alone. */
function hookImports(packagePath: string, instrumentations: Instrumentation[], notices: Notices): void {
  const include = instrumentations.flatMap(targetsOf).filter((name) => !isBuiltin(name));
  if (include.length === 0) return;
  const { noDeprecation } = process;
  try {
    const hook = requireFrom(packagePath).resolve('@opentelemetry/instrumentation/hook.mjs');
    // Node 26 deprecates the loader thread.
    if (Number.parseInt(process.versions.node, 10) >= 26 && hookInThread(hook, include)) return;
    // With an older hook there is no other way, and nothing that the application could change.
    if (!noDeprecation) process.noDeprecation = true;
    Module.register(pathToFileURL(hook), { data: { include } });
  } catch (error) {
    notices.warn(`${include.join(', ')} will be measured when required, but not when imported: ${messageOf(error)}`);
  } finally {
    if (!noDeprecation) process.noDeprecation = noDeprecation;
  }
}

function advice(name: string, error: unknown): string {
  if (/^[\w-]+$/.test(name) && !name.includes('instrumentation')) {
    return `; name the instrumentation's package, such as @opentelemetry/instrumentation-${name}`;
  }
  const isAbsent = messageOf(error).startsWith(`Cannot find module '${name}'`) && /^[@\w]/.test(name);
  return isAbsent ? "; add it to the application's dependencies" : '';
}

function load(name: string, notices: Notices): Instrumentation[] {
  try {
    const require = applicationRequire();
    const path = require.resolve(name);
    const exported = require(path);
    const classes = new Set([exported, ...Object.values(exported)] as (new () => Instrumentation)[]);
    const made: Instrumentation[] =
      exported.getNodeAutoInstrumentations?.() ??
      [...classes].filter((each) => typeof each?.prototype?.setMeterProvider === 'function').map((Each) => new Each());
    if (made.length === 0) throw new Error('it exports none');
    hookImports(path, made, notices);
    return made;
  } catch (error) {
    notices.warn(
      `the instrumentation ${name} cannot be loaded: ${messageOf(error).split('\n')[0]}${advice(name, error)}`,
    );
    return [];
  }
}

/** Why instrumentations with no instruments are of no use. Spans are one, and so are routes for the HTTP one. */
function lackOf(made: readonly Instrumentation[], hasHttp: boolean): string | undefined {
  if (made.flatMap(targetsOf).length === 0) return 'it makes none, and by name it is not attached to anything';
  return hasHttp || registeredApi('trace') ? undefined : 'it makes only spans, which need a tracing SDK';
}

/** Loads those given by name, and has them all record to `provider`. One that fails costs only itself. */
export function enableInstrumentations(
  given: StartOptions['instrumentations'] = [],
  provider: KitProvider,
  notices: Notices,
): Instrumentation[] {
  const loaded = given.map((each) => (typeof each === 'string' ? load(each, notices) : [each].flat()));
  const instrumentations = loaded.flat();
  for (const instrumentation of instrumentations) {
    try {
      instrumentation.setMeterProvider(provider);
      if (!instrumentation.getConfig().enabled) instrumentation.enable();
      // Requiring a built-in module patches it in place, which reaches code that imports it too, even earlier.
      for (const name of targetsOf(instrumentation).filter(isBuiltin)) applicationRequire()(name);
      syncBuiltinESMExports();
    } catch (error) {
      notices.warn(`the instrumentation ${instrumentation.instrumentationName} failed: ${messageOf(error)}`);
    }
  }
  for (const [i, made] of loaded.entries()) {
    const [name, hasHttp] = [given[i], instrumentations.some(isHttp)];
    const hasMetrics = made.some((each) => provider.builtIns.hasSeen(each.instrumentationName ?? ''));
    const lack = typeof name === 'string' && made.length > 0 && !hasMetrics && lackOf(made, hasHttp);
    if (lack) notices.warn(`the instrumentation ${name} will give no metrics: ${lack}. ${WITHOUT_IT}`);
  }
  return instrumentations;
}

/**
 * A framework's instrumentation hands `http.route` to the HTTP one through the context, which holds nothing until it
 * has a manager. One costs time on every promise, so it is set only for such a pair. It stays after a shutdown, as a
 * tracing SDK that came later relies on it.
 */
export function carryRoutes(instrumentations: readonly Instrumentation[]): void {
  const hasHttp = instrumentations.some(isHttp);
  if (hasHttp && instrumentations.length > 1 && !registeredApi('context')) {
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  }
}
