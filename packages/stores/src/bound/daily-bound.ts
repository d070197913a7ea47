import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { DAY } from '@meterkit/base';
import type { MetricEntry, MetricInfo, StoredAttributes } from '@meterkit/model';
import { canonicalJson, digest, entryOf, fullName, perObject } from '@meterkit/model';
import { OVERFLOW, OVERFLOW_KEY } from '@meterkit/sdk';
import type { Reporter } from '../buffer/reporter.ts';
import type { MetricStore } from '../contract/metric-store.ts';
import { partsOf } from '../contract/parts.ts';
import { Ledger } from './ledger.ts';
import { Overflow } from './overflow.ts';
import { hashOf } from './set-hash.ts';

// Past either, what is in memory is dropped, and read again as it is needed. A million hashes take up to 32 MB.
const MAX_HASHES = 1_000_000;
const MAX_METRICS = 10_000;
const EXAMPLES = 256;
const EXEMPT: readonly number[] = [hashOf({}), hashOf(OVERFLOW)];

const nameOf: (metric: MetricInfo) => string = /* @__PURE__ */ perObject(fullName);

/** Our reader's points keep their attributes from one export to the next. */
const pointHashOf: (attributes: StoredAttributes) => number = /* @__PURE__ */ perObject(hashOf);

/** One metric on one day. */
interface Account {
  readonly name: string;
  readonly ledger: Ledger;
  /** The latest sets that were new, once it is nearly full and until it has been told of. */
  examples: StoredAttributes[] | undefined;
}

/** The attribute with the most different values; of equals, that with the longest. */
function mostVaried(sets: readonly StoredAttributes[]): string {
  const values = new Map<string, Set<string>>();
  for (const [key, value] of sets.flatMap(Object.entries))
    entryOf(values, key, () => new Set()).add(canonicalJson(value));
  const ranked = [...values].map(([key, own]) => ({ key, count: own.size, length: [...own].join().length }));
  return ranked.sort((a, b) => b.count - a.count || b.length - a.length)[0]?.key ?? '';
}

class DailyBound {
  private readonly days: Map<number, Map<string, Account>> = new Map();
  private readonly overflow: Overflow = new Overflow();
  private held = { hashes: 0, metrics: 0 };
  private sweptOn = Number.NaN;

  constructor(
    private readonly folder: string,
    private readonly limit: number,
    private readonly reporter: Reporter,
  ) {}

  sift(entries: MetricEntry[]): MetricEntry[] {
    if (this.held.hashes > MAX_HASHES || this.held.metrics > MAX_METRICS) this.forget();
    const hashes = entries.map(({ metric, attributes }) => (metric.resolution ? pointHashOf : hashOf)(attributes));
    const accounts = entries.map((entry, at) =>
      EXEMPT.includes(hashes[at] as number) ? undefined : this.accountOf(entry),
    );
    const wanted = new Map<Account, Map<number, StoredAttributes>>();
    accounts.forEach((account, at) => {
      const hash = hashes[at] as number;
      if (!account || account.ledger.admitted.has(hash) || (account.ledger.isFull && !account.examples)) return;
      entryOf(wanted, account, () => new Map()).set(hash, (entries[at] as MetricEntry).attributes);
    });
    for (const [account, sets] of wanted) this.request(account, sets);
    const sifted: MetricEntry[] = [];
    entries.forEach((entry, at) => {
      const hash = hashes[at] as number;
      const isAdmitted = accounts[at]?.ledger.admitted.has(hash) ?? true;
      if (isAdmitted) this.overflow.release(entry, hash);
      const kept = isAdmitted ? entry : this.overflow.add(entry, hash);
      if (kept) sifted.push(kept);
    });
    return sifted.concat(...this.overflow.take());
  }

  private request(account: Account, sets: ReadonlyMap<number, StoredAttributes>): void {
    const { name, ledger } = account;
    const before = ledger.admitted.size;
    if (!ledger.isFull) ledger.request([...sets.keys()]);
    this.held.hashes += ledger.admitted.size - before;
    if (!account.examples || ledger.admitted.size < this.limit - EXAMPLES) return;
    account.examples = [...account.examples, ...sets.values()].slice(-EXAMPLES);
    if ([...sets.keys()].every((hash) => ledger.admitted.has(hash))) return;
    const fate = `further ones count under ${OVERFLOW_KEY} until midnight UTC`;
    const cause = `the attribute that varies most is ${JSON.stringify(mostVaried(account.examples))}`;
    account.examples = undefined;
    this.reporter.report(undefined, 0, `"${name}" has had ${this.limit} attribute sets today, so ${fate}; ${cause}`);
  }

  private accountOf({ metric, timestamp }: MetricEntry): Account {
    const name = nameOf(metric);
    const day = Math.floor(timestamp.getTime() / DAY);
    const known = this.days.get(day)?.get(name);
    if (known) return known;
    this.sweep();
    // The overflow is a set too.
    const ledger = new Ledger(join(this.folder, `1-${day}-${digest(name)}`), this.limit - 1);
    const account = { name, ledger, examples: [] };
    entryOf(this.days, day, () => new Map()).set(name, account);
    this.held.metrics++;
    return account;
  }

  private forget(): void {
    this.days.clear();
    this.held = { hashes: 0, metrics: 0 };
  }

  /** Once a day, removes what is of neither today nor yesterday. */
  private sweep(): void {
    const today = Math.floor(Date.now() / DAY);
    if (today === this.sweptOn) return;
    this.sweptOn = today;
    for (const day of this.days.keys()) if (day < today - 1) this.days.delete(day);
    const removeOld = async (): Promise<void> => {
      for (const name of await readdir(this.folder)) {
        if (Math.abs(Number(/^1-(\d+)-/.exec(name)?.[1]) - today) > 1)
          await rm(join(this.folder, name), { force: true });
      }
    };
    removeOld().catch(() => {});
  }
}

/**
 * Has a store take at most `limit` attribute sets per metric and day (UTC), of all that is recorded or exported.
 * The processes that share `folder` share that bound. It costs a hash per entry, when its batch is written.
 */
export function boundAttributeSets(store: MetricStore, folder: string, limit: number): void {
  const { queue, reporter } = partsOf(store).buffer;
  const bound = new DailyBound(folder, limit, reporter);
  queue.sift = (entries) => bound.sift(entries);
}
