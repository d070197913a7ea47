// `MXMetricPayload` and `MXDiagnosticPayload`.

import type { StoredAttributes } from '@meterkit/model';
import { isRecord } from '@meterkit/model';
import { VITAL_KEYS } from '@meterkit/node/vital-names';
import { diagnosticsIn, isDiagnosticKey } from './diagnostics.ts';
import { customOf } from './measurement.ts';
import { targetOf } from './names.ts';
import {
  type Field,
  type Fields,
  fieldsOf,
  isHistogram,
  type Reading,
  senderOf,
  textFields,
  valuesIn,
} from './points.ts';

/** No known measurement lies deeper than 3. What lies deeper than this is reported as unreadable. */
const MAX_PATH = 6;
const SIGNPOST_LABELS = ['signpostName', 'signpostCategory'];
const GROUP =
  /^(cpu|gpu|memory|display|animation|signpost|(app(lication)?|disk|cellular|network|location)[A-Z]\w*)Metrics$/;

type Found = Pick<Field, 'path' | 'value' | 'attributes'>;

/** The attributes that name a signpost. */
export function signpostOf({ signpostName, signpostCategory }: Fields): StoredAttributes {
  return textFields({ [VITAL_KEYS.signpost]: signpostName, 'signpost.category': signpostCategory });
}

function* fieldsIn(value: unknown, path: readonly string[], attributes: StoredAttributes): Iterable<Found> {
  if (Array.isArray(value)) for (const item of value) yield* fieldsIn(item, path, attributes);
  else if (path.length > MAX_PATH) yield { path, value: '…', attributes };
  else if (!isRecord(value) || isHistogram(value)) {
    if (value !== null && typeof value !== 'boolean') yield { path, value, attributes };
  } else if ('averageValue' in (value as Fields)) {
    const { sampleCount, averageValue } = value as Fields;
    if (sampleCount !== 0) yield { path, value: averageValue, attributes };
  } else {
    const labels = { ...attributes, ...signpostOf(value) };
    for (const [key, field] of Object.entries(value as Fields)) {
      if (!SIGNPOST_LABELS.includes(key)) yield* fieldsIn(field, [...path, key], labels);
    }
  }
}

/** Other formats have keys that end in "Metrics" too, so one that is not Apple's own proves nothing. */
export function isPayload(document: Fields): boolean {
  const keys = Object.keys(document);
  const namesApp = keys.some((key) => /^(appVersion|latestApplicationVersion|metaData)$/.test(key));
  const isOwn = (key: string): boolean => GROUP.test(key) || (namesApp && key.endsWith('Metrics'));
  return keys.some(
    (key) => /^timeStamp(Begin|End)$/.test(key) || isOwn(key) || (isDiagnosticKey(key) && key.endsWith('s')),
  );
}

export function readPayload(payload: Fields): Reading {
  const groups = Object.entries(payload).filter(([key]) => key.endsWith('Metrics'));
  const appVersion = payload.appVersion ?? payload.latestApplicationVersion;
  const meta: Fields = { ...fieldsOf(payload.metaData), ...(appVersion !== undefined && { appVersion }) };
  const values = valuesIn(payload, [...SIGNPOST_LABELS, 'callStackTree', 'signpostData', 'metaData']);
  const texts = values.filter((value) => typeof value === 'string');
  const [sender, custom] = [senderOf(meta), customOf(texts, meta.regionFormat)];
  const measured = groups.flatMap(([key, group]) => [...fieldsIn(group, [key], {})]);
  const diagnostics = diagnosticsIn(payload, meta);
  const [first] = groups.length > 0 ? [] : diagnostics;
  const isKnown = (key: string): boolean => key === 'metaData' || key.endsWith('Metrics') || isDiagnosticKey(key);
  return {
    type: first ? 'MXDiagnosticPayload' : 'MXMetricPayload',
    sender: first?.sender ?? sender,
    fields: [
      ...measured.map((found) => ({
        ...found,
        target: targetOf(found.path, isHistogram(found.value)),
        sender,
        custom,
      })),
      ...diagnostics,
    ],
    period: [payload.timeStampBegin, payload.timeStampEnd, 'timeStampEnd'],
    unknown: Object.keys(payload).filter((key) => !isKnown(key) && typeof payload[key] === 'object' && payload[key]),
  };
}
