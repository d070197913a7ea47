import type { Agent, ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { backgroundTimer, markOwn } from '@meterkit/base';
import { builtIn } from '@meterkit/base/drivers';

/** An agent whose sockets keep no process alive, and whose requests are not counted as the application's. */
export function createAgent(origin: string, connectMillis: () => number): Agent {
  const { Agent } = builtIn<typeof import('node:http')>(origin.startsWith('https:') ? 'node:https' : 'node:http');
  class Guest extends Agent {
    override createConnection(...args: Parameters<Agent['createConnection']>): Socket {
      const socket = super.createConnection(...args) as Socket;
      const millis = connectMillis();
      // Node stays alive for a socket that is still opening, whatever it is told.
      const giveUp = (): unknown => socket.connecting && socket.destroy(new Error(`no connection within ${millis} ms`));
      const timer = backgroundTimer(giveUp, millis);
      return socket.once('close', () => clearTimeout(timer)).unref();
    }

    override reuseSocket(socket: Socket, request: ClientRequest): void {
      super.reuseSocket(socket, request);
      socket.unref();
    }
  }
  const agent = new Guest({ keepAlive: true, maxSockets: 16 });
  markOwn(agent);
  return agent;
}
