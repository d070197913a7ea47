// A small shop. It knows nothing of providers, stores or exporters: it only records.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { Bucket } from 'meterkit';

const shop = new Bucket('shop');
const orderValue = shop.doubleMetric('order_value', { unit: 'EUR', description: 'What an order came to' });
const payment = shop.stringMetric('payment_method');
const onSale = shop.boolMetric('item_on_sale', { description: 'Whether we sell what was asked for' });
const sold = { tea: 0, pot: 0, cup: 0 };

const PRICES = new Map([
  ['tea', 4.5],
  ['pot', 32],
  ['cup', 9.25],
]);

function checkout({ item, quantity, method }) {
  onSale.record(PRICES.has(item));
  if (!PRICES.has(item)) throw new Error(`We do not sell ${item}`);
  const total = PRICES.get(item) * quantity;
  orderValue.record(total, { item });
  payment.record(method);
  sold[item] += quantity;
  return { total };
}

/** Serves an application on a free loopback port. */
export async function listen(app) {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server[Symbol.asyncDispose]() };
}

/** Serves the shop. One that `isBroken` searches slowly, and loses some of its orders. */
export async function startShop({ payments, isBroken = false } = {}) {
  // The official HTTP instrumentation hooks `require`. For `import` it would need a loader flag on the command line.
  const express = createRequire(import.meta.url)('express');
  const app = express();
  app.get('/products', (_request, response) => {
    shop.capture('catalogue viewed');
    response.json(Object.fromEntries(PRICES));
  });
  app.get('/search/:word', async (request, response) => {
    await sleep((isBroken ? 300 : 60) * (0.5 + Math.random()));
    response.json([...PRICES.keys()].filter((item) => item.includes(request.params.word)));
  });
  app.post('/checkout', express.json({ type: () => true }), async ({ body }, response) => {
    if (payments) await (await fetch(`${payments}/charges/${body.method}`, { method: 'POST' })).text();
    if (isBroken && Math.random() < 0.25) return response.status(500).json({ error: 'The order was lost' });
    try {
      response.status(201).json(shop.measure('checkout', () => checkout(body)));
    } catch (error) {
      response.status(400).json({ error: error.message });
    }
  });
  const { url, close } = await listen(app);
  const snapshots = shop.snapshot(() => sold, { name: 'sold', every: '5s' });
  return { url, close: () => close().finally(() => snapshots.stop()) };
}
