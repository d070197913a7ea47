import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatValue } from '../../format.ts';
import { useSession } from '../state/session.ts';
import { Icon } from './icon.tsx';

/** One column. The first is of names, and the others are of figures. */
export interface Column<Row> {
  readonly label: string;
  /** A phone leaves it out. */
  readonly minor?: boolean;
  cell(row: Row): ComponentChildren;
  /** Its name in the link, and what it sorts by: text from A, numbers from the greatest, and null last. */
  readonly sort?: readonly [name: string, of: (row: Row) => string | number | null];
}

interface Props<Row> {
  readonly columns: readonly Column<Row>[];
  readonly rows: readonly Row[];
  keyOf(row: Row): string;
  classOf?(row: Row): string | undefined;
  /** The column by which `rows` are sorted already. */
  readonly sortedBy?: string;
  /** Shows only so many until it is asked for all. `noun` is what they are. */
  readonly fold?: readonly [rows: number, noun: string];
}

function sorted<Row>(rows: readonly Row[], of: (row: Row) => string | number | null, direction: number): Row[] {
  return rows.toSorted((first, second) => {
    const [a, b] = [of(first), of(second)];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return direction * (typeof a === 'string' ? a.localeCompare(String(b), 'en', { numeric: true }) : Number(b) - a);
  });
}

/** A table whose order is in the link. On a phone each name gets a line of its own, so that no figure is out of sight. */
export function SortedTable<Row>({ columns, rows, keyOf, classOf, sortedBy, fold }: Props<Row>): VNode {
  const { view, go } = useSession();
  const [isOpen, setOpen] = useState(false);
  const order = view.sort || sortedBy || '';
  const isReversed = order.startsWith('-');
  const active = columns.find(({ sort }) => sort?.[0] === order.replace(/^-/, ''));
  const all = active?.sort ? sorted(rows, active.sort[1], isReversed ? -1 : 1) : rows;
  const shown = fold && !isOpen ? all.slice(0, fold[0]) : all;
  const [first, ...others] = columns;
  const head = columns.map((column) => {
    const { label, sort, minor } = column;
    const isActive = column === active;
    const direction = isReversed === (column === first) ? 'descending' : 'ascending';
    return (
      <th key={label} scope="col" class={minor ? 'minor' : undefined} aria-sort={isActive ? direction : undefined}>
        {sort ? (
          <button type="button" onClick={() => go({ sort: `${isActive && !isReversed ? '-' : ''}${sort[0]}` }, true)}>
            {label}
            {isActive && <Icon name="down" />}
          </button>
        ) : (
          label
        )}
      </th>
    );
  });
  return (
    <div class="listing">
      {shown.length > 0 && (
        <table style={{ '--figures': others.filter(({ minor }) => !minor).length }}>
          <thead>
            <tr>{head}</tr>
          </thead>
          <tbody>
            {shown.map((row) => (
              <tr key={keyOf(row)} class={classOf?.(row)}>
                <th scope="row">{first?.cell(row)}</th>
                {others.map(({ label, cell, minor }) => (
                  <td key={label} class={minor ? 'minor' : undefined}>
                    {cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {fold && all.length > fold[0] && (
        <button type="button" class="more" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {isOpen ? 'Show fewer' : all.length === 1 ? 'Show it' : `Show all ${formatValue(all.length)} ${fold[1]}`}
        </button>
      )}
    </div>
  );
}
