import { describeCheck } from '@meterkit/dashboard';
import type { CheckResult, CheckState } from '@meterkit/query';

/** A check's result as programs get it, from `check --json` and by the webhook. */
export interface CheckSummary {
  readonly name: string;
  readonly state: CheckState;
  readonly value: number | null;
  readonly message: string;
}

export function summaryOf(result: CheckResult): CheckSummary {
  return { name: result.check.name, state: result.state, value: result.value, message: describeCheck(result) };
}
