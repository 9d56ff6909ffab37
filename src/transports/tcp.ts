import type { Socket } from 'node:net';
import type { Connection, TransportHost } from '../gateway/transport.js';
import type { SocketProtocol } from './socket-transport.js';

/** How long a client gets to take its last bytes before its socket is destroyed. */
const LINGER = 2000;

export const tcpProtocol: SocketProtocol = (accept) => (socket) => serveTcp(socket, accept);

function serveTcp(socket: Socket, accept: TransportHost['accept']): void {
  const receiver = accept(new TcpConnection(socket));
  // Reading goes on after a close, since unread bytes would turn it into a reset.
  socket.resume();
  if (!receiver) return;
  socket.on('data', (bytes: Buffer) => receiver.data(bytes));
  socket.once('close', () => receiver.closed());
  // A client that half-closes and does not read would otherwise never be done.
  socket.once('end', () => destroyLater(socket));
}

class TcpConnection implements Connection {
  readonly address: string;

  constructor(private readonly socket: Socket) {
    this.address = socket.remoteAddress ?? '';
  }

  get buffered(): number {
    return this.socket.writableLength;
  }

  send(frames: readonly Uint8Array[]): void {
    if (!this.socket.writable) return;
    this.socket.write(frames.length === 1 ? (frames[0] as Uint8Array) : Buffer.concat(frames));
  }

  close(): void {
    this.socket.end();
    destroyLater(this.socket);
  }
}

export function destroyLater(socket: Socket): void {
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), LINGER).unref();
  socket.unref().once('close', () => clearTimeout(timer));
}
