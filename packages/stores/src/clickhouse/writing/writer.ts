import { createPacer, MINUTE } from '@meterkit/base';
import { nodeCrypto } from '@meterkit/base/drivers';
import type { MetricEntry, MetricInfo } from '@meterkit/model';
import {
  canonicalJson,
  entryOf,
  forEachField,
  fullName,
  isRecord,
  labelsOf,
  plainText,
  summaryOf,
} from '@meterkit/model';
import { REMEMBERED_INSERTS } from '../schema.ts';
import type { Connection } from '../server/connection.ts';
import { RowBinary } from '../server/row-binary.ts';
import { idOf, type SeriesText, type SourceText } from '../texts.ts';
import { FIGURE_COLUMNS, writeFigures } from './rows.ts';

// After this, a text is written again. So one that is in use is never old enough to be swept away.
const KNOWN_MILLIS = 10 * MINUTE;
const MAX_KNOWN = 200_000;

/** Rows that count once, however often they are sent. */
export interface Batch {
  readonly id: bigint;
  readonly size: number;
  readonly body: Buffer;
}

/** What makes the same rows of the same entries. */
export interface Ticket {
  readonly id: bigint;
  /** The first entry's place in the order of writing: microseconds since 1970, or more. */
  readonly place: number;
}

interface Source {
  readonly id: bigint;
  readonly name: Buffer;
  readonly metric: MetricInfo;
}

/** Makes batches of entries, and inserts them. */
export class Writer {
  /** The ids of texts that the server has. */
  #known: Map<string, bigint> = new Map();
  #knownUntil = 0;
  #place = 0;

  constructor(private readonly connection: Connection) {}

  ticketFor(entries: readonly MetricEntry[]): Ticket {
    const place = Math.max(this.#place, Date.now() * 1000);
    this.#place = place + entries.length;
    return { id: nodeCrypto().randomBytes(8).readBigUInt64BE(), place };
  }

  /** For when the tables may have been made anew. */
  forget(): void {
    this.#known = new Map();
  }

  /** Also stores the texts that its rows name. */
  async prepare(entries: readonly MetricEntry[], ticket: Ticket): Promise<Batch> {
    if (performance.now() > this.#knownUntil || this.#known.size > MAX_KNOWN) {
      this.forget();
      this.#knownUntil = performance.now() + KNOWN_MILLIS;
    }
    const [known, fresh] = [this.#known, new Map<string, bigint>()];
    const idFor = (text: SourceText | SeriesText): bigint => {
      const json = canonicalJson(text);
      return known.get(json) ?? entryOf(fresh, json, () => idOf(json));
    };
    const sourceOf = (metric: MetricInfo, role?: SourceText['role']): Source => {
      return { id: idFor({ metric, role }), name: Buffer.from(plainText(fullName(metric))), metric };
    };
    const [sources, series] = [new Map<MetricInfo, Map<string, Source>>(), new Map<object, bigint>()];
    const [out, pace] = [new RowBinary(), createPacer()];
    let size = 0;
    for (const [index, entry] of entries.entries()) {
      const { metric, attributes, value } = entry;
      const [time, place] = [entry.timestamp.getTime(), ticket.place + index];
      const isObject = !metric.resolution && isRecord(value);
      const id =
        labelsOf(entry) === attributes
          ? entryOf(series, attributes, () => idFor({ attributes }))
          : idFor({ attributes, label: value as string | boolean });
      const begin = (key: string, create: () => Source): MetricInfo => {
        const source = entryOf(
          entryOf(sources, metric, () => new Map<string, Source>()),
          key,
          create,
        );
        out
          .string(source.name)
          .uint64(source.id)
          .uint64(id)
          .uint64(ticket.id)
          .uint16(metric.keepWhole ? 1 : 0);
        size++;
        return source.metric;
      };
      const sample = metric.resolution || typeof value === 'number' ? undefined : JSON.stringify(value);
      begin(isObject ? 'object' : '', () => sourceOf(metric, isObject ? 'object' : undefined));
      writeFigures(out, metric, summaryOf(entry), time, place, sample);
      if (isObject && !metric.keepWhole) {
        forEachField(value, (path, last) => {
          if (!Number.isFinite(last)) return;
          const field = { ...metric, name: `${metric.name}.${path}`, type: 'double', origin: fullName(metric) };
          writeFigures(
            out,
            begin(`.${path}`, () => sourceOf(field, 'field')),
            { count: 1, sum: last, last },
            time,
            place,
          );
        });
      }
      if (index % 100 === 99) await pace();
    }
    if (fresh.size > 0) {
      const texts = new RowBinary();
      for (const [json, id] of fresh) texts.uint64(id).string(json);
      await this.connection.insert('@texts (id, json)', texts.bytes, nodeCrypto().randomUUID());
      for (const [json, id] of fresh) known.set(json, id);
    }
    return { id: ticket.id, size, body: out.bytes };
  }

  /** `triedMillis` says how long ago it was first sent, if it may have been. */
  async insert(batch: Batch, triedMillis?: number): Promise<void> {
    if (batch.size === 0 || (triedMillis !== undefined && (await this.#isLongStored(batch, triedMillis)))) return;
    // With the rows in it, since the caller of `append` may change an array before offering it again.
    const token = nodeCrypto().createHash('sha1').update(batch.body).digest('hex');
    await this.connection.insert(`@entries (name, source, series, batch, whole, ${FIGURE_COLUMNS})`, batch.body, token);
  }

  /**
   * Whether a batch is there, from so many inserts ago that its token may be forgotten. A more recent one is always
   * sent again, since that also fills the tiers which a failure kept it from.
   */
  async #isLongStored({ id, size }: Batch, triedMillis: number): Promise<boolean> {
    const [[later, found] = [0, 0]] = await this.connection.all<[number, number]>(
      `SELECT uniq(batch), countIf(batch = ${id}) FROM @entries WHERE written >= now() - ${Math.ceil(triedMillis / 1000) + 60}`,
    );
    return found >= size && later > REMEMBERED_INSERTS / 4;
  }
}
