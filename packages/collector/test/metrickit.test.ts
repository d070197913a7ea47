import { readFileSync } from 'node:fs';
import { faultOf, parseLine } from '@meterkit/model';
import { query } from '@meterkit/query';
import { fixture, payload } from '@meterkit/rig/cli';
import { MetricMemoryStore } from '@meterkit/stores';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { deliver, parseDocument, Refusal, reportDeliveries, withStacksAsText } from '../src/index.ts';

const documentIn = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'));
const entriesOf = (document) => reportDeliveries(document)[0].build(new Map()).entries;
const amount = (value, unit) => ({ value, unit });
const timeRange = { begin: 794_275_200, end: 794_361_600 };
const environment = {
  ...{
    bundleIdentifier: 'com.example.shop',
    applicationVersion: '3.0',
    applicationBuildVersion: '9',
    regionFormat: 'NO',
  },
  ...{ deviceType: 'iPhone18,1', osVersion: { platform: 'iPhone OS', number: '27.0', buildNumber: '24A1' } },
};

async function stored(...documents) {
  const store = new MetricMemoryStore();
  const deliveries = reportDeliveries(documents);
  await deliver(store, deliveries);
  return {
    problems: deliveries.flatMap(({ reasons }) => reasons),
    rows: (metric, ...groupBy) => query(store, { metric, groupBy }),
  };
}

test('diagnostics of both shapes become crashes, hangs and exceptions by version, system and device', async () => {
  const old = documentIn('diagnostic-payload.json');
  const report = (key, diagnostic = {}) => ({ version: '2.0.0', timeRange, environment, [key]: diagnostic });
  const { rows, problems } = await stored(
    { ...old, cpuExceptionDiagnostics: [{ diagnosticMetaData: { appVersion: '1.9' } }] },
    report('crashDiagnostic', { signal: 6 }),
    report('hangDiagnostic', { hangDuration: amount(1500, 'ms') }),
    report('appLaunchDiagnostic', { launchDuration: amount(9, 's') }),
    report('memoryExceptionDiagnostic'),
    report('diskWriteExceptionDiagnostic'),
    report('thermalDiagnostic'),
  );
  expect(problems).toEqual(['thermalDiagnostic is of no known kind, and is only kept whole']);
  const crashes = await rows(
    'metrickit.crashes',
    'service.version',
    'os.description',
    'device.model.identifier',
    'signal',
  );
  expect(crashes.map(({ attributes, sum, time }) => [...Object.values(attributes), sum, time.toISOString()])).toEqual([
    ['2.0', 'iPhone OS 18.1 (22B83)', 'iPhone17,1', 11, 1, '2026-03-04T10:00:00.000Z'],
    ['3.0', 'iPhone OS 27.0 (24A1)', 'iPhone18,1', 6, 1, '2026-03-05T00:00:00.000Z'],
  ]);
  expect(await rows('metrickit.hangs', 'service.version')).toMatchObject([
    { count: 1, max: 6 },
    { count: 1, p50: 1.5 },
  ]);
  expect(await rows('metrickit.slow_launches')).toMatchObject([{ sum: 9 }]);
  const exceptions = await rows('metrickit.exceptions', 'type', 'service.version');
  expect(exceptions.map(({ attributes }) => Object.values(attributes).join())).toEqual([
    'cpu,1.9',
    'disk_write,3.0',
    'memory,3.0',
  ]);
  expect(await rows('metrickit.payload')).toMatchObject([{ count: 7 }]);
  expect(await rows('app.hang.duration')).toEqual([]);
});

test('a report counts its whole day, and none of its parts', async () => {
  const report = documentIn('metric-report.json');
  const [day] = report.intervalEntries;
  const part = { ...day, duration: amount(6, 'hr'), states: [{ domain: 'tab' }] };
  const { rows, problems } = await stored({ ...report, intervalEntries: [part, day, part], stateEntries: [part] });
  expect(problems).toEqual([]);
  expect(await rows('app.memory.peak')).toMatchObject([{ count: 1, max: 95e6 }]);
  expect(await rows('app.launch.duration')).toMatchObject([{ count: 3, span: 86_400_000 }]);
  expect(() => reportDeliveries({ timeRange, intervalEntries: [day, { values: [] }] })).toThrow('cannot be told');
});

