import { nanos, otlp, payload, T0 } from '@meterkit/rig/cli';
import { encodeRequest } from '@meterkit/rig/receiver';
import { MetricMemoryStore } from '@meterkit/stores';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { deliver } from '../src/delivery.ts';
import { parseDocument } from '../src/json/document.ts';
import { metricKitDelivery } from '../src/metrickit/document.ts';
import { customOf, parseMeasurement } from '../src/metrickit/measurement.ts';
import { decodeProtobuf } from '../src/otlp/decode-protobuf.ts';
import { otlpDelivery } from '../src/otlp/otlp-delivery.ts';
import { reportDeliveries } from '../src/server/collect-route.ts';
import { damaged, damagedBytes, expectStorableOrRefused, REQUEST } from './inputs.ts';

const RUNS = { seed: 6, numRuns: 500 };
const typed = (...parts: string[]) => fc.array(fc.constantFrom(...parts), { maxLength: 8 }).map((all) => all.join(''));

const REPORT = {
  ...{ format: 'meterkit.report', version: 1, id: 'a', from: '2026-03-28', until: '2026-03-29', app: { name: 'a' } },
  metrics: [
    { name: 'a', kind: 'histogram', unit: 's', attributes: {}, count: 1, sum: 1, min: 1, max: 1, buckets: [[0, 1, 1]] },
  ],
};

describe('intake', () => {
  test('protobuf and JSON give the same entries', async () => {
    const [json, binary] = [otlpDelivery(REQUEST), otlpDelivery(decodeProtobuf(encodeRequest(REQUEST)))];
    const store = new MetricMemoryStore();
    expect(await deliver(store, [binary, json])).toEqual([6, undefined]);
    expect(JSON.stringify((await store.retrieveAll())[0]?.attributes)).toBe('{"__proto__":{"n":"-9007199254740993"}}');
  });

  test('damaged protobuf is stored or refused', async () => {
    const check = (bytes: Buffer) => expectStorableOrRefused(() => [otlpDelivery(decodeProtobuf(bytes))]);
    await fc.assert(fc.property(damagedBytes(encodeRequest(REQUEST)), check), RUNS);
  });

  test('damaged JSON is stored or refused', async () => {
    await fc.assert(
      fc.property(damaged(REQUEST), (request) => expectStorableOrRefused(() => [otlpDelivery(request)])),
      RUNS,
    );
    const reports = fc.oneof(damaged(payload()), damaged(REPORT));
    await fc.assert(
      fc.property(reports, (report) => expectStorableOrRefused(() => reportDeliveries(report))),
      RUNS,
    );
  });

  test('a request of very many empty parts is too large', () => {
    expect(() => parseDocument(`[${'{},'.repeat(2_000_000)}{}]`)).toThrow(expect.objectContaining({ status: 413 }));
    expect(() => decodeProtobuf(Buffer.alloc(4_000_002, '0a00', 'hex'))).toThrow(
      expect.objectContaining({ status: 413 }),
    );
  });

  test('so is one that repeats a long name for very many points', () => {
    const dataPoints = new Array(3000).fill({ timeUnixNano: nanos(1), asInt: 1 });
    const request = otlp({ name: 'n'.repeat(100_000), gauge: { dataPoints } });
    expect(() => otlpDelivery(request)).toThrow(expect.objectContaining({ status: 413 }));
  });

  test('a period in another calendar is reported', () => {
    const { reasons, build } = metricKitDelivery({ ...payload(), timeStampEnd: '2569-03-27 23:59:00' }, T0);
    expect(reasons).toEqual([expect.stringContaining('time of arrival')]);
    expect(build(new Map()).entries[0]?.timestamp).toEqual(new Date(T0));
  });
});

describe('measurements', () => {
  const read = (text: string, region?: string, ...others: string[]) =>
    parseMeasurement(text, customOf([text, ...others], region));

  test.each([
    ['100 ms', '', 0.1, 's'],
    ['200,000 kB', '', 2e8, 'By'],
    ['1,250 ms', 'US', 1.25, 's'],
    ['1,250 ms', 'DE', 0.00125, 's'],
    ['1.250 Sek.', 'DE', 1250, 's'],
    ['1\u202f250,5 ko', '', 1_250_500, 'By'],
    ['1’250 kB', 'CH', 1_250_000, 'By'],
    ['12,34,567 kB', '', 1_234_567_000, 'By'],
    ['0.125 sec', 'DE', 0.125, 's'],
    ['3,210千字节', 'CN', 3_210_000, 'By'],
    ['45毫秒', 'CN', 0.045, 's'],
    ['100 saat', 'MY', 100, 's'],
    ['100 saat', '', 100, 's'],
    ['2 saat', 'TR', 7200, 's'],
    ['12 КБ', 'RU', 12_000, 'By'],
    ['١٫٢٥٠ sec', '', 1.25, 's'],
  ])('%s in "%s" is %d %s', (text, region, value, unit) => expect(read(text, region)).toEqual({ value, unit }));

  test.each([
    ['1,250 ms', '', 'ambiguous'],
    ['1,250 ms', 'CA', 'ambiguous'],
    ['1,250 ms', 'QQ', 'ambiguous'],
    ['200,000 kB', 'DE', 'ambiguous'],
    ['1,2,3 ms', 'US', 'separators'],
    ['5 Mb', 'US', 'unit'],
    ['5 furlongs', 'US', 'unit'],
    ['-5 ms', 'US', 'amount'],
  ])('%s in "%s" is not guessed', (text, region, words) => expect(() => read(text, region)).toThrow(words));

  test('other values of a payload count for more than its region', () => {
    expect(read('1,250 sec', 'DE', '1,234,567 kB').value).toBe(1250);
    expect(() => read('1,250 sec', 'US', '0.5 sec', '0,5 sec')).toThrow('ambiguous');
  });

  test('what a locale writes is read right, or else called ambiguous', async () => {
    const locales = fc.constantFrom(
      ...'en-US en-IN de-DE de-AT de-CH fr-FR fr-CA es-ES es-MX pt-BR ru-RU sv-SE tr-TR ja-JP zh-CN ko-KR'.split(' '),
    );
    const check = (locale: string, whole: number, scale: number, withRegion: boolean) => {
      const text = new Intl.NumberFormat(locale, { style: 'unit', unit: 'second' }).format(whole / scale);
      let value: number;
      try {
        value = read(text, withRegion ? locale.slice(3) : '').value;
      } catch (error) {
        expect([String(error), withRegion && !/CA|CH/.test(locale)], text).toEqual([
          expect.stringContaining('ambiguous'),
          false,
        ]);
        return;
      }
      expect(value, text).toBe(whole / scale);
    };
    await fc.assert(
      fc.property(locales, fc.oneof(fc.nat(99_999), fc.nat()), fc.constantFrom(1, 10, 1000), fc.boolean(), check),
      RUNS,
    );
  });

  test('any text gives an amount or a reason', () => {
    const check = (text: string) => {
      const attempt = Promise.resolve().then(() => read(text));
      return attempt.then(
        ({ value }) => Number.isFinite(value) && value >= 0,
        (error) => /^its? /.test(error.message),
      );
    };
    return fc.assert(
      fc.asyncProperty(typed('0', '1', '234', ',', '.', ' ', 'ms', 'kB', '-', 'e', '٣', '秒'), check),
      RUNS,
    );
  });
});
