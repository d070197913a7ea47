import type { Agent, IncomingMessage } from 'node:http';
import { urlToHttpOptions } from 'node:url';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { markOwn } from '@meterkit/base';
import { loadHttp } from '../load-http.ts';
import { fromVariables } from '../settings.ts';
import { inSlices } from '../steps.ts';
import type { Reply, Transport } from './channel.ts';
import { replyOf } from './http-answer.ts';
import {
  checkHttpUrl,
  chooseLimits,
  DEFAULT_HTTP_URL,
  describeUrl,
  givenHeaders,
  type OTLPMetricExporterOptions,
  variablesFor,
} from './options.ts';
import { choosesGzip, credentialsFor, userAgentOf } from './variables.ts';

function isHeader(name: string, value: string): boolean {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(name) && /^[\t -~\x80-\xff]*$/.test(value);
}

function urlFromVariables(): string | undefined {
  return fromVariables(variablesFor('ENDPOINT'), (name, address) => {
    checkHttpUrl(name, address);
    const url = new URL(address);
    if (!name.includes('METRICS')) url.pathname = url.pathname.replace(/\/?$/, '/v1/metrics');
    return url.href;
  });
}

/** Posts with Node's own client. Its sockets keep no process alive. */
export function nodeTransport(options: OTLPMetricExporterOptions): Transport {
  checkHttpUrl('url', options.url);
  const url = new URL(options.url ?? urlFromVariables() ?? DEFAULT_HTTP_URL);
  const isGzip = choosesGzip(options);
  const { headers, certificates } = credentialsFor(url.href, options, isHeader);
  const { httpAgentOptions, keepAlive = true } = options;
  // Node reads the proxy variables from version 22.21 and 24.5 on.
  const agentOptions = { keepAlive, proxyEnv: process.env, ...certificates, ...httpAgentOptions };
  const createAgent =
    typeof httpAgentOptions === 'function' ? httpAgentOptions : () => new (loadHttp(url.protocol).Agent)(agentOptions);
  let agent: Agent | undefined;

  return {
    ...describeUrl(url),
    ...chooseLimits(options),
    run: inSlices,

    async prepare(): Promise<Record<string, string>> {
      agent ??= (await createAgent(url.protocol)) as Agent;
      return { ...headers, ...(await givenHeaders(options)) };
    },

    async post(plain, given, signal): Promise<Reply> {
      const body = isGzip ? await promisify(gzip)(plain, { chunkSize: 2 ** 17 }) : plain;
      const headers = {
        'user-agent': userAgentOf(options),
        ...given,
        'content-length': body.length,
        ...(isGzip && { 'content-encoding': 'gzip' }),
      };
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        // Node follows no redirect, which could hand the headers to another host.
        const settings = { ...urlToHttpOptions(url), method: 'POST', headers, agent, signal };
        // Instrumentation patches `request`, and would count our traffic as the application's. Proxy agents need it.
        markOwn(
          typeof httpAgentOptions === 'function'
            ? loadHttp(url.protocol).request(settings)
            : new (loadHttp().ClientRequest)(settings),
        )
          .on('response', resolve)
          .on('socket', (socket) => socket.unref())
          .on('error', reject)
          .end(body);
      });
      const header = (name: string): string | undefined => response.headers[name]?.toString();
      return replyOf({ status: response.statusCode ?? 0, header, body: response });
    },

    close(): void {
      // An agent from the user's function may serve the application too.
      if (typeof httpAgentOptions !== 'function') agent?.destroy();
    },
  };
}
