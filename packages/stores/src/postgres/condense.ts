// A query's sums, made in the database.

import { endianness } from 'node:os';
import { createPacer } from '@meterkit/base';
import type { JsonValue, MetricInfo, ProcessLevel, Summary } from '@meterkit/model';
import { entryOf, hasBits, isLevel, levelsIn, perObject, setBounds } from '@meterkit/model';
import type { Part, Question } from '@meterkit/query';
import { edgesOf } from '../contract/cell-edges.ts';
import { HAS_MORE_VALUES, type PoolRow, partsSql, ROLES, type Spread } from './condense-sql.ts';
import { LONG_MILLIS, overhangOf } from './extents.ts';
import { METRIC_COLUMNS, type MetricRow, type Series, SeriesReader } from './series.ts';
import { fromJsonb, type Session } from './session.ts';
import { findSources, IS_CHOSEN } from './sources.ts';

// With more cells than this, few would hold two entries.
const MAX_EDGES = 200_000;
const MOST_ENTRIES = { levels: 2048, values: 16_384, totals: 262_144 };

/** Series whose entries may be merged, with one that stands for them. */
interface Pool extends Series {
  readonly ids: string[];
}

interface PartRow {
  readonly fields: string;
  readonly levels: string | null;
  readonly exemplars: string | null;
  /** Doubles, in hexadecimal. */
  readonly times: string | null;
  readonly singles: string | null;
}

interface Fields extends Summary {
  pool: number;
  time: number;
  label?: string;
  /** The whole summary of an entry that merges with no other. */
  lone?: string;
  /** A level's `interval` and `run` as JSON, with a space between. */
  life?: string;
  low?: number;
  high?: number;
}

/** The pools that may have entries in range, and the hull of the moments by which those are placed. */
async function findPools(session: Session, question: Question): Promise<[Pool[], number, number]> {
  const [reader, pace, pools] = [new SeriesReader(session), createPacer(), [] as Pool[]];
  const { sources, choice } = await findSources(session, question.metrics, question.sieve, reader);
  const since = sources.reduce(
    (least, each) => Math.min(least, question.rangeOf(each)[0] - overhangOf(each)),
    Infinity,
  );
  if (since === Infinity) return [[], 0, 0];
  const poolsOf = perObject((_: MetricInfo) => new Map<string, Pool>());
  let [earliest, latest] = [Infinity, -Infinity];
  const sql = `SELECT s.id::text, ${METRIC_COLUMNS}, s.attributes::text, t.first::text, t.last::text
    FROM @series s, LATERAL (SELECT min(time) AS first, max(time) AS last FROM @entries WHERE series_id = s.id) t
    WHERE ${IS_CHOSEN} AND t.last >= $3`;
  type Row = MetricRow & Record<'id' | 'attributes' | 'first' | 'last', string>;
  for await (const rows of session.pages<Row>(sql, [...choice, since])) {
    await reader.prepare(rows);
    for (const [index, row] of rows.entries()) {
      if (index % 50 === 49) await pace();
      const metric = reader.metricOf(row);
      const [from, until] = question.rangeOf(metric);
      if (+row.last + overhangOf(metric) < from) continue;
      // The pool of a boolean or a string depends on its value, so such a series stays by itself.
      const hasLabels = !metric.resolution && metric.type !== 'double' && metric.type !== 'int';
      const isOne = question.isOnePool(metric);
      const attributes = fromJsonb<Series['attributes']>(row.attributes);
      const key = isOne ? '' : hasLabels ? row.id : question.poolOf(metric, attributes);
      if (key === undefined) continue;
      const pool = entryOf(poolsOf(metric), key, () => pools[pools.push({ metric, attributes, ids: [] }) - 1] as Pool);
      pool.ids.push(row.id);
      earliest = Math.min(earliest, Math.max(+row.first - LONG_MILLIS, from));
      latest = Math.max(latest, Math.min(+row.last + overhangOf(metric), until));
    }
  }
  return [pools, earliest, latest];
}

function rowOf({ metric, ids }: Pool, pool: number, question: Question): PoolRow {
  const [low, high] = question.rangeOf(metric);
  const level = metric.meter !== undefined ? 'export' : metric.kind === 'gauge' ? 'sample' : 'change';
  const role = ROLES[isLevel(metric) ? level : 'increase'];
  const most = MOST_ENTRIES[role > 0 ? 'levels' : question.distribution ? 'values' : 'totals'];
  const [summaries, bits, overhang] = [metric.resolution !== undefined, hasBits(metric), overhangOf(metric)];
  return { pool, series: ids, role, summaries, bits, overhang, low, high, most };
}

