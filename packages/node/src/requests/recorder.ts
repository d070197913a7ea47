import { performance } from 'node:perf_hooks';
import { messageOf } from '@meterkit/base';
import type { Meter, Recorder } from '@meterkit/sdk';
import type { Attributes } from '@opentelemetry/api';
import type { Notices } from '../notices.ts';
import type { EndedRequest, HttpOptions } from '../settings/options.ts';
import { CONVENTIONAL_SECONDS, REQUESTS } from './names.ts';

const METHODS = 'GET,HEAD,POST,PUT,DELETE,CONNECT,OPTIONS,TRACE,PATCH,QUERY';

/** The `error.type` of a request that was cut off with no error of its own. */
export const ABORTED = 'aborted';

/** Listeners by the name of their diagnostics channel. One that a runtime does not have stays silent. */
export type Listeners = Readonly<Record<string, (message: never) => void>>;

/** A request under way. */
export interface Exchange {
  /** By `performance.now()`. */
  readonly started: number;
  readonly method: string | undefined;
  /** The path with its query. It reaches only the user's functions. */
  readonly target: string | undefined;
  /** Node's or undici's object. */
  readonly request: object;
}

/** A short, fixed word for an error. Its message could hold anything. */
export function errorTypeOf(error: unknown): string {
  const { code, name } = Object(error) as { code?: unknown; name?: unknown };
  // `node:http` gives an abort a code, and `fetch` does not.
  const type = typeof code === 'string' && name !== 'AbortError' ? code : name;
  return typeof type === 'string' && /^\w{1,64}$/.test(type) ? type : '_OTHER';
}

function skipper(skip: HttpOptions['skip']): ((request: EndedRequest) => boolean) | undefined {
  if (typeof skip !== 'object') return skip;
  const starts = skip.filter((each) => each.endsWith('*')).map((each) => each.slice(0, -1));
  const isListed = (text: unknown): boolean =>
    typeof text === 'string' && (skip.includes(text) || starts.some((start) => text.startsWith(start)));
  return ({ side, path, attributes }) => side === 'server' && (isListed(path) || isListed(attributes['http.route']));
}

/** Records the requests of one side, with what the conventions and the user's options add to them. */
export class RequestRecorder {
  hasRecorded: boolean = false;
  readonly #side: EndedRequest['side'];
  readonly #duration: Recorder;
  readonly #methods: ReadonlySet<string | undefined>;
  /** A 404 is a failure of the one who asked. */
  readonly #firstFailure: number;
  readonly #skip: ((request: EndedRequest) => boolean) | undefined;
  readonly #attributes: HttpOptions['attributes'];
  readonly #notices: Notices;

  constructor(side: EndedRequest['side'], meter: Meter, options: HttpOptions, notices: Notices) {
    this.#side = side;
    this.#duration = meter.createHistogram(REQUESTS[side], {
      description: `Duration of HTTP ${side} requests.`,
      unit: 's',
      advice: { explicitBucketBoundaries: CONVENTIONAL_SECONDS },
    });
    const methods = process.env.OTEL_INSTRUMENTATION_HTTP_KNOWN_METHODS?.trim() || METHODS;
    this.#methods = new Set(methods.split(/\s*,\s*/));
    this.#firstFailure = side === 'server' ? 500 : 400;
    this.#skip = skipper(options.skip);
    this.#attributes = options.attributes;
    this.#notices = notices;
  }

  /** Records a request that has ended. It adds to `attributes`, which hold those that only this side has. */
  record(exchange: Exchange, attributes: Attributes, status: number | undefined, errorType?: string): void {
    const seconds = (performance.now() - exchange.started) / 1000;
    attributes['http.request.method'] = this.#methods.has(exchange.method) ? exchange.method : '_OTHER';
    if (status !== undefined) attributes['http.response.status_code'] = status;
    const failure = errorType ?? (status !== undefined && status >= this.#firstFailure ? String(status) : undefined);
    if (failure !== undefined) attributes['error.type'] = failure;
    const all = this.#skip || this.#attributes ? this.#customise(exchange, attributes) : attributes;
    if (all === undefined) return;
    this.hasRecorded = true;
    this.#duration.record(seconds, all);
  }

  /** A listener that cannot throw: Node would make that an uncaught exception of the application. */
  guard<Message>(listener: (message: Message) => void): (message: unknown) => void {
    return (message) => {
      try {
        listener(message as Message);
      } catch (error) {
        this.#notices.warn(`a request was not measured: ${messageOf(error)}`);
      }
    };
  }

  #customise({ target = '', request: raw }: Exchange, attributes: Attributes): Attributes | undefined {
    const query = target.indexOf('?');
    const request = { side: this.#side, path: query < 0 ? target : target.slice(0, query), attributes, raw };
    if (this.#ask('skip', () => this.#skip?.(request))) return undefined;
    return this.#attributes
      ? { ...attributes, ...this.#ask('attributes', () => this.#attributes?.(request)) }
      : attributes;
  }

  /** A function that fails costs only its own answer. */
  #ask<Answer>(option: string, call: () => Answer): Answer | undefined {
    try {
      const answer = call();
      if (!(answer instanceof Promise)) return answer;
      answer.catch(() => {});
      throw new TypeError('it must not be async');
    } catch (error) {
      this.#notices.warn(`http.${option} failed, so the request counts without it: ${messageOf(error)}`);
      return undefined;
    }
  }
}
