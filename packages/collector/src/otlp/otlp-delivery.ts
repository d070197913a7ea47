import { type Point, readPoints } from '@meterkit/model';
import { type Delivery, idOf } from '../delivery.ts';
import { sharedAttributes } from '../standings/attribute-sets.ts';
import { Hash } from '../standings/hash.ts';
import { hashOfSeries, SheetedStates, sheetKeys } from '../standings/sheeted-states.ts';
import { type OtlpRequest, readRequest } from './read-request.ts';

const MAX_WARNINGS = 5;

/** Collections, as read from a request or not. */
type Request = Pick<OtlpRequest, 'collections'> & Partial<Pick<OtlpRequest, 'rejected' | 'reason'>>;

/**
 * An id at a tenth of the cost, for a request with no increases, which alone would be doubled if it came twice. Running
 * totals count once by their states, and are here only so that requests which differ in them have different ids.
 */
function quickIdOf(points: readonly Point[]): string | undefined {
  const hash = new Hash();
  const other = new Hash(1, 2);
  for (const point of points) {
    const { stream, data } = point;
    if (!stream.cumulative) return undefined;
    const { startTime, endTime, value = Number.NaN } = data;
    hash.hash(hashOfSeries(point)).number(startTime[0]).word(startTime[1]).number(endTime[0]).word(endTime[1]);
    other.hash(hash.number(typeof value === 'number' ? value : value.count));
  }
  return idOf(`quick ${[hash.end().id, other.end().id]}`);
}

/** `isPosted` says that it is a sender's, who repeats it within days if at all. A file may be imported again for ever. */
export function pointsDelivery(request: Request, isPosted: boolean, userAgent = ''): Delivery {
  const { collections } = request;
  const isJavaScript = /OTel-OTLP-Exporter-JavaScript|meterkit/i.test(userAgent);
  const batch = readPoints(collections, { knowsStart: () => isJavaScript, attributesOf: sharedAttributes });
  const refusals = [request.reason, batch.reason].filter((each) => each !== undefined);
  const quick = quickIdOf(batch.points);
  let warnings: readonly string[] = [];
  return {
    ids: [...(quick && isPosted ? [] : [idOf(JSON.stringify(collections))]), ...(quick ? [quick] : [])],
    keys: sheetKeys(batch.points),
    build(marks) {
      const states = new SheetedStates((key) => marks.get(key));
      const converted = batch.convert(states);
      warnings = converted.warnings.slice(0, MAX_WARNINGS);
      return { entries: converted.entries, marks: states.finish() };
    },
    rejected: (request.rejected ?? 0) + batch.rejected,
    get reasons() {
      return [...refusals, ...warnings];
    },
  };
}

/** Checks an OTLP request from a file. Its ids do not depend on its encoding or layout. */
export function otlpDelivery(document: unknown): Delivery {
  return pointsDelivery(readRequest(document), false);
}

/** The same for one that was posted. */
export function postedDelivery(document: unknown, userAgent?: string): Delivery & Pick<OtlpRequest, 'load'> {
  const request = readRequest(document);
  return Object.assign(pointsDelivery(request, true, userAgent), { load: request.load });
}
