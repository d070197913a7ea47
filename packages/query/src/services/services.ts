import { entryOf, fullName, hasIdentity } from '@meterkit/model';
import { sourceSieve } from '../filters/sieve.ts';
import { pastLifetimesOf } from '../past-lifetimes.ts';
import type { EntrySource } from '../source.ts';
import { CALLED, type RequestMetric, SERVED, SERVICE_KEY, VERSION_KEY } from './conventions.ts';
import { livingAmong, type Process, processesIn, wholeAmong } from './processes.ts';

/** A time in which one version ran without a break, or with none but restarts. Times are Unix milliseconds. */
export interface Release {
  readonly version: string;
  readonly first: number;
  last: number;
}

/** A service as it stands now. */
export interface Service {
  readonly name: string;
  /** The newest that is running, or else the last that was. */
  readonly version: string | null;
  /** How many of its processes are alive. */
  readonly instances: number;
  readonly lastSeen: number;
  /** Oldest first. Each but the first began with a deploy, which may be a rollback. */
  readonly releases: readonly Release[];
  /** Where its requests and its outgoing calls are, if it has any. */
  readonly served: RequestMetric | undefined;
  readonly called: RequestMetric | undefined;
}

/** A source of another kind than ours may have a metric a little later than its others. */
const SAME_EXPORT_MILLIS = 60_000;

function versionOf({ resource }: Process): string | undefined {
  const version = resource[VERSION_KEY];
  return version === undefined || version === null ? undefined : String(version);
}

/** Pages and phones come and go, and say nothing by it. They send documents, or say what they are. */
function isApp(processes: readonly Process[]): boolean {
  const isClient = ({ resource, lifetimes }: Process): boolean =>
    resource['telemetry.sdk.language'] === 'webjs' ||
    resource['device.model.identifier'] !== undefined ||
    lifetimes.some(({ metric }) => metric.keepWhole);
  const isServer = (process: Process): boolean => hasIdentity(process.resource) && !isClient(process);
  return processes.some(isClient) && !processes.some(isServer);
}

/** A process that starts beside others of its version, or after them with none between, is no deploy. */
function releasesOf(processes: readonly Process[], now: number): Map<Process, Release> {
  const releases = new Map<Process, Release>();
  const latest = new Map<string, Release>();
  let newest: Release | undefined;
  for (const process of processes) {
    const [version, first, last] = [versionOf(process), process.first, Math.min(process.last, now)];
    if (version === undefined) continue;
    let release = latest.get(version);
    if (!release || (release !== newest && release.last < first)) {
      newest = release = { version, first, last };
      latest.set(version, release);
    }
    release.last = Math.max(release.last, last);
    releases.set(process, release);
  }
  return releases;
}

/** Of those that are in use, the first. */
function choose(candidates: readonly RequestMetric[], processes: readonly Process[]): RequestMetric | undefined {
  const ends = candidates.map(() => -Infinity);
  for (const { lifetimes } of processes) {
    for (const { metric, last } of lifetimes) {
      const at = candidates.findIndex((each) => each.metric === fullName(metric));
      if (at >= 0) ends[at] = Math.max(ends[at] as number, last);
    }
  }
  const latest = Math.max(...ends);
  return latest === -Infinity ? undefined : candidates[ends.findIndex((end) => end >= latest - SAME_EXPORT_MILLIS)];
}

function serviceOf(name: string, all: readonly Process[], alive: ReadonlySet<Process>, now: number): Service {
  const processes = wholeAmong(all);
  const living = processes.filter((process) => alive.has(process));
  const latest = processes.reduce((a, b) => (b.last >= a.last ? b : a));
  const byProcess = releasesOf(processes, now);
  const releases = [...new Set(byProcess.values())];
  const current = new Set((living.length > 0 ? living : [latest]).map((process) => byProcess.get(process)));
  return {
    name,
    version: releases.findLast((release) => current.has(release))?.version ?? null,
    instances: living.length,
    lastSeen: Math.min(latest.last, now),
    releases,
    served: choose(SERVED, all),
    called: choose(CALLED, all),
  };
}

type ListOptions = { readonly only?: string; readonly signal?: AbortSignal };

/** What has written to a store, by name; with `only`, just that one. An app, a page's or a phone's, has no instances. */
export async function listSources(
  store: EntrySource,
  { only, signal }: ListOptions = {},
): Promise<Record<'services' | 'apps', Service[]>> {
  const sieve = only === undefined ? undefined : sourceSieve(({ resource }) => resource?.[SERVICE_KEY] === only);
  const lifetimes = await pastLifetimesOf(store, { focus: { sieve, isOfProcesses: true }, signal });
  const now = Date.now();
  const byName = new Map<string, Process[]>();
  for (const process of processesIn(lifetimes)) {
    const name = process.resource[SERVICE_KEY] as string;
    if (only === undefined || name === only) entryOf(byName, name, () => []).push(process);
  }
  const all = [...byName].sort(([a], [b]) => (a < b ? -1 : 1));
  const [services, apps] = [all.filter(([, each]) => !isApp(each)), all.filter(([, each]) => isApp(each))];
  const running = services.flatMap(([, processes]) => wholeAmong(processes));
  const alive = await livingAmong(store, running, now, signal);
  const describe = ([name, processes]: [string, Process[]]): Service => serviceOf(name, processes, alive, now);
  return { services: services.map(describe), apps: apps.map(describe) };
}

/** The services alone. */
export async function listServices(store: EntrySource, options?: ListOptions): Promise<Service[]> {
  return (await listSources(store, options)).services;
}
