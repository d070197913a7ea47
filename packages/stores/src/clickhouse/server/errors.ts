import { messageOf } from '@meterkit/base';
import type { Address } from './address.ts';

const ADVICE: readonly (readonly [sign: RegExp, advice: string])[] = [
  [/^(DEPTH_ZERO_SELF_SIGNED|SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER))/, 'name its authority in NODE_EXTRA_CA_CERTS'],
  [/^(EPROTO|ERR_SSL_)/, 'use clickhouse:// for a port without TLS'],
  [/is for clickhouse-client|^HPE_/, 'use the port of the HTTP interface, such as 8123'],
  [/^(516|192|193|194) /, 'give the user and the password in the URL, percent-encoded'],
  [/^81 /, 'create it with CREATE DATABASE, as the store makes only its tables'],
  [/^164 /, 'the store sets settings for its queries, so a user who only reads needs readonly = 2'],
  [/^159 /, 'ask for less, or raise the store\'s option "timeout"'],
  [/^252 /, 'too many hosts write to it: let them send to collectors'],
];

/** An error with ClickHouse's number for it, if it came from there. */
export interface ServerError extends Error {
  readonly code: string;
}

export const UNKNOWN_TABLE = '60';

/**
 * An error of the server or the network, with its origin and its cure in the message. It has no `cause`, since a
 * proxy's page or a driver's error may repeat the password.
 */
export function explain(cause: unknown, { username, password }: Address): ServerError {
  const text = messageOf(cause).trim();
  const code = String((cause as { code?: unknown } | undefined)?.code ?? /Code: (\d+)/.exec(text)?.[1]);
  const secrets = [Buffer.from(`${username}:${password}`).toString('base64'), encodeURIComponent(password), password];
  const message = (password ? secrets : []).reduce((left, secret) => left.replaceAll(secret, '***'), text || code);
  const advice = ADVICE.find(([sign]) => sign.test(`${code} ${text}`))?.[1];
  return Object.assign(new Error(`ClickHouse: ${message.slice(0, 600)}${advice ? `; ${advice}` : ''}`), { code });
}
