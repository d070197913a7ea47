import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { formatShare, formatValue } from '../../format.ts';
import { isCpuTime, type Questions, type Tile } from '../../protocol.ts';
import { Icon } from '../parts/icon.tsx';
import { MetricLink } from '../parts/layout.tsx';
import { BlendOfAll, Empty, Loaded, NoDataYet, OverflowWarning, Warning } from '../parts/notices.tsx';
import { Sparkline } from '../parts/sparkline.tsx';
import { formatTime, rangeAround } from '../state/period.ts';
import { useSession } from '../state/session.ts';
import { useLoad } from '../state/use-load.ts';
import { elsewhere, formatView } from '../state/view.ts';
import { formatterOf, SHAPES } from './shapes.ts';

// With more metrics than this, each section shows its first few.
const MAX_UNFOLDED = 120;

const MAX_NAMED_OVERFLOWS = 5;
const FIRST_STEPS = `import { Bucket } from 'meterkit';
import { start } from 'meterkit/node';

start();
new Bucket('app').doubleMetric('startup_ms', { unit: 'ms' }).record(428);`;

function sectionOf({ bucket, meter }: Tile): string {
  return bucket || meter || 'Other';
}

function TileCard({ tile, overflowed }: { tile: Tile; overflowed: boolean }): VNode {
  const { name, shape, value, description } = tile;
  const { label, caption, amounts, figure } = SHAPES[shape];
  const isCpu = shape === 'counter' && isCpuTime(tile);
  const prefix = `${sectionOf(tile)}.`;
  const short = name.startsWith(prefix) ? name.slice(prefix.length) : name;
  return (
    <li class={`tile shape-${shape}`} title={description ? `${name}: ${description}` : name}>
      <MetricLink metric={name}>
        <span class="tile-name">{short.split(/(?<=[._/])/).flatMap((part, index) => [part, <wbr key={index} />])}</span>
        <span class="tile-value">
          <strong class="clip">{isCpu ? formatShare(value) : formatterOf(tile, figure)(value, tile)}</strong>
          <span class="note">{isCpu ? 'of a core' : caption}</span>
          {overflowed ? <span class="tag fair">overflow</span> : <span class="tag">{label}</span>}
        </span>
        <Sparkline values={tile.spark} amounts={amounts} />
      </MetricLink>
    </li>
  );
}

function Sections({ tiles, overflows }: { tiles: readonly Tile[]; overflows: readonly string[] }): VNode {
  const { view, go } = useSession();
  const words = view.search.toLowerCase().split(/\s+/);
  const sections = new Map<string, Tile[]>();
  let found = 0;
  for (const tile of tiles) {
    const section = sectionOf(tile);
    const text = `${tile.name} ${section} ${tile.description ?? ''}`.toLowerCase();
    if ((view.section && section !== view.section) || !words.every((word) => text.includes(word))) continue;
    if (!sections.has(section)) sections.set(section, []);
    sections.get(section)?.push(tile);
    found++;
  }
  if (found === 0) {
    return (
      <Empty title={`No metric matches “${view.search || view.section}”`} icon="search">
        <p>The search looks at the names, buckets, meters and descriptions of what has data in this time range.</p>
        <button type="button" class="button" onClick={() => go({ page: 'overview', search: '', section: '' })}>
          Show all metrics
        </button>
      </Empty>
    );
  }
  const folded = sections.size * 8 > MAX_UNFOLDED ? 4 : 8;
  const limit = found > MAX_UNFOLDED && !view.section ? folded : Infinity;
  // The application's own buckets and meters come first, then the vitals, and Meterkit's own health last.
  const rank = ([first]: Tile[]): number =>
    first?.bucket ? 0 : 2 + ['meterkit.vitals', 'meterkit'].indexOf(first?.meter ?? '');
  const ordered = [...sections].sort(
    ([a, first], [b, second]) => rank(first) - rank(second) || a.localeCompare(b, 'en', { numeric: true }),
  );
  return (
    <>
      {ordered.map(([section, members]) => (
        <section key={section} class="section">
          <header>
            <h2 class="clip">{section}</h2>
            <span class="note">{members.length}</span>
            {members.length > limit && (
              <a href={formatView({ ...view, page: 'overview', section })} onClick={() => scrollTo(0, 0)}>
                Show all {members.length}
              </a>
            )}
          </header>
          <ul class="tiles">
            {members.slice(0, limit).map((tile) => (
              <TileCard key={tile.name} tile={tile} overflowed={overflows.includes(tile.name)} />
            ))}
          </ul>
        </section>
      ))}
    </>
  );
}

