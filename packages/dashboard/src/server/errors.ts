import { SERVED, type Where, whereMatcher } from '@meterkit/query';

const ANY_METRIC = { name: '', type: 'double' };
// No value, a name, and the statuses of HTTP.
const VALUES = [null, 'other', ...Array.from({ length: 500 }, (_, index) => 100 + index)];

function passing(key: string, where: Where): Set<unknown> {
  const matches = whereMatcher({ [key]: where[key] });
  return new Set(VALUES.filter((value) => matches(ANY_METRIC, { [key]: value })));
}

let failures: [key: string, values: Set<unknown>][] | undefined;

/** Whether only failed requests can pass a filter, by the rules that give a service its share of errors. */
export function picksErrors(where: Where): boolean {
  failures ??= SERVED.flatMap(({ errors }) => errors).flatMap((rule) =>
    Object.keys(rule).map((key): [string, Set<unknown>] => [key, passing(key, rule)]),
  );
  return failures.some(([key, failed]) => {
    const picked = Object.hasOwn(where, key) ? [...passing(key, where)] : [null];
    // An error's name is none of the values that are tried.
    return picked.length > 0 ? picked.every((value) => failed.has(value)) : failed.has('other');
  });
}
