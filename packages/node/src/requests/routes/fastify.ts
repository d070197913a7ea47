import type { Listeners } from '../recorder.ts';
import { noteRoute } from './route.ts';

interface Request {
  readonly raw: object;
  readonly routeOptions?: { readonly url?: string };
}

interface Instance {
  addHook(name: 'onRequest', hook: (request: Request, reply: unknown, done: () => void) => void): void;
}

function meterkitRoute(request: Request, _reply: unknown, done: () => void): void {
  const url = request.routeOptions?.url;
  if (url !== undefined) noteRoute(request.raw, url);
  done();
}

/** Takes routes from Fastify's own channels. */
export function watchFastify(): Listeners {
  return {
    // The hook also sees a request that is refused before its handler, as for a wrong password or body.
    'fastify.initialization': ({ fastify }: { fastify: Instance }) => fastify.addHook('onRequest', meterkitRoute),
    // For an instance that was made before `start()`.
    'tracing:fastify.request.handler:start': ({ request, route }: { request: Request; route: { url: string } }) =>
      noteRoute(request.raw, route.url),
  };
}
