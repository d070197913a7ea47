// For the frameworks that keep a request's route where nothing leads from Node's objects.
import { noteRoute } from './route.ts';
import { joined, shapeOf } from './templates.ts';

interface KoaContext {
  readonly req: object;
  readonly matched?: readonly { readonly path: unknown; readonly methods: readonly string[] }[];
  readonly method: string;
  readonly _matchedRoute?: unknown;
  /** Of koa-mount. */
  readonly mountPath?: string;
}

type HonoHandler = { readonly length: number; readonly __COMPOSED_HANDLER?: HonoHandler };

interface HonoRoute {
  readonly path: string;
  readonly method: string;
  readonly handler: HonoHandler;
}

interface HonoContext {
  readonly req: { readonly routeIndex: number; readonly matchedRoutes?: readonly HonoRoute[] };
  readonly env?: { readonly incoming?: object };
}

function koaRoute(
  { matched = [], method, _matchedRoute: last, mountPath }: KoaContext,
  target: string,
): string | undefined {
  // When a router's middleware answers, the last path is that middleware's.
  const routes = matched.filter(({ methods }) => methods.includes(method));
  const path = (routes.find((route) => route.path === last) ?? routes[0])?.path;
  if (path === undefined) return undefined;
  // `mountPath` stays when the mounted application passes a request on.
  const mounted = mountPath && joined(mountPath, String(path));
  return mounted && shapeOf(mounted).test(target) ? mounted : String(path);
}

function isMiddleware(handler: HonoHandler): boolean {
  return handler.__COMPOSED_HANDLER ? isMiddleware(handler.__COMPOSED_HANDLER) : handler.length > 1;
}

/** Hono 5 has them only under a symbol, for a helper that we cannot import. */
function honoMatches(req: HonoContext['req']): readonly HonoRoute[] {
  const [key] = Object.getOwnPropertySymbols(Object.getPrototypeOf(req));
  const result: [[[unknown, HonoRoute]][]] | undefined = key && Reflect.get(req, key);
  return result?.[0].map(([[, route]]) => route) ?? req.matchedRoutes ?? [];
}

function honoRoute({ req }: HonoContext): string | undefined {
  const routes = honoMatches(req);
  return (routes.find(({ handler }) => !isMiddleware(handler)) ?? routes.findLast(({ method }) => method !== 'ALL'))
    ?.path;
}

/** Gives the requests of Koa or Hono their `http.route`. Put `app.use(routeMiddleware)` before all other middleware. */
export function routeMiddleware<Result>(context: object, next: () => Result): Result {
  const { req, env } = context as HonoContext;
  if (req?.routeIndex === undefined) {
    if (req) noteRoute(req, (target) => koaRoute(context as KoaContext, target));
  } else if (env?.incoming) noteRoute(env.incoming, () => honoRoute(context as HonoContext));
  return next();
}

/** Sets the `http.route` of a request of `node:http` or `node:http2`. Give a template, such as `/users/:id`, never a path. */
export function setRoute(request: object, template: string): void {
  if (typeof template === 'string' && Object(request) === request) noteRoute(request, template);
}
