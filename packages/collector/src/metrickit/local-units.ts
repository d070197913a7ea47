import { entryOf } from '@meterkit/model';

/** A unit as a base unit and its size in that. */
export type Unit = readonly [base: string, size: number];

// Foundation's kilobyte is 1,000 bytes.
const MEASURES: Readonly<Record<string, readonly [Unit, ...spellings: string[]]>> = {
  nanosecond: [['s', 1e-9], 'ns'],
  microsecond: [['s', 1e-6], 'µs', 'us'],
  millisecond: [['s', 1e-3], 'ms', 'msec', 'msecs'],
  second: [['s', 1], 's', 'sec', 'secs'],
  minute: [['s', 60], 'min', 'mins'],
  hour: [['s', 3600], 'h', 'hr', 'hrs'],
  byte: [['By', 1], 'B'],
  kilobyte: [['By', 1e3], 'kB'],
  megabyte: [['By', 1e6], 'MB'],
  gigabyte: [['By', 1e9], 'GB'],
};

const OTHERS: Readonly<Record<string, Unit>> = {
  KiB: ['By', 2 ** 10],
  MiB: ['By', 2 ** 20],
  GiB: ['By', 2 ** 30],
  kiloinstructions: ['{instruction}', 1e3],
  bars: ['{bar}', 1],
  bar: ['{bar}', 1],
  apl: ['{apl}', 1],
  'ms per s': ['ms/s', 1],
  'ms/s': ['ms/s', 1],
  Hz: ['Hz', 1],
  TB: ['By', 1e12],
  '': ['', 1],
};

/** What a name means in one language. */
interface Meaning {
  readonly unit: Unit;
  readonly language: string;
  readonly isShort: boolean;
}

/** The languages of Apple's systems. */
const LANGUAGES = `en en-GB en-AU ar bg ca cs da de el es es-MX fi fr fr-CA he hi hr hu id it ja kk ko lt ms nb nl pl pt
  pt-PT ro ru sk sl sv th tr uk vi zh zh-Hant zh-HK`.split(/\s+/);

/** Amounts that bring out each plural form. */
const AMOUNTS = [0, 1, 2, 5, 11, 21, 1.5];

let plain: Map<string, Unit> | undefined;
let local: Map<string, Meaning[]> | undefined;

function keyOf(name: string): string {
  // "kb" and "Mb" may be bits, so they must not become "kB" and "MB".
  return name
    .normalize('NFKC')
    .replace(/[\s.\p{Cf}]/gu, '')
    .replace(/^([kmgt]?)b$/i, (all, prefix: string) => (all.endsWith('b') ? `${prefix}bit` : all))
    .toLowerCase();
}

function plainNames(): Map<string, Unit> {
  const names = new Map(Object.entries(OTHERS).map(([name, unit]) => [keyOf(name), unit]));
  for (const [unit, ...spellings] of Object.values(MEASURES))
    for (const name of spellings) names.set(keyOf(name), unit);
  return names;
}

/** Apple's formatter and `Intl` both take their names from Unicode's locale data. */
function localNames(): Map<string, Meaning[]> {
  const names = new Map<string, Meaning[]>();
  for (const [measure, [unit]] of Object.entries(MEASURES)) {
    if (!Intl.supportedValuesOf('unit').includes(measure)) continue;
    for (const language of LANGUAGES) {
      for (const unitDisplay of ['short', 'long'] as const) {
        const format = new Intl.NumberFormat(language, { style: 'unit', unit: measure, unitDisplay });
        for (const amount of AMOUNTS) {
          const key = keyOf(format.formatToParts(amount).find(({ type }) => type === 'unit')?.value ?? '');
          entryOf(names, key, () => []).push({
            unit,
            language: language.slice(0, 2),
            isShort: unitDisplay === 'short',
          });
        }
      }
    }
  }
  return names;
}

/**
 * The unit that a name means, in any of Apple's languages. The table for those is built when it is first needed. "saat"
 * is a second in Malay and an hour in Turkish: `language` decides, and else the short form, which MetricKit writes.
 */
export function unitNamed(name: string, language?: string): Unit | undefined {
  const key = keyOf(name);
  plain ??= plainNames();
  if (plain.has(key)) return plain.get(key);
  local ??= localNames();
  const all = local.get(key) ?? [];
  const choices = [all.filter((each) => each.language === language), all.filter(({ isShort }) => isShort), all];
  const [unit, other] = new Set(choices.find((meanings) => meanings.length > 0)?.map((meaning) => meaning.unit));
  return other ? undefined : unit;
}
