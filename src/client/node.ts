import { WebSocket } from 'ws';
import { type Connect, connector } from './connector.js';
import { tcpTransport } from './tcp.js';
import { webSocketTransport } from './websocket.js';

export * from './api.js';

/** Connects to a `ws://`, `wss://` or `tcp://` URL, or through a transport. */
export const connect: Connect = connector((url) => {
  if (/^wss?:\/\//i.test(url)) return webSocketTransport(url, WebSocket);
  if (/^tcp:\/\/.+:\d+\/?$/i.test(url)) return tcpTransport(new URL(url));
  throw new TypeError(`"${url}" must be a ws:// or wss:// URL, or tcp://HOST:PORT`);
});
