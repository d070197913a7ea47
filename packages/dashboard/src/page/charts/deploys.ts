// Deploys, as every chart marks them.
import { type Context, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type uPlot from 'uplot';
import { sourcesOf, useFrame } from '../state/frame.ts';
import type { Deploy, Plot } from './lines.ts';

// Where deploys lie closer than this on average, lines would hide the data, and each gets a tick.
const CROWDED_PIXELS = 40;
const MAX_LABEL_LENGTH = 24;

/** The services that have a page's metric. Default: all. */
export const ServicesOfCharts: Context<readonly unknown[] | undefined> = createContext<readonly unknown[] | undefined>(
  undefined,
);

/** The deploys within a timeline, oldest first, of the services that it shows. */
export function useDeploys({ times, end, services }: Plot['timeline']): Deploy[] {
  const ofPage = useContext(ServicesOfCharts);
  const shown = sourcesOf(useFrame().data).filter(({ name }) => (services ?? ofPage)?.includes(name) ?? true);
  return shown
    .flatMap(({ name, releases }) =>
      releases
        .slice(1)
        .map(({ version, first }) => ({ time: first, label: shown.length > 1 ? `${name} ${version}` : version })),
    )
    .filter(({ time }) => time >= (times[0] ?? end) && time < end)
    .sort((a, b) => a.time - b.time);
}

/** A dashed line for each deploy, and above the plot as many names as fit, the newest first. */
export function drawDeploys(chart: uPlot, deploys: readonly Deploy[], color: string, font: string): void {
  const { ctx, bbox } = chart;
  const ratio = devicePixelRatio;
  const [left, top, width, height] = [bbox.left / ratio, bbox.top / ratio, bbox.width / ratio, bbox.height / ratio];
  const isCrowded = deploys.length * CROWDED_PIXELS > width;
  ctx.scale(ratio, ratio);
  Object.assign(ctx, {
    font,
    fillStyle: color,
    strokeStyle: color,
    lineWidth: 1,
    textAlign: 'left',
    textBaseline: 'bottom',
  });
  ctx.setLineDash(isCrowded ? [] : [3, 3]);
  let free = chart.width;
  for (const { time, label } of deploys.toReversed()) {
    const x = Math.round(left + chart.valToPos(time, 'x')) + 0.5;
    ctx.beginPath();
    ctx.moveTo(x, top - 2);
    ctx.lineTo(x, top + (isCrowded ? 5 : height));
    ctx.stroke();
    const text = label.length > MAX_LABEL_LENGTH ? `${label.slice(0, MAX_LABEL_LENGTH - 1)}…` : label;
    const length = ctx.measureText(text).width;
    const start = Math.max(0, Math.min(x - length / 2, chart.width - length));
    if (start + length > free + 0.5) continue;
    ctx.fillText(text, start, top - 4);
    free = start - 8;
  }
}
