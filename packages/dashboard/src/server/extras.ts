import type { Board } from '@meterkit/node/oversight';
import type { CheckResult } from '@meterkit/query';

/** What the command line adds to a dashboard from the settings file. */
export interface Extras {
  readonly boards: readonly Board[];
  /** How each check last stood. It is called for every refresh of a page, so it must not read the store. */
  checks(): readonly CheckResult[];
}
