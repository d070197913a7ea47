/** The meter of all vitals and signposts. */
export const VITALS_METER = 'meterkit.vitals';

/** The metrics' names: OpenTelemetry's where its semantic conventions have one, and under `app.` otherwise. */
export const VITALS = {
  launch: 'app.launch.duration',
  hang: 'app.hang.duration',
  hangRatio: 'app.hang.ratio',
  activeTime: 'app.active.time',
  peakMemory: 'app.memory.peak',
  memory: 'process.memory.usage',
  cpu: 'process.cpu.time',
  disk: 'process.disk.io',
  gc: 'v8js.gc.duration',
  signpostDuration: 'app.signpost.duration',
  signpostCpu: 'app.signpost.cpu.time',
  signpostMemory: 'app.signpost.memory.usage',
  signpostDisk: 'app.signpost.disk.writes',
} as const;

/** The keys of their attributes. */
export const VITAL_KEYS = {
  launchMark: 'app.launch.mark',
  cpuMode: 'cpu.mode',
  diskDirection: 'disk.io.direction',
  gcType: 'v8js.gc.type',
  signpost: 'signpost.name',
} as const;

/** Those that only Node has. */
export const RUNTIME_VITALS = {
  heap: 'v8js.memory.heap.used',
  utilization: 'nodejs.eventloop.utilization',
  min: 'nodejs.eventloop.delay.min',
  max: 'nodejs.eventloop.delay.max',
  mean: 'nodejs.eventloop.delay.mean',
  stddev: 'nodejs.eventloop.delay.stddev',
  p50: 'nodejs.eventloop.delay.p50',
  p90: 'nodejs.eventloop.delay.p90',
  p99: 'nodejs.eventloop.delay.p99',
} as const;
