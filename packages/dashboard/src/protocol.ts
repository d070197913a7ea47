// What the page asks of the handler. Both ship together, so none of this is public. Times are Unix milliseconds.
import type { JsonValue, MetricKind, StoredAttributes, StoredExemplar } from '@meterkit/model';
import type { Figure, MetricListing, QueryOptions } from '@meterkit/query';
import type { Extremes } from './format.ts';
import type { Axis, ChangeReport, Frame, Requests, Routes, ServiceRow } from './service-protocol.ts';

/** Both ends are inclusive. */
export interface Period {
  readonly from: number;
  readonly until: number;
  /** The zone at whose midnights steps of a day or more begin. Default: UTC. */
  readonly timeZone?: string;
  /** The one service to show, unless a filter names others. */
  readonly service?: string;
}

/** Attribute values, or conditions, to keep; `null` stands for series without the attribute. */
export type Filters = Readonly<Record<string, readonly JsonValue[]>>;

/** A part of one metric. */
export interface Selection extends Period {
  readonly metric: string;
  readonly where?: Filters;
  /** Where a name holds unlike things, the one to show. Figures are given in this unit. */
  readonly unit?: string;
  readonly kind?: MetricKind;
  /** `false` leaves them out, which spares most of a read. */
  readonly percentiles?: boolean;
  /** Any figure of a row, to be given as `figure`; and for the figure `share`, its filter. */
  readonly figure?: Figure;
  readonly share?: QueryOptions['share'];
}

/** How a metric's numbers are to be shown. */
export type Shape = 'counter' | 'histogram' | 'gauge' | 'level' | 'shares' | 'object' | 'snapshot';

/** A metric in the overview. */
export interface Tile extends MetricListing, Extremes {
  readonly shape: Shape;
  /** The mean for histograms, the latest value for gauges and levels, the rate for CPU time, and otherwise the total. */
  readonly value: number | null;
  readonly spark: readonly (number | null)[];
}

/** The versions of one service. */
export interface Releases {
  /** Null where none is named. */
  readonly service: JsonValue;
  /** The attribute that holds them. */
  readonly key: string;
  readonly versions: readonly JsonValue[];
}

/** A metric, with what it can be filtered and grouped by. */
export interface Description extends MetricListing {
  readonly shape: Shape;
  readonly attributes: Readonly<Record<string, readonly JsonValue[]>>;
  readonly overflowed: boolean;
  /** Its units that do not convert into each other, `unit` first. */
  readonly units: readonly string[];
  readonly releases: readonly Releases[];
}

/** The figures that a chart or table can show. */
export const STATS = [
  'count',
  'sum',
  'min',
  'max',
  'avg',
  'last',
  'total',
  'rate',
  'p50',
  'p75',
  'p90',
  'p95',
  'p99',
] as const;

/** One of `STATS`. */
export type Stat = (typeof STATS)[number];

/** The figures of one group, in one step or in the whole period. */
export type Stats = Readonly<Record<Stat, number | null>> & { readonly figure?: number | null };

/** The figures of one combination of attributes. */
export interface GroupTotal {
  readonly attributes: StoredAttributes;
  readonly stats: Stats;
  /** Of a gauge or level: its series ended before the others, so its last value is no part of theirs. */
  readonly ended?: boolean;
  /** Its attributes say that it is of errors. */
  readonly failed?: boolean;
}

/** A metric over the whole period. */
export interface Totals {
  /** The largest first, and no more than the handler's limit. */
  readonly groups: readonly GroupTotal[];
  readonly groupCount: number;
}

/** How many values fell into each band in each step. */
export interface HeatMap {
  /** One more than there are bands, lowest first. */
  readonly edges: readonly number[];
  readonly logarithmic: boolean;
  /** Whether the lowest or the highest band also holds the values of an open bucket. */
  readonly openBelow: boolean;
  readonly openAbove: boolean;
  /** By step, then by band; null for a step without values. */
  readonly columns: readonly (readonly number[] | null)[];
}

/** A metric over time. */
export interface Timeline extends Totals, Axis {
  readonly total: Stats | null;
  readonly unit?: string;
  /** The services that its filters name, if they do; and whether they pick only errors. */
  readonly services?: readonly string[];
  readonly failed?: boolean;
  /** The steps of the first few `groups`. */
  readonly lines: readonly (readonly (Stats | null)[])[];
  /** The steps of all groups together, if they were asked for. */
  readonly overall?: readonly (Stats | null)[];
  /** Whether some percentiles were interpolated within wide buckets, and whether some are only within 2%. */
  readonly interpolated: boolean;
  readonly approximate: boolean;
  readonly heat?: HeatMap;
  readonly exemplars: readonly StoredExemplar[];
}

/** A stored value. */
export interface Sample {
  readonly time: number;
  readonly attributes: StoredAttributes;
  /** Its JSON, cut short if `cut` is set. */
  readonly json: string;
  readonly cut: boolean;
}

/** The totals of one event. Times are milliseconds. */
export interface EventTotal {
  readonly event: string;
  readonly count: number;
  readonly failures: number;
  /** How many of them were measured. */
  readonly timed: number;
  readonly sum: number;
  readonly p50: number | null;
  readonly p95: number | null;
}

/** Each question, with what it takes and gives. */
export interface Questions {
  frame: { takes: Period; gives: Frame };
  status: { takes: Period; gives: readonly ServiceRow[] };
  requests: { takes: Period & Pick<Selection, 'where'>; gives: Requests | null };
  calls: { takes: Period; gives: Routes };
  changes: { takes: Period; gives: ChangeReport | null };
  overview: { takes: Period; gives: { tiles: readonly Tile[]; more: number; newest?: number } };
  catalogue: { takes: Period; gives: readonly MetricListing[] };
  overflows: { takes: Period; gives: readonly string[] };
  describe: { takes: Selection; gives: Description | null };
  totals: { takes: Selection & { readonly by?: readonly string[] }; gives: Totals };
  /** `coarse` asks for fewer steps, for a small chart or for bars. */
  timeline: {
    takes: Selection & { readonly by?: readonly string[] } & Partial<Record<'heat' | 'coarse' | 'overall', boolean>>;
    gives: Timeline;
  };
  samples: { takes: Selection; gives: readonly Sample[] };
  /** `metric` is the topic. */
  events: {
    takes: Selection;
    gives: { byCount: readonly EventTotal[]; byTime: readonly EventTotal[]; eventCount: number; overflowed: boolean };
  };
}

/** The attributes that hold the app's name and version. */
export const SERVICE = 'service.name';
export const VERSION = 'service.version';

/** Where a metric's version may be, best first. */
export const VERSION_KEYS: readonly string[] = [VERSION, 'app.version', 'version'];

/** The attribute of the series that takes what is past a cardinality limit. */
export const OVERFLOW = 'otel.metric.overflow';

/** Whether a metric counts seconds of CPU time, so that its rate is in cores. */
export function isCpuTime({ name, unit }: { readonly name: string; readonly unit?: string }): boolean {
  return unit === 's' ? name.endsWith('.cpu.time') : /_cpu_(\w+_)?seconds_total$/.test(name);
}

/** The topic whose captured or measured events a metric holds, if it is such a metric. */
export function topicOf({ name, unit }: { readonly name: string; readonly unit?: string }): string | undefined {
  const suffix = unit === '{event}' ? '.events' : unit === 'ms' ? '.events.duration' : undefined;
  return suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : undefined;
}
