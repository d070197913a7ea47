import type { Exemplar } from '@meterkit/sdk';
import type { Attributes } from '@opentelemetry/api';
import { millisToHrTime } from '@opentelemetry/core';
import type { Labels, PromExemplar, Row } from './registry.ts';
import type { Named } from './totals.ts';

interface Name {
  readonly key: string;
  readonly own: Attributes;
  defaults?: Attributes;
  attributes?: Attributes;
}

/** Labels as an exposition has them: as text, and so `200` and `'200'` are one. */
export function asText(labels: Labels): Attributes {
  const keys = Object.keys(labels).sort();
  return Object.fromEntries(keys.map((key) => [key, String(labels[key])]));
}

/** By entry. The client keeps the caller's object of labels, which may change later; the series does not. */
const names: WeakMap<object, Name> = new WeakMap();

/** Gives each row a key of its own. The attributes of an entry stay one object, which exporters cache by. */
export function nameRows(rows: readonly Row[], defaults: Attributes): Named[] {
  const taken = new Map<string, number>();
  return rows.map((row) => {
    let name = row.entry && names.get(row.entry);
    if (!name) {
      const own = asText(row.labels);
      name = { own, key: JSON.stringify(own) };
      if (row.entry) names.set(row.entry, name);
    }
    if (name.defaults !== defaults) Object.assign(name, { defaults, attributes: { ...defaults, ...name.own } });
    const twins = taken.get(name.key) ?? 0;
    taken.set(name.key, twins + 1);
    return { row, key: twins > 0 ? name.key + twins : name.key, attributes: name.attributes as Attributes };
  });
}

/** The unit that a name ends in, by Prometheus' conventions. */
export function unitOf(name: string): string {
  const word = /_(seconds|milliseconds|bytes)(_total|_sum)?$/.exec(name)?.[1];
  return word ? ({ seconds: 's', milliseconds: 'ms', bytes: 'By' }[word] as string) : '';
}

export function toExemplar({ labelSet, value, timestamp }: PromExemplar): Exemplar {
  const filteredAttributes = asText(labelSet);
  const takeId = (label: RegExp, form: RegExp): string | undefined => {
    const [key, id] = Object.entries(filteredAttributes).find(([each]) => label.test(each)) ?? [];
    if (!key || !form.test(id as string)) return undefined;
    delete filteredAttributes[key];
    return id as string;
  };
  const traceId = takeId(/^trace_?id$/i, /^[\da-f]{32}$/);
  const spanId = takeId(/^span_?id$/i, /^[\da-f]{16}$/);
  return { value, timestamp: millisToHrTime(Math.round(timestamp * 1000)), filteredAttributes, traceId, spanId };
}
