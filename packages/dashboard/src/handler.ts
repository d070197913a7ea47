import type { IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Duration } from '@meterkit/base';
import { createPacer, markOwn, messageOf, parseDuration } from '@meterkit/base';
import { Refusal } from '@meterkit/collector';
import type { MetricStore } from '@meterkit/stores';
import { isStore } from '@meterkit/stores';
import type { Questions } from './protocol.ts';
import { type Content, loadAsset } from './server/assets.ts';
import { Budget } from './server/budget.ts';
import { answerDescribe } from './server/description.ts';
import { answerEvents } from './server/events.ts';
import type { Extras } from './server/extras.ts';
import { answerCatalogue, answerOverflows, answerOverview, answerSamples } from './server/metrics.ts';
import { parseQuestion, type Question } from './server/question.ts';
import { answerCalls, answerChanges, answerRequests } from './server/requests.ts';
import { answerFrame, answerStatus } from './server/services.ts';
import { answerTimeline, answerTotals } from './server/timeline.ts';

/** What `createDashboardHandler` takes. */
export interface DashboardOptions {
  /** The store to show. The dashboard only reads it, and never closes it. */
  readonly store: MetricStore;
  /** How long one request may read the store, from 1 ms to an hour. Default: 20 seconds. */
  readonly timeout?: Duration;
}

/** A request listener for `node:http`, Express and the like. It answers every request, and never throws. */
export type DashboardHandler = (request: IncomingMessage, response: ServerResponse) => void;

type Answerer<Answer> = (
  store: MetricStore,
  question: Question,
  signal: AbortSignal,
  extras: Extras,
) => Promise<Answer>;

const ANSWERERS: { readonly [Name in keyof Questions]: Answerer<Questions[Name]['gives']> } = {
  frame: answerFrame,
  status: answerStatus,
  requests: answerRequests,
  calls: answerCalls,
  changes: answerChanges,
  overview: answerOverview,
  catalogue: answerCatalogue,
  overflows: answerOverflows,
  describe: answerDescribe,
  totals: answerTotals,
  timeline: answerTimeline,
  samples: answerSamples,
  events: answerEvents,
};
const OF_ONE_METRIC = ['describe', 'totals', 'timeline', 'samples', 'events'];

const MAX_TIMEOUT_MILLIS = 3_600_000;
const GZIP_FROM_BYTES = 1024;

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'self'; require-trusted-types-for 'script'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

function json(text: string): Content {
  return { type: 'application/json; charset=utf-8', body: Buffer.from(text) };
}

/** Writes an answer's lists item by item, since thousands of tiles at once would hold up the application. */
async function stringify(value: unknown, pace: () => unknown = createPacer()): Promise<string> {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const parts: string[] = [];
  if (Array.isArray(value)) {
    for (const item of value) {
      parts.push(JSON.stringify(item));
      await pace();
    }
    return `[${parts.join()}]`;
  }
  for (const [key, field] of Object.entries(value)) {
    if (field !== undefined) parts.push(`${JSON.stringify(key)}:${await stringify(field, pace)}`);
  }
  return `{${parts.join()}}`;
}

/** `query` throws a `RangeError` for what is wrong with a question, such as its time zone. */
function statusOf(error: unknown): number {
  return error instanceof Refusal ? error.status : error instanceof RangeError ? 400 : 500;
}

/** Only the query string is routed on, which is why the dashboard works under any path without being told it. */
async function route(
  request: IncomingMessage,
  response: ServerResponse,
  budget: Budget,
  extras: Extras,
): Promise<Content> {
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    response.setHeader('allow', 'GET, HEAD');
    throw new Refusal(405, 'The dashboard answers only GET and HEAD.');
  }
  const parameters = new URLSearchParams(/\?(.*)/s.exec(request.url ?? '')?.[1]);
  const name = parameters.get('ask');
  if (name === null) return loadAsset(parameters.get('asset') ?? 'index.html');
  if (!Object.hasOwn(ANSWERERS, name)) throw new Refusal(404, 'The dashboard has no such question. Reload the page.');
  const answer: Answerer<unknown> = ANSWERERS[name as keyof Questions];
  const question = parseQuestion(parameters.get('q') ?? '', OF_ONE_METRIC.includes(name));
  const controller = new AbortController();
  response.once('close', () => controller.abort());
  return json(
    await stringify(await budget.spend(controller, (store, signal) => answer(store, question, signal, extras))),
  );
}

async function send(
  request: IncomingMessage,
  response: ServerResponse,
  status: number,
  content: Content,
): Promise<void> {
  const { type, body, etag } = content;
  const headers = { ...HEADERS, ...(etag && { etag }), 'cache-control': etag ? 'private, no-cache' : 'no-store' };
  response.appendHeader('vary', 'accept-encoding');
  if (status === 503) response.setHeader('retry-after', '1');
  if (etag && request.headers['if-none-match'] === etag) return void response.writeHead(304, headers).end();
  const accepted = /\bgzip\b(?!\s*;\s*q=0(?:\.0*)?\s*(?:,|$))/i.test(String(request.headers['accept-encoding']));
  const packed = accepted && body.length >= GZIP_FROM_BYTES ? await promisify(gzip)(body, { level: 3 }) : undefined;
  if (packed) response.setHeader('content-encoding', 'gzip');
  const bytes = packed ?? body;
  response.writeHead(status, { ...headers, 'content-type': type, 'content-length': bytes.length });
  response.end(request.method === 'HEAD' ? undefined : bytes);
}

/**
 * Serves the dashboard of a store under whatever path it is mounted at. It has no access control of its own: whoever
 * reaches it can read every metric, so put it behind your server's.
 */
export function createDashboardHandler(options: DashboardOptions): DashboardHandler {
  return createDashboard(options, { boards: [], checks: () => [] });
}

/** As `createDashboardHandler`, with named boards and checks. */
export function createDashboard(options: DashboardOptions, extras: Extras): DashboardHandler {
  if (!isStore(options?.store)) {
    throw new TypeError('createDashboardHandler takes { store }, where store is a MetricStore, not a path');
  }
  const { store, timeout = '20s', ...rest } = options;
  const [unknown] = Object.keys(rest);
  if (unknown) throw new TypeError(`createDashboardHandler has no option "${unknown}": use store, timeout`);
  const millis = parseDuration(timeout, 'timeout');
  if (millis < 1 || millis > MAX_TIMEOUT_MILLIS)
    throw new RangeError(`timeout must be 1 ms to an hour, not ${timeout}`);
  const budget = new Budget(store, millis);
  return (request, response) => {
    route(markOwn(request), response, budget, extras)
      .then(
        (content) => send(request, response, 200, content),
        (error) => send(request, response, statusOf(error), json(JSON.stringify({ error: messageOf(error) }))),
      )
      .catch(() => response.destroy());
  };
}
