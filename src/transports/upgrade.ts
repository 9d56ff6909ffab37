import { createServer, type RequestListener } from 'node:http';
import type { Socket } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Admission } from '../gateway/admission.js';
import type { TrustedProxies } from './proxies.js';
import { destroyLater } from './tcp.js';

/** How long a socket may stay a visitor. */
const VISIT_LIFETIME = 30_000;

export interface WebOptions {
  /** Answers the requests that are not for a WebSocket. */
  readonly site: RequestListener;
  /** Bounds the sockets that the server has not been offered yet. */
  readonly visitors: (socket: Socket) => ReturnType<Admission['enter']>;
  readonly proxies: TrustedProxies;
}

export interface Upgraded {
  readonly webSocket: WebSocket;
  readonly socket: Socket;
  /** The client's, also behind a trusted proxy. */
  readonly address: string;
  /** Lifts a visitor's limits, once the server's own apply. */
  endVisit(): void;
  close(): void;
}

/** Speaks HTTP on a socket, and passes it on if it upgrades to a WebSocket. */
export function upgrading(
  { site, visitors, proxies }: WebOptions,
  maxPayload: number,
  serve: (upgraded: Upgraded) => void,
): (socket: Socket) => void {
  const webSockets = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload });
  const visits = new WeakMap<Socket, () => void>();
  const http = createServer(site).on('upgrade', (request, _, head) => {
    const { socket } = request;
    webSockets.handleUpgrade(request, socket, head, (webSocket) => {
      // After an error, ws waits half a minute for a closing handshake.
      webSocket.on('error', () => destroyLater(socket));
      serve({
        webSocket,
        socket,
        address: proxies.clientOf(request),
        endVisit: () => visits.get(socket)?.(),
        close() {
          webSocket.close(1000);
          destroyLater(socket);
        },
      });
    });
  });

  return (socket) => {
    const leave = visitors(socket);
    if (!leave) return void socket.destroy();
    const deadline = setTimeout(() => destroyLater(socket.end()), VISIT_LIFETIME).unref();
    const endVisit = (): void => {
      clearTimeout(deadline);
      leave();
    };
    visits.set(socket, endVisit);
    // An idle visitor must not keep a stopped server's process alive.
    socket.unref().once('close', endVisit);
    http.emit('connection', socket);
    socket.resume();
  };
}
