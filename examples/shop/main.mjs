// The whole way of the data. A real HTTP service is measured by the official HTTP instrumentation and by typed
// metrics; the numbers go to a file and to an OTLP receiver, and are read back from both. In a terminal, the
// shop then stays open under `start()`, with a live dashboard and a deploy that goes wrong.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { metrics } from '@opentelemetry/api';
import { OTLPMetricExporter } from '@opentelemetry/exporter-metrics-otlp-http';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { MeterProvider, MetricManager, PeriodicExportingMetricReader, query, StoreExporter } from 'meterkit';
import { MetricFileStore } from 'meterkit/stores/file';
import { sendCustomers } from './customers.mjs';
import { showLive } from './live.mjs';
import { startReceiver } from './receiver.mjs';
import { startShop } from './service.mjs';

/** Runs the shop under traffic, with its metrics going to `store` and `receiver`. Returns what was sent to it. */
async function runShop(store, receiver, instrumentation) {
  const exporters = [new StoreExporter(store), new OTLPMetricExporter({ url: receiver.url, compression: 'none' })];
  const provider = new MeterProvider({
    resource: resourceFromAttributes({ 'service.name': 'shop' }),
    readers: exporters.map((exporter) => new PeriodicExportingMetricReader({ exporter })),
  });
  metrics.setGlobalMeterProvider(provider);
  MetricManager.installGlobal(store);
  instrumentation.setMeterProvider(provider);

  const shop = await startShop();
  const sent = await sendCustomers(shop.url, 200);
  await shop.close();
  await provider.shutdown();
  await store.close();
  metrics.disable();
  MetricManager.uninstallGlobal();
  return sent;
}

/** Prints each metric's count as sent, stored and exported. Returns whether they all agree. */
async function report(sent, store, receiver) {
  const expected = [
    ['http.server.request.duration', sent.requests, 'count', 's'],
    ['shop.order_value', sent.orders, 'count', 'EUR'],
    ['shop.payment_method', sent.orders, 'count'],
    ['shop.events', sent.views, 'sum'],
    ['shop.events.duration', sent.checkouts, 'count', 'ms'],
  ];
  const print = (name, ...cells) => console.log(name.padEnd(28), ...cells.map((cell) => String(cell).padStart(12)));
  print('metric', 'sent', 'file store', 'OTLP', 'median');
  let agree = true;
  for (const [metric, count, column, unit] of expected) {
    const [row] = await query(store, { metric });
    const counts = [row?.[column] ?? 0, receiver.count(metric)];
    print(metric, count, ...counts, unit && row ? `${Number(row.p50.toPrecision(3))} ${unit}` : '-');
    agree &&= counts.every((found) => found === count);
  }
  console.log(agree ? '\nAll counts agree with the requests sent.' : '\nThe counts DIFFER from the requests sent.');
  return agree;
}

async function main() {
  const folder = await mkdtemp(join(tmpdir(), 'meterkit-shop-'));
  const path = join(folder, 'metrics.jsonl');
  const receiver = await startReceiver();
  // The receiver shares this process, and an export is not a customer.
  const http = new HttpInstrumentation({ ignoreIncomingRequestHook: (request) => request.url === '/v1/metrics' });
  try {
    const sent = await runShop(new MetricFileStore(path), receiver, http);
    // A second store object, so that the table shows what is in the file and nothing that is only in memory.
    const reopened = new MetricFileStore(path);
    if (!(await report(sent, reopened, receiver))) process.exitCode = 1;
    await reopened.close();
    if (process.stdout.isTTY && !process.exitCode) await showLive(join(folder, 'live.db'));
  } finally {
    await receiver.close();
    await rm(folder, { recursive: true });
  }
}

main();
