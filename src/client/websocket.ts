import { fromUtf8, toUtf8 } from '../protocol/bytes.js';
import type { ClientTransport } from './transport.js';

/** What a browser's WebSocket and that of the ws package have in common. */
interface Socket {
  binaryType: string;
  addEventListener(type: 'open' | 'close', listener: () => void): void;
  addEventListener(type: 'message', listener: (event: { data: unknown }) => void): void;
  addEventListener(type: 'error', listener: (event: { message?: string }) => void): void;
  send(data: string | Uint8Array): void;
  close(): void;
  terminate?(): void;
}

export type WebSocketClass = new (url: string) => Socket;

export function webSocketTransport(url: string, WebSocket: WebSocketClass): ClientTransport {
  return {
    connect(receiver) {
      const socket = new WebSocket(url);
      socket.binaryType = 'arraybuffer';
      socket.addEventListener('open', () => receiver.opened());
      socket.addEventListener('message', ({ data }) =>
        receiver.data(
          typeof data === 'string' ? toUtf8(data) : new Uint8Array(data as ArrayBuffer),
        ),
      );
      socket.addEventListener('error', ({ message }) => receiver.closed(message));
      socket.addEventListener('close', () => receiver.closed());
      return {
        send: (frame, text) => socket.send(text ? fromUtf8(frame) : frame),
        // On a dead link, ws would keep the process alive while it waits for a closing handshake.
        close: () => (socket.terminate ? socket.terminate() : socket.close()),
      };
    },
  };
}
