import type { VNode } from 'preact';
import { formatCount, formatValue } from '../../format.ts';
import { type EventTotal, type Questions, topicOf } from '../../protocol.ts';
import { Bar, MetricLink, Panel, Table } from '../parts/layout.tsx';
import { BlendOfAll, Empty, Loaded, Warning, WidenButton } from '../parts/notices.tsx';
import { SampleValue } from '../parts/samples.tsx';
import { formatTime } from '../state/period.ts';
import { useSession } from '../state/session.ts';
import { useLoad } from '../state/use-load.ts';

const MAX_TOPICS = 20;
const MAX_SNAPSHOTS = 20;
const FIRST_STEPS = `const jobs = new Bucket('jobs');

jobs.capture('queued');
await jobs.measure('send email', () => sendEmail());
jobs.snapshot(() => ({ waiting: queue.length }));`;

function Rankings({ topic, ranks }: { topic: string; ranks: Questions['events']['gives'] }): VNode {
  const { byCount, byTime, eventCount, overflowed } = ranks;
  const { view } = useSession();
  const nameOf = ({ event, timed }: EventTotal): VNode => {
    const where = overflowed && event === '(other)' ? { event: [null] } : { event: [event] };
    return (
      <MetricLink
        metric={`${topic}.events${timed > 0 ? '.duration' : ''}`}
        view={{ where: { ...view.where, ...where } }}
      >
        <span class="clip">{event || '(empty)'}</span>
      </MetricLink>
    );
  };
  const countRows = byCount.map((total) => [
    nameOf(total),
    <Bar key="count" fraction={total.count / (byCount[0]?.count ?? 1)}>
      {formatCount(total.count)}
    </Bar>,
    total.failures > 0 ? (
      <span key="failures" class="tag poor">
        {formatCount(total.failures)}
      </span>
    ) : (
      '–'
    ),
  ]);
  const timeRows = byTime.map((total) => [
    nameOf(total),
    <Bar key="time" fraction={total.sum / (byTime[0]?.sum ?? 1)} color={1}>
      {formatValue(total.sum, 'ms')}
    </Bar>,
    formatValue(total.p50, 'ms'),
    formatValue(total.p95, 'ms'),
  ]);
  return (
    <>
      {overflowed && (
        <Warning>This topic had too many different events. Those past the limit are counted as “(other)”.</Warning>
      )}
      <div class="columns">
        <Panel
          title="Events by count"
          note={eventCount > byCount.length && `The first ${byCount.length} of ${formatValue(eventCount)}`}
        >
          <Table head={['Event', 'Count', 'Failures']} rows={countRows} />
        </Panel>
        <Panel title="Events by time">
          {byTime.length > 0 ? (
            <Table head={['Event', 'Total time', 'p50', 'p95']} rows={timeRows} minor={['p50']} />
          ) : (
            <p class="note">No event was timed. Use measure() to time one.</p>
          )}
        </Panel>
      </div>
    </>
  );
}

/** A topic's events under the page's filters, ranked by count and by time. */
export function TopicEvents({ topic }: { topic: string }): VNode {
  const question = { metric: topic, where: useSession().view.where };
  const load = useLoad(question, (ask) => ask('events', question));
  return <Loaded load={load}>{(ranks) => ranks.eventCount > 0 && <Rankings topic={topic} ranks={ranks} />}</Loaded>;
}

function LatestSnapshot({ metric }: { metric: string }): VNode {
  const load = useLoad(metric, (ask) => ask('samples', { metric }));
  const latest = load.data?.[0];
  return (
    <Panel title={<MetricLink metric={metric} />} note={latest && formatTime(latest.time)}>
      <Loaded load={load}>
        {() => (latest ? <SampleValue sample={latest} /> : <p class="note">Only rollups are left of this range.</p>)}
      </Loaded>
    </Panel>
  );
}

/** Every topic's events, and the latest snapshots. */
export function EventsPage(): VNode {
  const load = useLoad(null, async (ask) => {
    const metrics = await ask('catalogue');
    const topics = [...new Set(metrics.flatMap((metric) => topicOf(metric) ?? []))];
    return { topics, snapshots: metrics.filter(({ type }) => type === 'snapshot').map(({ name }) => name) };
  });
  return (
    <>
      <div class="page-head">
        <h1>Events</h1>
      </div>
      <Loaded load={load}>
        {({ topics, snapshots }) => (
          <>
            {topics.length + snapshots.length === 0 && (
              <Empty title="No events in this time range">
                <p>A bucket counts and times events under any name, and takes snapshots of your state.</p>
                <pre>{FIRST_STEPS}</pre>
                <WidenButton />
              </Empty>
            )}
            {topics.length + snapshots.length > 0 && <BlendOfAll />}
            {topics.slice(0, MAX_TOPICS).map((topic) => (
              <section key={topic} class="section">
                <header>
                  <h2 class="clip">{topic}</h2>
                </header>
                <TopicEvents topic={topic} />
              </section>
            ))}
            {snapshots.length > 0 && (
              <section class="section">
                <header>
                  <h2>Latest snapshots</h2>
                </header>
                <div class="cards">
                  {snapshots.slice(0, MAX_SNAPSHOTS).map((metric) => (
                    <LatestSnapshot key={metric} metric={metric} />
                  ))}
                </div>
              </section>
            )}
            {(topics.length > MAX_TOPICS || snapshots.length > MAX_SNAPSHOTS) && (
              <Warning>
                This page shows the first {MAX_TOPICS} topics and snapshots. The others are on the pages of their
                metrics.
              </Warning>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}
