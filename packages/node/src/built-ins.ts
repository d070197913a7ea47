import type { SdkMeter } from '@meterkit/sdk';
import { REQUESTS, REQUESTS_METER } from './requests/names.ts';
import { RUNTIME_VITALS, VITALS, VITALS_METER } from './vitals/names.ts';

/** Signposts are the application's own calls. */
const MEASURED = [...Object.values(VITALS), ...Object.values(RUNTIME_VITALS)].filter(
  (name) => !name.startsWith('app.signpost.'),
);

/** The names of a request metric: its own, that of the older conventions, and those that a scrape would confuse with it. */
const namesOf = (name: string): string[] => {
  const scraped = name.replaceAll('.', '_');
  return [name, name.replace('.request', ''), scraped, `${scraped}_seconds`];
};

/** The built-in metric that each name stands for. */
const CLAIMS: ReadonlyMap<string, string> = new Map([
  ...MEASURED.map((name) => [name, name] as const),
  ...Object.values(REQUESTS).flatMap((name) => namesOf(name).map((each) => [each, name] as const)),
]);

/** Has a built-in metric stand down once anything else has its name, whichever of the two comes first. */
export class BuiltIns {
  readonly #meters: Map<string, SdkMeter> = new Map();
  readonly #scopes: Set<string> = new Set();
  readonly #taken: Set<string> = new Set();
  readonly #listeners: Map<string, (by: string) => void> = new Map();

  /** Hears of a new instrument, by its own name and those that views give it. */
  note(meter: SdkMeter, [name = '', ...renamed]: readonly string[]): void {
    const { name: scope } = meter.scope;
    this.#scopes.add(scope);
    if (scope !== VITALS_METER && scope !== REQUESTS_METER) {
      for (const each of [name, ...renamed]) this.claim(each, scope);
    } else if (this.#taken.has(name)) meter.withdraw(name);
    else this.#meters.set(name, meter);
  }

  /** Whether a meter of this name has made any instrument. */
  hasSeen(scope: string): boolean {
    return this.#scopes.has(scope);
  }

  /** Says that `by` reports a metric of this name. */
  claim(name: string, by: string): void {
    const builtIn = CLAIMS.get(name.toLowerCase());
    if (!builtIn || this.#taken.has(builtIn)) return;
    this.#taken.add(builtIn);
    // What is not exported yet goes too: a lazily made instrument is about to record what we just have.
    this.#meters.get(builtIn)?.withdraw(builtIn);
    this.#listeners.get(builtIn)?.(by);
  }

  /** Runs `measure` unless the metric has stood down, and what it returns when the metric does. */
  unlessTaken(name: string, measure: () => (by: string) => void): void {
    if (!this.#taken.has(name)) this.#listeners.set(name, measure());
  }
}
