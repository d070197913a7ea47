import type { VNode } from 'preact';
import { formatPin, MAX_PIN_LENGTH, MAX_PINS, type Pin } from '../state/pins.ts';
import { useSession } from '../state/session.ts';
import { Icon } from './icon.tsx';

/** Puts a chart on this tab's board, or takes it off. `name` tells the page's buttons apart. */
export function PinButton({ chart, name }: { chart: Pin; name: string }): VNode {
  const { view, pins, setPins } = useSession();
  const text = formatPin(chart, view.service);
  const pinned = pins.includes(text);
  const isFull = pins.length >= MAX_PINS && `A board holds at most ${MAX_PINS} charts`;
  const obstacle = !pinned && (isFull || (text.length > MAX_PIN_LENGTH && 'Its filters are too long for a link'));
  return (
    <button
      type="button"
      class="tool"
      aria-label={`Pin ${name}`}
      aria-pressed={pinned}
      disabled={Boolean(obstacle)}
      title={obstacle || (pinned ? 'Take it off the board' : 'Pin it to the board')}
      onClick={() => setPins(pinned ? pins.filter((each) => each !== text) : [...pins, text])}
    >
      <Icon name="pin" />
    </button>
  );
}
