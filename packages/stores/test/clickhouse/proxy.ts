import { request } from 'node:http';
import { listen } from '@meterkit/rig';
import { onTestFinished } from 'vitest';
import { MetricClickHouseStore } from '../../src/clickhouse/index.ts';

/** A store that is closed with the test. */
export function open(url, options = {}) {
  const store = new MetricClickHouseStore(url, options);
  onTestFinished(() => store.close().catch(() => {}));
  return store;
}

/**
 * The URL of a server in front of a database. `serve` gets each statement, a function that has the engine run it (or
 * another) and gives the answer, and the response. What it returns is answered.
 */
export async function inFront(url, serve) {
  const front = new URL(url);
  const { port } = front;
  const origin = await listen(async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray());
    const sql = new URL(incoming.url, 'http://localhost').searchParams.get('query') ?? body.toString();
    const run = (other?: string) =>
      new Promise((resolve, reject) => {
        const options = { host: '127.0.0.1', port, method: 'POST', path: incoming.url };
        request({ ...options, headers: { authorization: incoming.headers.authorization } }, async (answer) =>
          resolve({ status: answer.statusCode, text: Buffer.concat(await answer.toArray()).toString() }),
        )
          .on('error', reject)
          .end(other ?? body);
      });
    const answer = await serve({ sql, body, run, response, path: incoming.url });
    if (answer) response.writeHead(answer.status).end(answer.text);
  });
  front.port = new URL(origin).port;
  return front.href;
}

/** Which step of a transaction a statement is, if any. */
export function stepOf({ sql, path }) {
  const table = /^INSERT INTO \S+meterkit_(\w+)/.exec(sql)?.[1];
  if (table !== 'journal') return table;
  const token = new URL(path, 'http://localhost').searchParams.get('insert_deduplication_token');
  return ['claim', 'decision', 'end'][Number(token.at(-1)) - 1];
}
