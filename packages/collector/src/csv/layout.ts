// Which of a table's columns is what.

import { parse } from 'csv-parse/sync';

/** The columns besides attributes, in the order in which `export` writes them. */
export const COLUMNS = [
  'time',
  'metric',
  'value',
  'unit',
  'metric.kind',
  'metric.type',
  'value.count',
  'time.start',
] as const;
export const MAX_COLUMNS = 1000;

/** A date may stand in a column of its own, beside the time of day. */
export type Role = (typeof COLUMNS)[number] | 'date';

/** How many lines of title may stand above the header. */
const MAX_TITLE_LINES = 20;
const DELIMITERS = [',', ';', '\t', '|'];
/** The names of each role, best first. One that loses to a better one is an attribute. */
const NAMES: Readonly<Partial<Record<Role, readonly string[]>>> = {
  time: ['timestamp', 'time', 'datetime', 'date'],
  metric: ['metric', 'metricname', 'name'],
};

export interface Layout {
  readonly delimiter: string;
  /** The header's, from 1. */
  readonly line: number;
  readonly header: readonly string[];
  readonly roles: Readonly<Partial<Record<Role, number>>>;
  /** The other columns. One with no name must be empty. */
  readonly labels: readonly (readonly [column: number, key: string, isOfResource: boolean])[];
}

const spelling = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** A heading that `layoutOf` takes for this attribute, and for nothing else. */
export function headingOf(key: string): string {
  const isTaken = [...COLUMNS, ...Object.values(NAMES).flat()].includes(spelling(key));
  return isTaken || !key || /^(attributes|resource)\./i.test(key) ? `attributes.${key}` : key;
}

function rolesIn(header: readonly string[]): Layout['roles'] {
  const names = header.map(spelling);
  const found = COLUMNS.flatMap((role) => {
    const name = (NAMES[role] ?? [role]).find((each) => names.includes(each));
    return name ? [[role, names.indexOf(name)] as const] : [];
  });
  const roles: Partial<Record<Role, number>> = Object.fromEntries(found);
  return names[roles.time ?? -1] === 'time' && names.includes('date')
    ? { ...roles, date: names.indexOf('date') }
    : roles;
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return (parse(line, { delimiter, relax_quotes: true })[0] ?? []).map((cell) =>
      cell.trim().replace(/^"(.*)"$/, '$1'),
    );
  } catch {
    return [];
  }
}

/** From the start of a file; undefined unless a line there names a time, a metric and a value. */
export function layoutOf(head: string): Layout | undefined {
  const lines = head.replace(/^\ufeff+/, '').split(/\r\n?|\n/, MAX_TITLE_LINES + 1);
  for (const [index, line] of lines.entries()) {
    for (const delimiter of DELIMITERS) {
      const header = cellsOf(line, delimiter);
      const roles = rolesIn(header);
      if (roles.time === undefined || roles.metric === undefined || roles.value === undefined) continue;
      if (header.length > MAX_COLUMNS) throw new Error(`it has more than ${MAX_COLUMNS} columns`);
      const taken = Object.values(roles);
      const labels = header.flatMap((name, column): Layout['labels'] => {
        const key = name.replace(/^(attributes|resource)\./i, '');
        return taken.includes(column) ? [] : [[column, key, /^resource\./i.test(name)]];
      });
      const isTwin = (name: string, column: number): boolean =>
        header.indexOf(name) < column ||
        taken.some((each) => each < column && spelling(header[each] as string) === spelling(name));
      const twin = header.find((name, column) => name && isTwin(name, column));
      if (twin) throw new Error(`two of its columns are named "${twin.slice(0, 100)}"`);
      return { delimiter, line: index + 1, header, roles, labels };
    }
  }
  return undefined;
}
