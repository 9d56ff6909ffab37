import type { Game } from '../game/types.js';
import { checkOptions, describe } from './checks.js';
import { Client } from './client.js';
import { ClientError } from './error.js';
import type { ClientTransport } from './transport.js';
import type { ClientOptions } from './types.js';

export type Connect = <G = Game>(
  server: string | ClientTransport,
  options?: ClientOptions,
) => Promise<Client<G>>;

const ADVICE =
  'Is the server running, and is that its port? ws:// takes HTTP_PORT, and tcp:// PORT';

/** A platform's `connect`. Platforms differ only in the URLs for which they have a transport. */
export function connector(transportFor: (url: string) => ClientTransport): Connect {
  return async <G>(server: string | ClientTransport, options: ClientOptions = {}) => {
    checkOptions(options);
    if (typeof server === 'string') {
      return Client.connect<G>(transportFor(server), options).catch(advise);
    }
    if (typeof server?.connect === 'function') return Client.connect<G>(server, options);
    throw new TypeError(`connect takes a URL as a string, or a transport, not ${describe(server)}`);
  };
}

/** The wrong port shows as a parser's complaint, and a browser gives no cause at all. */
function advise(error: unknown): never {
  if (!(error instanceof ClientError) || error.code !== 'connection_failed') throw error;
  throw new ClientError(error.code, `${ADVICE} (${error.detail?.trim()})`);
}
