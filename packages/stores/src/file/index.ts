export { FileLock } from './file-lock.ts';
export { MetricFileStore } from './file-store.ts';
export {
  decode,
  type Encoding,
  encodingOf,
  MAX_LINE_BYTES,
  NOT_UTF8,
  OVERLONG,
  readBytes,
  readLines,
} from './line-reader.ts';
export { toPath } from './path.ts';
