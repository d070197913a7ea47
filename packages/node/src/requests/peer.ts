import type { Attributes } from '@opentelemetry/api';

/** The `server.address` and `server.port` of an origin, in a new object. It is empty if that is no address. */
export function peerOf(origin: unknown): Attributes {
  const [, scheme, inBrackets, name, port] =
    /^(\w+):\/\/(?:\[([^\]]+)\]|([^:/]+))(?::(\d+))?/.exec(String(origin)) ?? [];
  if (!scheme) return {};
  return {
    'server.address': (inBrackets ?? name)?.toLowerCase(),
    'server.port': port ? Number(port) : scheme === 'https' ? 443 : 80,
  };
}
