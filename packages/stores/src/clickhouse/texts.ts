// A row names its metric and its attributes by ids, which are hashes: so hosts agree on them without asking each other.

import { nodeCrypto } from '@meterkit/base/drivers';
import type { MetricInfo, StoredAttributes } from '@meterkit/model';

/** What the id in a row's `source` stands for. */
export interface SourceText {
  readonly metric: MetricInfo;
  /** Its samples are objects; or it is a number in those, which is shown only once it is rolled up. */
  readonly role?: 'object' | 'field';
}

/** What the id in a row's `series` stands for. */
export interface SeriesText {
  readonly attributes: StoredAttributes;
  /** The value by which a boolean or string sample is counted. */
  readonly label?: string | boolean;
}

/** It is stored, so it must never change. */
export function idOf(text: string): bigint {
  return nodeCrypto().createHash('sha256').update(text).digest().readBigUInt64BE();
}
