import { FIGURES, type Figure, type NamedRow, type QueryRow } from '@meterkit/query';
import { UsageError } from '../terminal/output.ts';
import { textOf } from '../terminal/text.ts';
import { attributeIn } from './query-table.ts';

const SORTABLE: readonly string[] = [...FIGURES, 'p50', 'p90', 'p95', 'p99'];

/** Sorts by a figure, largest first, or by time or an attribute of `groupBy`, least first. What is unknown comes last. */
export function sorted(rows: readonly NamedRow[], by: string, groupBy: readonly string[]): NamedRow[] {
  const name = by.toLowerCase();
  const isFigure = SORTABLE.includes(name);
  if (!isFigure && name !== 'time' && !groupBy.includes(by)) {
    throw new UsageError(`--sort takes an attribute of --by, or one of time, ${SORTABLE.join(', ')}`);
  }
  const valueIn = (row: QueryRow): number | string | undefined => {
    const value = isFigure ? row[name as Figure] : groupBy.includes(by) ? attributeIn(row, by) : +row.time;
    return typeof value === 'number' ? value : value === null || value === undefined ? undefined : textOf(value);
  };
  const { compare } = new Intl.Collator('en', { numeric: true });
  const direction = isFigure ? -1 : 1;
  return rows.toSorted((first, second) => {
    const [a, b] = [valueIn(first.row), valueIn(second.row)];
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
    return direction * (typeof a === 'number' && typeof b === 'number' ? a - b : compare(String(a), String(b)));
  });
}
