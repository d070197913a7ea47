// The boxes that pages are made of.
import type { ComponentChildren, VNode } from 'preact';
import { formatShare } from '../../format.ts';
import { useSession } from '../state/session.ts';
import { elsewhere, formatView, type View } from '../state/view.ts';

/** A card with a heading. `tools` stand in its corner. */
export function Panel({
  title,
  note,
  tools,
  children,
}: {
  title: ComponentChildren;
  note?: ComponentChildren;
  tools?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  return (
    <section class="panel">
      <header>
        <h2>{title}</h2>
        {note && <div class="note">{note}</div>}
        {tools && <div class="tools">{tools}</div>}
      </header>
      {children}
    </section>
  );
}

/** A row of headline figures. */
export function Figures({ items }: { items: readonly (readonly [label: string, text: string])[] }): VNode {
  return (
    <dl class="figures">
      {items.map(([label, text]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A table whose first column is text and whose others are numbers. It scrolls sideways where it does not fit, and a phone leaves out its `minor` columns. */
export function Table({
  head,
  rows,
  minor = [],
}: {
  head: readonly string[];
  minor?: readonly string[];
  rows: readonly (readonly ComponentChildren[])[];
}): VNode {
  const classOf = (column: number): string | undefined =>
    column > 0 && minor.includes(head[column] ?? '') ? 'minor' : undefined;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div class="table" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {head.map((label, column) => (
              <th key={column} scope="col" class={classOf(column)}>
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([first, ...cells], row) => (
            <tr key={row}>
              <th scope="row">{first}</th>
              {cells.map((cell, column) => (
                <td key={column} class={classOf(column + 1)}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A number's text with a bar of its size. `color` is a place in the palette. */
export function Bar({
  fraction,
  color = 0,
  children,
}: {
  fraction: number;
  color?: number;
  children: ComponentChildren;
}): VNode {
  return (
    <span class="bar">
      <span class="bar-track">
        <span class={`color-${color}`} style={{ width: `${Math.max(0, Math.min(fraction || 0, 1)) * 100}%` }} />
      </span>
      <span>{children}</span>
    </span>
  );
}

/** The dot that ties a label to its line. */
export function Swatch({ color }: { color: number }): VNode {
  return <span class={`swatch color-${color}`} />;
}

/** How a figure changed. Only where lower is known to be better is it coloured. */
export function Change({
  before,
  after,
  lowerIsBetter,
}: {
  before?: number | null;
  after?: number | null;
  lowerIsBetter?: boolean;
}): VNode {
  if (!before || typeof after !== 'number') return <span class="change">–</span>;
  const change = Math.round(((after - before) / Math.abs(before)) * 1000) / 1000;
  const verdict = lowerIsBetter && Math.abs(change) >= 0.05 ? (change < 0 ? 'good' : 'poor') : '';
  return (
    <span
      class={`change ${verdict}`}
    >{`${change > 0 ? '+' : change < 0 ? '−' : ''}${formatShare(Math.abs(change))}`}</span>
  );
}

/** A link to a metric's page, at the same time range. */
export function MetricLink({
  metric,
  view: change,
  children,
}: {
  metric: string;
  view?: Partial<View>;
  children?: ComponentChildren;
}): VNode {
  const { view } = useSession();
  return <a href={formatView(elsewhere(view, { page: 'metric', metric, ...change }))}>{children ?? metric}</a>;
}
