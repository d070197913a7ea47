import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type uPlot from 'uplot';
import { formatCount } from '../../format.ts';
import type { HeatMap } from '../../protocol.ts';
import { Swatch } from '../parts/layout.tsx';
import { fixedRange, formatTime } from '../state/period.ts';
import { useSession } from '../state/session.ts';
import { useDeploys } from './deploys.ts';
import { type Deploy, middleOf, type Plot, spanAt } from './lines.ts';
import { bandAt, createChart, dataOf } from './options.ts';

const MAX_TOLD_DEPLOYS = 3;
const MIN_SWIPE_PIXELS = 24;
// How many steps on each side of the cursor the + key zooms to.
const KEY_ZOOM_STEPS = 12;

/** Where the reader points: a step, a place on the y axis, and pixels from the chart's left edge. */
interface Cursor {
  readonly index: number;
  readonly place: number;
  readonly left: number;
  readonly flipped: boolean;
}

interface ChartProps extends Plot {
  readonly label: string;
  readonly small?: boolean;
  /** Without a legend. */
  readonly bare?: boolean;
}

function bandLabel({ edges, openBelow, openAbove }: HeatMap, band: number, format: Plot['format']): string {
  const [low, high] = edges.slice(band, band + 2).map((edge) => format(edge));
  if (openAbove && band === edges.length - 2) return `above ${low}`;
  return openBelow && band === 0 ? `up to ${high}` : `${low} – ${high}`;
}

function deploysLabel(deploys: readonly Deploy[]): string {
  const told = deploys
    .slice(-MAX_TOLD_DEPLOYS)
    .map(({ label }) => label)
    .join(', ');
  return `Deployed ${told}${deploys.length > MAX_TOLD_DEPLOYS ? ` and ${deploys.length - MAX_TOLD_DEPLOYS} earlier` : ''}.`;
}

function Readout({
  plot: { timeline, lines, heat, format, deploys = [] },
  cursor,
}: {
  plot: Plot;
  cursor: Cursor;
}): VNode {
  const { index, place, left, flipped } = cursor;
  const [start, end] = spanAt(timeline, index);
  const deployed = deploys.filter(({ time }) => time >= start && time < end);
  const band = heat ? bandAt(heat, place) : 0;
  const rows = heat
    ? [{ color: 0, label: bandLabel(heat, band, format), text: formatCount(heat.columns[index]?.[band] ?? 0) }]
    : lines.flatMap(({ color, label, values }) =>
        typeof values[index] === 'number' ? [{ color, label, text: format(values[index]) }] : [],
      );
  return (
    <div class={flipped ? 'readout flipped' : 'readout'} style={{ left: `${left}px` }}>
      <time>{formatTime(timeline.times[index] ?? 0)}</time>
      {rows.map(({ color, label, text }) => (
        <div key={color + label}>
          <Swatch color={color} />
          <span class="clip">{label}</span>
          <strong>{text}</strong>
        </div>
      ))}
      {rows.length === 0 && <div>No data</div>}
      {deployed.length > 0 && <div>{deploysLabel(deployed)}</div>}
    </div>
  );
}

/** uPlot selects with the mouse alone. This lets a finger do it too. */
function selectByTouch(chart: uPlot): void {
  let start = 0;
  const follow = (event: PointerEvent): void => {
    if (event.pointerType !== 'touch') return;
    const { left, width, height } = chart.over.getBoundingClientRect();
    const x = Math.max(0, Math.min(event.clientX - left, width));
    if (event.type === 'pointerdown') start = x;
    const length = Math.abs(x - start);
    const selects = length >= MIN_SWIPE_PIXELS && event.type !== 'pointercancel';
    chart.setSelect(
      { left: Math.min(start, x), width: selects ? length : 0, top: 0, height },
      event.type === 'pointerup',
    );
  };
  for (const type of ['pointerdown', 'pointermove', 'pointerup', 'pointercancel'] as const)
    chart.over.addEventListener(type, follow);
}

