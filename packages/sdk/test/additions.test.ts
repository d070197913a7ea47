import { metrics, ValueType } from '@opentelemetry/api';
import * as official from '@opentelemetry/sdk-metrics';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { AggregationType, adoptEarlyInstruments, extendMeter, holdEarlyInstruments } from '../src/index.ts';
import { captureWarnings, DELTA, PullReader, setUp } from './harness.ts';

afterEach(() => vi.useRealTimers());

function time(timer, millis: number, attributes?: object) {
  vi.advanceTimersByTime(millis);
  return timer.stop(attributes);
}

describe('startTimer', () => {
  test.each([
    [undefined, 1500],
    ['ms', 1500],
    ['s', 1.5],
    ['us', 1.5e6],
    ['ns', 1.5e9],
    ['min', 0.025],
  ])('records 1.5 s in the unit %s, once', async (unit, value) => {
    vi.useFakeTimers({ toFake: ['performance'] });
    const { meter, reader } = setUp();
    const attributes = { route: '/', status: 0 };
    const timer = meter.createHistogram('h', { unit }).startTimer(attributes);
    attributes.route = '/changed';
    expect([time(timer, 1500, { status: 200 }), time(timer, 1)]).toEqual([value, value]);
    expect(await reader.values()).toMatchObject([
      [
        { route: '/', status: 200 },
        { count: 1, sum: value },
      ],
    ]);
  });

  test('ends with its block, also from a handle, and rounds for integers', async () => {
    vi.useFakeTimers({ toFake: ['performance'] });
    const { meter, reader, warnings } = setUp();
    {
      using _timer = meter.createHistogram('h', { unit: 's', valueType: ValueType.INT }).bind({ a: 1 }).startTimer();
      vi.advanceTimersByTime(1900);
    }
    expect(await reader.values()).toMatchObject([[{ a: 1 }, { count: 1, sum: 2 }]]);
    expect(warnings).toEqual([]);
  });

  test('records nothing under a unit that is no time, and says so', async () => {
    const { meter, reader, warnings } = setUp();
    meter.createHistogram('size', { unit: 'By' }).startTimer().stop();
    expect(await reader.values()).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('"size" has the unit By')]);
  });
});

describe.each(['EXPLICIT_BUCKET_HISTOGRAM', 'EXPONENTIAL_HISTOGRAM'])('zero, with an %s', (type) => {
  const views = [{ instrumentName: '*', aggregation: { type: AggregationType[type] } }];
  const none = { count: 0, sum: 0, min: undefined, max: undefined };

  test('a cumulative series stands at zero until its first value, and is not emptied later', async () => {
    const { meter, reader } = setUp({ views });
    const histogram = meter.createHistogram('h');
    histogram.zero({ a: 1 });
    const [first] = await reader.points();
    expect([first, ...(await reader.points())]).toMatchObject([{ value: none }, { attributes: { a: 1 }, value: none }]);
    histogram.record(7, { a: 1 });
    histogram.zero({ a: 1 });
    expect(await reader.points()).toMatchObject([{ startTime: first.startTime, value: { count: 1, min: 7, max: 7 } }]);
  });

  test('a delta reader gets one empty point', async () => {
    const { meter, reader } = setUp({ views }, DELTA);
    meter.createHistogram('h').zero();
    expect([await reader.values(), await reader.values()]).toMatchObject([[[{}, none]], []]);
  });
});

test('zero invents no last value', async () => {
  const { meter, reader } = setUp({
    views: [{ instrumentName: '*', aggregation: { type: AggregationType.LAST_VALUE } }],
  });
  meter.createHistogram('h').zero();
  expect(await reader.values()).toEqual([]);
});

describe('extendMeter', () => {
  test('gives our own meter back, and refuses what is none', () => {
    const { meter } = setUp();
    expect(extendMeter(meter)).toBe(meter);
    expect(() => extendMeter('shop' as never)).toThrow('takes a meter');
  });

  test('with no provider, everything may be called', () => {
    const warnings = captureWarnings();
    const histogram = extendMeter(metrics.getMeter('m')).createHistogram('h');
    histogram.zero();
    histogram.remove();
    expect(histogram.bind({}).startTimer().stop()).toBeGreaterThanOrEqual(0);
    expect([histogram.enabled, warnings]).toEqual([false, []]);
  });

  test("on the official SDK's meter it records, and tells what it cannot do", async () => {
    const [reader, warnings] = [new PullReader(), captureWarnings()];
    const meter = extendMeter(new official.MeterProvider({ readers: [reader] }).getMeter('m'));
    const counter = meter.createCounter('c');
    counter.bind({ a: 1 }).add(2);
    counter.remove({ a: 1 });
    const seconds = meter.createHistogram('h', { unit: 's' }).startTimer({ b: 1 }).stop();
    meter.createObservableGauge('g', { callbacks: [(result) => result.observe(3)] });
    expect(await reader.values()).toMatchObject([
      [{ a: 1 }, 2],
      [{ b: 1 }, { sum: seconds }],
      [{}, 3],
    ]);
    expect(counter.enabled).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('remove() does nothing for "c"')]);
  });

  test('an early instrument has its zeros, handles and timers once a provider comes', async () => {
    const noop = {};
    holdEarlyInstruments(noop);
    const histogram = extendMeter(noop.getMeter('m')).createHistogram('h');
    histogram.zero({ a: 1 });
    const [handle, timer] = [histogram.bind({ a: 2 }), histogram.startTimer({ a: 3 })];
    const { provider, reader } = setUp();
    adoptEarlyInstruments(provider);
    handle.record(1);
    timer.stop();
    expect((await reader.values()).map(([{ a }, { count }]) => [a, count])).toEqual([
      [1, 0],
      [2, 1],
      [3, 1],
    ]);
  });
});
