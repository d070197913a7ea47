import { type Attributes, type Counter, type Histogram, type MeterProvider, metrics } from '@opentelemetry/api';
import { VITAL_KEYS, VITALS, VITALS_METER } from './names.ts';
import { BLOCK_BYTES, inBytes, residentBytes } from './usage.ts';

/** A section that has begun. */
export interface Signpost {
  /** Records the section. Only the first call counts. */
  end(): void;
}

interface Instruments {
  readonly provider: MeterProvider;
  readonly duration: Histogram;
  readonly cpu: Counter;
  readonly memory: Histogram;
  readonly disk: Counter;
}

const SECONDS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300];
const BYTES = [25, 26, 27, 28, 29, 30, 31, 32, 33].map((power) => 2 ** power);

let cached: Instruments | undefined;

function instruments(): Instruments {
  const provider = metrics.getMeterProvider();
  if (cached?.provider === provider) return cached;
  const meter = provider.getMeter(VITALS_METER);
  cached = {
    provider,
    duration: meter.createHistogram(VITALS.signpostDuration, {
      description: 'How long sections took.',
      unit: 's',
      advice: { explicitBucketBoundaries: SECONDS },
    }),
    cpu: meter.createCounter(VITALS.signpostCpu, { description: "The process's CPU time during sections.", unit: 's' }),
    memory: meter.createHistogram(VITALS.signpostMemory, {
      ...inBytes("The process's resident memory at the end of sections."),
      advice: { explicitBucketBoundaries: BYTES },
    }),
    disk: meter.createCounter(VITALS.signpostDisk, inBytes('What the process wrote to disk during sections.')),
  };
  return cached;
}

/**
 * Begins a named section. Its duration is its own; CPU time, memory and disk writes are the whole process's, so
 * sections that overlap each count all of them. It records to the global provider, and never throws.
 */
export function beginSignpost(name: string, attributes?: Attributes): Signpost {
  const labels = { ...attributes, [VITAL_KEYS.signpost]: name };
  const started = performance.now();
  let before: NodeJS.ResourceUsage | undefined = process.resourceUsage();
  return {
    end(): void {
      if (!before) return;
      const millis = performance.now() - started;
      const { userCPUTime, systemCPUTime, fsWrite } = process.resourceUsage();
      const { duration, cpu, memory, disk } = instruments();
      duration.record(millis / 1000, labels);
      cpu.add((userCPUTime + systemCPUTime - before.userCPUTime - before.systemCPUTime) / 1e6, labels);
      const resident = residentBytes();
      if (resident) memory.record(resident, labels);
      if (BLOCK_BYTES) disk.add((fsWrite - before.fsWrite) * BLOCK_BYTES, labels);
      before = undefined;
    },
  };
}

/** Of any library or realm. What has only `then`, as a Fastify instance does, is no promise, and must come back itself. */
function isPromise(value: unknown): value is Promise<unknown> {
  const promise = value as Partial<Promise<unknown>> | undefined;
  return typeof promise?.then === 'function' && typeof promise.finally === 'function';
}

/** Runs `work` as a section, which lasts until its promise settles if it returns one. Returns or throws as it does. */
export function signpost<Result>(name: string, work: () => Result, attributes?: Attributes): Result {
  if (typeof work !== 'function') throw new TypeError('signpost() takes a name and a function; or use beginSignpost()');
  const { end } = beginSignpost(name, attributes);
  let result: Result | undefined;
  try {
    result = work();
  } finally {
    if (!isPromise(result)) end();
  }
  return isPromise(result) ? (result.finally(end) as Result) : result;
}
