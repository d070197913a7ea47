import { Readable } from 'node:stream';
import { faultOf } from '@meterkit/model';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { layoutOf, readTable, surveyTable } from '../src/index.ts';

async function read(text, given = {}, encoding = 'utf-8') {
  const bytes = Buffer.from(text);
  const file = {
    open: () => Readable.from([bytes.subarray(0, 7), bytes.subarray(7)]),
    encoding,
    layout: layoutOf(bytes.toString()),
  };
  const batches = await Array.fromAsync(readTable(file, await surveyTable(file, given)));
  return { entries: batches.flatMap(({ entries }) => entries), problems: batches.flatMap(({ problems }) => problems) };
}

const table = (...rows) => `time;metric;value\n${rows.map(([time, value]) => `${time};m;${value}\n`).join('')}`;
const NOON = '2026-03-04T12:00:00Z';
const values = async (cells, given?) =>
  (await read(table(...cells.map((cell) => [NOON, cell])), given)).entries.map(({ value }) => value);
const times = async (cells, given?) =>
  (await read(table(...cells.map((cell) => [cell, 1])), given)).entries.map(({ timestamp }) => +timestamp);

test('a file as a spreadsheet saves it reads like a clean one', async () => {
  const clean = await read(
    `timestamp,metric,value,route,status\n${NOON},load,1234.5,"/a,b",200\n${NOON},load,-2,=x,\n`,
  );
  expect(clean.entries).toMatchObject([
    {
      timestamp: new Date(NOON),
      metric: { name: 'load', type: 'double' },
      value: 1234.5,
      attributes: { route: '/a,b', status: 200 },
    },
    { value: -2, attributes: { route: '=x' } },
  ]);
  const header = ' Value ;route;status;Metric Name;Date;Time;\r\n';
  const saved = `\ufeffsep=;\r\nLoads, "March";;\r\n\r\n${header}1 234,5;/a,b;200;load;04.03.2026;12:00 UTC;\r\n;;;;;;\r\n${header}−2;'=x;;load;4 Mar 26;1:00 PM +01:00\r\n`;
  expect(await read(saved)).toEqual(clean);
});

test.each([
  [
    ['1,250', '0,5'],
    [1.25, 0.5],
  ],
  [
    ['1,250', '1,234,567'],
    [1250, 1_234_567],
  ],
  [
    ['1.250', '2.5'],
    [1.25, 2.5],
  ],
  [
    ['1,250E+03', '(3)', ',5', 'TRUE'],
    [1250, -3, 0.5, true],
  ],
])('the values %j', async (cells, expected) => expect(await values(cells)).toEqual(expected));

test('times are read in any usual form', async () => {
  const noon = +new Date(2026, 2, 4, 12);
  expect(
    await times([
      '2026/3/4 12:00',
      'March 4, 2026 12:00:00',
      '04-Mar-26 12:00 pm',
      '3/4/26 12:00 PM',
      '3/14/2026 12:00 AM',
    ]),
  ).toEqual([noon, noon, noon, noon, +new Date(2026, 2, 14)]);
  expect(await times(['1772625600.25', '1772625600250', '1772625600250000000'])).toEqual(
    Array(3).fill(Date.parse(NOON) + 250),
  );
});

test('what can be read two ways is not guessed', async () => {
  await expect(values(['1,250'])).rejects.toThrow('"1,250" in line 2 can be read two ways: name the decimal mark');
  await expect(values(['1.250'])).rejects.toThrow('--decimal');
  await expect(values(['0,5', '0.5'])).rejects.toThrow('are written in different ways');
  expect(await values(['1.250'], { decimal: ',' })).toEqual([1250]);
  expect((await read(`time,metric,value\n${NOON},m,1.250`)).entries[0].value).toBe(1.25);
  await expect(times(['03/04/2026'])).rejects.toThrow('--date-order');
  expect(await times(['03/04/2026'], { dateOrder: 'dmy' })).toEqual([+new Date(2026, 3, 3)]);
  await expect(read(Buffer.from(`${table()}${NOON};café;1`, 'latin1'))).rejects.toThrow('--encoding');
  expect(
    (await read(Buffer.from(`${table()}${NOON};café;1`, 'latin1'), {}, 'windows-1252')).entries[0].metric.name,
  ).toBe('café');
  await expect(read(`${table()}${NOON};"m;1\n`)).rejects.toThrow('a quote that is not closed');
  expect(() => layoutOf('time,metric,value,Value')).toThrow('two of its columns');
});

test('nor is a count, or the start of a span', async () => {
  const point = (time, count, start) => read(`time;metric;value;value.count;time.start\n${time};m;5;${count};${start}`);
  await expect(point(NOON, '1.250', '')).rejects.toThrow('--decimal');
  await expect(point('04/04/2026', 1, '03/04/2026')).rejects.toThrow('--date-order');
  expect((await point('04/04/2026', 1, '03/14/2026')).entries[0].value.start).toBe(+new Date(2026, 2, 14));
});

test('a row that is no entry is named, and the rest are read', async () => {
  const { entries, problems } = await read(
    `time,metric,value\n${NOON},m,N/A\n${NOON},m,\n46085.5,m,1\n${NOON},m,1,5\n${NOON},,1\n2026-02-30,m,1\n${NOON},m,7`,
  );
  expect(entries.map(({ value }) => value)).toEqual([7]);
  const reasons = [
    'not a number',
    'no value',
    'format the column as dates',
    'no name',
    'names no metric',
    'not understood',
  ];
  expect(problems).toEqual(reasons.map((reason, index) => expect.stringMatching(`^line ${index + 2} .*${reason}`)));
});

test('what a locale writes is read right, or else called ambiguous', async () => {
  const locales = fc.constantFrom(...'en-US en-GB en-IN de-DE de-CH fr-FR pt-BR sv-SE nl-NL ja-JP'.split(' '));
  const check = async (locale, thousandths, seconds) => {
    const time = new Date(1_772_625_600_000 + seconds * 1000);
    const row = [time.toLocaleString(locale), (thousandths / 1000).toLocaleString(locale)];
    const outcome = await read(table(row)).catch(({ message }) => message);
    if (typeof outcome === 'string') expect(outcome).toContain('two ways');
    else expect(outcome.entries, row.join()).toMatchObject([{ timestamp: time, value: thousandths / 1000 }]);
  };
  await fc.assert(fc.asyncProperty(locales, fc.integer(), fc.nat(1e6), check), { seed: 17, numRuns: 400 });
});

test('any rows give sound entries or a reason', async () => {
  const pieces = fc.constantFrom(
    NOON,
    '1/2/26',
    ',',
    ',',
    ',',
    '\n',
    '"',
    '1',
    '1e999',
    '-',
    '.',
    'gauge',
    '{}',
    '__proto__',
    'Object',
    '\0',
  );
  const check = async (parts) => {
    const text = `time,metric,value,metric.kind,metric.type,value.count,time.start,__proto__\n${NOON},m,${parts.join('')}`;
    const outcome = await read(text).catch(({ message }) => message);
    if (typeof outcome === 'string') expect(outcome).toMatch(/two ways|different ways|not closed/);
    else expect(outcome.entries.map(faultOf).filter(Boolean)).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(fc.array(pieces, { maxLength: 14 }), check), { seed: 17, numRuns: 1000 });
});
