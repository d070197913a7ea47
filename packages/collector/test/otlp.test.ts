import { readFileSync } from 'node:fs';
import { cli, fixture, hits, nanos, otlp, rowsOf, scratch, send, serve } from '@meterkit/rig/cli';
import { encodeRequest, PROTOBUF } from '@meterkit/rig/receiver';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeProtobuf } from '../src/otlp/decode-protobuf.ts';
import { otlpDelivery } from '../src/otlp/otlp-delivery.ts';
import { readRequest } from '../src/otlp/read-request.ts';
import { damaged, damagedBytes, expectStorableOrRefused, REQUEST, within } from './inputs.ts';

const RUNS = { seed: 17, numRuns: 400 };
// Both were written by protobuf.js from the .proto files in @opentelemetry/exporter-collector-proto 0.25.0.
const OLD_BYTES = readFileSync(fixture('otlp-old.bin'));
const OLD_JSON = JSON.parse(readFileSync(fixture('otlp-old.jsonl'), 'utf8'));

const timeUnixNano = nanos(1);
const gauge = (point: object) => otlp({ name: 'a', gauge: { dataPoints: [{ timeUnixNano, ...point }] } });
const firstPoint = (request: unknown) => readRequest(request).collections[0].scopeMetrics[0].metrics[0].dataPoints[0];

/** A copy in which `change` has been given each key and value, leaves first. */
function mapped(value: unknown, change: (key: string, value: unknown) => [string, unknown]) {
  if (Array.isArray(value)) return value.map((item) => mapped(item, change));
  if (typeof value !== 'object' || !value) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => change(key, mapped(each, change))));
}

