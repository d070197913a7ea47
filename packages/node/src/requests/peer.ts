import type { Attributes } from '@opentelemetry/api';

/** The `server.address` and `server.port` of a URL, in a new object. It is empty if that is no address. */
export function peerOf(url: unknown): Attributes {
  const [, scheme, inBrackets, name, port] =
    /^(\w+):\/\/(?:[^/?#]*@)?(?:\[([^\]]+)\]|([^:/?#]+))(?::(\d+))?/.exec(String(url)) ?? [];
  if (!scheme) return {};
  return {
    'server.address': (inBrackets ?? name)?.toLowerCase(),
    'server.port': port ? Number(port) : scheme.toLowerCase() === 'https' ? 443 : 80,
  };
}
