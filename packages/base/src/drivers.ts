// Loads the packages that a user may not have: pg, the ClickHouse client, libsql and gRPC. Node only.
import { realpathSync } from 'node:fs';
import Module from 'node:module';

/** A `require` for the file at `path`. Bundlers follow, or rewrite, every call of `createRequire` that they can see. */
export function requireFrom(path: string): NodeJS.Require {
  return Reflect.get(Module, 'createRequire')(path);
}

/** Where this code is. In a CommonJS bundle `import.meta` is empty, and webpack puts in the path at build time. */
export const ownFile = (): string => import.meta.url ?? __filename;

/** One of Node's modules, loaded when it is first needed. An import would have every start pay for it. */
export function builtIn<Module>(name: `node:${string}`): Module {
  return (process.getBuiltinModule ?? requireFrom(ownFile()))(name) as Module;
}

/** `node:crypto`, whose import takes 8 ms. */
export const nodeCrypto = (): typeof import('node:crypto') => builtIn('node:crypto');

const mainScript = (): string => realpathSync(process.env.pm_exec_path ?? process.argv[1] ?? '');
// From a bundle, pnpm shows Meterkit's dependencies only to the installed Meterkit.
const installedCopy = (): string => requireFrom(mainScript()).resolve('meterkit/package.json');

/** The file of an optional package, and a `require` that can load it. */
export function findDriver(name: string): { path: string; load: NodeJS.Require } | undefined {
  for (const place of [ownFile, mainScript, installedCopy]) {
    try {
      const load = requireFrom(place());
      return { path: load.resolve(name), load };
    } catch {
      // It may be in the next place.
    }
  }
  return undefined;
}

/**
 * Loads an optional package at run time, unseen by bundlers: from beside Meterkit, or else from beside the application.
 * `whenAbsent` is the error's message, and says what to install.
 */
export function loadDriver<Driver>(name: string, whenAbsent: string): Driver {
  const found = findDriver(name);
  if (!found) throw new Error(whenAbsent);
  try {
    return found.load(found.path) as Driver;
  } catch (cause) {
    const [reason] = String((cause as Error | undefined)?.message ?? cause).split('\n');
    throw new Error(`the package ${name} is installed, but cannot be loaded: ${reason}`, { cause });
  }
}

/** A driver that an application's bundle may hold. */
export interface BundledDriver<Driver> {
  /** For an entry whose users all have it: gives an `import()` that every bundler follows. */
  offer(bundled: () => Promise<Driver>): void;
  /** From inside the bundle, or else as `loadDriver` finds it. */
  load(): Promise<Driver>;
}

function bundledDriver<Driver>(otherwise: () => Promise<Driver>): BundledDriver<Driver> {
  let load = otherwise;
  return {
    offer(bundled): void {
      load = () => bundled().catch(otherwise);
    },
    load: () => load(),
  };
}

type Pg = typeof import('pg').default;

// esbuild and Vite take pg in if it is there, and go on if not. webpack and Turbopack would fail, so they are told not to look.
export const pgDriver: BundledDriver<{ default: Pg }> = /* @__PURE__ */ bundledDriver(async () => {
  try {
    return await import(/* webpackIgnore: true */ 'pg');
  } catch {
    return { default: loadDriver<Pg>('pg', 'MetricPostgresStore needs the pg package: run "npm install pg"') };
  }
});

export const clickHouseDriver: BundledDriver<typeof import('@clickhouse/client')> = /* @__PURE__ */ bundledDriver(
  async () =>
    loadDriver('@clickhouse/client', 'MetricClickHouseStore needs its client: run "npm install @clickhouse/client"'),
);