describe('old spellings', () => {
  test('are stored by import and by the collector, from JSON and protobuf', async () => {
    const at = scratch();
    const files = [fixture('old-field-names.json'), fixture('otlp-old.jsonl')];
    expect(await cli(['import', ...files, '-s', at('a.db')])).toMatchObject({ code: 0, stderr: '' });
    const url = `${(await serve(at('b.db'))).url}/v1/metrics`;
    expect(await send(url, readFileSync(files[0]))).toMatchObject({ status: 200, text: '{}' });
    expect(await send(url, OLD_BYTES, PROTOBUF)).toMatchObject({ status: 200, text: '' });
    const exemplar = (value: number) => [{ value, traceId: 'ab'.repeat(16), attributes: { user: 'a' } }];
    const where = { route: '/cart', empty: '', 'service.name': 'shop' };
    for (const store of [at('a.db'), at('b.db')]) {
      expect(await rowsOf(store, 'requests')).toMatchObject([{ sum: 42 }]);
      for (const [name, figures] of Object.entries({
        'int.gauge': { last: -7 },
        'double.gauge': { last: 1.5 },
        zero: { last: 0 },
        'int.sum': { sum: 42, exemplars: exemplar(4) },
        'double.sum': { last: -2.5 },
        'int.histogram': { count: 3, sum: 21, exemplars: exemplar(12) },
        'double.histogram': { count: 3, sum: 21.5, exemplars: exemplar(12.5) },
      })) {
        expect(await rowsOf(store, name, { where }), name).toMatchObject([figures]);
      }
    }
  });

  test('any mix of snake_case, old names and numbers as text reads as the plain request', async () => {
    const OLD = {
      scopeMetrics: 'instrumentationLibraryMetrics',
      summary: 'doubleSummary',
      histogram: 'doubleHistogram',
    };
    const check = (request: object, choices: boolean[]) => {
      let next = 0;
      const maybe = () => choices[next++ % choices.length];
      const respelled = mapped(request, (key, value) => {
        const name = (maybe() && OLD[key]) || key;
        const asText = (each: unknown) => (typeof each === 'number' && maybe() ? String(each) : each);
        return [
          maybe() ? name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`) : name,
          Array.isArray(value) ? value.map(asText) : asText(value),
        ];
      });
      expect(readRequest(respelled)).toEqual(readRequest(request));
    };
    const choices = fc.array(fc.boolean(), { minLength: 1, maxLength: 60, size: 'max' });
    await fc.assert(fc.property(fc.constantFrom(REQUEST, OLD_JSON), choices, check), RUNS);
  });

  test('metrics under both names count once, and protobuf may have them in field 1000', () => {
    const { scopeMetrics } = hits(1, 1).resourceMetrics[0];
    const expected = readRequest(hits(1, 1)).collections;
    expect(readRequest({ scopeMetrics, instrumentationLibraryMetrics: scopeMetrics }).collections).toEqual(expected);
    // Past the tags and lengths of the resource and the scope.
    const scope = encodeRequest(hits(1, 1)).subarray(4);
    expect(readRequest(decodeProtobuf(within([1, 1000], (writer) => writer.raw(scope)))).collections).toEqual(expected);
    expect(() => readRequest({ scopeMetrics, scope_metrics: scopeMetrics })).toThrow('two spellings');
  });

  test("protobuf.js's pairs of halves are numbers", () => {
    const halves = (value: bigint) => ({ low: Number(BigInt.asIntN(32, value)), high: Number(value >> 32n) });
    const point = firstPoint(gauge({ timeUnixNano: halves(BigInt(timeUnixNano)), asInt: halves(-5n) }));
    expect(point).toEqual(firstPoint(gauge({ asInt: -5 })));
  });

  test('when damaged, they are stored or refused', async () => {
    const requests = fc.oneof(
      damaged(OLD_JSON).map((request) => () => request),
      damagedBytes(OLD_BYTES).map((bytes) => () => decodeProtobuf(bytes)),
    );
    const check = (read: () => unknown) => expectStorableOrRefused(() => [otlpDelivery(read())]);
    await fc.assert(fc.property(requests, check), RUNS);
  });
});

describe('what is not understood', () => {
  const dataPoints = [{ timeUnixNano, asInt: 1 }, { timeUnixNano }];
  const binary = (fields: number[], write?) => decodeProtobuf(within(fields, write));

  test.each([
    [otlp({ name: 'a', sketch: { dataPoints } }), 2, '"a" has the unknown type "sketch"'],
    [otlp({ metricDescriptor: { name: 'a' } }), 1, 'metricDescriptor'],
    [otlp({ name: 'a' }), 0, '"a" has no data'],
    [otlp({ name: 'a', gauge: { points: dataPoints } }), 1, 'unknown "points"'],
    [{ resourceMetrics: [{ libraryMetrics: [{}] }] }, 1, 'unknown "libraryMetrics"'],
    [{ scopeMetrics: [{ Metrics: [{}] }] }, 1, 'unknown "Metrics"'],
    [{ ...hits(1, 1), resourceLogs: [{}] }, 0, 'logs were left out'],
    [gauge({ asInt: 1, attributes: [{ key: 'a', value: { dateValue: 1 } }] }), 0, 'unknown type "dateValue"'],
    [gauge({ asDouble: null }), 1, 'no value'],
    [gauge({ value: null }), 1, 'no value'],
    [gauge({ asInt: 1, attributes: new Array(1025).fill({ key: 'a' }) }), 1, '1025 attributes'],
    [otlp({ name: 'a', summary: { dataPoints: [{ timeUnixNano, count: 1, sum: null }] } }), 1, 'its sum is null'],
    [otlp({ name: 'a', histogram: { aggregationTemporality: 1, dataPoints: [{ timeUnixNano, sum: 2 }] } }), 1, 'count'],
    [gauge({ asInt: 1, tags: [{ key: 'a', value: 'b' }] }), 0, 'no attributes, but the unknown "tags"'],
    [binary([1, 2, 2, 13]), 1, 'unknown type "field 13"'],
    [binary([1, 9]), 1, 'unknown "field 9"'],
  ])('is reported by name: %#', (request, rejected, words) => {
    expect(readRequest(request)).toMatchObject({ rejected, reason: expect.stringMatching(words) });
  });

  test.each([
    [() => ({ metrics: [] }), 'no resourceMetrics, but "metrics"'],
    [() => ({ resource_spans: [] }), 'OTLP traces'],
    [() => ({ resourceLogs: [{}] }), 'OTLP logs'],
    [() => binary([2]), '"field 2"'],
    // A span's name and start, and a log record's observed time.
    [() => binary([1, 2, 2], (writer) => writer.uint32(42).string('GET').uint32(57).fixed64(1)), 'OTLP traces'],
    [() => binary([1, 2, 2], (writer) => writer.uint32(89).fixed64(1)), 'OTLP logs'],
  ])('is refused by name: %#', (make, words) => expect(() => readRequest(make())).toThrow(words));

  test('an unknown field beside the data is ignored, and so is an empty list', () => {
    const request = mapped(REQUEST, (key, value) => [
      key,
      Array.isArray(value) ? value.map((each) => (typeof each === 'object' ? { ...each, future: [{}] } : each)) : value,
    ]);
    expect(readRequest({ ...request, future: 1 })).toEqual(readRequest(REQUEST));
    const empty = [
      { resource: {}, schemaUrl: 'a' },
      { scopeMetrics: [{ scope: {}, metrics: [{ name: 'a', sum: {} }] }] },
    ];
    expect(readRequest(decodeProtobuf(encodeRequest({ resourceMetrics: empty }))).reason).toBeUndefined();
  });

  test('a renamed field never loses points in silence', () => {
    const count = ({ collections }) => JSON.stringify(collections).split('endTime').length;
    const keys = new Set(JSON.stringify(REQUEST).match(/(?<=")\w+(?=":)/g));
    keys.delete('resourceMetrics');
    for (const renamed of keys) {
      const read = readRequest(mapped(REQUEST, (key, value) => [key === renamed ? 'other' : key, value]));
      if (count(read) < count(readRequest(REQUEST))) expect(read.reason, renamed).toBeDefined();
    }
  });
});

describe('values', () => {
  test('what is no number is refused in every numeric field', () => {
    const fields =
      'asInt asDouble count sum min max scale zeroCount offset quantile timeUnixNano startTimeUnixNano intValue';
    for (const field of [...fields.split(' '), 'bucketCounts', 'explicitBounds']) {
      for (const junk of ['', ' ', '0x10', '1,5', true, {}, [[]]]) {
        const request = mapped(REQUEST, (key, value) => {
          if (key !== field || value.dataPoints) return [key, value];
          return [key, Array.isArray(value) ? value.map(() => junk) : junk];
        });
        expect(() => readRequest(request)).toThrow(new RegExp(`in the metric "\\w", ${field} must be a number`));
      }
    }
  });

  test('import reads a line by its declared type, and names one that it cannot', async () => {
    const store = scratch()('m.db');
    const line = (type: string, value: unknown) =>
      JSON.stringify({ v: 1, timestamp: '2026-03-04', metric: { name: type, type }, value });
    const input = [line('bool', 'True'), line('string', 5), line('int', ''), line('int', true)].join('\n');
    const { code, stderr } = await cli(['import', fixture('value-as-text.jsonl'), '-', '-s', store], { input });
    expect(code).toBe(1);
    expect(stderr).toMatch(/line 4 .*"load_ms" must be a number, not null\n.*line 3 .*not ""\n.*line 4 .*not true/);
    expect(await rowsOf(store, 'load_ms')).toMatchObject([{ count: 3, sum: 600, max: 300 }]);
    expect(await rowsOf(store, 'bool', { where: { value: true } })).toMatchObject([{ sum: 1 }]);
    expect(await rowsOf(store, 'string', { where: { value: '5' } })).toMatchObject([{ sum: 1 }]);
  });

  test('any integer, time and text comes through protobuf as it does through JSON', async () => {
    const unsigned = fc.bigInt({ min: 1n, max: 2n ** 64n - 1n });
    const nearSecond = fc.tuple(fc.bigInt(1n, 2n ** 34n), fc.bigInt(-300n, 300n)).map(([s, ns]) => s * 10n ** 9n + ns);
    const signed = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
    const texts = fc.array(fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('Aa', 'BB', 'é', 'Ã©')));
    const check = (time: bigint, integer: bigint, count: bigint, offset: number, words: string[]) => {
      const values = [{ intValue: `${integer}` }, ...words.map((stringValue) => ({ stringValue }))];
      const attributes = values.map((value, at) => ({ key: `${at}`, value }));
      const point = { timeUnixNano: `${time}`, attributes, count: `${count}`, asInt: `${integer}` };
      const dataPoints = [{ ...point, asInt: undefined, positive: { offset, bucketCounts: [`${count}`] } }];
      const request = otlp(
        { name: 'a', gauge: { dataPoints: [point] } },
        { name: 'b', exponentialHistogram: { aggregationTemporality: 1, dataPoints } },
      );
      expect(readRequest(decodeProtobuf(encodeRequest(request)))).toEqual(readRequest(request));
      expect(firstPoint(request).endTime).toEqual([Number(time / 10n ** 9n), Number(time % 10n ** 9n)]);
    };
    await fc.assert(fc.property(fc.oneof(unsigned, nearSecond), signed, unsigned, fc.integer(), texts, check), RUNS);
  });

  test('a value of any depth is refused with a short message', () => {
    const nested = (open: string, close: string) => JSON.parse(`${open.repeat(20_000)}{}${close.repeat(20_000)}`);
    const value = nested('{"arrayValue":{"values":[', ']}}');
    expect(() => readRequest(gauge({ asInt: 1, attributes: [{ key: 'a', value }] }))).toThrow('nested more than 50');
    expect(() => readRequest(gauge({ asInt: nested('[', ']') }))).toThrow(/must be a number, not \[{79}…$/);
  });
});
