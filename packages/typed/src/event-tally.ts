import { backgroundTimer } from '@meterkit/base';
import type { MetricInfo, StoredAttributes } from '@meterkit/model';
import { Aggregate, canonicalJson, perObject } from '@meterkit/model';
import { DEFAULT_CARDINALITY_LIMIT, OVERFLOW_KEY } from '@meterkit/sdk';
import type { MetricStore } from '@meterkit/stores';
import { addSource, enqueue } from '@meterkit/stores';
import { CAPTURES, ERROR_TYPE, EVENT, OTHER_ERROR, TIMINGS } from './event-metrics.ts';
import { warn } from './report.ts';

const WRITE_DELAY_MILLIS = 10_000;
// Bounds on what is held between two writes.
const MAX_EVENTS_PER_TOPIC = DEFAULT_CARDINALITY_LIMIT;
const MAX_VARIANTS_PER_TOPIC = DEFAULT_CARDINALITY_LIMIT;
const MAX_TEXT_PER_TOPIC = 2_000_000;
const MAX_ERROR_TYPES = 20;
const MAX_TOPICS = 1000;

interface EventTotals {
  readonly attributes: StoredAttributes;
  captures: number;
  firstCapture: number;
  lastCapture: number;
  /** By error type; successes are under the empty string. */
  timings: Map<string, Aggregate> | undefined;
}

interface TopicTotals {
  /** Events past the bounds are under `undefined`. */
  readonly events: Map<string | undefined, EventTotals>;
  /** The events that were given attributes. They have bounds of their own, so that they crowd out no name. */
  readonly variants: Map<string, EventTotals>;
  /** The characters of the keys of each. */
  text: number;
  variantText: number;
}

function newTotals(attributes: StoredAttributes): EventTotals {
  return { attributes, captures: 0, firstCapture: 0, lastCapture: 0, timings: undefined };
}

/** The events on their way to one store, as totals. */
class EventTally {
  private topics: Map<string, TopicTotals> = new Map();
  private disarm: (() => void) | undefined = undefined;

  constructor(private readonly store: MetricStore) {}

  capture(topic: string, event: string, attributes?: StoredAttributes): void {
    const totals = this.variantOf(topic, attributes) ?? this.totalsOf(topic, event);
    totals.lastCapture = Date.now();
    if (totals.captures++ === 0) totals.firstCapture = totals.lastCapture;
  }

  time(topic: string, event: string, millis: number, errorType = '', attributes?: StoredAttributes): void {
    const totals = this.variantOf(topic, attributes) ?? this.totalsOf(topic, event);
    totals.timings ??= new Map();
    const { timings } = totals;
    const key = errorType === '' || timings.size < MAX_ERROR_TYPES || timings.has(errorType) ? errorType : OTHER_ERROR;
    const aggregate = timings.get(key) ?? new Aggregate();
    if (aggregate.count === 0) timings.set(key, aggregate);
    aggregate.add(millis, Date.now());
  }

  /** `attributes` include the event's name. */
  private variantOf(topic: string, attributes: StoredAttributes | undefined): EventTotals | undefined {
    if (!attributes) return undefined;
    const ofTopic = this.topics.get(topic) ?? this.addTopic(topic);
    const { variants } = ofTopic;
    const key = canonicalJson(attributes);
    if (variants.has(key)) return variants.get(key);
    if (variants.size < MAX_VARIANTS_PER_TOPIC && ofTopic.variantText + key.length <= MAX_TEXT_PER_TOPIC) {
      ofTopic.variantText += key.length;
      variants.set(key, newTotals(attributes));
    } else warn(`the events of ${topic} have too many different attributes: the rest are counted without them`);
    return variants.get(key);
  }

  private totalsOf(topic: string, event: string): EventTotals {
    const ofTopic = this.topics.get(topic) ?? this.addTopic(topic);
    const { events } = ofTopic;
    const known = events.get(event);
    if (known) return known;
    const fits = events.size < MAX_EVENTS_PER_TOPIC && ofTopic.text + event.length <= MAX_TEXT_PER_TOPIC;
    const overflow = fits ? undefined : events.get(undefined);
    if (overflow) return overflow;
    if (fits) ofTopic.text += event.length;
    else warn(`${topic} has too many different events: the rest are counted together, under ${OVERFLOW_KEY}`);
    const totals = newTotals(fits ? { [EVENT]: event } : { [OVERFLOW_KEY]: true });
    events.set(fits ? event : undefined, totals);
    return totals;
  }

  private addTopic(topic: string): TopicTotals {
    if (this.topics.size >= MAX_TOPICS) this.drain();
    if (!this.disarm) {
      const removeSource = addSource(this.store, () => this.drain());
      const timer = backgroundTimer(() => this.drain(), WRITE_DELAY_MILLIS);
      this.disarm = () => {
        removeSource();
        clearTimeout(timer);
      };
    }
    const totals: TopicTotals = { events: new Map(), variants: new Map(), text: 0, variantText: 0 };
    this.topics.set(topic, totals);
    return totals;
  }

  /** Hands each total to the store as a point. It bears its first event's time, so a range up to now holds it. */
  private drain(): void {
    const { topics, store } = this;
    this.topics = new Map();
    this.disarm?.();
    this.disarm = undefined;
    for (const [topic, { events, variants }] of topics) {
      const place = { bucket: topic, meter: topic, resolution: 'point' } as const;
      const counter: MetricInfo = { ...CAPTURES, ...place };
      const histogram: MetricInfo = { ...TIMINGS, ...place };
      for (const { attributes, captures, firstCapture, lastCapture, timings } of [
        ...events.values(),
        ...variants.values(),
      ]) {
        const value = { count: captures, sum: captures, ...(lastCapture > firstCapture && { lastTime: lastCapture }) };
        if (captures > 0) enqueue(store, { timestamp: new Date(firstCapture), metric: counter, value, attributes });
        for (const [errorType, aggregate] of timings ?? []) {
          enqueue(store, {
            timestamp: new Date(aggregate.firstTime),
            metric: histogram,
            value: aggregate.toSummary(),
            attributes: errorType ? { ...attributes, [ERROR_TYPE]: errorType } : attributes,
          });
        }
      }
    }
  }
}

/** The tally of a store. All buckets share it, so a bucket that is made anew for each call adds no rows. */
export const tallyOf: (store: MetricStore) => EventTally = /* @__PURE__ */ perObject((store) => new EventTally(store));
