// An entry as a row of a table, and back.

import type { JsonValue, MetricEntry, MetricInfo, MetricKind, StoredAttributes, Summary } from '@meterkit/model';
import { entryOf, extentOf, faultOf, fullName, isLevel, labelsOf } from '@meterkit/model';
import { parseDocument } from '../json/document.ts';
import { quote } from '../refusal.ts';
import { readNumber, readTime } from './cells.ts';
import type { Habits } from './habits.ts';
import { headingOf, type Layout, type Role } from './layout.ts';

const KINDS: readonly MetricKind[] = ['counter', 'upDownCounter', 'gauge', 'histogram'];
const MAX_SHARED_METRICS = 10_000;

/** A row's cell in some role; empty where the table has no such column. */
export function cellOf({ roles }: Layout, cells: readonly string[], role: Role): string {
  const cell = cells[roles[role] ?? -1] ?? '';
  return role === 'time' && roles.date !== undefined ? `${cells[roles.date] ?? ''} ${cell}`.trim() : cell;
}

/** Whether a row's value is meant as a number. */
export function isNumeric(type: string): boolean {
  return ['', 'double', 'int'].includes(type);
}

/** Without the apostrophe that keeps a spreadsheet from running it. */
function textOf(cell: string): string {
  return cell.replace(/(^|[;\n])'(?= *"*[=+\-@＝＋－＠])/g, '$1');
}

/** Anything else stays text: 1.10 may be a version, and 007 a code. */
function labelOf(cell: string): JsonValue {
  if (/^(true|false)$/i.test(cell)) return /^t/i.test(cell);
  return /^(0|-?[1-9]\d{0,14})$/.test(cell) ? Number(cell) : textOf(cell);
}

/** Makes the function that reads a row. That throws, with the reason, for one that is no entry. */
export function createRowReader(layout: Layout, habits: Habits): (cells: readonly string[]) => MetricEntry {
  const metrics = new Map<string, MetricInfo>();
  const timeOf = (text: string): number => {
    const time = readTime(text, habits.dateOrder);
    if (!Number.isNaN(time)) return time;
    const isNumber = /^[\d.,]+(e\+\d+)?$/i.test(text);
    const advice = isNumber ? 'in a spreadsheet, format the column as dates' : 'write it like 2026-03-28T12:00:00Z';
    throw new Error(`the time ${quote(text)} is not understood: ${advice}`);
  };
  const numberOf = (text: string): number => {
    const number = readNumber(text, habits.decimal);
    if (Number.isNaN(number)) throw new Error(text ? `${quote(text)} is not a number` : 'it has no value');
    return number;
  };
  const sampleOf = (text: string, type: string): [value: unknown, type: string] => {
    if (/^(true|false)$/i.test(text) && (!type || type === 'bool')) return [/^t/i.test(text), 'bool'];
    if (isNumeric(type)) return [numberOf(text), type || 'double'];
    return [type === 'string' ? textOf(text) : parseDocument(textOf(text)), type];
  };
  return (cells) => {
    const cell = (role: Role): string => cellOf(layout, cells, role);
    const stray = cells.find((text, column) => text && !layout.header[column]);
    if (stray) throw new Error(`${quote(stray)} stands in a column with no name`);
    const [time, name, unit] = [timeOf(cell('time')), textOf(cell('metric')), textOf(cell('unit'))];
    if (!name) throw new Error('it names no metric');
    const kind = KINDS.find((each) => each.toLowerCase() === cell('metric.kind').toLowerCase());
    if (!kind && cell('metric.kind')) throw new Error(`metric.kind must be one of ${KINDS.join(', ')}`);
    const [attributes, resource] = [false, true].map((wanted): StoredAttributes => {
      const own = layout.labels.filter(([column, , isOfResource]) => cells[column] && isOfResource === wanted);
      const read = (key: string, text: string): JsonValue =>
        key.startsWith('service.') ? textOf(text) : labelOf(text);
      return Object.fromEntries(own.map(([column, key]) => [textOf(key), read(key, cells[column] as string)]));
    }) as [StoredAttributes, StoredAttributes];

    let [value, type]: [unknown, string] = [undefined, 'double'];
    const isPoint = cell('value.count') !== '';
    if (isPoint) {
      const [count, start] = [numberOf(cell('value.count')), cell('time.start') ? timeOf(cell('time.start')) : time];
      if (count <= 0 || start > time)
        throw new Error('value.count must be above 0, and time.start no later than its time');
      const sum = cell('value') === '' && kind === 'histogram' ? undefined : numberOf(cell('value'));
      const figures = sum === undefined ? { sum: 0, partialSum: true } : { sum, ...(count === 1 && { last: sum }) };
      value = { count, ...figures, ...(start < time && { start }) };
    } else [value, type] = sampleOf(cell('value'), cell('metric.type'));
    const metric: MetricInfo = {
      ...{ name, type, ...(unit && { unit }), ...(kind && { kind }) },
      ...(isPoint && { meter: 'csv', resolution: 'point' }),
      ...(Object.keys(resource).length > 0 && { resource }),
    };
    if (metrics.size > MAX_SHARED_METRICS) metrics.clear();
    const entry = {
      timestamp: new Date(time),
      metric: entryOf(metrics, JSON.stringify(metric), () => metric),
      value,
      attributes,
    };
    const fault = faultOf(entry);
    if (fault) throw new Error(fault);
    return entry;
  };
}

function figuresOf({ metric, value, timestamp }: MetricEntry): [string, unknown][] {
  const { type, kind } = metric;
  if (!metric.resolution) {
    const isPlain = type === 'double' || type === 'bool';
    return Object.entries({ time: timestamp, value, 'metric.kind': kind, 'metric.type': isPlain ? undefined : type });
  }
  const summary = value as Summary;
  const [start, end] = extentOf(summary, +timestamp);
  const amount = isLevel(metric)
    ? { value: summary.last, 'value.count': 1 }
    : { value: summary.partialSum ? undefined : summary.sum, 'value.count': summary.count };
  const span = start < end && !isLevel(metric) ? new Date(start) : undefined;
  const counted = kind ?? (isNumeric(type) ? 'histogram' : 'counter');
  return Object.entries({ time: new Date(end), ...amount, 'metric.kind': counted, 'time.start': span });
}

/** A measurement's cells by their headings. Of several values it keeps the count and sum, or a level's last. */
export function cellsOf(entry: MetricEntry): Map<string, unknown> {
  const { metric } = entry;
  const attributes = metric.resolution ? labelsOf(entry) : entry.attributes;
  const cells: [string, unknown][] = [
    ...figuresOf(entry),
    ['metric', fullName(metric)],
    ['unit', metric.unit || undefined],
    ...Object.entries(attributes).map(([key, value]): [string, unknown] => [headingOf(key), value]),
    ...Object.entries(metric.resource ?? {}).map(([key, value]): [string, unknown] => [`resource.${key}`, value]),
  ];
  return new Map(cells.filter(([, value]) => value !== undefined));
}
