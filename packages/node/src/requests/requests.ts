import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { KitProvider } from '../life-cycle/collect-now.ts';
import type { Notices } from '../notices.ts';
import type { HttpOptions } from '../settings/options.ts';
import { watchClients } from './client.ts';
import { watchFetch } from './fetch.ts';
import { watchHttp2Clients, watchHttp2Servers } from './http2.ts';
import { REQUESTS, REQUESTS_METER } from './names.ts';
import { type Listeners, RequestRecorder } from './recorder.ts';
import { watchFastify } from './routes/fastify.ts';
import { watchServers } from './server.ts';

const WATCHERS: Record<keyof typeof REQUESTS, readonly ((recorder: RequestRecorder) => Listeners)[]> = {
  server: [watchServers, watchHttp2Servers, watchFastify],
  client: [watchClients, watchFetch, watchHttp2Clients],
};

/** Measures the requests that this thread answers and makes, until the returned function is called. */
export function watchRequests(provider: KitProvider, options: HttpOptions | false, notices: Notices): () => void {
  const stops: (() => void)[] = [];
  for (const side of ['server', 'client'] as const) {
    if (!options || options[side] === false) continue;
    provider.builtIns.unlessTaken(REQUESTS[side], () => {
      const recorder = new RequestRecorder(side, provider.getMeter(REQUESTS_METER), options, notices);
      const listeners = WATCHERS[side]
        .flatMap((watch) => Object.entries(watch(recorder)))
        .map(([channel, listener]) => [channel, recorder.guard(listener)] as const);
      for (const [channel, listener] of listeners) subscribe(channel, listener);
      const stop = (): void => {
        for (const [channel, listener] of listeners) unsubscribe(channel, listener);
      };
      stops.push(stop);
      return (by) => {
        stop();
        if (!recorder.hasRecorded) return;
        notices.info(`${by} now reports ${REQUESTS[side]}, so the built-in one ends, with what it had not exported`);
      };
    });
  }
  return () => {
    for (const stop of stops) stop();
  };
}
