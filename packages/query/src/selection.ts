import {
  fullName,
  isRecord,
  type JsonValue,
  type MetricEntry,
  type MetricInfo,
  type ScanFilter,
  type StoredAttributes,
  type TimeRange,
} from '@meterkit/model';

/** The attribute under which a point's meter can be filtered and grouped. */
export const METER_KEY = 'otel.scope.name';

/** An attribute of an entry, or else of its resource. */
export function attributeOf(metric: MetricInfo, attributes: StoredAttributes, key: string): JsonValue | undefined {
  if (Object.hasOwn(attributes, key)) return attributes[key];
  if (metric.resource && Object.hasOwn(metric.resource, key)) return metric.resource[key];
  return key === METER_KEY ? metric.meter : undefined;
}

/** A name, and that of every metric that it could be a field of. */
export function namesFor(name: string): string[] {
  if (typeof name !== 'string' || !name) throw new TypeError('metric must be a full name, such as "app.startup_ms"');
  const metrics = [name];
  for (let dot = name.indexOf('.', 1); dot > 0; dot = name.indexOf('.', dot + 1)) metrics.push(name.slice(0, dot));
  return metrics;
}

/** The scan for a name. */
export function filterFor(name: string, { from, until }: TimeRange): ScanFilter {
  return { from, until, metrics: namesFor(name) };
}

function fieldOf(value: unknown, path: string): number | undefined {
  if (!isRecord(value)) return undefined;
  if (typeof value[path] === 'number') return value[path];
  // A key may itself hold dots, so each split is tried.
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const field = fieldOf(value[path.slice(0, dot)], path.slice(dot + 1));
    if (field !== undefined) return field;
  }
  return undefined;
}

/** An entry as the metric `name` sees it: itself, one of its fields as a sample, or undefined. */
export function viewAs(name: string, entry: MetricEntry): MetricEntry | undefined {
  const own = fullName(entry.metric);
  if (own === name) return entry;
  if (entry.metric.resolution || !name.startsWith(`${own}.`)) return undefined;
  const value = fieldOf(entry.value, name.slice(own.length + 1));
  return value === undefined ? undefined : { ...entry, value };
}
