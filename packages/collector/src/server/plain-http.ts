import type { IncomingMessage, ServerResponse } from 'node:http';
import { packingIn } from './body.ts';
import type { Answer, Protocol } from './route.ts';

/** For how long a refused sender may pause before the rest of its body is no longer waited for. */
const LINGER_MILLIS = 2000;

function begin(response: ServerResponse, status: number, { type, body }: Answer, headers = {}): ServerResponse {
  return response.writeHead(status, { ...headers, 'content-type': type, 'content-length': Buffer.byteLength(body) });
}

/**
 * Ends a response once its request has been read and dropped. Ending it may close the connection, and one that is
 * closed with unread bytes is reset, which takes the answer away from a sender that is still uploading.
 */
function endAfterUpload(request: IncomingMessage, response: ServerResponse): void {
  const end = (): void => {
    clearTimeout(timer);
    request.off('data', wait).off('end', end);
    response.off('close', end).end();
  };
  const timer = setTimeout(end, LINGER_MILLIS).unref();
  const wait = (): unknown => timer.refresh();
  request.on('data', wait).on('end', end);
  response.on('close', end);
}

/** Bodies and statuses as HTTP has them, in either of its versions. */
export const PLAIN_HTTP: Protocol = {
  envelopeOf(request) {
    const packing = packingIn(request, 'content-encoding');
    return { overhead: 0, open: (bytes) => ({ bytes, packing }) };
  },

  succeed: (response, answer) => void begin(response, 200, answer).end(answer.body),

  refuse(request, response, { status, message, headers }, route) {
    const answer = route?.explain(request, message) ?? { type: 'text/plain; charset=utf-8', body: `${message}\n` };
    begin(response, status, answer, headers);
    if (request.complete || request.method === 'HEAD') response.end(answer.body);
    else {
      response.write(answer.body);
      endAfterUpload(request, response);
    }
    return String(status);
  },
};
