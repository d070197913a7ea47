// Reads the vitals, version by version.
import type { JsonValue } from '@meterkit/model';
import { valueLabel } from '../../format.ts';
import { type Description, type Filters, SERVICE, type Stats, type Timeline, VERSION } from '../../protocol.ts';
import { OTHER_COLOR, spanAt, type Values, valuesOf } from '../charts/lines.ts';
import { compareVersions, valueIn } from '../labels.ts';
import type { Ask } from '../state/requests.ts';
import { encodeValue } from '../state/view.ts';
import { ACTIVE_TIME, isZeroWhenAbsent, VITALS, type Vital } from './vital-list.ts';

const MAX_VERSIONS = 4;
const NUMBERED = /^v?\d+(\.\d+)*([-+ ].*)?$/;
const FILTER_KEYS = [VERSION, 'deployment.environment.name', 'screen.name'];

/** One version's figure of one vital. */
export interface Reading {
  readonly version: string;
  readonly color: number;
  readonly value: number;
  readonly values: Values;
}

/** One vital, with its versions from the oldest to the newest. */
export interface VitalFigures {
  readonly vital: Vital;
  /** Whether its metric has data, and so a page. */
  readonly recorded: boolean;
  readonly unit?: string;
  readonly timeline: Timeline;
  readonly readings: readonly Reading[];
}

/** What the Vitals page shows. */
export interface VitalsReport {
  readonly cards: readonly VitalFigures[];
  /** What the page can be filtered by. */
  readonly attributes: Filters;
  /** The services that have vitals, and the one that is shown. */
  readonly services: readonly JsonValue[];
  readonly service: JsonValue;
  /** Whether older versions are left out. */
  readonly omitted: boolean;
}

const versionOf = ({ attributes }: Timeline['groups'][number]): JsonValue => valueIn(attributes, VERSION);

/** Whether the names of versions tell their order. Those of commits do not. */
function areNumbered(versions: readonly JsonValue[]): boolean {
  return versions.every((version) => version === null || NUMBERED.test(valueLabel(version)));
}

/** Oldest first, after what has no version. */
function byNumber(versions: readonly JsonValue[]): JsonValue[] {
  const text = (version: JsonValue): string => (version === null ? '' : valueLabel(version));
  return [...new Set(versions)].sort((a, b) => compareVersions(text(a), text(b)));
}

/** The versions that have lines, oldest first: by number, or else by when they first appear. */
function inOrder(timelines: readonly Timeline[]): JsonValue[] {
  const firstSeen = new Map<JsonValue, number>();
  for (const { groups, lines, times } of timelines) {
    for (const [index, version] of groups.slice(0, lines.length).map(versionOf).entries()) {
      const time = times[lines[index]?.findIndex(Boolean) ?? -1] ?? Number.MAX_VALUE;
      firstSeen.set(version, Math.min(time, firstSeen.get(version) ?? time));
    }
  }
  const versions = byNumber([...firstSeen.keys()]);
  return areNumbered(versions) ? versions : versions.sort((a, b) => (firstSeen.get(a) ?? 0) - (firstSeen.get(b) ?? 0));
}

function partOf(
  timeline: Timeline | undefined,
  version: JsonValue,
): { stats?: Stats; steps: readonly (Stats | null)[] } {
  const index = timeline?.groups.findIndex((group) => versionOf(group) === version) ?? -1;
  return { stats: timeline?.groups[index]?.stats, steps: timeline?.lines[index] ?? [] };
}

/** One figure of `query` divided by another, the running time: in all, and in each step. */
function ratioOf(
  { stat, perSecond }: Vital,
  amount: Timeline | undefined,
  time: Timeline,
  version: JsonValue,
): Pick<Reading, 'value' | 'values'> {
  const [top, bottom] = [partOf(amount, version), partOf(time, version)];
  // With no row nothing happened, whereas a row's null is unknown.
  const divide = (over: Stats | null | undefined, under: Stats | null | undefined, share = 1): number | null => {
    const figure = over ? over[stat] : 0;
    return figure !== null && under?.sum ? (figure * share * (perSecond?.scale ?? 1)) / under.sum : null;
  };
  const values = bottom.steps.map((seconds, index) => {
    if (!amount) return divide(undefined, seconds);
    const [start, end] = spanAt(time, index);
    const at = amount.times.findLastIndex((each) => each <= start);
    const [from, to] = spanAt(amount, at);
    // The steps of the two differ only where one is rolled up further.
    return to < end ? null : divide(top.steps[at], seconds, (end - start) / (to - from));
  });
  return { value: divide(top.stats, bottom.stats) ?? Number.NaN, values };
}

