import { describe, expect, it } from 'vitest';
import { outcome } from './serving.ts';

type Case = [request: string, status: number, route: string | null];

/** Sends each request twice to the `port` that `source` sets up: the second time, the route is known already. */
async function expectRoutes(source: string, cases: Case[]) {
  const { result, stderr } = await outcome<Case[]>(
    `${source}
    const seen = [];
    for (const [request] of [...${JSON.stringify(cases)}, ...${JSON.stringify(cases)}]) {
      const [path, method] = request.split(' ').reverse();
      await ask(port, path, { method });
      const [{ attributes }] = await awaitPoints(1);
      seen.push([request, attributes['http.response.status_code'], attributes['http.route']]);
    }
    finish(seen);`,
    { env: { NODE_ENV: 'test' } },
  );
  expect(result).toEqual([...cases, ...cases]);
  expect(stderr).toBe('');
}

const BEGIN = 'begin({ http: { client: false } });';

describe('Express', () => {
  it.each([
    ['5', "import express from 'express'; const { Router } = express;"],
    ['5 with the router of 5.2', "import express from 'express'; import Router from 'router22';"],
    ['4', "import express from 'express4'; const { Router } = express;"],
  ])('%s gives full templates and no values', (_version, imports) =>
    expectRoutes(
      `${imports} ${BEGIN}
      const ok = (request, response) => response.end();
      const fail = () => { throw new Error('no'); };
      const app = express();
      const api = Router();
      app.use(express.json());
      app.get('/', ok).get('/items/:id', ok).get(['/one', '/two/:n'], ok).get(/^\\/re\\d+$/, ok);
      app.get('/missing/:id', (request, response) => response.status(404).end());
      app.use('/api', api);
      api.use('/users/:id/posts', Router().get('/', ok).get('/:post', ok).get('/:post/fail', fail));
      api.use('/range/:from-:to', Router().get('/sum', ok));
      const twice = Router().get('/status/:code', ok);
      api.use('/v1', twice).use('/v2/:tenant', twice);
      api.use(['/en', '/de/:region'], Router().get('/page', ok));
      app.use('/:section', express().get('/other', ok));
      app.use('/admin', express().use('/teams/:team', Router().get('/members', ok)).get('/other2', ok));
      app.use('/broken', express().get('/:id/fail', fail));
      api.use('/inner', express().get('/:id', ok));
      const wrapped = Router().get('/:id', ok);
      app.use('/lazy/:kind', (request, response, next) => wrapped(request, response, next));
      const hosted = express().use('/shop/:shop', Router().get('/cart', ok));
      app.use('/host', (request, response, next) => hosted(request, response, next));
      app.use('/files', ok);
      app.use('/named', (request, response) => { setRoute(request, '/named/*'); response.end(); });
      const port = await serve(app);`,
      [
        ['/', 200, '/'],
        ['/items/7?secret=1', 200, '/items/:id'],
        ['/one', 200, '/one'],
        ['/two/2', 200, '/two/:n'],
        ['/re12', 200, String(/^\/re\d+$/)],
        ['/missing/7', 404, '/missing/:id'],
        ['/API/Users/users/posts', 200, '/api/users/:id/posts'],
        ['/api/users/a%20b/posts/9', 200, '/api/users/:id/posts/:post'],
        ['/api/users/7/posts/9/fail', 500, '/api/users/:id/posts/:post/fail'],
        ['/api/range/1-1/sum', 200, '/api/range/:from-:to/sum'],
        ['/api/v1/status/3', 200, '/api/v1/status/:code'],
        ['/api/v2/acme/status/3', 200, '/api/v2/:tenant/status/:code'],
        ['/api/de/at/page', 200, '/api/de/:region/page'],
        ['/api/en/page', 200, '/api/en/page'],
        ['/admin/teams/red/members', 200, '/admin/teams/:team/members'],
        ['/admin/other2', 200, '/admin/other2'],
        ['/admin/other', 200, '/:section/other'],
        ['/broken/7/fail', 500, '/broken/:id/fail'],
        ['/api/inner/7', 200, '/api/inner/:id'],
        ['/lazy/cats/7', 200, '/lazy/:kind/:id'],
        ['/host/shop/7/cart', 200, '/host/shop/:shop/cart'],
        ['/files/secret.txt', 200, null],
        ['/named/7', 200, '/named/*'],
        ['/nowhere/7', 404, null],
        ['POST /items/7', 404, null],
      ],
    ),
  );

  it.each([
    ['5', "import express from 'express'; const { Router } = express;", `${String(/^\/t\d+/)}page`],
    ['5 with the router of 5.2', "import express from 'express'; import Router from 'router22';", null],
    ['4', "import express from 'express4'; const { Router } = express;", `${String(/^\/t\d+/)}page`],
  ])('%s never gives what the pattern of a mount matched', (_version, imports, route) =>
    expectRoutes(
      `${imports} ${BEGIN}
      const pages = Router().get('/page', (request, response) => response.end());
      const port = await serve(express().use(Router().use(/^\\/t\\d+/, pages)));`,
      [['/t123/page', 200, route]],
    ),
  );
});