test.each([1_772_668_800, 1_772_668_800_000, '2026-03-05T00:00:00Z'])('a report that ends at %s', (end) => {
  expect(entriesOf({ timeRange: { end }, intervalEntries: [] })[0].timestamp).toEqual(new Date('2026-03-05'));
});

test('a report gives the metrics that a payload gives', () => {
  const values = [
    { totalForegroundTimeMetric: { value: amount(700, 's') } },
    { totalBackgroundTimeMetric: { value: amount(55_000, 'ms') } },
    { suspendedMemoryMetric: { value: { average: amount(64_512, 'kB'), count: 12 } } },
    { pixelLuminanceMetric: { value: { average: amount(0, 'apl'), count: 0 } } },
    { cpuTimeMetric: { value: amount(95, 's') } },
    { cpuInstructionsCountMetric: { value: 410_000 } },
    { logicalDiskWritesMetric: { value: amount(2.75, 'MB') } },
    { foregroundTerminationMetric: { watchdogTerminationCount: 1 } },
    { backgroundTerminationMetric: { normalTerminationCount: 6 } },
    {
      signpostIntervalMetric: {
        ...{ signpostName: 'Café menu', signpostCategory: 'Screens', totalCount: 5, cpuTime: amount(120, 'ms') },
        ...{ averageMemory: { average: amount(81_920, 'kB'), count: 5 }, logicalWrites: amount(16, 'kB') },
      },
    },
  ];
  const figures = (document) =>
    entriesOf(document)
      .slice(1)
      .map(({ metric: { name, kind, unit }, value, attributes }) => [
        name,
        kind,
        unit,
        value.sum,
        attributes.reason,
        attributes['signpost.name'],
      ]);
  const fromReport = figures({ timeRange, intervalEntries: [{ values }] });
  expect(fromReport).toHaveLength(12);
  expect(figures(payload())).toEqual(expect.arrayContaining(fromReport));
});

test('a stack of any depth is kept, as text where it is deep', () => {
  const frames = (depth) => `${'[{"binaryName": "a \\"]} b", "subFrames":\n'.repeat(depth)}[]${'}]'.repeat(depth)}`;
  const crash = (depth) => `{"callStackTree" : {"callStackRootFrames": ${frames(depth)}}}`;
  const text = `{"timeStampEnd": "2026-03-04 10:00:00", "crashDiagnostics": [${crash(512)}, ${crash(2)}, ${crash(50_000)}]}`;
  const [whole, ...points] = entriesOf(parseDocument(withStacksAsText(text)));
  const [deep, shallow] = whole.value.crashDiagnostics.map(({ callStackTree }) => callStackTree);
  expect([JSON.parse(deep), shallow]).toEqual([512, 2].map((depth) => JSON.parse(crash(depth)).callStackTree));
  expect(points).toHaveLength(3);
  expect(parseLine(JSON.stringify({ v: 1, ...whole }))).toHaveProperty('entry');
});

test('what only resembles MetricKit is not taken for it', () => {
  for (const document of [
    { resource: {}, scopeMetrics: [] },
    { instrumentationLibraryMetrics: [] },
    { salesMetrics: { a: 1 } },
  ]) {
    expect(reportDeliveries(document)).toBeUndefined();
  }
});

test('any damage to a document gives sound entries or a refusal', async () => {
  const documents = [
    documentIn('diagnostic-payload.json'),
    documentIn('metric-report.json'),
    { timeRange, environment, hangDiagnostic: { hangDuration: amount(1, 's') } },
  ];
  const damaged = (value, [step, ...path], junk) => {
    const keys = typeof value === 'object' && value ? Object.keys(value) : [];
    if (step === undefined || keys.length === 0) return junk;
    const key = keys[step % keys.length];
    return Object.assign(structuredClone(value), { [key]: damaged(value[key], path, junk) });
  };
  const check = (document, path, junk) => {
    try {
      const text = withStacksAsText(JSON.stringify(damaged(document, path, junk)));
      const entries = (reportDeliveries(parseDocument(text)) ?? []).flatMap(({ build }) => build(new Map()).entries);
      return entries.every((entry) => faultOf(entry) === undefined);
    } catch (error) {
      return error instanceof Refusal;
    }
  };
  const paths = fc.array(fc.nat(9), { minLength: 1, maxLength: 9 });
  await fc.assert(fc.property(fc.constantFrom(...documents), paths, fc.jsonValue({ maxDepth: 2 }), check), {
    seed: 17,
    numRuns: 2000,
  });
});
