import { type Connect, connector } from './connector.js';
import { type WebSocketClass, webSocketTransport } from './websocket.js';

export * from './api.js';

/** Connects to a `ws://` or `wss://` URL, or through a transport. */
export const connect: Connect = connector((url) => {
  if (!/^wss?:\/\//i.test(url)) throw new TypeError(`"${url}" must start with ws:// or wss://`);
  const { WebSocket } = globalThis as unknown as { WebSocket: WebSocketClass };
  return webSocketTransport(url, WebSocket);
});
