import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Period } from '../../protocol.ts';
import { checksOf } from '../pages/checks.tsx';
import { useFrame } from '../state/frame.ts';
import { DEFAULT_RANGE, fixedRange, isFixed, PRESETS, periodOf, rangeLabel, widened } from '../state/period.ts';
import { useSession } from '../state/session.ts';
import { elsewhere, formatView, type View } from '../state/view.ts';
import { Icon } from './icon.tsx';
import { Menu } from './menu.tsx';
import { ServiceMenu } from './service-picker.tsx';

/** A range that can be worked with: a mistyped one gives way to the default. */
function usable(range: string): string {
  try {
    return fixedRange(periodOf(range, Date.now())) && range;
  } catch {
    return DEFAULT_RANGE;
  }
}

function localInput(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

function CustomRange({ initial, choose }: { initial: Period; choose: (range: string) => void }): VNode {
  const [ends, setEnds] = useState({ from: localInput(initial.from), until: localInput(initial.until) });
  const period = { from: Date.parse(ends.from), until: Date.parse(ends.until) };
  const valid = period.from < period.until;
  function submit(event: Event): void {
    event.preventDefault();
    if (valid) choose(fixedRange(period));
  }
  return (
    <form class="custom-range" onSubmit={submit}>
      {(['from', 'until'] as const).map((end) => (
        <label key={end}>
          {end === 'from' ? 'From' : 'Until'}
          <input
            type="datetime-local"
            step="1"
            value={ends[end]}
            onInput={(event) => setEnds({ ...ends, [end]: event.currentTarget.value })}
          />
        </label>
      ))}
      {!valid && <p role="alert">Give a start, and an end after it.</p>}
      <button type="submit" class="button primary" disabled={!valid}>
        Apply
      </button>
    </form>
  );
}

function RangePicker(): VNode {
  const { view, now, go } = useSession();
  return (
    <Menu label={rangeLabel(view.range)} icon="clock">
      {(close) => {
        function choose(range: string): void {
          go({ range });
          close();
        }
        return (
          <>
            {[...PRESETS].map(([range, label]) => (
              <button
                type="button"
                key={range}
                class="option"
                aria-pressed={range === (view.range || DEFAULT_RANGE)}
                onClick={() => choose(range)}
              >
                {label}
              </button>
            ))}
            <CustomRange initial={periodOf(usable(view.range), now)} choose={choose} />
          </>
        );
      }}
    </Menu>
  );
}

function Tabs({ current }: { current?: View['page'] }): VNode {
  const { view, pins } = useSession();
  const frame = useFrame().data;
  const failing = checksOf(frame, view.service).filter(({ state }) => state === 'failing').length;
  const board = pins.length > 0 ? { charts: pins } : { board: frame?.boards[0]?.name ?? '' };
  const tab = (page: View['page'], label: string, change?: Partial<View>, badge?: VNode | false): VNode => (
    <a href={formatView(elsewhere(view, { page, ...change }))} aria-current={page === current ? 'page' : undefined}>
      {label} {badge}
    </a>
  );
  return (
    <nav class="tabs" aria-label="Pages">
      {tab('services', 'Services')}
      {tab('overview', 'Metrics')}
      {tab('events', 'Events')}
      {tab('vitals', 'Vitals')}
      {tab(
        'board',
        'Boards',
        board,
        pins.length > 0 && (
          <span class="tag">
            {pins.length}
            <span class="unseen"> pinned</span>
          </span>
        ),
      )}
      {(Boolean(frame?.checks.length) || current === 'checks') &&
        tab(
          'checks',
          'Checks',
          {},
          failing > 0 && (
            <span class="tag poor">
              {failing}
              <span class="unseen"> failing</span>
            </span>
          ),
        )}
    </nav>
  );
}

/** The pages, the service, the time range, live refresh and the theme. */
export function TopBar({ current }: { current?: View['page'] }): VNode {
  const { view, dark, go, toggleTheme } = useSession();
  const fixed = isFixed(view.range);
  const live = !view.paused && !fixed;
  const themeLabel = `Switch to the ${dark ? 'light' : 'dark'} theme`;
  return (
    <header class="top-bar">
      <a class="brand" href={formatView(elsewhere(view, { service: '' }))} aria-label="Meterkit">
        <img src="?asset=icon.svg" alt="" width="24" height="24" />
        <span>Meterkit</span>
      </a>
      <Tabs current={current} />
      <ServiceMenu />
      <div class="time-controls">
        <RangePicker />
        <button
          type="button"
          class="button square"
          aria-label="Zoom out"
          title="Zoom out"
          onClick={() => go({ range: widened(usable(view.range), Date.now()) })}
        >
          <Icon name="zoomOut" />
        </button>
        <button
          type="button"
          class="button live"
          aria-pressed={live}
          title={live ? 'Pause refreshing' : 'Follow new data'}
          onClick={() => go({ paused: live, range: fixed ? DEFAULT_RANGE : view.range })}
        >
          Live
        </button>
      </div>
      <button
        type="button"
        class="button square theme"
        aria-label={themeLabel}
        title={themeLabel}
        onClick={toggleTheme}
      >
        <Icon name={dark ? 'sun' : 'moon'} />
      </button>
    </header>
  );
}
