import type { VNode } from 'preact';

const HEIGHT = 36;
const MARGIN = 2;

/** A small line without axes, which passes over steps without data. That of `amounts` stands on zero. Its scale goes up to `reach` at least. */
export function Sparkline({
  values,
  amounts,
  reach = -Infinity,
}: {
  values: readonly (number | null)[];
  amounts: boolean;
  reach?: number;
}): VNode {
  const points = values.flatMap((value, x) => (value === null ? [] : [{ x, value }]));
  const numbers = points.map(({ value }) => value);
  const [least, greatest] = [Math.min(...numbers), Math.max(reach, ...numbers)];
  // Room below the least value, so that a steady metric does not look wild.
  const bottom = least < 0 ? least : amounts ? 0 : least / 2;
  const y = (value: number): string =>
    (HEIGHT - MARGIN - ((value - bottom) / (greatest - bottom || 1)) * (HEIGHT - 2 * MARGIN)).toFixed(1);
  const line = points.map(({ x, value }) => `${x},${y(value)}`).join(' ');
  const last = points.at(-1);
  return (
    <svg
      class="sparkline"
      viewBox={`0 0 ${Math.max(values.length - 1, 1)} ${HEIGHT}`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <line x2="100%" y1={HEIGHT} y2={HEIGHT} />
      {last && <polygon points={`${points[0]?.x},${HEIGHT} ${line} ${last.x},${HEIGHT}`} />}
      <polyline points={line} />
      {last && <path d={`M${last.x},${y(last.value)}h0`} />}
    </svg>
  );
}
