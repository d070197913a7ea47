// A process's cumulative points as JSON Lines: a header, then parts of metrics. Long work goes a part at a time.
import { readFile } from 'node:fs/promises';
import { perObject, toStoredAttributes } from '@meterkit/model';
import { DataPointType, type MetricData, type ScopeMetrics } from '@meterkit/sdk';

/** The version of the files, and of what members say to each other. */
export const VERSION = 1;
/** About a millisecond of work, for histograms. Files may have parts of up to 1,000. */
const POINTS_PER_PART = 100;

/** Some or all points of one metric. */
export interface Part {
  readonly scope: ScopeMetrics['scope'];
  readonly metric: MetricData;
}

/** A file's content. */
export interface Snapshot {
  /** In the archive: the members whose totals it holds, while their own files may still exist. */
  readonly retired: readonly string[];
  readonly parts: Iterable<Part>;
}

const storable: (attributes: object) => object = perObject(toStoredAttributes);

/** Whether a metric only ever adds up, so that a process's share of it outlives the process. */
export function isTotal(metric: MetricData): boolean {
  return metric.dataPointType === DataPointType.SUM ? metric.isMonotonic : metric.dataPointType !== DataPointType.GAUGE;
}

/** A collection in parts. */
export function partsOf(scopeMetrics: readonly ScopeMetrics[]): Part[] {
  return scopeMetrics.flatMap(({ scope, metrics }) =>
    metrics.flatMap((whole) =>
      Array.from({ length: Math.ceil(whole.dataPoints.length / POINTS_PER_PART) }, (_, i) => {
        const dataPoints = whole.dataPoints.slice(i * POINTS_PER_PART, (i + 1) * POINTS_PER_PART);
        return { scope, metric: { ...whole, dataPoints } as MetricData };
      }),
    ),
  );
}

/** The lines of a snapshot, each with its line break. */
export function* linesOf({ retired, parts }: Snapshot): Generator<string> {
  yield `${JSON.stringify({ format: 'meterkit.snapshot', version: VERSION, retired })}\n`;
  for (const { scope, metric } of parts) {
    const { name, description, unit, valueType } = metric.descriptor;
    const descriptor = { name, description, unit, valueType };
    // JSON has no NaN or infinity, which a gauge of prom-client may hold.
    const dataPoints = metric.dataPoints
      .filter(({ value }) => typeof value !== 'number' || Number.isFinite(value))
      .map((point) => ({ ...point, attributes: storable(point.attributes) }));
    yield `${JSON.stringify({ scope, metric: { ...metric, descriptor, dataPoints } })}\n`;
  }
}

function* linesIn(bytes: Buffer): Generator<string, undefined> {
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = bytes.indexOf('\n', start) + 1 || bytes.length;
    yield bytes.toString('utf8', start, end);
  }
}

/**
 * Reads a file, whose parts are parsed as they are asked for, once: what dies young costs the garbage collector
 * nothing. A missing file is empty. So is the rest of a damaged one, or one of another version, which `onDamage` hears.
 */
export async function readSnapshot(path: string, onDamage: (message: string) => void): Promise<Snapshot> {
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    // A passing fault, such as too many open files, must fail the scrape rather than lower its counters.
    if (error.code !== 'ENOENT') throw error;
  });
  if (bytes === undefined) return { retired: [], parts: [] };
  const refuse = (): void => onDamage(`${path} is damaged, or not a snapshot of version ${VERSION}`);
  const lines = (function* (): Generator<Part & Snapshot & { version?: number }> {
    try {
      for (const line of linesIn(bytes)) yield JSON.parse(line);
    } catch {
      refuse();
    }
  })();
  const header = lines.next().value;
  if (header?.version === VERSION) return { retired: header.retired, parts: lines };
  refuse();
  return { retired: [], parts: [] };
}
