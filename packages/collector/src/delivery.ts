// What the collector and `import` both store: a batch that must count once, however often it comes.
import { createHash } from 'node:crypto';
import type { MetricEntry } from '@meterkit/model';
import { digest, MAX_TIME, type Mark, readPoints, type Transaction } from '@meterkit/model';
import type { MetricStore } from '@meterkit/stores';
import { transact } from '@meterkit/stores';
import { readRequest } from './otlp/read-request.ts';

export { isOtlp } from './otlp/read-request.ts';

const MAX_WARNINGS = 5;

/** A checked OTLP request or report. */
export interface Delivery extends Transaction {
  /** Equal for equal content. It is stored, so the way it is made must never change. */
  readonly id: string;
  /** How many of its points or values cannot be stored. */
  readonly rejected: number;
  /** Why some were left out; once it is stored, also what its sender should know of the others. */
  readonly reasons: readonly string[];
}

function idOf(content: string): string {
  return digest(`delivery ${createHash('sha256').update(content).digest('hex')}`);
}

/** A delivery of finished entries, known by `content`. */
export function entriesDelivery(
  content: string,
  entries: readonly MetricEntry[],
  reasons: readonly string[],
): Delivery {
  return {
    id: idOf(content),
    keys: [],
    build: () => ({ entries, marks: new Map() }),
    rejected: reasons.length,
    reasons,
  };
}

/** Checks an OTLP request. Its id does not depend on its encoding or layout. */
export function otlpDelivery(document: unknown, userAgent = ''): Delivery {
  const request = readRequest(document);
  const isJavaScript = /OTel-OTLP-Exporter-JavaScript|meterkit/i.test(userAgent);
  const { keys, build, rejected, reason } = readPoints(request.collections, { knowsStart: () => isJavaScript });
  const refusals = [request.reason, reason].filter((each) => each !== undefined);
  let warnings: readonly string[] = [];
  return {
    id: idOf(JSON.stringify(request.collections)),
    keys,
    build(marks) {
      const changes = build(marks);
      warnings = changes.warnings.slice(0, MAX_WARNINGS);
      return changes;
    },
    rejected: request.rejected + rejected,
    get reasons() {
      return [...refusals, ...warnings];
    },
  };
}

/** How deliveries are stored. */
export interface DeliveryOptions {
  /** For how long their ids are remembered. Default: for ever. */
  readonly keepMillis?: number;
  /** Stores them even when their ids are known. */
  readonly force?: boolean;
}

/** Stores deliveries in one atomic, durable step. Resolves to the entries that each gave; undefined for a repeat. */
export async function deliver(
  store: MetricStore,
  deliveries: readonly Delivery[],
  { keepMillis = Infinity, force = false }: DeliveryOptions = {},
): Promise<(number | undefined)[]> {
  const expires = Math.min(Date.now() + keepMillis, MAX_TIME);
  let counts: (number | undefined)[] = [];
  await transact(store, {
    keys: [...new Set(deliveries.flatMap(({ id, keys }) => [id, ...keys]))],
    build(stored) {
      const known = new Map(stored);
      const marks = new Map<string, Mark>();
      const entries: MetricEntry[] = [];
      counts = deliveries.map(({ id, build }) => {
        if (known.has(id) && !force) return undefined;
        const changes = build(known);
        for (const entry of changes.entries) entries.push(entry);
        for (const [key, mark] of [...changes.marks, [id, { value: '', expires }] as const]) {
          known.set(key, mark.value);
          marks.set(key, mark);
        }
        return changes.entries.length;
      });
      return { entries, marks };
    },
  });
  return counts;
}