/** A metric by version. Of more versions than get a line, the newest are taken. */
async function loadByVersion(ask: Ask, { name, unit }: Description, where: Filters): Promise<Timeline> {
  const percentiles = VITALS.some(({ metric, stat }) => metric === name && stat.startsWith('p'));
  const question = { metric: name, unit, percentiles, where, by: [VERSION], coarse: true };
  const all = await ask('timeline', question);
  const versions = all.groups.map(versionOf);
  if (all.groupCount <= all.lines.length || !areNumbered(versions)) return all;
  return ask('timeline', { ...question, where: { ...where, [VERSION]: byNumber(versions).slice(-all.lines.length) } });
}

/** The service that the filters name, or else the one with the most versions. Null where none is named. */
function chooseService(services: readonly JsonValue[], metrics: readonly Description[], where: Filters): JsonValue {
  const versionCount = (wanted: JsonValue): number => {
    const own = metrics.flatMap(({ releases }) =>
      releases.filter(({ service }) => encodeValue(service) === encodeValue(wanted)),
    );
    return Math.max(0, ...own.map(({ versions }) => versions.length));
  };
  return (where[SERVICE] ?? services).toSorted((a, b) => versionCount(b) - versionCount(a))[0] ?? null;
}

/** Reads each vital that one service has, for its newest few versions. */
export async function loadVitals(ask: Ask, filters: Filters): Promise<VitalsReport> {
  const names = [...new Set([ACTIVE_TIME, ...VITALS.map(({ metric }) => metric)])];
  const metrics = (await Promise.all(names.map((metric) => ask('describe', { metric })))).flatMap((each) => each ?? []);
  const valuesOfKey = (key: string): JsonValue[] => byNumber(metrics.flatMap((each) => each.attributes[key] ?? []));
  const attributes = Object.fromEntries(
    FILTER_KEYS.map((key) => [key, valuesOfKey(key)]).filter(([, values]) => values?.length),
  );
  const versioned = metrics.flatMap(({ releases }) => releases.map(({ service }) => service));
  const services = byNumber([...valuesOfKey(SERVICE), ...versioned]);
  const service = chooseService(services, metrics, filters);
  const where = services.length > 1 ? { ...filters, [SERVICE]: [service] } : filters;

  const loaded = await Promise.all(metrics.map((metric) => loadByVersion(ask, metric, where)));
  const timelineOf = (metric: string): Timeline | undefined =>
    loaded.find(({ total }, index) => total && metrics[index]?.name === metric);
  const order = inOrder(loaded);
  const active = timelineOf(ACTIVE_TIME);
  let omitted = false;

  const cards = VITALS.flatMap((listed): VitalFigures[] => {
    // Without the running time there is nothing to divide by, and the plain total is shown.
    const hasTotal = VITALS.some(({ metric, perSecond }) => metric === listed.metric && !perSecond);
    if (listed.perSecond && !active && hasTotal) return [];
    const vital = listed.perSecond && !active ? { ...listed, note: 'Total', perSecond: undefined } : listed;
    const own = timelineOf(vital.metric);
    const ratio = vital.perSecond && active;
    const timeline = ratio ?? own;
    const measured = isZeroWhenAbsent(vital, own !== undefined) ? timeline : own;
    if (!timeline || !measured) return [];
    // A version that ran and has none of what is counted is the good news.
    const ran = !ratio && isZeroWhenAbsent(vital, true) ? active : undefined;
    const versions = order.filter((version) => [measured, ran].some((each) => partOf(each, version).steps.length > 0));
    omitted ||= measured.groupCount > MAX_VERSIONS;
    const readings = versions.slice(-MAX_VERSIONS).map((version): Reading => {
      const { stats, steps } = partOf(timeline, version);
      const figures = ratio
        ? ratioOf(vital, own, ratio, version)
        : { value: stats ? (stats[vital.stat] ?? Number.NaN) : 0, values: valuesOf(steps, vital.stat) };
      // The newest version takes the first colour, in every card.
      const color = (order.length - 1 - order.indexOf(version)) % OTHER_COLOR;
      return { version: version === null ? 'No version' : valueLabel(version), color, ...figures };
    });
    const unit = vital.perSecond?.unit ?? (vital.stat === 'count' ? '' : own?.unit);
    return readings.length > 0 ? [{ vital, recorded: own !== undefined, unit, timeline, readings }] : [];
  });
  return { cards, attributes, services, service, omitted };
}
