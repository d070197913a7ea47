export { Aggregate, setBounds, singleValue } from './aggregate.ts';
export { bucketKey, bucketRange, type DenseCounts, Distribution, EDGE_SLACK, rankOf } from './distribution.ts';
export {
  boundsOf,
  fullName,
  isOfObjects,
  MAX_TIME,
  type MetricEntry,
  type MetricInfo,
  type MetricKind,
  matcher,
  type Resolution,
  type ScanFilter,
  type StoredAttributes,
  sortByTime,
  type TimeRange,
  toMillis,
} from './entry.ts';
export { checkEntries, faultOf } from './entry-check.ts';
export { Fold, fold } from './fold.ts';
export { canonicalJson, entryOf, forEachField, isRecord, type JsonValue, perObject, plainText } from './json.ts';
export { BRIDGE_MILLIS, isLevel, Level, Levels, levelsIn, MAX_HOLD_MILLIS, MISSED_EXPORTS } from './levels.ts';
export {
  createLineEncoder,
  encodeMark,
  LINE_VERSION,
  type Line,
  newerFormat,
  parseLine,
  SWIFT_EPOCH_SECONDS,
} from './line-format.ts';
export { type Changes, digest, type Mark, type Transaction } from './marks.ts';
export { toStoredAttributes } from './points/attributes.ts';
export { MIN_QUIET_MILLIS, type Point, quietNote } from './points/conversion.ts';
export type { Total } from './points/cumulative.ts';
export { PackedSummary } from './points/packed-summary.ts';
export { readPoints } from './points/read-points.ts';
export { MarkedStates, type Slot, STATE_MILLIS, type States, stateKey } from './points/states.ts';
export { hasIdentity, IDENTITY_KEYS, processOf, withoutProcess } from './process.ts';
export { type Ages, parseRetention, type Retention } from './retention.ts';
export { foldInTurns, folding, intoNothing, isDue, pruning, type Replacement, replaceIn, startFold } from './rollup.ts';
export {
  extentOf,
  hasBits,
  isNote,
  labelsOf,
  lastMoment,
  MAX_EXEMPLARS,
  type ProcessLevel,
  SCALE,
  type StoredExemplar,
  type Summary,
  spanOf,
  summaryOf,
  sumOf,
  type ValueRange,
} from './summary.ts';
export { convert, measureOf, scaleValue } from './units.ts';
