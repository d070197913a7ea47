// One process of the live shop: `node server.mjs shop|payments VERSION [PAYMENTS_URL]`. The line with `start()` is all
// that it takes to measure its requests, its outgoing calls, its CPU and its memory.
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { start } from 'meterkit/node';
import { listen, startShop } from './service.mjs';

const [serviceName, serviceVersion, payments] = process.argv.slice(2);
start({ serviceName, serviceVersion });

function startPayments() {
  const app = express().post('/charges/:method', async (_request, response) => {
    await sleep(20 + 30 * Math.random());
    response.sendStatus(201);
  });
  return listen(app);
}

const { url } = await (payments ? startShop({ payments, isBroken: serviceVersion === '1.1.0' }) : startPayments());
console.log(url);
