// What the collector and `import` both store: a batch that must count once, however often it comes.
import { createHash } from 'node:crypto';
import { type Changes, digest, MAX_TIME, type Mark, type MetricEntry } from '@meterkit/model';
import { type MetricStore, transact } from '@meterkit/stores';

/** A checked OTLP request or report. */
export interface Delivery {
  /** It is a repeat if any of these is known. They are stored, so the way they are made must never change. */
  readonly ids: readonly string[];
  /** The marks that it will most likely read. */
  readonly keys: readonly string[];
  /** It may be called several times, and only its last result counts. */
  build(marks: Pick<ReadonlyMap<string, string>, 'get'>): Changes;
  /** How many of its points or values cannot be stored. */
  readonly rejected: number;
  /** Why some were left out; once it is stored, also what its sender should know of the others. */
  readonly reasons: readonly string[];
}

/** Equal for equal content. */
export function idOf(content: string): string {
  return digest(`delivery ${createHash('sha256').update(content).digest('hex')}`);
}

/** A delivery of finished entries, known by `content`. */
export function entriesDelivery(
  content: string,
  entries: readonly MetricEntry[],
  reasons: readonly string[],
): Delivery {
  return {
    ids: [idOf(content)],
    keys: [],
    build: () => ({ entries, marks: new Map() }),
    rejected: reasons.length,
    reasons,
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
  const keys = new Set(deliveries.flatMap((delivery) => [...delivery.ids, ...delivery.keys]));
  let counts: (number | undefined)[] = [];
  const build = (stored: ReadonlyMap<string, string>): Changes => {
    const marks = new Map<string, Mark>();
    const entries: MetricEntry[] = [];
    const get = (key: string): string | undefined => {
      if (marks.has(key)) return marks.get(key)?.value;
      keys.add(key);
      return stored.get(key);
    };
    counts = deliveries.map((delivery) => {
      if (!force && delivery.ids.some((id) => get(id) !== undefined)) return undefined;
      const changes = delivery.build({ get });
      for (const entry of changes.entries) entries.push(entry);
      for (const [key, mark] of changes.marks) marks.set(key, mark);
      for (const id of delivery.ids) marks.set(id, { value: '', expires });
      return changes.entries.length;
    });
    return { entries, marks };
  };
  // Only the marks show which further ones are needed. An attempt that lacked some writes nothing.
  for (let asked = -1; asked < keys.size; ) {
    asked = keys.size;
    await transact(store, {
      keys: [...keys],
      build(stored) {
        const changes = build(stored);
        return keys.size > asked ? { entries: [], marks: new Map() } : changes;
      },
    });
  }
  return counts;
}
