// How uPlot draws a plot.

import uPlot from 'uplot';
import { formatRate, ratePeriod } from '../../format.ts';
import type { HeatMap } from '../../protocol.ts';
import { drawDeploys } from './deploys.ts';
import { extentOf, type Line, middleOf, type Plot, spanAt } from './lines.ts';
import { logTicks, roundTicks, TIME_SPACES, timeTicks } from './ticks.ts';

const FONT = '11px Inter, system-ui, sans-serif';
const TICK_PIXELS = 36;

function cssColor(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** A value's place on the y axis, which is linear in the logarithm for a logarithmic heat map. */
function placeOf(heat: HeatMap, value: number): number {
  return heat.logarithmic ? Math.log(value) : value;
}

/** The band of a heat map at a place on the y axis. */
export function bandAt(heat: HeatMap, place: number): number {
  return Math.max(
    0,
    heat.edges.slice(0, -1).findLastIndex((edge) => placeOf(heat, edge) <= place),
  );
}

function yRange({ heat, stacked, lines, reach = [] }: Plot): uPlot.Range.MinMax {
  if (heat) return [placeOf(heat, heat.edges[0] as number), placeOf(heat, heat.edges.at(-1) as number)];
  if (stacked) return [0, 1];
  const ends = [...extentOf(lines), ...reach];
  const [least, greatest] = [Math.min(...ends), Math.max(...ends)];
  return least === greatest ? [0, 1] : [least * 1.08, greatest * 1.08];
}

/** Fills one step's rectangle between two places on the y axis. */
function fillCell(chart: uPlot, { timeline, stacked }: Plot, index: number, low: number, high: number): void {
  const [left, right] = spanAt(timeline, index).map((x) => Math.round(chart.valToPos(x, 'x', true))) as [
    number,
    number,
  ];
  const [top, bottom] = [high, low].map((y) => Math.round(chart.valToPos(y, 'y', true))) as [number, number];
  chart.ctx.fillRect(left, top, Math.max(1, right - left - (right - left > 5 || stacked ? 1 : 0)), bottom - top);
}

function drawHeat(chart: uPlot, plot: Plot, heat: HeatMap): void {
  // A longer step holds more values at the same pace, and must not look busier for that.
  const columns = heat.columns.map((column, index) => {
    const [start, end] = spanAt(plot.timeline, index);
    return column?.map((count) => count / (end - start));
  });
  const greatest = Math.max(...columns.map((column) => Math.max(0, ...(column ?? []))));
  const places = heat.edges.map((edge) => placeOf(heat, edge));
  chart.ctx.fillStyle = cssColor('color-0');
  for (const [index, column] of columns.entries()) {
    for (const [band, count] of column?.entries() ?? []) {
      // The root keeps a few slow requests visible beside thousands of fast ones.
      chart.ctx.globalAlpha = 0.08 + 0.92 * (count / greatest) ** 0.6;
      if (count > 0) fillCell(chart, plot, index, places[band] as number, places[band + 1] as number);
    }
  }
}

function drawStack(chart: uPlot, plot: Plot): void {
  chart.ctx.globalAlpha = 0.85;
  const bases = plot.timeline.times.map(() => 0);
  for (const { color, values } of plot.lines) {
    chart.ctx.fillStyle = cssColor(`color-${color}`);
    for (const [index, base] of bases.entries()) {
      bases[index] = base + (values[index] ?? 0);
      fillCell(chart, plot, index, base, bases[index]);
    }
  }
}

function seriesOf({ label, color }: Line, alone: boolean): uPlot.Series {
  const stroke = cssColor(`color-${color}`);
  const fade = ({ ctx, bbox }: uPlot): CanvasGradient => {
    const gradient = ctx.createLinearGradient(0, bbox.top, 0, bbox.top + bbox.height);
    gradient.addColorStop(0, `${stroke}38`);
    gradient.addColorStop(1, `${stroke}05`);
    return gradient;
  };
  // A value without neighbours makes no line, so it gets a dot; so do all of a line with few values.
  const dots = ({ data }: uPlot, series: number): number[] => {
    const values = data[series] as (number | null | undefined)[];
    const known = [...values.keys()].filter((index) => typeof values[index] === 'number');
    const isBreak = (index: number): boolean => index < 0 || index >= values.length || values[index] === null;
    return known.length < 12 ? known : known.filter((index) => isBreak(index - 1) && isBreak(index + 1));
  };
  return {
    label,
    stroke,
    width: 1.75,
    fill: alone ? fade : undefined,
    points: { show: false, filter: dots, size: 5, fill: stroke },
  };
}

/** The columns that uPlot takes. Each value sits in the middle of its step. */
export function dataOf({ timeline, lines, stacked, heat }: Plot): uPlot.AlignedData {
  const { times } = timeline;
  const drawn = stacked || heat ? [times.map(() => null)] : lines.map(({ values }) => [...values]);
  return [times.map((_, index) => middleOf(timeline, index)), ...drawn];
}

/** The options for a plot. `current` gives the latest one, so that new data needs no new chart. */
function optionsOf(current: () => Plot): Omit<uPlot.Options, 'width' | 'height'> {
  const { lines, stacked, heat } = current();
  const axis: uPlot.Axis = { stroke: cssColor('muted'), font: FONT, ticks: { show: false } };
  // Rates share one period along the axis, and their ticks are round in that period.
  const period = (): 1 | 60 | 3600 => {
    const plot = current();
    return plot.rateUnit === undefined ? 1 : ratePeriod(yRange(plot)[1] ?? 0, plot.rateUnit);
  };
  const valueTicks = (_: uPlot, places: number[]): string[] => {
    const { format, tick = format, rateUnit } = current();
    if (rateUnit !== undefined) return places.map((place) => formatRate(place, rateUnit, period()));
    return places.map((place) => tick(heat?.logarithmic ? Math.exp(place) : place));
  };
  const splits = (chart: uPlot, _: number, least: number, greatest: number): number[] => {
    if (heat?.logarithmic) return logTicks(current().heat as HeatMap).map(Math.log);
    const most = Math.max(5, chart.bbox.height / devicePixelRatio / TICK_PIXELS);
    return roundTicks(least * period(), greatest * period(), most).map((tick) => tick / period());
  };
  const labelWidth = ({ ctx }: uPlot, labels: string[] | null): number => {
    ctx.save();
    ctx.font = FONT;
    const widest = Math.max(34, ...(labels ?? []).map((label) => ctx.measureText(label).width));
    ctx.restore();
    return Math.ceil(Math.min(widest, 110)) + 12;
  };
  function drawCells(chart: uPlot): void {
    const plot = current();
    chart.ctx.save();
    if (plot.heat) drawHeat(chart, plot, plot.heat);
    if (plot.stacked) drawStack(chart, plot);
    chart.ctx.globalAlpha = 1;
    drawDeploys(chart, plot.deploys ?? [], cssColor('muted'), FONT);
    chart.ctx.restore();
  }
  const xRange = (): uPlot.Range.MinMax => {
    const { times, end } = current().timeline;
    return [times[0] as number, end];
  };
  return {
    ms: 1,
    padding: [18, 24, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: true, y: false, setScale: false, dist: 6 }, points: { size: 7 } },
    scales: { x: { range: xRange }, y: { range: () => yRange(current()) } },
    series: [{}, ...(stacked || heat ? [{}] : lines.map((line) => seriesOf(line, lines.length === 1)))],
    axes: [
      { ...axis, size: 28, space: 70, incrs: TIME_SPACES, grid: { show: false }, values: timeTicks },
      {
        ...axis,
        size: labelWidth,
        gap: 8,
        grid: { stroke: cssColor('grid'), width: 1 },
        values: valueTicks,
        splits,
      },
    ],
    hooks: { draw: [drawCells] },
  };
}

/** Makes a chart that fills an element. */
export function createChart(host: HTMLElement, current: () => Plot, plugin: uPlot.Plugin): uPlot {
  const size = { width: host.clientWidth, height: host.clientHeight };
  return new uPlot({ ...optionsOf(current), ...size, plugins: [plugin] }, dataOf(current()), host);
}
