// The services of a store, and how they stand.

import { DAY } from '@meterkit/base';
import { entryOf } from '@meterkit/model';
import type { NamedRow, Service } from '@meterkit/query';
import { lineOf, listSources, requestRows, SERVICE_KEY, statusOf, stepFor } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import type { Frame, ServiceRow, TrafficFigure } from '../service-protocol.ts';
import { edgesFor } from './axis.ts';
import type { Extras } from './extras.ts';
import { type Question, rangeOf } from './question.ts';
import { stepOf } from './requests.ts';
import { sparkOf } from './rows.ts';

const MAX_SERVICES = 500;
const MAX_RELEASES = 200;
const SPARK_POINTS = 62;
/** From here on a sparkline has a step a day in UTC, as a store has those merged already: a quarter of the work. */
const DAILY_FROM_MILLIS = 10 * DAY;

/** Those that were seen last, in their order. */
function latestOf(services: readonly Service[]): Service[] {
  const kept = new Set(services.toSorted((a, b) => b.lastSeen - a.lastSeen).slice(0, MAX_SERVICES));
  return services
    .filter((service) => kept.has(service))
    .map((service) => ({ ...service, releases: service.releases.slice(-MAX_RELEASES) }));
}

/** The services and their deploys, the checks and the named boards. */
export async function answerFrame(
  store: MetricStore,
  _: Question,
  signal: AbortSignal,
  { boards, checks }: Extras,
): Promise<Frame> {
  const all = await listSources(store, { signal });
  const [services, apps] = [latestOf(all.services), latestOf(all.apps)];
  const more = all.services.length + all.apps.length - services.length - apps.length;
  return { time: Date.now(), services, apps, more, checks: checks(), boards };
}

async function sparksOf(
  store: MetricStore,
  services: readonly Service[],
  question: Question,
  signal: AbortSignal,
): Promise<Map<string, ServiceRow['sparks']>> {
  const { from, until } = question;
  const step = Math.max(stepFor(until - from, SPARK_POINTS), until - from >= DAILY_FROM_MILLIS ? DAY : 0);
  const sparks = new Map<string, ServiceRow['sparks']>();
  for (const served of new Set(services.flatMap((service) => service.served ?? []))) {
    const layout = { step, groupBy: [SERVICE_KEY] };
    const [rows = []] = await requestRows(store, served, { ...rangeOf(question), signal }, [layout]);
    const byService = new Map<unknown, NamedRow[]>();
    for (const named of rows) entryOf(byService, named.row.attributes[SERVICE_KEY], () => []).push(named);
    const edges = edgesFor({ from, until }, step, rows);
    for (const { name } of services.filter((service) => service.served === served)) {
      const line = lineOf(byService.get(name) ?? [], edges, until).map(stepOf);
      const of = (figure: TrafficFigure): (number | null)[] => sparkOf(line, figure);
      sparks.set(name, { rate: of('rate'), errorShare: of('errorShare'), p95: of('p95') });
    }
  }
  return sparks;
}

/** Each service's row of `meterkit status`, with small lines. */
export async function answerStatus(store: MetricStore, question: Question, signal: AbortSignal): Promise<ServiceRow[]> {
  const services = latestOf((await listSources(store, { signal })).services);
  const rows = await statusOf(store, services, { ...rangeOf(question), signal });
  const sparks = await sparksOf(store, services, question, signal);
  return rows.map(({ lastSeen: _, ...row }) => ({ ...row, sparks: sparks.get(row.service) }));
}
