// What `serve` and `dashboard` show and watch besides the metrics.

import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { messageOf } from '@meterkit/base';
import { createDashboard, type DashboardHandler } from '@meterkit/dashboard';
import { digest } from '@meterkit/model';
import { keepOutOfGit } from '@meterkit/node';
import { type Oversight, readOversight, type Webhook } from '@meterkit/node/oversight';
import type { CheckResult } from '@meterkit/query';
import type { MetricStore } from '@meterkit/stores';
import { toPath } from '@meterkit/stores/file';
import { describeLocation, isRemote } from '@meterkit/stores/open';
import type { Option } from 'commander';
import { Ledger } from '../checks/ledger.ts';
import { watch } from '../checks/watch.ts';
import { lineOf, Notifier } from '../checks/webhook.ts';
import { note, UsageError } from '../terminal/output.ts';
import { counted, visible } from '../terminal/text.ts';
import { parsedOption } from './options.ts';

/** A server's dashboard, and the work behind it. */
export interface Overseer {
  readonly dashboard: DashboardHandler;
  /** For the server's greeting. */
  readonly lines: readonly string[];
  /** Call it once the server listens. */
  start(): void;
  stop(): Promise<void>;
}

/** `--config`, which then also names the default store, as the variable does. */
export function configOption(): Option {
  const choose = (path: string): string => {
    if (!existsSync(path)) throw new Error('There is no such file.');
    process.env.METERKIT_CONFIG = resolve(path);
    return path;
  };
  return parsedOption('--config <file>', 'the settings file (default: meterkit.yml, .yaml or .json)', choose);
}

/** The settings file's checks and boards. A mistake in them is one in the arguments. */
export function loadOversight(onUnreadable: (message: string) => void): Oversight {
  try {
    return readOversight(process.env, onUnreadable);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

function openLedger({ stateFile }: Webhook, settings: string, location: string): Ledger {
  const ofServer = `.meterkit/${digest(describeLocation(location))}`;
  const path = stateFile ?? `${isRemote(location) ? ofServer : toPath(location, 'a store')}.checks`;
  const ledger = new Ledger(resolve(dirname(settings), path));
  try {
    keepOutOfGit(location);
    ledger.open();
  } catch (error) {
    throw new Error(
      `the webhook cannot remember its posts: ${messageOf(error)}. webhook.stateFile names another place`,
    );
  }
  return ledger;
}

export function oversee(store: MetricStore, location: string, warn: (message: string) => void): Overseer {
  const { path = '', checks, boards, webhook } = loadOversight(warn);
  const notifier = webhook && checks[0] ? new Notifier(webhook, openLedger(webhook, path, location), warn) : undefined;
  const results = new Map<string, CheckResult>();
  const onResult = (result: CheckResult): void => {
    const before = results.get(result.check.name);
    results.set(result.check.name, result);
    const hasChanged = result.state !== before?.state && [result.state, before?.state].includes('failing');
    if (result.error && result.error !== before?.error) warn(`check "${result.check.name}": ${result.error}`);
    else if (hasChanged) note(`${new Date(result.time).toISOString()} ${lineOf(result)}`);
    // A store that cannot be read says nothing of whether a check has stopped failing.
    if (!result.error) notifier?.tell(result);
  };
  const stopper = new AbortController();
  let work: Promise<unknown> | undefined;
  const posts = webhook ? `, posted to ${new URL(webhook.url).host}` : '';
  return {
    dashboard: createDashboard({ store }, { boards, checks: () => [...results.values()] }),
    lines: checks.length > 0 ? [visible(`Checks     ${counted(checks.length, 'check')} in ${path}${posts}`)] : [],
    start() {
      work = Promise.all([watch(store, checks, stopper.signal, onResult), notifier?.deliver(stopper.signal)]);
    },
    async stop() {
      stopper.abort();
      await work;
    },
  };
}
