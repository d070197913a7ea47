import { whereMatcher } from '@meterkit/query';
import { T0 } from '@meterkit/rig/cli';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseTime } from '../src/arguments/time.ts';
import { parseWhere, whereOf } from '../src/arguments/where.ts';

const RUNS = { seed: 6, numRuns: 500 };
const typed = (...parts: string[]) => fc.array(fc.constantFrom(...parts), { maxLength: 8 }).map((all) => all.join(''));

test.each([
  ['90m', T0 - 5_400_000],
  ['1h 30m ago', T0 - 5_400_000],
  ['now-1d', T0 - 86_400_000],
  ['2026-03-28T14:00+02', T0],
  ['2026-03-28 06:30:00.250 -0530', T0 + 250],
  ['2026-03-28', +new Date(2026, 2, 28)],
  [`${T0 / 1000}`, T0],
])('the time %s', (text, time) => expect(+parseTime(text, 'start', T0)).toBe(time));

test('a day as the end of a range is included', () => {
  expect(+parseTime('2026-03-28', 'end')).toBe(+new Date(2026, 2, 29) - 1);
  expect(+parseTime('yesterday', 'end', T0)).toBe(+parseTime('today', 'start', T0) - 1);
});

test.each(['', '5', '2026', '1M', '01/02/2026', '2026-02-30', '2026-03-28T25:00', '999999y'])(
  '"%s" is no time',
  (text) => expect(() => parseTime(text, 'start')).toThrow('use an age'),
);

test('any text gives a time or advice', async () => {
  const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  await fc.assert(
    fc.property(dates, (date) => +parseTime(date.toISOString(), 'end') === +date),
    RUNS,
  );
  const check = (text: string) => {
    try {
      return Number.isFinite(+parseTime(text, 'end'));
    } catch (error) {
      return (error as Error).message.startsWith('use an age');
    }
  };
  await fc.assert(
    fc.property(typed('2026-03-', '9999-12-31', '28', '99', 'T', ':', '-', '+', 'Z', 'h', ' ago', '.'), check),
    RUNS,
  );
});

test('--where keeps any key and value', async () => {
  const keys = fc.oneof(fc.stringMatching(/^[\w.]+$/), fc.constantFrom('__proto__', 'constructor'));
  const check = (key: string, first: string, second: string) => {
    fc.pre(!/^~.*\*/s.test(first));
    const where = whereOf(parseWhere(`${key}=${second}`, parseWhere(`${key}=${first}`)));
    expect(Object.entries(where)).toEqual([[key, expect.arrayContaining([first, second])]]);
  };
  await fc.assert(fc.property(keys, fc.string(), fc.json(), check), RUNS);
});

test.each([
  [['n>=404'], [404, 500, 503]],
  [['n > 404', 'n<503'], [500]],
  [
    ['n>100', 'n>404'],
    [500, 503],
  ],
  [['n<=200'], [200]],
  [
    ['n=5xx', 'n=404'],
    [404, 500, 503],
  ],
  [['n=5xx', 'n!=503'], [500]],
  [
    ['n!=200', 'n!=5xx'],
    [404, undefined],
  ],
  [
    ['n~?0?', 'n!~5*'],
    [200, 404],
  ],
])('--where %j', (texts, passing) => {
  const matches = whereMatcher(whereOf(texts.reduce((before, text) => parseWhere(text, before), [])));
  expect([200, 404, 500, 503, undefined].filter((n) => matches({ name: 'm' }, n ? { n } : {}))).toEqual(passing);
});

test.each(['route', '=a', '500', 'n>', 'n>=high', 'n<>5', 'n<>=5', 'route=~/api.*', 'route~^/api', 'route~=/a'])(
  '--where %s is refused',
  (text) => expect(() => parseWhere(text)).toThrow(/use route=|compares numbers|no regular expression/),
);
