import type { JsonValue } from '@meterkit/model';
import { type Condition, type Filter, numberOf, type Where, whereMatcher } from '@meterkit/query';

/** One `--where` or `--share`. */
export interface Term {
  readonly key: string;
  /** Of an attribute's terms, any of those with values will do, and all of those with a condition must hold. */
  readonly values?: readonly (JsonValue | Condition)[];
  readonly condition?: Condition;
}

const COMPARISONS: Readonly<Record<string, keyof Condition>> = { '>': 'gt', '>=': 'gte', '<': 'lt', '<=': 'lte' };
const USAGE = "use route=/cart, route!=/health, 'route~/api/*', 'status>=500' or 5xx, and quote what has <, > or *";

/** Text matches numbers and booleans by itself; only a list or an object has to be parsed. */
function meaningsOf(value: string): JsonValue[] {
  try {
    return /^[[{]/.test(value) ? [value, JSON.parse(value)] : [value];
  } catch {
    return [value];
  }
}

function termOf(text: string): Term {
  if (/^\s*[1-5]xx\s*$/i.test(text)) return { key: 'status', values: [text.trim()] };
  // A key may hold < or > itself, if = follows later.
  const [, name = '', operator = '', value = ''] = /^([^=]*?)(!?~|[!<>]?=|[<>](?![^=]*=))(.*)$/s.exec(text) ?? [];
  const key = name.trim();
  if (!key || /[<>]$/.test(key) || (operator === '=' && /^~.*\*/s.test(value))) throw new Error(USAGE);
  if (operator === '=') return { key, values: meaningsOf(value) };
  if (operator === '!=') return { key, condition: { not: meaningsOf(value) } };
  if (operator.endsWith('~')) {
    if (value.startsWith('=')) throw new Error(USAGE);
    const pattern = { matches: value };
    return operator === '~' ? { key, values: [pattern] } : { key, condition: { not: pattern } };
  }
  const bound = numberOf(value.trim());
  if (Number.isNaN(bound)) throw new Error(`${operator} compares numbers, such as 'status${operator}500'`);
  return { key, condition: { [COMPARISONS[operator] as string]: bound } };
}

/** The filter that some terms make together. `rename` gives the attribute that a key stands for. */
export function whereOf(terms: readonly Term[] = [], rename: (key: string) => string = String): Where {
  const filterOf = (key: string): Filter => {
    const own = terms.filter((term) => rename(term.key) === key);
    const values = own.flatMap((term) => term.values ?? []);
    const all: Filter[] = [...(values.length > 0 ? [values] : []), ...own.flatMap((term) => term.condition ?? [])];
    // All of them hold when none fails.
    return all.length === 1 ? (all[0] as Filter) : { not: all.map((each) => ({ not: each }) as Condition) };
  };
  return Object.fromEntries(terms.map(({ key }) => [rename(key), filterOf(rename(key))]));
}

/** Adds one term to those before it. All that follows its operator is the value. */
export function parseWhere(text: string, before: readonly Term[] = []): Term[] {
  const term = termOf(text);
  whereMatcher(whereOf([term]));
  return [...before, term];
}