function NoMetrics({ newest }: Pick<Questions['overview']['gives'], 'newest'>): VNode {
  const { view, now, go } = useSession();
  const range = newest === undefined ? '' : rangeAround(newest, now);
  // Someone who has chosen no range wants to see what there is.
  useEffect(() => void (range && !view.range && go({ range }, true)), [range]);
  if (newest === undefined) {
    return (
      <Empty title={view.service ? `No metrics of ${view.service} yet` : 'No metrics yet'}>
        <NoDataYet />
        <pre>{FIRST_STEPS}</pre>
        <p>If nothing comes, check that the dashboard and your application use the same store.</p>
      </Empty>
    );
  }
  return (
    <Empty title="Nothing in this time range" icon="clock">
      <p>The newest data is from {formatTime(newest)}.</p>
      <button type="button" class="button primary" onClick={() => go({ range })}>
        Show the newest data
      </button>
    </Empty>
  );
}

function Search(): VNode {
  const { view, go } = useSession();
  const input = useRef<HTMLInputElement | null>(null);
  useEffect(() => {
    function focus(event: KeyboardEvent): void {
      if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      input.current?.focus();
    }
    addEventListener('keydown', focus);
    return () => removeEventListener('keydown', focus);
  }, []);
  return (
    <label class="search">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search metrics"
        placeholder="Search metrics"
        value={view.search}
        onInput={(event) => go({ page: 'overview', search: event.currentTarget.value }, true)}
        onKeyDown={(event) => event.key === 'Enter' && document.querySelector<HTMLElement>('.tile a')?.click()}
      />
      <kbd>/</kbd>
    </label>
  );
}

/** Every metric with its sparkline, by bucket or meter. */
export function OverviewPage(): VNode {
  const { view } = useSession();
  const load = useLoad(null, (ask) => ask('overview'));
  // Asked only once the overview is there, so that it does not hold that up.
  const count = load.data?.tiles.length;
  const { data: overflows = [] } = useLoad(Boolean(count), async (ask) => (count ? ask('overflows') : []));
  return (
    <>
      <div class="page-head">
        <div>
          {view.section && (
            <a class="back" href={formatView(elsewhere(view, { page: 'overview' }))}>
              <Icon name="back" /> All metrics
            </a>
          )}
          <h1>Metrics {Boolean(count) && <span class="count">{formatValue(count)}</span>}</h1>
        </div>
        <Search />
      </div>
      <Loaded load={load}>
        {({ tiles, more, newest }) => (
          <>
            {overflows.length > 0 && !view.search && (
              <OverflowWarning>
                {overflows
                  .slice(0, MAX_NAMED_OVERFLOWS)
                  .map((metric, index) => [index > 0 && ', ', <MetricLink key={metric} metric={metric} />])}
                {overflows.length > MAX_NAMED_OVERFLOWS && ` and ${overflows.length - MAX_NAMED_OVERFLOWS} more`}
              </OverflowWarning>
            )}
            {more > 0 && (
              <Warning>{formatValue(more)} further metrics are not listed. “meterkit list” names them all.</Warning>
            )}
            {tiles.length > 0 && <BlendOfAll />}
            {tiles.length > 0 ? <Sections tiles={tiles} overflows={overflows} /> : <NoMetrics newest={newest} />}
          </>
        )}
      </Loaded>
    </>
  );
}
