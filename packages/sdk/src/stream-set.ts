import type { InstrumentationScope } from '@opentelemetry/core';
import { AggregationType } from './aggregation-option.ts';
import { readAggregation, resolveAggregation } from './aggregations/resolve.ts';
import { AttributeCoder } from './attribute-coder.ts';
import { createKeyFilter, type IAttributesProcessor, type KeyFilter } from './attributes-processor.ts';
import type { InstrumentDescriptor } from './descriptor.ts';
import type { Health } from './health.ts';
import { DEFAULT_CARDINALITY_LIMIT, type IMetricReader } from './reader.ts';
import { SINK } from './sink.ts';
import { OVERFLOW_KEY, type Stream, type StreamSettings } from './stream.ts';
import type { View, ViewOptions } from './view.ts';

/** What a provider gives all of its meters. */
export interface Pipeline {
  readonly views: View[];
  readonly health: Health;
  readonly idleExpiryMillis: number | undefined;
}

/** The coders of one instrument, by the processors of the view. Its readers share them. */
export type Coders = Map<unknown, AttributeCoder>;

function coderFor(processors: IAttributesProcessor[]): AttributeCoder {
  const filters = processors as KeyFilter[];
  if (filters.length === 0 || filters.some((filter) => !filter.keeps)) return new AttributeCoder();
  return new AttributeCoder((key) => key === OVERFLOW_KEY || filters.every((filter) => filter.keeps(key)));
}

/** The streams of one meter for one reader. It applies the views, and settles duplicate registrations. */
export class StreamSet {
  readonly reader: IMetricReader;
  /** By identity: instruments that would give the same stream share it. */
  readonly streams = new Map<string, Stream>();
  readonly #takenNames = new Set<string>();
  readonly #scope: InstrumentationScope;
  readonly #pipeline: Pipeline;

  constructor(reader: IMetricReader, scope: InstrumentationScope, pipeline: Pipeline) {
    this.reader = reader;
    this.#scope = scope;
    this.#pipeline = pipeline;
  }

  /** The streams that `instrument` writes to, made as `Kind` where they are new. */
  resolve<S extends Stream>(
    instrument: InstrumentDescriptor,
    Kind: new (settings: StreamSettings) => S,
    coders: Coders,
  ): S[] {
    const matching = this.#pipeline.views.filter((view) => view.matches(instrument, this.#scope));
    const views: ViewOptions[] = matching.length > 0 ? matching : [{}];
    // A set, so that two views with the same effect do not count a measurement twice.
    return [...new Set(views.flatMap((view) => (this.#apply(view, instrument, Kind, coders) as S | undefined) ?? []))];
  }

  drop(streams: readonly Stream[]): void {
    for (const [identity, stream] of this.streams) if (streams.includes(stream)) this.streams.delete(identity);
  }

  #apply(
    view: ViewOptions,
    instrument: InstrumentDescriptor,
    Kind: new (settings: StreamSettings) => Stream,
    coders: Coders,
  ): Stream | undefined {
    const { reader } = this;
    const { views, health, idleExpiryMillis } = this.#pipeline;
    const { type, unit, valueType, advice } = instrument;
    const standard = { type: AggregationType.DEFAULT } as const;
    const chosen = readAggregation(view.aggregation ?? reader.selectAggregation(type) ?? standard);
    if (!chosen) health.warn(`the aggregation of "${instrument.name}" is ignored: write { type: AggregationType.… }`);
    const option = chosen ?? standard;
    // A view that asks for explicit buckets overrules the advice, even if it names no boundaries.
    const isOverruled = view.aggregation && option.type === AggregationType.EXPLICIT_BUCKET_HISTOGRAM;
    const advised = isOverruled ? undefined : advice.explicitBucketBoundaries;
    const aggregation = resolveAggregation(option, type, advised, Boolean(Reflect.get(reader, SINK)));
    if (!aggregation) return undefined;

    const name = view.name ?? instrument.name;
    const description = view.description ?? instrument.description;
    const folded = name.toLowerCase();
    const processorsId = view.attributesProcessors?.length ? views.indexOf(view as View) : -1;
    const identity = JSON.stringify([folded, type, unit, valueType, option, processorsId]);
    const shared = this.streams.get(identity);
    if (shared) {
      const { descriptor } = shared.settings;
      if (descriptor.description !== description) {
        health.warn(`"${name}" has two descriptions; the longer is used. A view can set one.`);
        if (description.length > descriptor.description.length) descriptor.description = description;
      }
      return shared;
    }

    if (this.#takenNames.has(folded)) {
      const recipe = JSON.stringify({
        instrumentName: instrument.name,
        instrumentType: type,
        instrumentUnit: unit,
        name: '…',
      });
      health.warn(`two different streams are named "${name}"; both are exported. Rename one with a view: ${recipe}`);
    }
    const processors =
      view.attributesProcessors ?? (advice.attributes ? [createKeyFilter(advice.attributes, true)] : []);
    const coder = coders.get(view.attributesProcessors) ?? coderFor(processors);
    coders.set(view.attributesProcessors, coder);
    const stream = new Kind({
      descriptor: { ...instrument, name, description },
      aggregation,
      temporality: reader.selectAggregationTemporality(type),
      processors,
      coder,
      createReservoir: view.exemplarReservoir,
      limit: view.aggregationCardinalityLimit ?? reader.selectCardinalityLimit?.(type) ?? DEFAULT_CARDINALITY_LIMIT,
      idleExpiryMillis: view.idleExpiryMillis ?? idleExpiryMillis,
      reader,
      health,
    });
    this.#takenNames.add(folded);
    this.streams.set(identity, stream);
    return stream;
  }
}
