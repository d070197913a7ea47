import type { Attributes } from '@opentelemetry/api';
import { createDecorator, type MeasuredDecorator } from './decorator.ts';
import { checkName, checkOptions, type MetricDefinition, type MetricSettings } from './definition.ts';
import { Metric } from './metric.ts';
import { type SnapshotOptions, type SnapshotSchedule, scheduleSnapshots } from './snapshot.ts';
import { type EventNames, type EventTimer, Topic, takeAttributes } from './topic.ts';

/** A group of metrics, which are named `bucket.name`. It is their Meter, and the topic of its events. */
export class Bucket {
  readonly name: string;
  private readonly topic: Topic;

  constructor(name: string) {
    this.name = checkName(name, "a bucket's name");
    this.topic = new Topic(name);
  }

  /** Defines a metric of any JSON value. Give `T` and `type`, or a `schema` to infer `T` from. */
  metric<T, A extends object = Attributes>(name: string, options: MetricDefinition<T>): Metric<T, A> {
    return new Metric<T, A>(name, { ...checkOptions(name, options), bucket: this.name });
  }

  /** Defines a metric of finite numbers. */
  doubleMetric<A extends object = Attributes>(name: string, options?: MetricSettings<number>): Metric<number, A> {
    return this.metric<number, A>(name, { ...checkOptions(name, options), type: 'double' });
  }

  /** Defines a metric of whole numbers. */
  intMetric<A extends object = Attributes>(name: string, options?: MetricSettings<number>): Metric<number, A> {
    return this.metric<number, A>(name, { ...checkOptions(name, options), type: 'int' });
  }

  /** Defines a metric of booleans. */
  boolMetric<A extends object = Attributes>(name: string, options?: MetricSettings<boolean>): Metric<boolean, A> {
    return this.metric<boolean, A>(name, { ...checkOptions(name, options), type: 'bool' });
  }

  /** Defines a metric of strings. Each different one is a series for exporters, so keep them few. */
  stringMetric<A extends object = Attributes>(name: string, options?: MetricSettings<string>): Metric<string, A> {
    return this.metric<string, A>(name, { ...checkOptions(name, options), type: 'string' });
  }

  /** Counts an event, or each of several. Never throws. */
  capture(events: EventNames, attributes?: Attributes): void {
    this.topic.record(events, takeAttributes(attributes));
  }

  /** Times `work`, until its promise settles if it gives one. What it returns or throws is passed on. */
  measure<Result>(events: EventNames, work: () => PromiseLike<Result>, attributes?: Attributes): Promise<Result>;
  measure<Result>(events: EventNames, work: () => Result, attributes?: Attributes): Result;
  measure(events: EventNames, work: () => unknown, attributes?: Attributes): unknown {
    if (typeof work !== 'function') throw new TypeError("measure takes a function: measure('send', () => send())");
    return this.topic.measure(events, work, takeAttributes(attributes));
  }

  /** Starts to time an event: `using timer = bucket.timer('render')`. */
  timer(events: EventNames, attributes?: Attributes): EventTimer {
    return this.topic.timer(events, takeAttributes(attributes));
  }

  /** Makes a decorator that measures each call of a method. Default event: the method's name. */
  measured(events?: EventNames): MeasuredDecorator {
    return createDecorator(this.topic, events);
  }

  /** Stores the object that `read` gives, now and then periodically. It keeps no process alive. */
  snapshot(read: () => object | PromiseLike<object>, options?: SnapshotOptions): SnapshotSchedule {
    return scheduleSnapshots(this.name, read, options);
  }
}
