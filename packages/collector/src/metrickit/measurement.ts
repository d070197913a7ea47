// MetricKit writes a measurement as its device would show it: "1,300 kB", "1.300 kB", "2,717秒".
import { entryOf } from '@meterkit/model';
import { type DecimalMark, markProvedBy, readWith } from '../numbers.ts';
import { unitNamed } from './local-units.ts';

/** What is known of how a device writes. */
export interface Custom {
  readonly mark?: DecimalMark;
  /** The most likely in its region. */
  readonly language?: string;
}

/** A measurement in its base unit: `s`, `By`, or one of MetricKit's own. */
export interface Measurement {
  readonly value: number;
  readonly unit: string;
}

const MAX_LENGTH = 100;
/** The zeros of the Arabic, Persian, Devanagari, Bengali, Thai, Burmese and full-width digits. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0x1040, 0xff10];
/** Regions whose languages, or whose editions of the locale data, disagree on the mark. */
const MIXED_REGIONS = ['CA', 'CH', 'LU', 'ZA', 'PE', 'MO', 'DZ', 'MA', 'TN', 'LB', 'LY', 'MR', 'NA'];

function westernDigit(digit: string): string {
  const code = digit.charCodeAt(0);
  const zero = ZEROS.find((each) => code >= each && code <= each + 9);
  return zero === undefined ? digit : String(code - zero);
}

function split(text: string): { digits: string; unit: string } | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const plain = text
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Nd}/gu, westernDigit)
    .replace(/\s/g, ' ')
    .replace(/[’\u066c]/g, "'")
    // The Arabic decimal mark is never a separator; a fourth digit keeps it from reading as one.
    .replace(/\u066b(\d+)/, (_, fraction: string) => `.${fraction.padEnd(4, '0')}`)
    .trim();
  const [, digits, unit = ''] = /^(\d(?:[\d.,' ]*\d)?) *(\D*)$/.exec(plain) ?? [];
  return digits === undefined ? undefined : { digits, unit };
}

/** The decimal mark that a measurement proves, as "0,5 ms" and "1,234,567 kB" do. */
function markShownBy(text: string): DecimalMark | undefined {
  const { digits = '', unit = '' } = split(text) ?? {};
  // Text with no unit may be a version.
  const mark = unit ? markProvedBy(digits) : undefined;
  return mark && unitNamed(unit) ? mark : undefined;
}

function customOfRegion(region: string): Custom {
  if (region === 'ZZ') return {};
  if (!new Intl.DisplayNames('en', { type: 'region', fallback: 'none' }).of(region)) return {};
  const { language } = new Intl.Locale(`und-${region}`).maximize();
  const [locale] = Intl.NumberFormat.supportedLocalesOf(`${language}-${region}`);
  if (!locale || MIXED_REGIONS.includes(region)) return { language };
  const half = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).format(0.5);
  return { language, mark: half.includes(',') ? ',' : '.' };
}

const regions: Map<string, Custom> = new Map();

/** That of one payload. Its decimal mark is what its own measurements prove, or else that of its region. */
export function customOf(texts: Iterable<string>, region?: unknown): Custom {
  const code = typeof region === 'string' ? region.trim().toUpperCase() : '';
  const custom = /^[A-Z]{2}$/.test(code) ? entryOf(regions, code, () => customOfRegion(code)) : {};
  const [mark = custom.mark, other] = new Set(Array.from(texts, markShownBy).filter((each) => each !== undefined));
  return { language: custom.language, mark: other ? undefined : mark };
}

function readNumber(digits: string, mark: DecimalMark | undefined): number {
  const [withPoint, withComma] = [readWith(digits, '.'), readWith(digits, ',')];
  if (withPoint === undefined || withComma === undefined || withPoint === withComma) {
    const value = withPoint ?? withComma;
    if (value === undefined) throw new Error('its separators are in no known order');
    return value;
  }
  // No formatter writes a fraction of three zeros, so "200,000" is whole, unless the payload says otherwise.
  const whole = Math.max(withPoint, withComma);
  const value = mark ? (mark === '.' ? withPoint : withComma) : undefined;
  if (digits.endsWith('000') ? (value ?? whole) === whole : value !== undefined) return value ?? whole;
  throw new Error(`it is ambiguous: it may mean ${Math.min(withPoint, withComma)} or ${whole}`);
}

/** Reads a measurement. Throws, with the reason, rather than guess. */
export function parseMeasurement(text: string, { mark, language }: Custom = {}): Measurement {
  const parts = split(text);
  if (!parts) throw new Error('it is not an amount followed by a unit');
  const known = unitNamed(parts.unit, language);
  if (!known) throw new Error('its unit is not known');
  const [unit, size] = known;
  // Fifteen digits drop the noise of the multiplication: 1010 ms is 1.01 s.
  return { value: Number((readNumber(parts.digits, mark) * size).toPrecision(15)), unit };
}
