import { resolve } from 'node:path';
import { messageOf } from '@meterkit/base';
import type { Check } from '@meterkit/query';
import { isJson, OVERSIGHT_KEY, readSettingsBytes, settingsFiles } from '../settings/file.ts';
import { address, checkSection, mapOf, type Rule, text } from '../settings/rules.ts';
import { readContent } from '../settings/syntax.ts';
import { type Board, boards } from './boards.ts';
import { checks } from './checks.ts';
import { item } from './parts.ts';

/** Who hears when a check starts or stops failing. Its address and headers may be secret. */
export interface Webhook {
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Where it is remembered what was posted, from the settings file's folder. */
  readonly stateFile?: string;
}

/** What the settings file says of checks and boards. */
export interface Oversight {
  /** The file's absolute path, if there is one. */
  readonly path?: string;
  readonly checks: readonly Check[];
  readonly boards: readonly Board[];
  readonly webhook?: Webhook;
}

const webhookFields = item({ url: address, headers: mapOf(text), stateFile: text });

const webhook: Rule = (value, name) => {
  const given = (typeof value === 'string' ? { url: address(value, name) } : webhookFields(value, name)) as Webhook;
  try {
    new Headers(given.headers);
  } catch {
    throw new TypeError(`one of ${name}.headers has a character that no header can`);
  }
  return given;
};

function readSections(path: string, onUnreadable: (message: string) => void): Record<string, unknown> {
  let bytes: Buffer;
  try {
    bytes = readSettingsBytes(path);
  } catch (error) {
    onUnreadable(`the settings file cannot be read: ${messageOf(error)}`);
    return {};
  }
  // A fault in a file that has none of ours is for `start()` to report.
  if (
    !/^\W*(checks|boards|webhook)\W*:|"(checks|boards|webhook)"\s*:/im.test(
      bytes.toString('latin1').replaceAll('\0', ''),
    )
  )
    return {};
  const content = readContent(bytes, isJson(path), (fault) => {
    throw new Error(fault.replace(/^the setting at line \d+ is ignored: |; settings with.*/g, ''));
  });
  const given = Object.entries(content).filter(([key]) => OVERSIGHT_KEY.test(key));
  return checkSection({ checks, boards, webhook }, Object.fromEntries(given), '');
}

/** Reads the settings file that `start()` would. Throws for any mistake, as a check that is left out would never fail. */
export function readOversight(env: NodeJS.ProcessEnv, onUnreadable: (message: string) => void): Oversight {
  const named = env.METERKIT_CONFIG?.trim();
  const [path] = /^(false|no|off|0|none)$/i.test(named ?? '') ? [] : settingsFiles(named);
  const url = env.METERKIT_WEBHOOK?.trim() && (address(env.METERKIT_WEBHOOK, 'METERKIT_WEBHOOK') as string);
  if (!path) return { checks: [], boards: [] };
  try {
    const found: Partial<Oversight> = readSections(path, onUnreadable);
    if (found.webhook && !found.webhook.url && !url) throw new TypeError('webhook needs "url", or METERKIT_WEBHOOK');
    return {
      path: resolve(path),
      checks: [],
      boards: [],
      ...found,
      ...(url && { webhook: { ...found.webhook, url } }),
    };
  } catch (error) {
    throw new Error(`${path}: ${messageOf(error)}`);
  }
}
