import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import { createWarner, markOwn, messageOf } from '@meterkit/base';
import type { ResourceMetrics } from '@meterkit/sdk';
import { pace } from '../steps.ts';
import { FamilyBuilder } from './families.ts';
import { chooseFormat, wantsGzip } from './negotiation.ts';
import type { ExpositionOptions } from './options.ts';
import { writeProtobuf } from './protobuf-format.ts';
import { writeText } from './text-format.ts';

/** Answers a scrape, whatever its path. It never throws. */
export type ScrapeHandler = (request: IncomingMessage, response: ServerResponse) => void;

/** Each scrape holds a copy of all points until it is written, so their number is bounded. */
const MAX_SCRAPES = 16;
/** A scraper that takes nothing for this long loses its connection, and so its place. */
const STALL_MILLIS = 30_000;

/** Drives a writer, letting the event loop turn between slices of work. A fast reader alone would never let it. */
async function* paced(
  chunks: Iterable<string | Uint8Array | undefined>,
  onProgress: () => void,
): AsyncGenerator<Uint8Array> {
  await pace();
  for (const chunk of chunks) {
    if (chunk?.length) yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    const pause = pace();
    if (!pause) continue;
    await pause;
    onProgress();
  }
}

function refuse(response: ServerResponse, status: number, message: string): void {
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(`${message}\n`);
}

/** Serves whatever `collect` gives, which must be cumulative, in the format and encoding that each request asks for. */
export function createScrapeHandler(
  collect: () => Promise<ResourceMetrics>,
  options: ExpositionOptions = {},
): ScrapeHandler {
  const pattern = options.withResourceConstantLabels;
  if (pattern != null && !(pattern instanceof RegExp)) {
    throw new TypeError('withResourceConstantLabels must be a regular expression, such as /^service\\./');
  }
  const warn = createWarner();
  const builder = new FamilyBuilder(options, warn);
  let scrapes = 0;

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { format, contentType } = chooseFormat(request.headers.accept);
    const gzip = wantsGzip(request.headers['accept-encoding']);
    const families = builder.build(await collect());
    if (response.destroyed) return;
    response.statusCode = 200;
    response.setHeader('content-type', contentType);
    response.setHeader('vary', [response.getHeader('vary') ?? [], 'Accept, Accept-Encoding'].flat().join(', '));
    if (gzip) response.setHeader('content-encoding', 'gzip');
    if (request.method === 'HEAD') return void response.end();

    const stall = setTimeout(() => response.destroy(), STALL_MILLIS).unref();
    const chunks =
      format === 'protobuf'
        ? writeProtobuf(families, options, warn)
        : writeText(families, format !== 'text', options, warn);
    const body = paced(chunks, () => stall.refresh());
    try {
      // Expositions repeat themselves so much that the fastest level already shrinks them some twenty times.
      await (gzip ? pipeline(body, createGzip({ level: constants.Z_BEST_SPEED }), response) : pipeline(body, response));
    } finally {
      clearTimeout(stall);
    }
  }

  return (request, response) => {
    markOwn(request);
    if (scrapes >= MAX_SCRAPES) return refuse(response, 503, `${MAX_SCRAPES} scrapes are under way; try again`);
    scrapes++;
    answer(request, response)
      .catch((error) => {
        warn('scrape', `a Prometheus scrape failed: ${messageOf(error)}`);
        // A cut connection tells the scraper that the exposition is not whole.
        if (response.headersSent || response.destroyed) response.destroy();
        else refuse(response, 500, `cannot collect metrics: ${messageOf(error)}`);
      })
      .finally(() => scrapes--);
  };
}
