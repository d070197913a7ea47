import { builtIn } from '@meterkit/base/drivers';

/** Node's module for a protocol. An `import` of node:http would also load the WebSocket client, in one long stretch. */
export function loadHttp(protocol: string = 'http:'): typeof import('node:http') {
  return builtIn(protocol === 'http:' ? 'node:http' : 'node:https');
}
