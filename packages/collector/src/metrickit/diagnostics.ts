// Crashes, hangs and exceptions, one at a time. The daily histograms count hangs and launches too, so these have
// metrics of their own.

import { customOf } from './measurement.ts';
import type { Target } from './names.ts';
import { type Field, type Fields, fieldsOf, senderOf } from './points.ts';

const counted = (name: string, attributes?: Target['attributes']): Target => {
  return { name: `metrickit.${name}`, kind: 'counter', unit: '', isEvent: true, attributes };
};
const timed = (name: string): Target => ({ name: `metrickit.${name}`, kind: 'histogram', unit: 's', isEvent: true });

/** By a diagnostic's kind: its metric, and the field that has its value unless it is only counted. */
const KINDS: ReadonlyMap<string, readonly [Target, field?: string]> = new Map([
  ['crash', [counted('crashes')]],
  ['hang', [timed('hangs'), 'hangDuration']],
  ['appLaunch', [timed('slow_launches'), 'launchDuration']],
  ['cpuException', [counted('exceptions', { type: 'cpu' })]],
  ['diskWriteException', [counted('exceptions', { type: 'disk_write' })]],
  ['memoryException', [counted('exceptions', { type: 'memory' })]],
]);

const KEY = /Diagnostics?$/;

/** Whether a document's key holds diagnostics of a known kind. */
export function isDiagnosticKey(key: string): boolean {
  return KEY.test(key) && KINDS.has(key.replace(KEY, ''));
}

/** A field for each diagnostic in a document. `shared` is what the document says of all of them. */
export function diagnosticsIn(document: Fields, shared: Fields): Field[] {
  return Object.entries(document).flatMap(([key, given]) => {
    const [target, field] = (isDiagnosticKey(key) && KINDS.get(key.replace(KEY, ''))) || [];
    if (!target || given === null) return [];
    return [given].flat().map((diagnostic): Field => {
      const facts = { ...shared, ...fieldsOf(diagnostic), ...fieldsOf(fieldsOf(diagnostic).diagnosticMetaData) };
      const texts = Object.values(facts).filter((fact) => typeof fact === 'string');
      const number = typeof facts.signal === 'string' ? Number.parseInt(facts.signal, 10) : facts.signal;
      const signal = Number.isInteger(number) && !field ? { signal: number as number } : undefined;
      const isOne = fieldsOf(diagnostic) === diagnostic;
      return {
        path: field ? [key, field] : [key],
        value: !isOne ? '…' : field ? facts[field] : 1,
        target,
        sender: senderOf(facts),
        custom: field ? customOf(texts, facts.regionFormat) : {},
        attributes: signal,
      };
    });
  });
}
