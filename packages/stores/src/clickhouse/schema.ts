import { DAY } from '@meterkit/base';
import { FIGURES, LISTS, nextTier, TIER_KEY } from './merging.ts';
import type { Address } from './server/address.ts';
import { ENTRIES, TIERS, type Tier } from './tiers.ts';

export const VERSION = 1;

/** A table knows the tokens of this many of its latest inserts. */
export const REMEMBERED_INSERTS = 40_000;

/** How far a transaction has got. */
export const STAGES = { claimed: 1, decided: 2, done: 3 } as const;

interface Table {
  readonly name: string;
  /** A column without a codec gets ZSTD. */
  readonly columns: readonly string[];
  readonly engine: readonly [family: '' | 'Replacing' | 'Aggregating', version?: string];
  readonly layout: string;
  readonly settings?: readonly string[];
  readonly shardedBy: string;
}

const SERIES = ['name LowCardinality(String)', 'slot Int64 CODEC(Delta, ZSTD)', 'source UInt64', 'series UInt64'];
const WRITTEN = "written DateTime('UTC') DEFAULT now()";
const BY_WRITING = 'INDEX by_writing written TYPE minmax';
// Rows are in the order of their slots. These find the few that reach into a range from afar.
const BY_EXTENT = ['INDEX by_start start TYPE minmax', 'INDEX by_finish finish TYPE minmax'];
const BY_SERIES = 'bitXor(source, series)';

function tierTable({ table, span }: Tier): Table {
  return {
    name: table,
    columns: [
      ...['total UInt8', ...SERIES, 'kind UInt16', 'life String', 'lead Int64', 'reach Int64'],
      ...Object.entries(FIGURES).map(([name, [how, type]]) => `${name} SimpleAggregateFunction(${how}, ${type})`),
      ...Object.entries(LISTS).map(
        ([name, [most, type]]) => `${name} AggregateFunction(groupArraySortedArray(${most}), Array(${type}))`,
      ),
      ...BY_EXTENT,
    ],
    engine: ['Aggregating'],
    layout: `PARTITION BY intDiv(slot, ${span < DAY / 24 ? DAY : 32 * DAY}) ORDER BY (${TIER_KEY}) PRIMARY KEY (total, name, slot)`,
    settings: ['index_granularity = 2048'],
    shardedBy: BY_SERIES,
  };
}

const TABLES: readonly Table[] = [
  {
    name: 'entries',
    columns: [
      ...[...SERIES, 'whole UInt16', 'traits UInt16', 'batch UInt64'],
      ...['place', 'time', 'start', 'finish'].map((name) => `${name} Int64 CODEC(Delta, ZSTD)`),
      ...['count', 'sum', 'own_min', 'own_max', 'own_last', 'low', 'high'].map((name) => `${name} Float64`),
      ...[`own_buckets ${FIGURES.buckets[1]}`, `ranges ${FIGURES.ranges[1]}`, `exemplars Array(${LISTS.exemplars[1]})`],
      ...['life String', 'rest String', WRITTEN, BY_WRITING, ...BY_EXTENT],
    ],
    engine: [''],
    layout: `PARTITION BY (whole, intDiv(slot, ${DAY})) ORDER BY (name, slot, source, series) PRIMARY KEY (name, slot)`,
    shardedBy: BY_SERIES,
  },
  ...TIERS.slice(1).map(tierTable),
  {
    name: 'texts',
    columns: ['id UInt64', 'json String', WRITTEN],
    engine: ['Replacing', 'written'],
    layout: 'ORDER BY id',
    settings: ['index_granularity = 256'],
    shardedBy: 'id',
  },
  {
    name: 'marks',
    columns: ['id UInt64', 'key String', 'value String', 'version Int64', 'seconds Int64', WRITTEN],
    engine: ['Replacing', 'version'],
    layout: `ORDER BY (id, key) TTL toDateTime(least(toInt64(written) + seconds, ${2 ** 32 - 1}), 'UTC')`,
    settings: ['index_granularity = 64', 'index_granularity_bytes = 65536', 'min_compress_block_size = 16384'],
    shardedBy: 'id',
  },
  {
    name: 'journal',
    columns: [
      ...['id String', 'stage UInt16', 'kept UInt16', 'keys Array(UInt64)', 'size Int64'],
      ...['entries String CODEC(LZ4)', 'marks String CODEC(LZ4)', WRITTEN, BY_WRITING],
    ],
    engine: ['Replacing', 'stage'],
    // The last row of a transaction goes last, or it would look unfinished.
    layout: `ORDER BY id TTL written + toIntervalDay(if(stage = ${STAGES.done}, 8, 7))`,
    shardedBy: 'cityHash64(id)',
  },
  {
    name: 'state',
    columns: ['key String', 'value Int64', 'note String', WRITTEN],
    engine: [''],
    layout: 'ORDER BY (key, value)',
    shardedBy: 'cityHash64(key)',
  },
];

/** Where a table's rows are on each server, and the clause that has a statement run on all of those. */
export function localTable(name: string, cluster: string | undefined): [table: string, everywhere: string] {
  return cluster ? [`@${name}_local`, ` ON CLUSTER '${cluster}'`] : [`@${name}`, ''];
}

function define({ name, columns, engine, layout, settings = [], shardedBy }: Table, address: Address): string[] {
  const { cluster, database } = address;
  const [table, everywhere] = localTable(name, cluster);
  const [family, ...version] = engine;
  const replica = ["'/clickhouse/tables/{shard}/{database}/{table}'", "'{replica}'"];
  const own = cluster
    ? [
        `replicated_deduplication_window = ${REMEMBERED_INSERTS}`,
        `replicated_deduplication_window_seconds = ${(8 * DAY) / 1000}`,
      ]
    : [`non_replicated_deduplication_window = ${REMEMBERED_INSERTS}`];
  const create = `CREATE TABLE IF NOT EXISTS ${table}${everywhere} (
  ${columns.map((column) => (/^INDEX|CODEC/.test(column) ? column : `${column} CODEC(ZSTD)`)).join(',\n  ')}
) ENGINE = ${cluster ? 'Replicated' : ''}${family}MergeTree(${[...(cluster ? replica : []), ...version].join(', ')})
${layout} SETTINGS ${[...own, ...settings].join(', ')}`;
  const distributed = `CREATE TABLE IF NOT EXISTS @${name}${everywhere} AS ${table}
ENGINE = Distributed('${cluster}', '${database}', 'meterkit_${name}_local', ${shardedBy})`;
  return cluster ? [create, distributed] : [create];
}

/** Makes what is missing, however many hosts run them at once. No row may be written before the last has run. */
export function schemaOf(address: Address): string[] {
  const views = TIERS.slice(1).map((tier, index) => {
    const from = TIERS[index] ?? ENTRIES;
    const [table, everywhere] = localTable(tier.table, address.cluster);
    const select = nextTier(tier, from, localTable(from.table, address.cluster)[0]);
    return `CREATE MATERIALIZED VIEW IF NOT EXISTS @into_${tier.table}${everywhere} TO ${table} AS ${select}`;
  });
  return [...TABLES.flatMap((table) => define(table, address)), ...views];
}
