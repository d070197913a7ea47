// Services whose traffic is known, as `start()` would store it.
import { entry } from './serving.ts';

const MINUTE = 60_000;

function histogramOf(values) {
  const positive = {};
  for (const index of values.map((value) => Math.ceil(Math.log2(value) * 32) - 1)) {
    positive[index] = (positive[index] ?? 0) + 1;
  }
  const sum = values.reduce((total, value) => total + value);
  return { count: values.length, sum, min: Math.min(...values), max: Math.max(...values), positive };
}

/** So many requests a minute that take so many seconds each, of which some fail. */
export const steady =
  (count, seconds, failed = 0) =>
  () => ({
    200: Array(count - failed).fill(seconds),
    500: Array(failed).fill(seconds),
  });

/**
 * One process, which exports each minute `between` two ages in minutes. `routes` and `calls` give, for each export,
 * the durations by status. One that `ends` says so; another that stops early was killed.
 */
export function run(now, service, version, { between: [from, to], routes = {}, calls = {}, ...more }) {
  const { pid = 1, cores = () => 0.1, memory = () => 100e6, ends = false } = more;
  const resource = { 'service.name': service, ...(version && { 'service.version': version }), 'process.pid': pid };
  const entries = [];
  for (let age = from - 1; age >= to; age--) {
    const [time, start] = [now - age * MINUTE, now - (age + 1) * MINUTE];
    const add = (name, kind, unit, summary, attributes?) =>
      entries.push(
        entry(time, { name, kind, unit, meter: 'meterkit', resolution: 'point', resource }, summary, attributes),
      );
    for (const [side, key, targets] of [
      ['server', 'http.route', routes],
      ['client', 'server.address', calls],
    ]) {
      for (const [name, durationsAt] of Object.entries(targets)) {
        const [method, target] = name.split(' ');
        for (const [status, values] of Object.entries(durationsAt(age)).filter(([, each]) => each.length > 0)) {
          const attributes = {
            'http.request.method': method,
            ...(target && { [key]: target }),
            'http.response.status_code': +status,
          };
          add(`http.${side}.request.duration`, 'histogram', 's', { ...histogramOf(values), start }, attributes);
        }
      }
    }
    const [seconds, bytes] = [60 * cores(age), memory(age)];
    add('process.cpu.time', 'counter', 's', { count: 1, sum: seconds, last: seconds, start });
    const life = { interval: MINUTE, ...(ends && age === to && { end: time }) };
    add('process.memory.usage', 'upDownCounter', 'By', { count: 1, sum: bytes, last: bytes, ...life });
  }
  return entries;
}

/**
 * The shop was deployed 20 minutes ago, which slowed its search and broke its checkout. Billing has two instances and
 * one version; the mailer was killed 10 minutes ago; the worker answers no requests.
 */
export function fleet(now) {
  const same = { 'GET /products': steady(360, 0.02), 'GET /rare': steady(1, 0.02) };
  const calls = { 'POST billing': steady(60, 0.08, 3) };
  const before = { ...same, 'GET /search': steady(119, 0.05), 'POST /checkout': steady(120, 0.2) };
  const after = { ...same, 'GET /search': steady(119, 0.4), 'POST /checkout': steady(120, 0.2, 48) };
  const billing = { between: [40, 0], routes: { 'POST /charge': steady(60, 0.075) }, cores: () => 0.75 };
  return [
    ...run(now, 'shop', '1.0.0', { between: [40, 20], routes: before, calls, ends: true }),
    ...run(now, 'shop', '1.1.0', { between: [20, 0], routes: after, calls, pid: 2, memory: () => 150e6 }),
    ...[1, 2].flatMap((pid) => run(now, 'billing', '3.0.0', { ...billing, pid })),
    ...run(now, 'mailer', '0.9.0', { between: [40, 10], routes: { 'POST /send': steady(30, 1.5) } }),
    ...run(now, 'worker', undefined, { between: [40, 0] }),
  ];
}
