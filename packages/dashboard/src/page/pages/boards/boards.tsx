// Pages of several charts: those of a link, and those that the settings file names.
import type { Board } from '@meterkit/node/oversight';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { Icon, type IconName } from '../../parts/icon.tsx';
import { Panel } from '../../parts/layout.tsx';
import { Empty, Loaded, Warning } from '../../parts/notices.tsx';
import { PinButton } from '../../parts/pin.tsx';
import { useFrame } from '../../state/frame.ts';
import { MAX_PINS, parsePin } from '../../state/pins.ts';
import { useSession } from '../../state/session.ts';
import { elsewhere, formatView } from '../../state/view.ts';
import { ChartCard } from './card.tsx';

function Tool({ label, icon, act }: { label: string; icon: IconName; act: () => void }): VNode {
  return (
    <button type="button" class="tool" aria-label={label} title={label} onClick={act}>
      <Icon name={icon} />
    </button>
  );
}

function LinkedBoard(): VNode {
  const { view, go, pins, setPins } = useSession();
  const charts = view.charts.slice(0, MAX_PINS);
  const isOwn = charts.join('\n') === pins.join('\n');
  // A tab with no pins goes on from the link that it opens. One that has some keeps them until it is told otherwise.
  useEffect(() => void (pins.length === 0 && setPins(charts)), [charts.join('\n')]);
  function change(next: readonly string[]): void {
    if (isOwn) setPins(next);
    go({ charts: next });
  }
  if (charts.length === 0) {
    return (
      <Empty title="Nothing is pinned here" icon="pin">
        <p>
          Press the pin on any chart to put it on this board. The board lives in its link, which you can bookmark and
          send.
        </p>
      </Empty>
    );
  }
  const cards = charts.map((text, at) => {
    const pin = parsePin(text);
    const name = typeof pin === 'string' ? `chart ${at + 1}` : (pin.title ?? pin.metric);
    const others = charts.toSpliced(at, 1);
    const tools = (
      <>
        {at > 0 && (
          <Tool label={`Move ${name} earlier`} icon="back" act={() => change(others.toSpliced(at - 1, 0, text))} />
        )}
        <Tool label={`Remove ${name}`} icon="close" act={() => change(others)} />
      </>
    );
    if (typeof pin !== 'string') return <ChartCard key={text} pin={pin} tools={tools} />;
    return (
      <Panel key={text} title={`Chart ${at + 1} of this link cannot be read`} tools={tools}>
        <p class="note blank">{pin}</p>
      </Panel>
    );
  });
  return (
    <div class="stack">
      {view.charts.length > MAX_PINS && (
        <Warning>
          This link has {view.charts.length} charts, and a board shows the first {MAX_PINS}.
        </Warning>
      )}
      {!isOwn && pins.length > 0 && (
        <p class="blend">
          The charts of this link are not those that you have pinned.
          <button type="button" onClick={() => setPins(charts)}>
            Pin these instead
          </button>
        </p>
      )}
      <div class="board">{cards}</div>
    </div>
  );
}

function NamedBoard({ board }: { board: Board | undefined }): VNode {
  if (!board) {
    return (
      <Empty title="No board has this name" icon="pin">
        <p>
          Named boards come from the settings file, as “meterkit dashboard” or “meterkit serve” read it when it started.
        </p>
      </Empty>
    );
  }
  return (
    <div class="board">
      {board.charts.map((pin, at) => (
        <ChartCard key={at} pin={pin} tools={<PinButton chart={pin} name={pin.title ?? pin.metric} />} />
      ))}
    </div>
  );
}

/** The board that the link holds or names, and the ways to the others. */
export function BoardPage(): VNode {
  const { view, pins } = useSession();
  const load = useFrame();
  const boards = load.data?.boards ?? [];
  const isOwn = !view.board && view.charts.join('\n') === pins.join('\n');
  const choice = (label: string, board: string, isCurrent: boolean): VNode => (
    <a
      key={board}
      class="clip"
      href={formatView(elsewhere(view, { page: 'board', board, charts: board ? [] : pins }))}
      aria-current={isCurrent ? 'page' : undefined}
    >
      {label}
    </a>
  );
  return (
    <>
      <div class="page-head">
        <div>
          <h1>{view.board || 'Pinned charts'}</h1>
          {!view.board && view.charts.length > 0 && (
            <p class="facts">This board lives in its link: bookmark it, or send it.</p>
          )}
        </div>
        {(boards.length > 0 || (!isOwn && pins.length > 0)) && (
          <nav class="segments" aria-label="Boards">
            {boards.map(({ name }) => choice(name, name, name === view.board))}
            {choice('Pinned', '', isOwn)}
          </nav>
        )}
      </div>
      {view.board ? (
        <Loaded load={{ ...load, outdated: false }}>
          {() => <NamedBoard board={boards.find(({ name }) => name === view.board)} />}
        </Loaded>
      ) : (
        <LinkedBoard />
      )}
    </>
  );
}
