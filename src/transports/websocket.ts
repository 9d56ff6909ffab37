import { createServer, type RequestListener } from 'node:http';
import type { Socket } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Admission } from '../gateway/admission.js';
import type { Connection, TransportHost } from '../gateway/transport.js';
import { LIMITS } from '../protocol/limits.js';
import type { TrustedProxies } from './proxies.js';
import type { SocketProtocol } from './socket-transport.js';
import { destroyLater } from './tcp.js';

/** How long a socket may stay without becoming a WebSocket. */
const HTTP_LIFETIME = 30_000;
/** Well inside the 60 s after which many proxies close an idle connection. */
const PING_INTERVAL = 20_000;
/** A message may hold several frames. */
const MAX_MESSAGE_BYTES = 4 * LIMITS.frameBytes;

export interface WebOptions {
  /** Answers the requests that are not for a WebSocket. */
  readonly site: RequestListener;
  /** Bounds the sockets that are still plain HTTP. */
  readonly visitors: (socket: Socket) => ReturnType<Admission['enter']>;
  readonly proxies: TrustedProxies;
}

/** Speaks HTTP on a socket, and hands it to the server if it upgrades to a WebSocket. */
export function webProtocol({ site, visitors, proxies }: WebOptions): SocketProtocol {
  return (accept) => {
    const webSockets = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: MAX_MESSAGE_BYTES,
    });
    const visits = new WeakMap<object, () => void>();
    const http = createServer(site).on('upgrade', (request, socket, head) =>
      webSockets.handleUpgrade(request, socket, head, (webSocket) => {
        visits.get(socket)?.();
        serveWebSocket(webSocket, request.socket, proxies.clientOf(request), accept);
      }),
    );

    return (socket) => {
      const leave = visitors(socket);
      if (!leave) return void socket.destroy();
      const deadline = setTimeout(() => destroyLater(socket.end()), HTTP_LIFETIME).unref();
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
  };
}

function serveWebSocket(
  webSocket: WebSocket,
  socket: Socket,
  address: string,
  accept: TransportHost['accept'],
): void {
  const connection: Connection = {
    address,
    get buffered() {
      return webSocket.bufferedAmount;
    },
    // A message a frame, which is what a browser's code expects, and still a single write.
    send(frames, text) {
      socket.cork();
      for (const frame of frames) webSocket.send(frame, { binary: !text });
      socket.uncork();
    },
    close() {
      webSocket.close(1000);
      destroyLater(socket);
    },
  };
  // After an error, ws waits half a minute for a closing handshake.
  webSocket.on('error', () => destroyLater(socket));
  const receiver = accept(connection);
  if (!receiver) return;
  const pings = setInterval(() => webSocket.ping(), PING_INTERVAL).unref();
  webSocket.on('message', (bytes: Buffer) => receiver.data(bytes, true));
  webSocket.once('close', () => {
    clearInterval(pings);
    receiver.closed();
  });
}
