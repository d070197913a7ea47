import type { Server } from 'node:http';
import { measuredPartOf } from '@meterkit/base';
import { type ExpressRequest, expressRoute } from './express.ts';

/** Shared, as the plug-in may come from the other build. */
const ROUTE: unique symbol = Symbol.for('meterkit.route');
const NEXT_META: unique symbol = Symbol.for('NextInternalRequestMeta');

/** A template, or a function that knows it by the end of the request. */
export type Route = string | ((target: string) => string | undefined);

interface Routed extends ExpressRequest {
  [ROUTE]?: Route;
  readonly [NEXT_META]?: { readonly match?: { readonly definition?: { readonly pathname?: string } } };
}

/** Gives one of Node's requests its route, which outranks the one that a framework shows. */
export function noteRoute(request: object, route: Route): void {
  (measuredPartOf(request) as Routed)[ROUTE] = route;
}

/** The template of a request that has ended. It always comes from the application's code, never from `target`. */
export function routeOf(ended: object, target: string = '', server?: Server): string | undefined {
  const request: Routed = ended;
  const noted = request[ROUTE];
  if (noted !== undefined) return typeof noted === 'string' ? noted : noted(target);
  const { route } = request;
  const template = route && expressRoute(request, route, target, server);
  // Next.js may stand behind a catch-all route of Express.
  return template === undefined || template.includes('*') ? (nextRoute(request) ?? template) : template;
}

function nextRoute(request: Routed): string | undefined {
  const page = request[NEXT_META]?.match?.definition?.pathname;
  return page === '/_not-found' || page === '/404' || page === '/_error' ? undefined : page;
}
