// One service's requests: those that it answers, those that it makes, and what its last deploy did to them.

import type { NamedRow, RequestMetric, Service, StepFigures } from '@meterkit/query';
import { changesOf, lineOf, listServices, MIN_REQUESTS, requestRows, routeOf, trafficOf } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { type ChangeReport, outcomeOf, type RequestStep, type Requests, type Routes } from '../service-protocol.ts';
import { axisOf, COARSE_STEPS, edgesFor, stepsOf } from './axis.ts';
import { type Question, rangeOf } from './question.ts';

const MAX_ROUTES = 1000;

async function serviceOf(store: MetricStore, { service }: Question, signal: AbortSignal): Promise<Service | undefined> {
  return service === undefined ? undefined : (await listServices(store, { only: service, signal }))[0];
}

/** One step of `requestRows`. */
export function stepOf(step: StepFigures | null): RequestStep | null {
  if (!step) return null;
  const { rate, share = null, p50 = null, p95 = null, p99 = null } = step;
  return { rate, errorShare: share, p50, p95, p99 };
}

function routesOf(rows: readonly NamedRow[], metric: RequestMetric): Routes {
  const busiest = rows.toSorted((a, b) => b.row.count - a.row.count).slice(0, MAX_ROUTES);
  const routes = busiest.map(({ row }) => {
    const [method, target] = routeOf(row, metric);
    const where = { [metric.keys[0]]: [method || null], [metric.keys[1]]: [target] };
    return { method, target, where, ...trafficOf(row), p50: row.p50 };
  });
  return { routes, routeCount: rows.length };
}

/** What a service answered, over time and by route; null if it has never answered a request. */
export async function answerRequests(
  store: MetricStore,
  question: Question,
  signal: AbortSignal,
): Promise<Requests | null> {
  const served = (await serviceOf(store, question, signal))?.served;
  if (!served) return null;
  const steps = stepsOf(question, COARSE_STEPS);
  const options = { ...rangeOf(question), where: question.where, signal };
  const [[whole] = [], rows = []] = await requestRows(store, served, options, [{}, steps]);
  // Read with the steps, these would take a part for each route and step.
  const [routes = []] = await requestRows(store, served, options, [{ groupBy: served.keys }]);
  const edges = edgesFor(question, steps.step, rows);
  return {
    ...axisOf(edges, steps.step, rows),
    ...routesOf(routes, served),
    total: whole ? trafficOf(whole.row) : null,
    steps: lineOf(rows, edges, question.until).map(stepOf),
    interpolated: whole?.row.accuracy === 'interpolated',
  };
}

/** A service's outgoing calls, by host. */
export async function answerCalls(store: MetricStore, question: Question, signal: AbortSignal): Promise<Routes> {
  const called = (await serviceOf(store, question, signal))?.called;
  if (!called) return { routes: [], routeCount: 0 };
  const options = { ...rangeOf(question), where: question.where, signal };
  const [rows = []] = await requestRows(store, called, options, [{ groupBy: called.keys }]);
  return routesOf(rows, called);
}

/** A service's newest version against the one before, whatever the period. */
export async function answerChanges(
  store: MetricStore,
  question: Question,
  signal: AbortSignal,
): Promise<ChangeReport | null> {
  const service = await serviceOf(store, question, signal);
  const changes = service && (await changesOf(store, service, signal));
  if (!changes) return null;
  const counts = { worse: 0, better: 0, same: 0, unknown: 0 };
  for (const route of changes.routes) counts[outcomeOf(route)]++;
  return { ...changes, routes: changes.routes.slice(0, MAX_ROUTES), counts, needed: MIN_REQUESTS };
}
