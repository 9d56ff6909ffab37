import type { Game } from '../game/types.js';
import { Client } from './client.js';
import type { ClientTransport } from './transport.js';
import type { ClientOptions } from './types.js';
import { type WebSocketClass, webSocketTransport } from './websocket.js';

export * from './api.js';

/** Connects to a `ws://` or `wss://` URL, or through a transport. */
export async function connect<G = Game>(
  server: string | ClientTransport,
  options: ClientOptions = {},
): Promise<Client<G>> {
  return Client.connect(typeof server === 'string' ? transportFor(server) : server, options);
}

function transportFor(url: string): ClientTransport {
  if (!/^wss?:\/\//i.test(url)) throw new TypeError(`"${url}" must start with ws:// or wss://`);
  const { WebSocket } = globalThis as unknown as { WebSocket: WebSocketClass };
  return webSocketTransport(url, WebSocket);
}