function doublesOf(hex: string | null): Float64Array | undefined {
  if (hex === null) return undefined;
  const doubles = new Float64Array(hex.length / 16);
  const bytes = Buffer.from(doubles.buffer);
  bytes.write(hex, 'hex');
  if (endianness() === 'LE') bytes.swap64();
  return doubles;
}

/** What `Levels` would make of the merged entries of one process. */
function levelsOf(metric: MetricInfo, summary: Summary, life: string, row: PartRow): ProcessLevel[] {
  if (row.levels) return fromJsonb<ProcessLevel[][]>(`[${row.levels}]`).flat();
  const [interval, run] = [life.slice(0, life.indexOf(' ')), life.slice(life.indexOf(' ') + 1)];
  const latest = { ...summary, count: Math.min(summary.count, 1), run: run ? fromJsonb<string>(run) : undefined };
  const [level] = levelsIn(metric, latest, 0);
  if (!level) return [];
  const [process, value, time, { change } = {}] = level;
  const times = [...(doublesOf(row.times) ?? [])];
  const changes = change ? doublesOf(row.singles) : undefined;
  if (changes) return times.map((each, index) => [process, changes[index] as number, each, { change }]);
  const previous = times.reduce((most, each) => (each < time && each > most ? each : most), -Infinity);
  return [[process, value, time, interval ? { interval: +interval } : { previous }]];
}

function partOf(row: PartRow, pools: readonly Pool[], spread: Spread): Part {
  const {
    pool,
    time,
    label,
    lone,
    life,
    low = Infinity,
    high = -Infinity,
    ...summary
  } = JSON.parse(row.fields) as Fields;
  const { metric, attributes: own } = pools[pool] as Pool;
  const attributes = label === undefined ? own : { ...own, value: fromJsonb<JsonValue>(label) };
  if (lone !== undefined) return { metric, attributes, time, summary: fromJsonb(lone) };
  const { min = Infinity, max = -Infinity } = summary;
  if (low < min) summary.min = undefined;
  if (high > max) summary.max = undefined;
  if (low < min || high > max) setBounds(summary, Math.min(min, low), Math.max(max, high));
  if (row.exemplars) summary.exemplars = fromJsonb(row.exemplars);
  if (life !== undefined) summary.levels = levelsOf(metric, summary, life, row) as Summary['levels'];
  return { metric, attributes, time, summary, values: spread === 'values' ? doublesOf(row.singles) : undefined };
}

async function spreadOf(session: Session, { distribution, maxValues }: Question, pools: string): Promise<Spread> {
  if (!distribution) return 'none';
  if (maxValues === Infinity) return 'values';
  const hasMore = maxValues === 0 || (await session.all(HAS_MORE_VALUES, [pools, Math.floor(maxValues)])).length > 0;
  return hasMore ? 'buckets' : 'values';
}

/** See `Shortcuts.condense`. */
export async function* condense(session: Session, question: Question): AsyncIterable<Part[]> {
  const [pools, earliest, latest] = await findPools(session, question);
  if (pools.length === 0) return;
  const pace = createPacer();
  const texts: string[] = [];
  for (const [index, pool] of pools.entries()) {
    if (texts.push(JSON.stringify(rowOf(pool, index, question))) % 100 === 0) await pace();
  }
  const members = `[${texts.join()}]`;
  const spread = await spreadOf(session, question, members);
  const summaries = pools.some(({ metric }) => metric.resolution);
  const levels = pools.some(({ metric }) => isLevel(metric));
  const edges = await edgesOf(question, earliest, latest, MAX_EDGES);
  // The planner cannot know how few groups there are, and would sort every entry.
  await session.all('SET LOCAL enable_sort = off');
  for await (const rows of session.pages<PartRow>(partsSql({ spread, summaries, levels }), [
    members,
    `{${edges.join()}}`,
    edges.length,
  ])) {
    let [parts, length] = [[] as Part[], 0];
    for (const row of rows) {
      parts.push(partOf(row, pools, spread));
      length += row.fields.length + (row.levels?.length ?? 0) + (row.times?.length ?? 0) + (row.singles?.length ?? 0);
      if (length < 50_000) continue;
      yield parts;
      [parts, length] = [[], 0];
    }
    yield parts;
  }
}
