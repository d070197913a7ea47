// What a store holds: the overview, the catalogue and the latest samples.

import { createPacer } from '@meterkit/base';
import { fullName } from '@meterkit/model';
import type { MetricListing, MetricOverview, StepFigures } from '@meterkit/query';
import {
  catalogueOf,
  latestEntries,
  listSources,
  overview,
  readVia,
  shortcutsOf,
  sieveOf,
  whereMatcher,
} from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { isCpuTime, OVERFLOW, type Questions, type Sample, type Shape, type Tile } from '../protocol.ts';
import { shapeOf } from './description.ts';
import { type Question, rangeOf } from './question.ts';
import { sparkOf } from './rows.ts';

const MAX_TILES = 5000;
const SPARK_POINTS = 64;
const MAX_SAMPLES = 20;
const MAX_SAMPLE_LENGTH = 20_000;
// A back end lists the series of this many metrics in one turn of the event loop.
const METRICS_PER_TURN = 25;

/** By shape, the figure of a tile and that of its sparkline. */
const FIGURES = {
  counter: ['sum', 'rate'],
  shares: ['sum', 'rate'],
  histogram: ['avg', 'avg'],
  gauge: ['last', 'last'],
  level: ['last', 'last'],
  object: ['count', 'rate'],
  snapshot: ['count', 'count'],
} as const satisfies Record<Shape, readonly [keyof StepFigures, keyof StepFigures]>;

function tileOf({ whole, steps, ...listing }: MetricOverview): Tile {
  const shape = shapeOf(listing);
  const [figure, charted] = shape === 'counter' && isCpuTime(listing) ? (['rate', 'rate'] as const) : FIGURES[shape];
  return { ...listing, shape, spark: sparkOf(steps, charted), value: whole[figure], min: whole.min, max: whole.max };
}

async function newestTime(
  store: MetricStore,
  service: string | undefined,
  signal: AbortSignal,
): Promise<number | undefined> {
  if (service !== undefined) {
    return Object.values(await listSources(store, { signal }))
      .flat()
      .find(({ name }) => name === service)?.lastSeen;
  }
  let newest = -Infinity;
  for await (const batch of readVia(store, {}, (shortcuts) => shortcuts.latest?.({}, 1))) {
    for (const { timestamp } of batch) newest = Math.max(newest, timestamp.getTime());
  }
  return newest === -Infinity ? undefined : newest;
}

/** Every metric with its sparkline; for an empty period, the time of the store's newest entry. */
export async function answerOverview(
  store: MetricStore,
  question: Question,
  signal: AbortSignal,
): Promise<Questions['overview']['gives']> {
  const { timeZone, where, service } = question;
  const { metrics } = await overview(store, { ...rangeOf(question), where, points: SPARK_POINTS, timeZone, signal });
  if (metrics.length === 0) return { tiles: [], more: 0, newest: await newestTime(store, service, signal) };
  const pace = createPacer();
  const tiles: Tile[] = [];
  for (const metric of metrics.slice(0, MAX_TILES)) {
    tiles.push(tileOf(metric));
    await pace();
  }
  return { tiles, more: metrics.length - tiles.length };
}

/** Every metric, without figures. */
export async function answerCatalogue(
  store: MetricStore,
  question: Question,
  signal: AbortSignal,
): Promise<MetricListing[]> {
  const range = { ...rangeOf(question), signal };
  if (question.service === undefined) return (await catalogueOf(store, range)).slice(0, MAX_TILES);
  // Only its rows tell whether a metric has anything of one service.
  const { metrics } = await overview(store, { ...range, where: question.where, points: 2 });
  return metrics.slice(0, MAX_TILES).map(({ whole: _, steps: __, ...listing }) => listing);
}

/** The names of the metrics that have an overflow series. */
export async function answerOverflows(store: MetricStore, question: Question, signal: AbortSignal): Promise<string[]> {
  const { representatives } = await shortcutsOf(store);
  // Raw samples have no cardinality limit.
  const names = (await answerCatalogue(store, { ...question, service: undefined }, signal))
    .filter(({ meter }) => meter !== undefined)
    .map(({ name }) => name);
  const [matches, sieve] = [whereMatcher(question.where), sieveOf(question.where)];
  const found = new Set<string>();
  const pace = createPacer();
  while (names.length > 0) {
    signal.throwIfAborted();
    const metrics = names.splice(0, representatives ? METRICS_PER_TURN : names.length);
    const filter = { ...rangeOf(question), metrics };
    for await (const batch of readVia(store, filter, (shortcuts) => shortcuts.representatives?.(filter, sieve))) {
      for (const { metric, attributes } of batch) {
        if (attributes[OVERFLOW] !== undefined && matches(metric, attributes)) found.add(fullName(metric));
      }
    }
    await pace();
  }
  return [...found].sort();
}

/** A metric's latest raw values, newest first. */
export async function answerSamples(store: MetricStore, question: Question): Promise<Sample[]> {
  const { metric, where } = question;
  const entries = await latestEntries(store, { metric, where, limit: MAX_SAMPLES, ...rangeOf(question) });
  return entries
    .filter((entry) => !entry.metric.resolution)
    .map(({ timestamp, attributes, value }) => {
      const json = JSON.stringify(value) ?? 'null';
      const cut = json.length > MAX_SAMPLE_LENGTH;
      return { time: timestamp.getTime(), attributes, json: json.slice(0, MAX_SAMPLE_LENGTH), cut };
    });
}
