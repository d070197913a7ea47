// The panels of objects and snapshots.
import type { VNode } from 'preact';
import type { Description } from '../../protocol.ts';
import { Chart } from '../charts/chart.tsx';
import { MetricLink, Panel } from '../parts/layout.tsx';
import { Loaded } from '../parts/notices.tsx';
import { PinButton } from '../parts/pin.tsx';
import { SampleList, SampleValue } from '../parts/samples.tsx';
import { formatTime } from '../state/period.ts';
import { useSession } from '../state/session.ts';
import { useLoad } from '../state/use-load.ts';
import { Groups, Headline, NoMatch } from './numbers.tsx';
import { plotOf } from './plots.ts';
import { pinOf, SHAPES, selectionOf } from './shapes.ts';

const MAX_FIELD_LINKS = 200;

/** The numeric fields that get a chart without being asked for. */
export function leadingFields({ fields }: Description): string[] {
  return fields.slice(0, 6);
}

/** The latest values whole, and a chart for each of the first few numbers in them. */
export function ObjectPanels({ metric }: { metric: Description }): VNode {
  const { where, by } = useSession().view;
  const selection = selectionOf(metric, where);
  const fields = leadingFields(metric);
  const load = useLoad([selection, by, fields], async (ask) => {
    const [samples, timeline, charts] = await Promise.all([
      ask('samples', selection),
      ask('timeline', { ...selection, by }),
      Promise.all(
        fields.map(async (field) => ({
          field,
          timeline: await ask('timeline', { ...selection, metric: `${metric.name}.${field}`, by, coarse: true }),
        })),
      ),
    ]);
    return { by, samples, timeline, charts };
  });
  const isSnapshot = metric.shape === 'snapshot';
  const [charted] = SHAPES[metric.shape].charted;
  const title = isSnapshot ? 'Snapshots taken' : 'Rate of samples';
  const linkTo = (field: string): VNode => (
    <MetricLink key={field} metric={`${metric.name}.${field}`} view={{ where, by }}>
      {field}
    </MetricLink>
  );
  return (
    <Loaded load={load}>
      {({ by, samples, timeline, charts }) => {
        const [latest] = samples;
        const pin = pinOf(metric, where, by);
        if (!timeline.total) return <NoMatch />;
        return (
          <>
            {isSnapshot && latest ? (
              <Panel title="Latest snapshot" note={formatTime(latest.time)}>
                <SampleValue sample={latest} />
              </Panel>
            ) : (
              <Headline metric={metric} timeline={timeline} />
            )}
            <div class="cards">
              {charts.map(({ field, timeline }) => (
                <Panel
                  key={field}
                  title={linkTo(field)}
                  note="Mean"
                  tools={<PinButton name={field} chart={{ ...pin, metric: `${metric.name}.${field}`, stat: 'avg' }} />}
                >
                  <Chart label={field} {...plotOf({ metric, timeline, by }, 'avg')} small />
                </Panel>
              ))}
              {charts.length === 0 && (
                <Panel title={title} tools={<PinButton name={title} chart={{ ...pin, stat: charted }} />}>
                  <Chart label={title} {...plotOf({ metric, timeline, by }, charted)} small />
                </Panel>
              )}
            </div>
            {metric.fields.length > fields.length && (
              <Panel title="Further numbers">
                <p class="facts">{metric.fields.slice(fields.length, MAX_FIELD_LINKS).map(linkTo)}</p>
              </Panel>
            )}
            {by.length > 0 && <Groups metric={metric} timeline={timeline} by={by} />}
            <Panel title={isSnapshot ? 'Recent snapshots' : 'Latest samples'}>
              <SampleList samples={samples} />
            </Panel>
          </>
        );
      }}
    </Loaded>
  );
}
