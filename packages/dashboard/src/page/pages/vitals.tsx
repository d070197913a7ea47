import type { VNode } from 'preact';
import { formatValue } from '../../format.ts';
import type { Filters } from '../../protocol.ts';
import { SERVICE, VERSION } from '../../protocol.ts';
import { Chart } from '../charts/chart.tsx';
import { FilterChips, FilterMenu } from '../parts/filters.tsx';
import { Bar, Change, MetricLink, Panel } from '../parts/layout.tsx';
import { Empty, Loaded, WidenButton } from '../parts/notices.tsx';
import { PinButton } from '../parts/pin.tsx';
import { useSession } from '../state/session.ts';
import { useLoad } from '../state/use-load.ts';
import { NoMatch } from './numbers.tsx';
import { ServicePicker } from './releases.tsx';
import { loadVitals, type Reading, type VitalFigures, type VitalsReport } from './vital-figures.ts';

const FIRST_STEPS = `import { start } from 'meterkit/node';   // in a page: 'meterkit/browser'

start({ serviceName: 'shop', serviceVersion: '1.2.0' });`;

function Rating({ value, limits: [good, poor] }: { value: number; limits: readonly [number, number] }): VNode {
  if (value <= good) return <span class="tag good">Good</span>;
  return value <= poor ? <span class="tag fair">Needs improvement</span> : <span class="tag poor">Poor</span>;
}

function VitalCard({ figures, where }: { figures: VitalFigures; where: Filters }): VNode {
  const { vital, recorded, unit, timeline, readings } = figures;
  const format = (value: number): string => formatValue(value, unit);
  const newest = readings.at(-1) as Reading;
  const previous = readings.at(-2);
  const greatest = Math.max(...readings.map(({ value }) => value || 0));
  const lines = readings.map(({ version, color, values }) => ({ label: version, color, values }));
  const chart = {
    metric: vital.metric,
    where,
    groupBy: [VERSION],
    stat: vital.perSecond ? 'rate' : vital.stat,
  } as const;
  const view = { where, by: [VERSION], stat: vital.perSecond ? '' : vital.stat };
  return (
    <Panel
      title={
        recorded ? (
          <MetricLink metric={vital.metric} view={view}>
            {vital.title}
          </MetricLink>
        ) : (
          vital.title
        )
      }
      note={vital.note}
      tools={recorded && <PinButton name={vital.title} chart={chart} />}
    >
      <p class="vital-value">
        <strong>{format(newest.value)}</strong>
        {vital.limits && !Number.isNaN(newest.value) && <Rating value={newest.value} limits={vital.limits} />}
        {previous && previous.value > 0 && !Number.isNaN(newest.value) && (
          <span class="note">
            <Change before={previous.value} after={newest.value} lowerIsBetter /> from {previous.version}
          </span>
        )}
      </p>
      <Chart label={vital.title} timeline={timeline} lines={lines} format={format} small bare />
      <dl class="versions">
        {readings.toReversed().map(({ version, color, value }) => (
          <div key={version}>
            <dt class="clip">{version}</dt>
            <dd>
              <Bar fraction={value / greatest} color={color}>
                {format(value)}
              </Bar>
            </dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}

function Report({ cards, services, service, omitted }: VitalsReport): VNode {
  const { where } = useSession().view;
  const shown = services.length > 1 ? { ...where, [SERVICE]: [service] } : where;
  if (cards.length === 0 && Object.keys(where).length > 0) return <NoMatch />;
  if (cards.length === 0) {
    return (
      <Empty title="No vitals in this time range">
        <p>
          Launch time, hangs, memory and web vitals need no instrumentation code. Name a version to compare releases.
        </p>
        <pre>{FIRST_STEPS}</pre>
        <WidenButton />
      </Empty>
    );
  }
  return (
    <>
      {[...new Set(cards.map(({ vital }) => vital.section))].map((section) => (
        <section key={section} class="section">
          <header>
            <h2>{section}</h2>
          </header>
          <div class="cards vitals">
            {cards
              .filter(({ vital }) => vital.section === section)
              .map((figures) => (
                <VitalCard key={figures.vital.title} figures={figures} where={shown} />
              ))}
          </div>
        </section>
      ))}
      {omitted && <p class="note">Older versions are left out. Filter by {VERSION} to see them.</p>}
    </>
  );
}

/** Launch time, hangs, memory and web vitals, by version. */
export function VitalsPage(): VNode {
  const { view, go } = useSession();
  const { where } = view;
  const load = useLoad(where, (ask) => loadVitals(ask, where));
  return (
    <>
      <div class="page-head">
        <div>
          <h1>Vitals</h1>
          <p class="facts">Each version against the one before. Lower is better.</p>
        </div>
        <div class="toolbar ending">
          {load.data && (
            <ServicePicker
              services={load.data.services}
              service={load.data.service}
              choose={(service) => go({ where: { ...where, [SERVICE]: [service], [VERSION]: [] } })}
            />
          )}
          <FilterChips />
          <FilterMenu attributes={load.data?.attributes ?? {}} />
        </div>
      </div>
      <Loaded load={load}>{(report) => <Report {...report} />}</Loaded>
    </>
  );
}
