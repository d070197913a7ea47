// Rules about a store's latest data.

import { messageOf } from '@meterkit/base';
import { isLevel, measureOf, scaleValue } from '@meterkit/model';
import { sourceMatcher, type Where } from './filters/where.ts';
import { areConvertible } from './likeness.ts';
import { pastLifetimesOf } from './past-lifetimes.ts';
import { gatherRows } from './rows/query.ts';
import type { QueryOptions, QueryRow } from './rows/shapes.ts';
import { SERVICE_KEY } from './services/conventions.ts';
import { listServices } from './services/services.ts';
import type { EntrySource } from './source.ts';

/** The figures of a row, besides its percentiles. */
export const FIGURES = ['count', 'sum', 'min', 'max', 'avg', 'last', 'total', 'rate', 'share'] as const;

/** A figure of a row. */
export type Figure = (typeof FIGURES)[number] | `p${number}`;

/** A number in the figure's own unit, unless it names another. */
export interface Limit {
  readonly value: number;
  readonly unit?: string;
}

/** A figure must lie strictly between its limits. */
export interface FigureCheck extends Pick<QueryOptions, 'metric' | 'where' | 'share'> {
  readonly name: string;
  readonly service?: string;
  readonly stat: Figure;
  /** The window, in milliseconds up to now. */
  readonly over: number;
  readonly above?: Limit;
  readonly below?: Limit;
}

/** A service must not be silent for longer than so many milliseconds. */
export interface SilenceCheck {
  readonly name: string;
  readonly service: string;
  readonly silent: number;
}

export type Check = FigureCheck | SilenceCheck;

/** No data is not a pass. */
export type CheckState = 'passing' | 'failing' | 'no data';

/** How a check stood at one time. */
export interface CheckResult {
  readonly check: Check;
  readonly time: number;
  readonly state: CheckState;
  /** The figure, or the seconds of silence. */
  readonly value: number | null;
  /** Of `value`; `1` for a share. */
  readonly unit?: string;
  /** Why it could not be evaluated. */
  readonly error?: string;
}

/** A check's filter, with its service. */
export function whereOf({ where, service }: FigureCheck): Where {
  return service === undefined ? (where ?? {}) : { ...where, [SERVICE_KEY]: service };
}

/** The percentiles that a query needs in order to give a figure. */
export function percentilesFor(stat: Figure): number[] {
  return stat.startsWith('p') ? [Number(stat.slice(1))] : [];
}

function limitIn(
  unit: string | undefined,
  limit: Limit | undefined,
  { stat, metric }: FigureCheck,
): number | undefined {
  if (!limit?.unit) return limit?.value;
  if (!unit || !areConvertible(unit, limit.unit)) {
    throw new TypeError(
      `the ${stat} of ${metric} is ${unit ? `in ${unit}` : 'a plain number'}, and not in ${limit.unit}`,
    );
  }
  return scaleValue(limit.value, measureOf(limit.unit)[1], measureOf(unit)[1]);
}

/** Where a metric's processes reported in the window and nothing of this sort happened, the amount is known: zero. */
async function quietReading(store: EntrySource, check: FigureCheck, from: Date): Promise<Reading | undefined> {
  if (!['count', 'sum', 'rate'].includes(check.stat)) return undefined;
  const lifetimes = await pastLifetimesOf(store, { metrics: [check.metric], from, focus: { from: +from } });
  const matches = sourceMatcher(
    whereOf(check),
    lifetimes.map(({ metric }) => metric),
  );
  const found = lifetimes.find(({ metric, first, last }) => {
    return last >= +from && first <= +from + check.over && !isLevel(metric) && matches(metric);
  });
  return found && { value: 0, unit: unitOf(check.stat, found.metric.kind, found.metric.unit) };
}

type Reading = Pick<CheckResult, 'value' | 'unit'>;

function unitOf(stat: Figure, kind: string | undefined, unit: string | undefined): string | undefined {
  if (stat === 'share') return '1';
  return stat === 'count' || (stat === 'rate' && kind !== 'counter') ? undefined : unit;
}

async function readFigure(store: EntrySource, check: FigureCheck, now: number, signal?: AbortSignal): Promise<Reading> {
  const { metric, share, stat } = check;
  const [from, until, percentiles] = [new Date(now - check.over), new Date(now), percentilesFor(stat)];
  const detail = percentiles.length > 0 ? 'exact' : 'totals';
  const options = { metric, where: whereOf(check), share, from, until, percentiles, detail, signal } as const;
  const [[named, unlike] = []] = await gatherRows(store, options, [{}]);
  if (!named) return (await quietReading(store, check, from)) ?? { value: null };
  if (unlike) throw new TypeError(`${metric} holds unlike kinds or units: choose one with "service" or "where"`);
  const value = named.row[stat as keyof QueryRow & Figure] ?? null;
  return { value, unit: unitOf(stat, named.metric.kind, named.unit) };
}

async function judge(store: EntrySource, check: Check, time: number, signal?: AbortSignal): Promise<CheckResult> {
  const judged = (reading: Reading, passes: (value: number) => boolean): CheckResult => {
    const state = reading.value === null ? 'no data' : passes(reading.value) ? 'passing' : 'failing';
    return { check, time, state, ...reading };
  };
  if ('silent' in check) {
    const [service] = await listServices(store, { only: check.service, signal });
    const value = service ? Math.max(time - service.lastSeen, 0) / 1000 : null;
    return judged({ value, unit: 's' }, (seconds) => seconds <= check.silent / 1000);
  }
  const reading = await readFigure(store, check, time, signal);
  return judged(reading, (value) => {
    const [above = -Infinity, below = Infinity] = [check.above, check.below].map((each) =>
      limitIn(reading.unit, each, check),
    );
    return value > above && value < below;
  });
}

/** Never rejects: where the store cannot be read, or the check does not suit its data, the result has an `error`. */
export function evaluate(store: EntrySource, check: Check, signal?: AbortSignal): Promise<CheckResult> {
  const time = Date.now();
  return judge(store, check, time, signal).catch((error: unknown): CheckResult => {
    return { check, time, state: 'no data', value: null, error: messageOf(error) };
  });
}
