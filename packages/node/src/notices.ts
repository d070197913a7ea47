import { writeSync } from 'node:fs';
import { DiagConsoleLogger, type DiagLogger, DiagLogLevel, diag } from '@opentelemetry/api';
import { diagLogLevelFromString } from '@opentelemetry/core';
import type { Settings } from './settings/schema.ts';

const QUIET_MILLIS = 600_000;
const MAX_TOPICS = 50;
const PREFIX = 'meterkit: ';
const SECOND_PROVIDER =
  "the application registers a MeterProvider after start() or the preload, so that provider's exporters get nothing " +
  'from the global API: remove one of the two set-ups, or give NodeSDK `metricReaders: []`';

/** What `OTEL_LOG_LEVEL` takes. */
export const DIAG_LEVELS: readonly string[] = ['none', 'error', 'warn', 'info', 'debug', 'verbose', 'all'];

/** What `start()` tells the person who runs the application. Neither call throws. */
export interface Notices {
  info(message: string): void;
  /** Messages that differ only in their numbers, other than a line's, are printed once in ten minutes. */
  warn(message: string): void;
}

function print(message: string): void {
  try {
    // `console` would lose a thread's last words, and make a closed pipe the application's error.
    writeSync(2, `${PREFIX}${message.replace(/\p{Cc}+/gu, ' ')}\n`);
  } catch {
    // With no stderr there is nobody to tell.
  }
}

/** Notices on stderr. */
export function createNotices(level: Settings['logLevel'] = 'info'): Notices {
  const topics = new Set<string>();
  let since = performance.now();
  return {
    info: (message) => void (level === 'info' && print(message)),
    warn(message): void {
      if (performance.now() - since > QUIET_MILLIS) {
        since = performance.now();
        topics.clear();
      }
      const topic = message.replace(/(?<!at line \d*)\d+/g, '');
      if (level === 'none' || topics.has(topic) || topics.size >= MAX_TOPICS) return;
      topics.add(topic);
      print(message);
    },
  };
}

/** What is registered with the OpenTelemetry API, which has no way to ask. */
export function registeredApi(name: 'diag' | 'context' | 'trace'): unknown {
  return Reflect.get(globalThis, Symbol.for('opentelemetry.js.api.1'))?.[name];
}

/**
 * `diag` is mute until it has a logger, and would hide a refused API key. Unless the application has set one, this
 * sets the one that `OTEL_LOG_LEVEL` asks for, or else one that passes on our own warnings only. Returns its undoing.
 */
export function listenToDiag(notices: Notices): () => void {
  if (registeredApi('diag')) return () => {};
  const level = diagLogLevelFromString(
    DIAG_LEVELS.find((each) => each === process.env.OTEL_LOG_LEVEL?.trim().toLowerCase()),
  );
  const pass = (message: string): void => {
    if (String(message).startsWith(PREFIX)) notices.warn(message.slice(PREFIX.length));
    else if (String(message).includes('duplicate registration of API: metrics')) notices.warn(SECOND_PROVIDER);
  };
  const skip = (): void => {};
  const ours: DiagLogger = { error: pass, warn: pass, info: skip, debug: skip, verbose: skip };
  diag.setLogger(level === undefined ? ours : new DiagConsoleLogger(), level ?? DiagLogLevel.WARN);
  const installed = registeredApi('diag');
  return () => void (registeredApi('diag') === installed && diag.disable());
}
