import {
  AggregationTemporality,
  type DataPoint,
  DataPointType,
  type ExponentialHistogram,
  type Histogram,
  type MetricData,
  type ResourceMetrics,
} from '@meterkit/sdk';
import type { InstrumentationScope } from '@opentelemetry/core';
import { type Label, labelText, PointLabeler, toLabels } from './labels.ts';
import { type FamilyType, labelName, metricName, PROM_CLIENT_SCOPE } from './names.ts';
import type { ExpositionOptions } from './options.ts';

/** A point of any kind. */
export type Point = DataPoint<number | Histogram | ExponentialHistogram>;

/** The points of a family that share their scope and resource labels. */
export interface Group {
  readonly sharedLabels: Label[];
  points: Point[];
}

/** Everything that is exposed under one name. */
export interface Family {
  /** As a query writes it, with `_total`. */
  readonly name: string;
  readonly type: FamilyType;
  /** Of its first metric. A gauge family holds sums or last values. */
  readonly pointType: DataPointType;
  /** From a Prometheus client: its names and bounds keep their spelling, and it gets no scope labels. */
  readonly isVerbatim: boolean;
  help: string;
  unit: string;
  readonly labeler: PointLabeler;
  /** By the text of their shared labels. */
  readonly groups: Map<string, Group>;
}

/** Warns, at a limited rate for each topic. */
export type Warn = (topic: string, message?: string) => void;

const SCOPE_PREFIX = 'otel_scope_';

function familyType(metric: MetricData): FamilyType {
  if (metric.dataPointType === DataPointType.SUM) return metric.isMonotonic ? 'counter' : 'gauge';
  return metric.dataPointType === DataPointType.GAUGE ? 'gauge' : 'histogram';
}

/** Sorts the metrics of collections into families, so that no name is described twice or used by two types. */
export class FamilyBuilder {
  readonly #options: ExpositionOptions;
  readonly #warn: Warn;
  readonly #labelers: Map<string, PointLabeler> = new Map();
  #constantNames: string[] = [];

  constructor(options: ExpositionOptions, warn: Warn) {
    this.#options = options;
    this.#warn = warn;
  }

  /** Costs a step per metric, not per point. */
  build({ resource, scopeMetrics }: ResourceMetrics): Family[] {
    const constantLabels = this.#constantLabels(resource.attributes);
    const constantNames = constantLabels.map(([name]) => name);
    if (constantNames.join() !== this.#constantNames.join()) this.#labelers.clear();
    this.#constantNames = constantNames;
    const families: Family[] = [];
    /** The family that owns each name, those of a histogram's samples included. */
    const owners = new Map<string, Family>();
    const open = (name: string, type: FamilyType, pointType: DataPointType, isVerbatim: boolean = false): Family => {
      const labeler = this.#labelerFor(type === 'histogram', isVerbatim);
      const family: Family = { name, type, pointType, isVerbatim, help: '', unit: '', labeler, groups: new Map() };
      for (const taken of this.#namesTaken(name, type)) owners.set(taken, family);
      families.push(family);
      return family;
    };

    const target = this.#options.withoutTargetInfo ? [] : toLabels(resource.attributes);
    if (target.length > 0) {
      const family = open('target_info', 'info', DataPointType.GAUGE);
      family.help = 'Target metadata';
      const point: Point = { attributes: {}, value: 1, startTime: [0, 0], endTime: [0, 0] };
      family.groups.set(labelText(target), { sharedLabels: target, points: [point] });
    }

    for (const { scope, metrics } of scopeMetrics) {
      const isVerbatim = scope.name === PROM_CLIENT_SCOPE;
      const sharedLabels = [...(isVerbatim ? [] : this.#scopeLabels(scope)), ...constantLabels];
      const sharedText = labelText(sharedLabels);
      for (const metric of metrics.filter((candidate) => this.#canExpose(candidate))) {
        const type = familyType(metric);
        const { name, unit } = metricName(metric, type, this.#options, isVerbatim);
        const owner = this.#namesTaken(name, type)
          .map((taken) => owners.get(taken))
          .find(Boolean);
        if (owner && (owner.name !== name || owner.type !== type)) {
          const clash = `its name clashes with the ${owner.type} ${owner.name}; rename it with a view`;
          this.#warn(`Prometheus does not get the ${type} ${metric.descriptor.name}: ${clash}`);
          continue;
        }
        const family = owner ?? open(name, type, metric.dataPointType, isVerbatim);
        this.#describe(family, metric.descriptor.description, unit);
        const earlier: Point[] | undefined = family.groups.get(sharedText)?.points;
        family.groups.set(sharedText, {
          sharedLabels,
          points: earlier?.concat(metric.dataPoints) ?? metric.dataPoints,
        });
      }
    }
    return families;
  }

  #canExpose(metric: MetricData): boolean {
    if (metric.dataPoints.length === 0) return false;
    if (
      metric.dataPointType === DataPointType.GAUGE ||
      metric.aggregationTemporality !== AggregationTemporality.DELTA
    ) {
      return true;
    }
    this.#warn(`Prometheus does not get ${metric.descriptor.name}: its producer gives deltas, not cumulative points`);
    return false;
  }

  #namesTaken(name: string, type: FamilyType): string[] {
    const created = this.#options.withCreatedTimestamps && (type === 'counter' || type === 'histogram');
    const names = type === 'histogram' ? [name, `${name}_bucket`, `${name}_sum`, `${name}_count`] : [name];
    return created ? [...names, `${type === 'counter' ? name.replace(/_total$/, '') : name}_created`] : names;
  }

  #describe(family: Family, help: string, unit: string): void {
    family.help ||= help;
    family.unit ||= unit;
    if ((help && help !== family.help) || (unit && unit !== family.unit)) {
      this.#warn(`the metrics exposed as ${family.name} differ in description or unit; Prometheus gets the first`);
    }
  }

  #scopeLabels(scope: InstrumentationScope): Label[] {
    if (this.#options.withoutScopeInfo) return [];
    const own = { name: scope.name, version: scope.version, schema_url: scope.schemaUrl };
    const attributes = (!this.#options.officialNames && (scope as { attributes?: object }).attributes) || {};
    const others = Object.entries(attributes).filter(([key]) => !Object.hasOwn(own, labelName(key).replace(/^_/, '')));
    return toLabels({ ...Object.fromEntries(others), ...own }, (key) => labelName(SCOPE_PREFIX + key));
  }

  #constantLabels(attributes: object): Label[] {
    const pattern = this.#options.withResourceConstantLabels;
    // Unlike `test`, `search` keeps no state in a global pattern.
    const chosen = pattern ? Object.entries(attributes).filter(([key]) => key.search(pattern) >= 0) : [];
    return new PointLabeler((name) => name === 'le' || this.#isScopeLabel(name)).labels(Object.fromEntries(chosen));
  }

  #isScopeLabel(name: string): boolean {
    return !this.#options.withoutScopeInfo && name.startsWith(SCOPE_PREFIX);
  }

  /** The same labelers, and so the label texts that they made, serve for as long as the constant labels keep their names. */
  #labelerFor(hasBuckets: boolean, isVerbatim: boolean): PointLabeler {
    const names = hasBuckets ? ['le', ...this.#constantNames] : this.#constantNames;
    const isReserved = (name: string): boolean => names.includes(name) || this.#isScopeLabel(name);
    const key = `${hasBuckets} ${isVerbatim}`;
    if (!this.#labelers.has(key)) this.#labelers.set(key, new PointLabeler(isReserved, isVerbatim));
    return this.#labelers.get(key) as PointLabeler;
  }
}