function Legend({ lines }: Pick<Plot, 'lines'>): VNode {
  const { view, go } = useSession();
  return (
    <div class="legend">
      {lines.map(({ label, color }) => {
        const shown = !view.hide.includes(label);
        const hide = shown ? [...view.hide, label] : view.hide.filter((each) => each !== label);
        return (
          <button type="button" key={color + label} aria-pressed={shown} onClick={() => go({ hide }, true)}>
            <Swatch color={color} />
            <span class="clip">{label}</span>
          </button>
        );
      })}
    </div>
  );
}

/** A chart over time, with its deploys. Dragging across it zooms the page; the arrow keys read its values, and + zooms there. */
export function Chart({ label, small, bare, ...whole }: ChartProps): VNode {
  const { view, dark, go } = useSession();
  const hasLegend = !bare && (whole.lines.length > 1 || whole.stacked);
  const deploys = useDeploys(whole.timeline);
  const plot: Plot = {
    ...whole,
    deploys,
    lines: whole.lines.filter((line) => !hasLegend || !view.hide.includes(line.label)),
  };
  const host = useRef<HTMLDivElement | null>(null);
  const chart = useRef<uPlot | undefined>(undefined);
  const latest = useRef(plot);
  latest.current = plot;
  const [cursor, setCursor] = useState<Cursor | undefined>(undefined);
  const zoom = (from: number, until: number): void => go({ range: fixedRange({ from, until }) });

  const make = JSON.stringify([dark, plot.stacked, plot.heat?.logarithmic, plot.lines.map(({ color }) => color)]);
  useLayoutEffect(() => {
    const element = host.current as HTMLElement;
    const made = createChart(element, () => latest.current, {
      hooks: {
        setCursor(self): void {
          const { idx: index, left = -1, top = 0 } = self.cursor;
          const flipped = left > self.over.clientWidth / 2;
          const at = { place: self.posToVal(top, 'y'), left: left + self.over.offsetLeft, flipped };
          setCursor(typeof index === 'number' && left >= 0 ? { index, ...at } : undefined);
        },
        setSelect(self): void {
          const { left, width } = self.select;
          if (width > 0) zoom(self.posToVal(left, 'x'), self.posToVal(left + width, 'x'));
          self.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      },
    });
    chart.current = made;
    selectByTouch(made);
    const observer = new ResizeObserver(() =>
      made.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [make]);
  useLayoutEffect(
    () => chart.current?.setData(dataOf(plot)),
    [plot.timeline, String(plot.reach), view.stat, view.hide.join(), JSON.stringify(deploys)],
  );

  function onKeyDown(event: KeyboardEvent): void {
    const self = chart.current as uPlot;
    const { times, step } = plot.timeline;
    const last = times.length - 1;
    const index = cursor?.index ?? last;
    const time = times[index] as number;
    const height = self.over.clientHeight;
    const top = cursor ? (self.cursor.top ?? 0) : height / 2;
    const rise = plot.heat && { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const target = rise ? index : { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: last }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === '+') zoom(time - KEY_ZOOM_STEPS * step, time + KEY_ZOOM_STEPS * step);
    if (target === undefined) return;
    event.preventDefault();
    self.setCursor({
      left: self.valToPos(middleOf(plot.timeline, Math.max(0, Math.min(target, last))), 'x'),
      top: Math.max(1, Math.min(top - ((rise || 0) * height) / (plot.heat?.edges.length ?? 1), height - 1)),
    });
  }

  return (
    <div class={small ? 'chart small' : 'chart'}>
      <div
        class="canvas"
        ref={host}
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it has keys of its own, which its label names
        tabIndex={0}
        aria-label={`${label}, a chart over time. ${deploys.length > 0 ? `${deploysLabel(deploys)} ` : ''}The arrow keys read values, and plus zooms in.`}
        onKeyDown={onKeyDown}
        onBlur={() => chart.current?.setCursor({ left: -10, top: -10 })}
      />
      <div aria-live={host.current === document.activeElement ? 'polite' : 'off'}>
        {cursor && <Readout plot={plot} cursor={cursor} />}
      </div>
      {hasLegend && <Legend lines={whole.lines} />}
    </div>
  );
}
