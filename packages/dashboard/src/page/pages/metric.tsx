import type { VNode } from 'preact';
import { valueLabel } from '../../format.ts';
import { type Description, SERVICE, topicOf } from '../../protocol.ts';
import { ServicesOfCharts } from '../charts/deploys.ts';
import { FilterChips, FilterMenu, GroupMenu } from '../parts/filters.tsx';
import { Icon } from '../parts/icon.tsx';
import { Blend, Empty, Loaded, OverflowWarning, WidenButton } from '../parts/notices.tsx';
import { useSession } from '../state/session.ts';
import { useLoad } from '../state/use-load.ts';
import { elsewhere, formatView } from '../state/view.ts';
import { Comparison } from './comparison.tsx';
import { TopicEvents } from './events.tsx';
import { NumberPanels } from './numbers.tsx';
import { ObjectPanels } from './objects.tsx';
import { ComparisonControls, releasesOf } from './releases.tsx';
import { SHAPES } from './shapes.ts';
import { SharePanels } from './shares.tsx';

function Panels({ metric }: { metric: Description }): VNode {
  const { view } = useSession();
  const topic = topicOf(metric);
  const releases = view.compare.length > 0 && releasesOf(metric, view);
  if (releases) return <Comparison metric={metric} releases={releases} />;
  if (metric.shape === 'shares') return <SharePanels metric={metric} />;
  if (metric.shape === 'object' || metric.shape === 'snapshot') return <ObjectPanels metric={metric} />;
  return (
    <>
      <NumberPanels metric={metric} />
      {topic && <TopicEvents topic={topic} />}
    </>
  );
}

/** Chooses among units that cannot be added up. */
function UnitPicker({ metric: { units, unit } }: { metric: Description }): VNode | null {
  const { go } = useSession();
  if (units.length < 2) return null;
  return (
    <fieldset class="segments" aria-label="Unit" title="These units do not convert, so they are shown one at a time">
      {units.map((each) => (
        <button type="button" key={each} aria-pressed={each === unit} onClick={() => go({ unit: each })}>
          {each}
        </button>
      ))}
    </fieldset>
  );
}

/** Says when a page adds up several services. */
function Services({ metric }: { metric: Description }): VNode | null {
  const { view, go } = useSession();
  if (view.by.includes(SERVICE) || view.compare.length > 0) return null;
  return (
    <Blend services={(view.where[SERVICE] ?? metric.attributes[SERVICE] ?? []).map(valueLabel)}>
      <button type="button" onClick={() => go({ by: [SERVICE], hide: [] })}>
        Group by service
      </button>
    </Blend>
  );
}

/** One metric, shown as its shape asks for. */
export function MetricPage(): VNode {
  const { view } = useSession();
  const described = useLoad(view.metric, (ask) => ask('describe', { metric: view.metric }));
  const facts = described.data?.units.includes(view.unit) ? { ...described.data, unit: view.unit } : described.data;
  const load = { ...described, data: facts };
  const source = facts?.bucket ? `bucket ${facts.bucket}` : facts?.meter && `meter ${facts.meter}`;
  return (
    <>
      <div class="page-head">
        <div>
          <a class="back" href={formatView(elsewhere(view, { page: 'overview' }))}>
            <Icon name="back" /> All metrics
          </a>
          <h1>{view.metric}</h1>
          {facts && (
            <p class={`facts shape-${facts.shape}`}>
              <span class="tag shape">{SHAPES[facts.shape].label}</span>
              {facts.unit && <span class="tag clip">unit {facts.unit}</span>}
              {source && <span class="tag clip">{source}</span>}
              {facts.description}
            </p>
          )}
        </div>
      </div>
      <Loaded load={load}>
        {(metric) =>
          metric ? (
            <>
              <div class="toolbar">
                <FilterMenu attributes={metric.attributes} />
                <GroupMenu attributes={metric.attributes} />
                <UnitPicker metric={metric} />
                <FilterChips />
                <ComparisonControls metric={metric} />
              </div>
              {metric.overflowed && <OverflowWarning>this metric</OverflowWarning>}
              <Services metric={metric} />
              <ServicesOfCharts.Provider value={metric.attributes[SERVICE] ?? []}>
                <Panels metric={metric} />
              </ServicesOfCharts.Provider>
            </>
          ) : (
            <Empty title="No data in this time range" icon="clock">
              <p>
                Nothing was recorded under this name then{view.service && ` by ${view.service}`}. Check its spelling, or
                look further back.
              </p>
              <WidenButton />
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}
