import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Refusal } from '../refusal.ts';
import type { Envelope } from './body.ts';

/** The body of a response. */
export interface Answer {
  readonly type: string;
  readonly body: string | Uint8Array;
}

/** A path that takes data by POST. The server does the guarding, and reads and unpacks the body. */
export interface WriteRoute {
  /** Hears of each request to the dashboard. */
  makeWayFor?(answered: Promise<unknown>): void;
  /** The path by which gRPC reaches it too. */
  readonly grpcMethod?: string;
  /** Throws a `Refusal` when the headers show that the body is not worth reading. */
  check?(request: IncomingMessage): void;
  /** Resolves once the data is durable. Any error but a `Refusal` tells the sender to try again. */
  accept(request: IncomingMessage, body: Buffer): Promise<Answer>;
  /** The body of a failure. */
  explain(request: IncomingMessage, message: string): Answer;
}

/** What differs between plain HTTP and gRPC. */
export interface Protocol {
  /** Throws a `Refusal` when the headers name one that is not taken. */
  envelopeOf(request: IncomingMessage): Envelope;
  succeed(response: ServerResponse, answer: Answer): void;
  /** May be called while the body is still coming. Gives the status as the sender sees it. */
  refuse(request: IncomingMessage, response: ServerResponse, refusal: Refusal, route: WriteRoute | undefined): string;
}

/** A value as an answer. */
export function jsonAnswer(value: unknown): Answer {
  return { type: 'application/json', body: JSON.stringify(value) };
}

/** The type of a request's body, with no parameters. */
export function typeOf(request: IncomingMessage): string {
  return (request.headers['content-type'] ?? '').replace(/;.*/, '').trim().toLowerCase();
}
