import { COLUMNS, cellsOf, MAX_COLUMNS } from '@meterkit/collector';
import { isNote, type MetricEntry, type Summary } from '@meterkit/model';
import { toCsv } from '../terminal/csv.ts';
import type { Source } from './source.ts';
import type { Written } from './write-lines.ts';

/** Reads a source through for its columns, and gives its header and the function that writes its rows. */
export async function createCsvEncoder(
  source: Source,
  written: Written,
): Promise<[header: string, encode: (entries: readonly MetricEntry[]) => string]> {
  const used = new Set<string>(COLUMNS.slice(0, 3));
  for await (const { entries } of source.read()) {
    for (const entry of entries) if (!isNote(entry)) for (const heading of cellsOf(entry).keys()) used.add(heading);
    if (used.size > MAX_COLUMNS)
      throw new Error(`a table has at most ${MAX_COLUMNS} columns: choose some metrics with --metric`);
  }
  const labels = [...used].filter((heading) => !COLUMNS.some((each) => each === heading)).sort();
  const isOfResource = (heading: string): number => Number(heading.startsWith('resource.'));
  const header = [
    ...COLUMNS.filter((each) => used.has(each)),
    ...labels.sort((a, b) => isOfResource(a) - isOfResource(b)),
  ];
  const rowOf = (entry: MetricEntry): unknown[] => {
    const cells = cellsOf(entry);
    if (entry.metric.resolution && entry.metric.kind !== 'counter' && (entry.value as Summary).count > 1)
      written.summed++;
    // It was recorded after the columns were chosen.
    if ([...cells.keys()].some((heading) => !used.has(heading))) written.withoutAttributes++;
    return header.map((heading) => cells.get(heading));
  };
  return [
    toCsv([header]),
    (entries) => {
      const measurements = entries.filter((entry) => !isNote(entry));
      written.entries -= entries.length - measurements.length;
      return toCsv(measurements.map(rowOf));
    },
  ];
}
