// `MetricReport` and `DiagnosticReport`, as `JSONEncoder` writes them from iOS 27 on.

import { isRecord } from '@meterkit/model';
import { Refusal } from '../refusal.ts';
import { diagnosticsIn, isDiagnosticKey } from './diagnostics.ts';
import { targetOf } from './names.ts';
import { signpostOf } from './payload.ts';
import type { Field, Fields, Reading, Sender } from './points.ts';
import { fieldsOf, isHistogram, measure, senderOf, textFields, valuesIn } from './points.ts';
import { payloadPathOf } from './report-paths.ts';

const LABELS = ['signpostName', 'signpostCategory', 'layerName'];
const KNOWN = ['timeRange', 'environment', 'intervalEntries', 'stateEntries'];

export function isAppleReport(document: Fields): boolean {
  const isOne = (key: string): boolean =>
    key.endsWith('Diagnostic') && (isDiagnosticKey(key) || 'timeRange' in document);
  return 'intervalEntries' in document || Object.keys(document).some(isOne);
}

/** The longest entry is the whole day. The others, and the states' entries, are parts of it. */
function dayOf(entries: unknown): Fields {
  if (!Array.isArray(entries) || !entries.every((entry) => Array.isArray(fieldsOf(entry).values))) {
    throw new Refusal(400, 'intervalEntries must be a list of entries, each with a list "values"');
  }
  if (entries.length < 2) return entries[0] ?? { values: [] };
  const ranked = entries.map((entry: Fields) => {
    try {
      return { entry, seconds: measure(entry.duration, {}).value, states: Object.keys(entry.states ?? {}).length };
    } catch (error) {
      throw new Refusal(400, `which of intervalEntries is the whole day cannot be told: ${(error as Error).message}`);
    }
  });
  return ranked.reduce((a, b) => ((b.seconds - a.seconds || a.states - b.states) > 0 ? b : a)).entry;
}

function* fieldsIn(result: unknown, sender: Sender): Iterable<Field> {
  for (const [key, metric] of Object.entries(isRecord(result) ? result : { values: result })) {
    const fields = isRecord(metric) ? metric : { value: '…' };
    const attributes = { ...signpostOf(fields), ...textFields({ 'layer.name': fields.layerName }) };
    for (const [name, given] of Object.entries(fields)) {
      const { average, count } = fieldsOf(given);
      if (LABELS.includes(name) || given === null || (average !== undefined && count === 0)) continue;
      const isInstructions = key === 'cpuInstructionsCountMetric' && typeof given === 'number';
      const value = isInstructions ? { value: given / 1000, unit: 'kiloinstructions' } : (average ?? given);
      const target = targetOf(payloadPathOf(key, name), isHistogram(value));
      yield { path: [key, name], value, target, sender, custom: {}, attributes };
    }
  }
}

export function readAppleReport(report: Fields): Reading {
  const environment = fieldsOf(report.environment);
  const sender = senderOf(environment);
  const isDaily = 'intervalEntries' in report;
  const results = isDaily ? (dayOf(report.intervalEntries).values as unknown[]) : [];
  const diagnostics = Object.entries(report).filter(([key]) => isDiagnosticKey(key));
  valuesIn([results, diagnostics], ['callStackTree']);
  const { begin, end } = fieldsOf(report.timeRange);
  const isUnknown = (key: string): boolean => !KNOWN.includes(key) && !isDiagnosticKey(key);
  return {
    type: isDaily ? 'MetricReport' : 'DiagnosticReport',
    sender,
    fields: [...results.flatMap((result) => [...fieldsIn(result, sender)]), ...diagnosticsIn(report, environment)],
    period: [begin, end, 'timeRange.end'],
    unknown: Object.keys(report).filter((key) => isUnknown(key) && typeof report[key] === 'object' && report[key]),
  };
}
