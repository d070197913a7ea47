// Who may talk to a server: by the name they call it, the page they come from, and the token they hold.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { quote, Refusal } from '../refusal.ts';

/** What a server lets in. */
export interface Access {
  /** Whether it listens on a loopback address. */
  readonly loopback: boolean;
  /** Names that it may be called by, in lower case, besides `localhost` and its addresses. */
  readonly hosts: readonly string[];
  /** Origins whose pages may write, or `*`. */
  readonly origins: readonly string[];
  readonly readToken?: string;
  readonly writeToken?: string;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** Whether an IP address reaches only this machine. */
export function isLoopback(address: string): boolean {
  return LOOPBACK.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

function hostOf({ headers }: IncomingMessage): string {
  return String(headers[':authority'] ?? headers.host ?? '');
}

/** Refuses a name that is not the server's: a page can point its own name at our address, and so pass for us. */
export function checkHost(request: IncomingMessage, { loopback, hosts }: Access): void {
  const header = hostOf(request);
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?$/.exec(header.toLowerCase()) ?? [];
  const name = bracketed ?? plain ?? '';
  if (name === 'localhost' || hosts.includes(name) || (isIP(name) && (!loopback || isLoopback(name)))) return;
  throw new Refusal(403, `the host ${quote(header)} is not allowed: name it with --allow-host`);
}

/** Refuses a page of another origin, unless that may write and does. Gives the headers that let it see the answer. */
export function checkOrigin(request: IncomingMessage, { origins }: Access, writes: boolean): Record<string, string> {
  const { origin } = request.headers;
  if (origin === undefined || origin.replace(/^https?:\/\//, '') === hostOf(request).toLowerCase()) return {};
  if (!writes) throw new Refusal(403, 'a page of another origin may not read metrics');
  if (!origins.includes(origin) && !origins.includes('*')) {
    throw new Refusal(403, `the origin ${quote(origin)} is not allowed: name it with --allow-origin`);
  }
  return {
    'access-control-allow-origin': origin,
    // `sendBeacon` always asks with credentials. All that a browser keeps for us is a read token, which cannot write.
    'access-control-allow-credentials': 'true',
    'access-control-expose-headers': 'retry-after',
  };
}

/** A bearer token, or what was typed into either field of a browser's sign-in prompt. */
function offeredTokens(request: IncomingMessage): string[] {
  const [, scheme = '', value = ''] = /^(\w+) +(\S+)$/.exec(request.headers.authorization ?? '') ?? [];
  if (scheme.toLowerCase() === 'bearer') return [value];
  if (scheme.toLowerCase() !== 'basic') return [];
  const pair = Buffer.from(value, 'base64').toString();
  return [pair.slice(pair.indexOf(':') + 1), pair.replace(/:$/, '')];
}

function holds(offered: readonly string[], token: string | undefined): boolean {
  const hash = (text: string): Buffer => createHash('sha256').update(text).digest();
  return token !== undefined && offered.some((each) => timingSafeEqual(hash(each), hash(token)));
}

/** Once there is any token, reading and writing each need their own, and a side that has none is closed. */
export function checkToken(request: IncomingMessage, { readToken, writeToken }: Access, writes: boolean): void {
  if (readToken === undefined && writeToken === undefined) return;
  const [own, other, side] = writes ? [writeToken, readToken, 'write'] : [readToken, writeToken, 'read'];
  if (own === undefined) throw new Refusal(403, `nobody may ${side} here: the server has no --${side}-token`);
  const offered = offeredTokens(request);
  if (holds(offered, own)) return;
  // A browser asks again only after a 401, so a person who typed the wrong token gets that.
  const typed = !writes && offered.length > 1;
  if (holds(offered, other) && !typed) throw new Refusal(403, `this token may not ${side}: use the ${side} token`);
  const how = `send the ${side} token as "Authorization: Bearer TOKEN"`;
  throw new Refusal(
    401,
    writes ? how : `reload and give the read token as the password, with any user name, or ${how}`,
    {
      'www-authenticate': writes ? 'Bearer realm="Meterkit"' : 'Basic realm="Meterkit read token", charset="UTF-8"',
    },
  );
}
