// Modules make their instruments at import, and with no provider the API gives them no-ops for good. So its no-op
// provider is made to hand out meters whose instruments follow the provider that comes later. Its no-op meter stays
// as it is: libraries ask for that one in order not to be measured.
import { STAND_IN } from '@meterkit/base';
import type * as api from '@opentelemetry/api';
import { metrics } from '@opentelemetry/api';
import type { MeterOptions } from './api.ts';
import { FollowingMeter, MAX_HELD } from './following-meter.ts';

type Scope = [name: string, version?: string, options?: MeterOptions];

/** One for the realm, as both builds and two copies of the API may be loaded. */
interface Registry {
  readonly meters: Map<string, FollowingMeter>;
  /** The instruments that were given values while they followed nothing. */
  readonly missed: Set<string>;
  provider: api.MeterProvider | undefined;
}

function registry(): Registry {
  const realm = globalThis as { [STAND_IN]?: Registry };
  realm[STAND_IN] ??= { meters: new Map(), missed: new Set(), provider: undefined };
  return realm[STAND_IN];
}

function earlyMeter(...scope: Scope): api.Meter {
  const { meters, missed, provider } = registry();
  const key = JSON.stringify([scope[0], scope[1], scope[2]?.schemaUrl]);
  const known = meters.get(key);
  if (known) return known;
  const meter = new FollowingMeter(
    (real) => real.getMeter(...scope),
    (name) => missed.size < MAX_HELD && missed.add(name),
  );
  meter.follow(provider);
  if (meters.size < MAX_HELD) meters.set(key, meter);
  return meter;
}

/** Takes over the no-op provider of a copy of the API. It leaves any other provider alone. */
export function holdEarlyInstruments(noop: api.MeterProvider = metrics.getMeterProvider()): void {
  const isRegistered = Reflect.get(globalThis, Symbol.for('opentelemetry.js.api.1'))?.metrics === noop;
  if (!isRegistered) Object.assign(noop, { getMeter: earlyMeter, [STAND_IN]: true });
}

/**
 * Has the instruments that were made with no provider since `holdEarlyInstruments` record through `provider`, or
 * nowhere. Returns the provider that they followed, and the names of those whose values have gone nowhere.
 */
export function adoptEarlyInstruments(provider: api.MeterProvider | undefined): {
  earlier: api.MeterProvider | undefined;
  missed: string[];
} {
  const state = registry();
  const outcome = { earlier: state.provider, missed: [...state.missed] };
  state.missed.clear();
  state.provider = provider;
  for (const meter of state.meters.values()) meter.follow(provider);
  return outcome;
}
