import { WebSocket } from 'ws';
import type { Game } from '../game/types.js';
import { Client } from './client.js';
import { tcpTransport } from './tcp.js';
import type { ClientTransport } from './transport.js';
import type { ClientOptions } from './types.js';
import { webSocketTransport } from './websocket.js';

export * from './api.js';

/** Connects to a `ws://`, `wss://` or `tcp://` URL, or through a transport. */
export async function connect<G = Game>(
  server: string | ClientTransport,
  options: ClientOptions = {},
): Promise<Client<G>> {
  return Client.connect(typeof server === 'string' ? transportFor(server) : server, options);
}

function transportFor(url: string): ClientTransport {
  if (/^wss?:\/\//i.test(url)) return webSocketTransport(url, WebSocket);
  if (/^tcp:\/\/.+:\d+\/?$/i.test(url)) return tcpTransport(new URL(url));
  throw new TypeError(`"${url}" must be a ws:// or wss:// URL, or tcp://HOST:PORT`);
}
