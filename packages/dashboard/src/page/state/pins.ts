// A pinned chart is the JSON of a board's chart. A board's link holds these texts.
import type { JsonValue } from '@meterkit/model';
import type { Chart } from '@meterkit/node/oversight';
import { type Filters, SERVICE } from '../../protocol.ts';

export const MAX_PINS = 24;
export const MAX_PIN_LENGTH = 2000;

/** A chart of a board, or of a link. */
export interface Pin extends Chart {
  /** Which to show, of units that do not convert. */
  readonly unit?: string;
  /** A heat map instead of lines. */
  readonly heat?: boolean;
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const TEXT = ['text', (value: unknown): boolean => typeof value === 'string'] as const;
// The handler checks what is within filters, and the name of a figure.
const FIELDS: Readonly<Record<keyof Pin, readonly [expected: string, fits: (value: unknown) => boolean]>> = {
  title: TEXT,
  metric: TEXT,
  stat: TEXT,
  unit: TEXT,
  where: ['an object', (value) => isObject(value) && !Array.isArray(value)],
  share: ['an object, or a list of them', isObject],
  groupBy: ['a list of names', (value) => Array.isArray(value) && value.every(TEXT[1])],
  heat: ['true or false', (value) => typeof value === 'boolean'],
};

/** Equal for equal charts. One that names no service keeps the `service` that it was seen with. */
export function formatPin({ title, metric, stat, unit, where, share, groupBy, heat }: Pin, service = ''): string {
  const filters = { ...(service && { [SERVICE]: service }), ...where };
  return JSON.stringify({
    ...{ title, metric, stat, unit, share, heat },
    where: Object.keys(filters).length > 0 ? filters : undefined,
    groupBy: groupBy?.length ? groupBy : undefined,
  });
}

function jsonOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The chart that a text stands for, or else what is wrong with it. */
export function parsePin(text: string): Pin | string {
  if (text.length > MAX_PIN_LENGTH) return `It has over ${MAX_PIN_LENGTH} characters.`;
  const pin = jsonOf(text);
  if (!isObject(pin) || Array.isArray(pin)) return 'It is not a JSON object. The link may have been cut short.';
  for (const [key, value] of Object.entries(pin)) {
    if (!Object.hasOwn(FIELDS, key)) return `A chart has no "${key}": use ${Object.keys(FIELDS).join(', ')}.`;
    const [expected, fits] = FIELDS[key as keyof Pin];
    if (!fits(value)) return `Its "${key}" must be ${expected}.`;
  }
  const { metric, share, stat = share && 'share' } = pin as Pin;
  return metric ? { ...(pin as Pin), stat } : 'It names no "metric".';
}

/** A query's `where` as the page has it, with a list for each attribute. */
export function filtersOf(where: Pin['where'] = {}): Filters {
  return Object.fromEntries(Object.entries(where).map(([key, filter]) => [key, [filter].flat() as JsonValue[]]));
}
