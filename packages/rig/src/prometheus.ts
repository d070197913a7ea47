import { onTestFinished } from 'vitest';
import { hasProgram } from './installed.ts';
import { importHistory, launchPrometheus, type PrometheusSetting } from './prometheus-server.ts';
import { scratch } from './scratch.ts';

export const hasPrometheus = hasProgram('prometheus');

/** Starts Prometheus for the length of a test, holding `history` from the start. Resolves to its `ask`. */
export async function startPrometheus({ history, ...setting }: PrometheusSetting & { history?: string }) {
  const folder = scratch()();
  if (history) importHistory(folder, history);
  const { ask, stop } = await launchPrometheus(folder, setting);
  onTestFinished(stop);
  return ask;
}
