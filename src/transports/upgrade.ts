import { createServer, type RequestListener } from 'node:http';
import type { Socket } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Reception } from '../gateway/reception.js';
import type { TransportRefusal } from '../gateway/transport.js';
import { TokenBucket } from '../token-bucket.js';
import type { TrustedProxies } from './proxies.js';
import type { SocketProtocol } from './socket-transport.js';
import { destroyLater } from './tcp.js';
import type { Visitors } from './visitors.js';

/** How long a socket may stay a visitor. */
const VISIT_LIFETIME = 30_000;
/**
 * The parts of one message, in fragments and in reads. Each costs far more memory than the byte that
 * it may carry. This many let the largest message come in parts of 256 bytes.
 */
const MAX_PARTS = 4096;
/** Pings and pongs never reach a listener, so its limits do not see them. */
const CONTROL_FRAMES_PER_SECOND = 10;
const CONTROL_FRAME_BURST = 50;

export interface WebOptions {
  /** Answers the requests that are not for a WebSocket. */
  readonly site: RequestListener;
  readonly visitors: Visitors;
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
  serve: (upgraded: Upgraded, host: Reception) => void,
): SocketProtocol {
  const webSockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload,
    maxFragments: MAX_PARTS,
    maxBufferedChunks: MAX_PARTS,
  });
  const visits = new WeakMap<Socket, () => void>();

  return (host) => {
    const http = createServer(site).on('upgrade', (request, _, head) => {
      const { socket } = request;
      webSockets.handleUpgrade(request, socket, head, (webSocket) => {
        const address = proxies.clientOf(request);
        webSocket.on('error', ({ code }: NodeJS.ErrnoException) => {
          if (code?.startsWith('WS_ERR_')) host.reportRefusal(brokenRule(code, address));
          destroyLater(socket); // Or ws would wait half a minute for a closing handshake.
        });
        limitControlFrames(webSocket);
        const endVisit = (): void => visits.get(socket)?.();
        const close = (): void => {
          webSocket.close(1000);
          destroyLater(socket);
        };
        serve({ webSocket, socket, address, endVisit, close }, host);
      });
    });

    return (socket) => {
      const leave = visitors.enter(socket, host);
      if (!leave) return;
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
  };
}

function brokenRule(rule: string, address: string): TransportRefusal {
  const code = rule === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH' ? 'too_large' : 'bad_request';
  return { code, reason: `A WebSocket message was not accepted (${rule})`, address };
}

function limitControlFrames(webSocket: WebSocket): void {
  const allowance = new TokenBucket(CONTROL_FRAMES_PER_SECOND, CONTROL_FRAME_BURST);
  const count = (): void => {
    if (!allowance.take()) webSocket.terminate();
  };
  webSocket.on('ping', count).on('pong', count);
}
