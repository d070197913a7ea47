// Express shows a request only the last part of its route. The rest is found once per route, in the tree of routers.
import type { Server } from 'node:http';
import { type MountLayer, mountsOf, templatesIn } from './express-mounts.ts';
import { joined, shapeOf } from './templates.ts';

interface ExpressRoute {
  readonly path?: unknown;
}

interface Layer extends MountLayer {
  readonly name?: string;
  readonly route?: ExpressRoute;
  readonly handle?: Handler;
}

/** An application, a router or any other middleware. */
interface Handler {
  readonly stack?: readonly Layer[];
  readonly lazyrouter?: unknown;
  readonly _router?: Handler;
  readonly router?: Handler;
  readonly parent?: Handler;
  readonly mountpath?: unknown;
}

/** What Express adds to a request. */
export interface ExpressRequest {
  readonly route?: ExpressRoute;
  readonly app?: Handler;
}

/** The templates of one route. It has several if it has several paths, or its router several mounts. */
interface Known {
  /** The template, if the tree leaves no other. */
  readonly sole: string | undefined;
  readonly shapes: ReadonlyMap<string, RegExp>;
  /** The application with which the tree was last searched, and how often in a row. */
  readonly app: Handler | undefined;
  readonly searches: number;
}

/** Routers can be mounted in a circle. */
const MAX_DEPTH = 16;
/** A client's URL is looked at only this far. */
const MAX_PATH = 512;

/** A route whose requests fit none of its templates is given up on, as a search takes many microseconds. */
const MAX_SEARCHES = 100;

const known: WeakMap<ExpressRoute, Known> = new WeakMap();

function layersOf(handler: Handler | undefined): readonly Layer[] | undefined {
  // In Express 4, reading `router` throws.
  const stack = (handler?.lazyrouter ? handler._router : (handler?.router ?? handler))?.stack;
  return Array.isArray(stack) ? stack : undefined;
}

/** What is left of a path under a mount. */
function below(mount: string, path: string): string {
  return `/${path.split('/').slice(joined(mount, '').split('/').length).join('/')}`;
}

/** Of two prefixes that fit a path, the one with more fixed text is the likelier. */
const fixedIn = (template: string): number => template.replace(/[:*]\w*/g, '').length;

/** The prefixes under which a route may lie. */
class Search {
  /** Those that lead to it. */
  readonly found: string[] = [];
  /** Those of functions that may hide it: a router inside a wrapper, or an application that a failure has left. */
  readonly hidden: string[] = [];
  isComplete: boolean = true;
  readonly #route: ExpressRoute;
  /** The application that answered, and those that it is mounted in. */
  readonly apps: Handler[] = [];

  constructor(route: ExpressRoute, app: Handler | undefined) {
    this.#route = route;
    for (let each = app; each && this.apps.length < MAX_DEPTH; each = each.parent) this.apps.push(each);
  }

  walk(handler: Handler | undefined, prefix: string, rest: string, depth: number = 0): void {
    for (const layer of depth < MAX_DEPTH ? (layersOf(handler) ?? []) : []) {
      if (layer.route === this.#route) this.found.push(prefix);
      if (layer.route) continue;
      const child = layer.name === 'mounted_app' ? this.apps.find(({ parent }) => parent === handler) : undefined;
      const inner = child ?? layer.handle;
      for (const mount of mountsOf(layer, rest)) {
        if (mount === undefined) this.isComplete &&= !this.#leadsToRoute(inner);
        else if (!layersOf(inner)) this.hidden.push(joined(prefix, mount));
        else {
          const count = this.found.length;
          this.walk(inner, joined(prefix, mount), below(mount, rest), depth + 1);
          // A layer does not show which application it holds, and an application knows only its last mount.
          if (child && templatesIn(child.mountpath).includes(mount)) this.found.unshift(...this.found.splice(count));
        }
      }
    }
  }

  #leadsToRoute(handler: Handler | undefined, depth: number = 0): boolean {
    const leads = (layer: Layer): boolean =>
      layer.route
        ? layer.route === this.#route
        : layer.name === 'mounted_app' || this.#leadsToRoute(layer.handle, depth + 1);
    return depth < MAX_DEPTH && (layersOf(handler) ?? []).some(leads);
  }
}

function study(request: ExpressRequest, route: ExpressRoute, target: string, server: Server | undefined): Known {
  const path = target.slice(0, MAX_PATH).split('?')[0] as string;
  const search = new Search(route, request.app);
  // An application that is mounted in a router has no parent, so the server's own comes first.
  const listener = server?.listeners('request').find((each) => layersOf(each as Handler)) as Handler | undefined;
  const outermost = search.apps.at(-1);
  search.walk(listener ?? outermost, '', path);
  const { found, hidden, isComplete } = search;
  const isSure = isComplete && found.length > 0;
  const guesses = found.length > 0 || !isComplete ? [] : [...new Set(hidden)].sort((a, b) => fixedIn(b) - fixedIn(a));
  if (listener && listener !== outermost)
    for (const guess of guesses) search.walk(outermost, guess, below(guess, path));
  const prefixes = [...found, ...guesses];
  const templates = new Set(prefixes.flatMap((prefix) => templatesIn(route.path).map((own) => joined(prefix, own))));
  const before = known.get(route);
  const shapes = new Map(before?.shapes);
  for (const template of templates) if (!shapes.has(template)) shapes.set(template, shapeOf(template));
  const sole = isSure && templates.size === 1 ? [...templates][0] : undefined;
  const searches = before && before.app === request.app && shapes.size === before.shapes.size ? before.searches + 1 : 1;
  const studied = { sole, shapes, app: request.app, searches };
  known.set(route, studied);
  return studied;
}

function choose({ sole, shapes }: Known, target: string): string | undefined {
  if (sole !== undefined) return sole;
  for (const [template, shape] of shapes) if (shape.test(target)) return template;
  return undefined;
}

/** The full template of the last route that Express 4 or 5 matched. */
export function expressRoute(
  request: ExpressRequest,
  route: ExpressRoute,
  target: string,
  server: Server | undefined,
): string | undefined {
  const seen = known.get(route);
  const template = seen && choose(seen, target);
  // Other frameworks have a `route` too.
  if (template !== undefined || route.path === undefined) return template;
  if (seen && seen.searches >= MAX_SEARCHES && seen.app === request.app) return undefined;
  return choose(study(request, route, target, server), target);
}
