// Every back end, filled with a fleet's data. The test decides when a rollup happens.
import { query } from '@meterkit/query';
import { scratch } from '@meterkit/rig';
import { hasClickHouse, newDatabase } from '@meterkit/rig/clickhouse';
import { bundle, hasChromium, openProfile, serveSite } from '@meterkit/rig/pages';
import { createDatabase, hasPostgres } from '@meterkit/rig/postgres';
import { MetricKeyValueStore, MetricMemoryStore, MetricStore } from '@meterkit/stores';
import { openStore } from '@meterkit/stores/open';
import { onTestFinished } from 'vitest';
import { replay } from './fleet.ts';

const OPTIONS = { retention: { raw: '1h', minute: '1d' } };

class ArrayStore extends MetricStore {
  entries = [];
  async append(entries) {
    this.entries = this.entries.concat(entries);
  }
  async retrieveAll({ from = -Infinity, until = Infinity }) {
    return this.entries.filter(({ timestamp }) => timestamp >= from && timestamp <= until);
  }
  async sync() {}
  async replace(change) {
    const isOld = ({ timestamp, metric }) => timestamp < change.before(metric);
    const old = this.entries.filter(isOld);
    this.entries = this.entries.filter((entry) => !isOld(entry)).concat(change.fold(old));
    return old.length;
  }
}

const storage = (items = new Map()) => ({ getItem: items.get.bind(items), setItem: items.set.bind(items) });

const local = (create) => async (processes) => {
  const store = await create();
  onTestFinished(() => store.close());
  const rollUp = store.rollUp.bind(store);
  store.rollUp = async () => {};
  await replay(processes, store);
  return { store, rollUp, ask: (options) => query(store, options), prune: (before) => store.prune({ before }) };
};

const memory = local(() => new MetricMemoryStore(OPTIONS));

/** A page has no collector, so it gets the entries that one made. */
async function indexedDb(processes) {
  const entries = JSON.stringify(await (await memory(processes)).store.retrieveAll());
  const page = await (await openProfile()).newPage();
  await page.goto(await serveSite({ files: await bundle(new URL('page', import.meta.url)) }));
  const call = (work, argument) =>
    page.evaluate(`Date.now = () => ${Date.now()}`).then(() => page.evaluate(work, argument));
  await call(
    ([text, options]) => {
      window.store = new MetricIndexedDbStore('db', options);
      window.rollUp = store.rollUp.bind(store);
      store.rollUp = async () => {};
      return store.append(JSON.parse(text).map((entry) => ({ ...entry, timestamp: new Date(entry.timestamp) })));
    },
    [entries, OPTIONS],
  );
  return {
    rollUp: () => call(() => rollUp()),
    ask: (options) => call((asked) => window.query(store, asked), options),
    prune: (time) => call((before) => store.prune({ before }), time),
  };
}

export const SUBJECTS = {
  memory,
  custom: local(() => new ArrayStore(OPTIONS)),
  'key-value': local(() => new MetricKeyValueStore(storage(), { ...OPTIONS, maxEntries: 1e5, maxLength: 1e8 })),
  file: local(() => openStore(scratch()('m.jsonl'), OPTIONS)),
  sqlite: local(() => openStore(scratch()('m.db'), OPTIONS)),
  ...(hasPostgres && { postgres: local(async () => openStore(await createDatabase(), OPTIONS)) }),
  ...(hasClickHouse && { clickhouse: local(() => openStore(newDatabase(), OPTIONS)) }),
  ...(hasChromium && { indexeddb: indexedDb }),
};
