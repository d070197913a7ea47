import { HOUR } from '@meterkit/base';
import { formatAge, formatCores, formatRate, formatShare, formatValue } from '@meterkit/dashboard';
import { listMetrics, listServices, type ServiceStatus, statusOf } from '@meterkit/query';
import type { Command } from 'commander';
import { toCsv } from '../terminal/csv.ts';
import { note, print, printJson } from '../terminal/output.ts';
import { type Column, faint, renderTable } from '../terminal/table.ts';
import { localTime } from '../terminal/text.ts';
import {
  type FormatFlags,
  formatOptions,
  type RangeFlags,
  rangeOf,
  rangeOptions,
  type StoreFlags,
  storeOption,
  withOptions,
} from './options.ts';
import { locationOf, withExistingStore } from './store-access.ts';
import { NO_DATA_YET, suggestion } from './suggest.ts';

const FIELDS = [
  'service',
  'version',
  'up',
  'lastSeen',
  'rate',
  'errorShare',
  'p95',
  'instances',
  'cpu',
  'memory',
] as const;

const COLUMNS: readonly Column<ServiceStatus>[] = [
  { title: 'SERVICE', holds: 'text', cell: ({ service }) => service },
  {
    title: 'STATE',
    holds: 'time',
    cell: ({ up, lastSeen }) => (up ? 'up' : `last seen ${formatAge(Date.now() - +lastSeen)}`),
  },
  { title: 'VERSION', holds: 'text', spare: 1, cell: ({ version }) => version ?? '–' },
  { title: 'INSTANCES', holds: 'figure', spare: 4, cell: ({ instances }) => String(instances) },
  { title: 'REQUESTS', holds: 'figure', cell: ({ rate }) => formatRate(rate) },
  { title: 'ERRORS', holds: 'figure', cell: ({ errorShare }) => formatShare(errorShare) },
  { title: 'P95', holds: 'figure', cell: ({ p95 }) => formatValue(p95, 's') },
  { title: 'CPU', holds: 'figure', spare: 2, cell: ({ cpu }) => formatCores(cpu) },
  { title: 'MEMORY', holds: 'figure', spare: 3, cell: ({ memory }) => formatValue(memory, 'By') },
];

async function status(name: string | undefined, flags: StoreFlags & RangeFlags & FormatFlags): Promise<void> {
  const end = flags.until ?? new Date();
  const range = rangeOf({ since: flags.since ?? new Date(+end - HOUR), until: flags.until });
  await withExistingStore(locationOf(flags), async (store) => {
    const all = await listServices(store);
    const services = all.filter((service) => name === undefined || service.name === name);
    if (name !== undefined && services.length === 0) {
      const names = all.map((service) => service.name);
      throw new Error(`the store has no service "${name}".${suggestion(name, names)}`);
    }
    const rows = await statusOf(store, services, range);
    if (flags.json) return printJson(rows);
    if (flags.csv) return print(toCsv([[...FIELDS], ...rows.map((row) => FIELDS.map((key) => row[key]))]));
    if (rows.length === 0) {
      const isEmpty = (await listMetrics(store)).length === 0;
      return note(isEmpty ? NO_DATA_YET : 'No service has written to this store. "meterkit list" shows what has.');
    }
    const caption = `figures from ${localTime(range.from as Date)} to ${localTime(end)}`;
    await print(`${renderTable(COLUMNS, rows)}${faint(caption)}\n`);
  });
}

/** Adds `status`. */
export function addStatus(program: Command): void {
  const command = program.command('status').description('say which services are up, and how they did in the last hour');
  withOptions(command, storeOption(), ...rangeOptions(), ...formatOptions('print a JSON array, with p95 in seconds'))
    .argument('[service]', 'only this service')
    .action(status);
}