describe('Fastify', () => {
  const app = `
    const { default: Fastify } = await import('fastify');
    const app = Fastify();
    app.register(async (users) => {
      users.get('/posts/:post', async () => 'ok');
      users.get('/fail', async () => { throw new Error('no'); });
      users.get('/private', { onRequest: async (request, reply) => reply.code(401).send() }, async () => 'ok');
    }, { prefix: '/users/:id' });
    await app.listen({ host: '127.0.0.1', port: 0 });
    const { port } = app.server.address();`;
  const cases: Case[] = [
    ['/users/7/posts/9', 200, '/users/:id/posts/:post'],
    ['/users/7/fail', 500, '/users/:id/fail'],
    ['/nowhere/7', 404, null],
  ];

  it('gives templates, also of requests that a hook refuses', () =>
    expectRoutes(BEGIN + app, [...cases, ['/users/7/private', 401, '/users/:id/private']]));

  it('gives templates when it listens before start()', () => expectRoutes(app + BEGIN, cases));
});

it('Koa gives templates through the plug-in', () =>
  expectRoutes(
    `import Koa from 'koa'; import Router from '@koa/router'; import mount from 'koa-mount'; ${BEGIN}
    const ok = (context) => { context.body = 'ok'; };
    const posts = new Router().get('/new', ok).get('/:post', ok).get('/:post/fail', () => { throw new Error('no'); });
    const guarded = new Router({ prefix: '/private' }).use((context) => { context.status = 401; }).get('/:id', ok);
    const router = new Router().use('/users/:id/posts', posts.routes()).get('/shop/outer', ok);
    const app = new Koa().use(routeMiddleware);
    app.use(mount('/shop', new Router().get('/cart/:id', ok).routes())).use(router.routes()).use(guarded.routes());
    app.silent = true;
    const port = await serve(app.callback());`,
    [
      ['/users/7/posts/9', 200, '/users/:id/posts/:post'],
      ['/users/7/posts/new', 200, '/users/:id/posts/new'],
      ['/users/7/posts/9/fail', 500, '/users/:id/posts/:post/fail'],
      ['/private/7', 401, '/private/:id'],
      ['/shop/cart/7', 200, '/shop/cart/:id'],
      ['/shop/outer', 200, '/shop/outer'],
      ['/nowhere/7', 404, null],
    ],
  ));

it.each(['hono', 'hono4'])('%s gives templates through the plug-in', (name) =>
  expectRoutes(
    `import { Hono } from '${name}'; import { createAdaptorServer } from '@hono/node-server'; ${BEGIN}
    const ok = (context) => context.text('ok');
    const pass = (context, next) => next();
    const posts = new Hono().use(pass).get('/new', ok).get('/:post', pass, ok);
    posts.get('/:post/fail', () => { throw new Error('no'); }).onError((error, context) => context.text('no', 500));
    const app = new Hono().use(routeMiddleware).route('/users/:id/posts', posts);
    app.use('/private/*', async (context, next) => context.text('no', 401)).get('/private/:id', ok);
    const port = await serve(createAdaptorServer(app));`,
    [
      ['/users/7/posts/9', 200, '/users/:id/posts/:post'],
      ['/users/7/posts/new', 200, '/users/:id/posts/new'],
      ['/users/7/posts/9/fail', 500, '/users/:id/posts/:post/fail'],
      ['/private/7', 401, '/private/:id'],
      ['/nowhere/7', 404, null],
    ],
  ),
);
