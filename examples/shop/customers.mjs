// Real traffic for the shop, with a tally that is kept apart from every metric.
const ITEMS = ['tea', 'pot', 'cup', 'tea', 'teleporter'];
const METHODS = ['card', 'card', 'invoice'];

/** Sends `customers` visitors to the shop, ten at a time, and returns what they did. */
export async function sendCustomers(url, customers, { search = false } = {}) {
  const sent = { requests: 0, views: 0, checkouts: 0, orders: 0 };

  async function send(path, options) {
    sent.requests++;
    const response = await fetch(url + path, options);
    await response.arrayBuffer();
    return response.ok;
  }

  async function visit(n) {
    sent.views++;
    await send('/products');
    if (search && n % 2 === 0) await send(`/search/${ITEMS[n % ITEMS.length]}`);
    if (n % 4 === 0) return;
    sent.checkouts++;
    const order = { item: ITEMS[n % ITEMS.length], quantity: 1 + (n % 3), method: METHODS[n % METHODS.length] };
    if (await send('/checkout', { method: 'POST', body: JSON.stringify(order) })) sent.orders++;
  }

  let next = 0;
  await Promise.all(
    Array.from({ length: 10 }, async () => {
      while (next < customers) await visit(next++);
    }),
  );
  return sent;
}
