import { describeCheck } from '@meterkit/dashboard';
import { anyMatcher, type Check, type CheckResult, evaluate } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { type Command, Option } from 'commander';
import { summaryOf } from '../checks/summary.ts';
import { print, printJson, UsageError } from '../terminal/output.ts';
import { visible } from '../terminal/text.ts';
import { warnOfAttributes } from './attribute-names.ts';
import { type StoreFlags, storeOption, withOptions } from './options.ts';
import { configOption, loadOversight } from './oversight.ts';
import { locationOf, withExistingStore } from './store-access.ts';
import { suggestion } from './suggest.ts';

const EXIT_CODES = { failing: 3, error: 1, 'no data': 4 };
const EXAMPLE = 'checks: [{ name: slow, metric: http.server.request.duration, stat: p95, over: 5m, below: 500ms }]';

function chosenChecks(names: readonly string[]): readonly Check[] {
  const { path, checks } = loadOversight((message) => {
    throw new UsageError(message);
  });
  if (checks.length === 0) {
    const place = path ? `${path} has no checks` : 'there is no meterkit.yml here';
    throw new UsageError(`${place}. Write some, such as  ${EXAMPLE}`);
  }
  const known = checks.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(`there is no check "${unknown}".${suggestion(unknown, known)}`);
  return checks.filter(({ name }) => names.length === 0 || names.includes(name));
}

/** A filter on a misspelt attribute finds nothing, and so may pass for ever. */
async function warnOfFilters(store: MetricStore, { check, value }: CheckResult): Promise<void> {
  if ('silent' in check || value !== 0) return;
  const { keys } = anyMatcher([check.where ?? {}, check.share ?? []].flat(), 'where');
  // It is absent for as long as all goes well.
  await warnOfAttributes(
    store,
    check.metric,
    keys.filter((key) => key !== 'error.type'),
  );
}

async function run(names: string[], flags: StoreFlags & { json?: boolean }): Promise<void> {
  const checks = chosenChecks(names);
  const results: CheckResult[] = [];
  await withExistingStore(locationOf(flags), async (store) => {
    for (const check of checks) {
      const result = await evaluate(store, check);
      results.push(result);
      await warnOfFilters(store, result);
    }
  });
  const outcomes = results.map(({ state, error }): string => (error ? 'error' : state));
  // Before the output, whose reader may leave.
  process.exitCode = Object.entries(EXIT_CODES).find(([outcome]) => outcomes.includes(outcome))?.[1];
  if (flags.json) return printJson(results.map(summaryOf));
  const lines = results.map((result) => `${result.state.padEnd(7)}  ${result.check.name}: ${describeCheck(result)}`);
  await print(lines.map((line) => `${visible(line)}\n`).join(''));
}

/** Adds `check`. */
export function addCheck(program: Command): void {
  const command = program.command('check').description("evaluate the settings file's checks once");
  withOptions(command, storeOption(), configOption(), new Option('--json', 'print a JSON array'))
    .argument('[names...]', 'only these checks')
    .addHelpText('after', '\nIt exits with 3 if a check fails, and else with 4 if one has no data.')
    .action(run);
}
