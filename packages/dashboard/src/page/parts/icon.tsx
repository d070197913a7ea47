import type { VNode } from 'preact';

const PATHS = {
  arrow: 'M3 8h10M9.5 4.5 13 8l-3.5 3.5',
  back: 'M10 3.5 5.5 8l4.5 4.5',
  chart: 'M2 12.5 6 7l3 3 5-6.5',
  clock: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2m0 3v3.2l2 1.3',
  close: 'm4.5 4.5 7 7m0-7-7 7',
  columns: 'M2.5 3h4.3v10H2.5zm6.7 0h4.3v10H9.2z',
  down: 'm4.5 6.5 3.5 3.5 3.5-3.5',
  filter: 'M2.5 4h11m-9 4h7m-5 4h3',
  layers: 'm8 2.5 6 3.2-6 3.1-6-3.1zm-6 7.5 6 3.2 6-3.2',
  moon: 'M13.5 9.5A5.7 5.7 0 0 1 6.5 2.5a5.8 5.8 0 1 0 7 7',
  pin: 'M5.5 2h5l-.5 4.5L12.5 10h-9L6 6.5zM8 10v4.5',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9m3.3 7.8 3.2 3.2',
  server: 'M2.5 2.5h11v4.5h-11zm0 6.5h11v4.5h-11zM5 4.75h.1M5 11.25h.1',
  sun: 'M8 5.3a2.7 2.7 0 1 0 0 5.4 2.7 2.7 0 0 0 0-5.4M8 1.5v1m0 11v1M1.5 8h1m11 0h1M3.4 3.4l.7.7m7.8 7.8.7.7m0-9.2-.7.7m-7.8 7.8-.7.7',
  warning: 'M8 2.3 14.3 13.3H1.7zm0 4.2v3m0 1.8v.1',
  zoomOut: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9m3.3 7.8 3.2 3.2M5 7h4',
} as const;

/** The name of an icon. */
export type IconName = keyof typeof PATHS;

/** A decoration: the text or label beside it carries the meaning. */
export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
