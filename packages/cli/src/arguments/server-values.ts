import { type Duration, parseSize } from '@meterkit/base';
import type { Retention } from '@meterkit/model';
import { parseRetention } from '@meterkit/model';

/** A body becomes one string, and V8's hold about 512 MiB. */
const MAX_BODY = 256 * 2 ** 20;

/** A TCP port. */
export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new Error('use a number from 0 (any free port) to 65535');
}

/** The limit of a request's body, such as `20MiB`. */
export function parseBodySize(text: string): number {
  const bytes = parseSize(text, 'it');
  if (bytes <= MAX_BODY) return bytes;
  throw new Error('use a size up to 256MiB');
}

/** An origin as a browser sends it, or `*`. */
export function parseOrigin(text: string): string {
  if (text === '*') return text;
  if (/^[a-z][\w+.-]*:\/\/[^/?#@*\s]+\/?$/i.test(text) && URL.canParse(text)) {
    // `origin` is "null" for the schemes of app shells, such as capacitor://localhost.
    const { protocol, host } = new URL(text);
    return `${protocol}//${host}`;
  }
  throw new Error('use a scheme, a host and any port, such as https://shop.example or http://localhost:5173');
}

/** A host name in lower case. Any port is dropped, as the Host check ignores it. */
export function parseHostName(text: string): string {
  const name = /^([\w.-]+?)\.?(:\d+)?$/.exec(text)?.[1];
  if (name) return name.toLowerCase();
  throw new Error('use a host name with no scheme, such as metrics.example');
}

/** A store's `retention` option, from `90d` or `raw=2d,minute=14d`. */
export function parseRetentionText(text: string): Retention | Duration {
  const tiers = text.split(',').map((tier) => tier.split('=').map((part) => part.trim()));
  if (text.includes('=') && tiers.some((tier) => tier.length !== 2)) {
    throw new Error('use an age such as 90d, or ages by resolution such as raw=2d,minute=14d,hour=90d,day=2y');
  }
  const retention: Retention | Duration = text.includes('=') ? Object.fromEntries(tiers) : text;
  parseRetention(retention);
  return retention;
}
