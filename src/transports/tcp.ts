import type { Socket } from 'node:net';
import type { Reception } from '../gateway/reception.js';
import type { Connection } from '../gateway/transport.js';
import { DirectSocket } from './direct-socket.js';
import type { ReadPacer } from './read-pacer.js';
import type { SocketProtocol } from './socket-transport.js';

/** How long a client gets to take its last bytes before its socket is destroyed. */
const LINGER = 2000;
const READ_BUFFER_BYTES = 64 * 1024;

export function tcpProtocol(pacer: ReadPacer): SocketProtocol {
  const readBuffer = Buffer.allocUnsafeSlow(READ_BUFFER_BYTES);
  return (host) => (socket) => serveTcp(new TcpConnection(socket, readBuffer, pacer), host);
}

function serveTcp(connection: TcpConnection, host: Reception): void {
  const receiver = host.accept(connection);
  if (!receiver) return;
  const { socket } = connection;
  connection.receiver = receiver;
  socket.once('close', () => receiver.closed());
  // A client that half-closes and does not read would otherwise never be done.
  socket.once('end', () => destroyLater(socket));
}

class TcpConnection extends DirectSocket implements Connection {
  readonly address = this.socket.remoteAddress ?? '';

  send(frames: readonly Uint8Array[]): void {
    this.write(frames.length === 1 ? (frames[0] as Uint8Array) : Buffer.concat(frames));
  }

  /** Reading goes on meanwhile, since unread bytes would turn the close into a reset. */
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
