import type { Game } from '../game/types.js';
import { Client } from './client.js';
import type { ClientTransport } from './transport.js';
import type { ClientOptions } from './types.js';

export type Connect = <G = Game>(
  server: string | ClientTransport,
  options?: ClientOptions,
) => Promise<Client<G>>;

/** A platform's `connect`. Platforms differ only in the URLs for which they have a transport. */
export function connector(transportFor: (url: string) => ClientTransport): Connect {
  return async (server, options = {}) =>
    Client.connect(typeof server === 'string' ? transportFor(server) : server, options);
}
