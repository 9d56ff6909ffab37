import type { Socket } from 'node:net';
import type { GuestConnection } from '../../gateway/transport.js';
import { MAX_PACKET_BYTES } from '../../protocol/packet.js';
import type { SocketProtocol } from '../socket-transport.js';
import { destroyLater } from '../tcp.js';
import { disconnectFrame, FrameParser, messageFrame } from './frames.js';

/** UniNetworking has no handshake: a socket is a guest from the start. */
export const uniNetworkingProtocol: SocketProtocol = (host) => (socket) => {
  const connection = new UniNetworkingConnection(socket);
  const receiver = host.acceptGuest(connection);
  // Reading goes on after a close, since unread bytes would turn it into a reset.
  socket.resume();
  if (!receiver) return;
  const parser = new FrameParser();
  socket.on('data', (bytes: Buffer) => {
    for (const frame of parser.push(bytes)) {
      if (frame.type === 'invalid') host.reportRefusal({ ...frame, address: connection.address });
      if (frame.type === 'message') receiver.packet(frame.bytes, frame.id);
      else connection.close();
    }
  });
  socket.once('close', () => receiver.closed());
  socket.once('end', () => destroyLater(socket));
};

class UniNetworkingConnection implements GuestConnection {
  readonly protocol = 'uninetworking';
  readonly maxPacketBytes = MAX_PACKET_BYTES;
  readonly address: string;

  constructor(private readonly socket: Socket) {
    this.address = socket.remoteAddress ?? '';
  }

  get buffered(): number {
    return this.socket.writableLength;
  }

  sendPacket(bytes: Uint8Array, id: number): void {
    const { socket } = this;
    if (!socket.writable) return;
    // A tick's packets leave in one write.
    if (!socket.writableCorked) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    socket.write(messageFrame(bytes, id));
  }

  /** The client ignores a disconnect frame, so the socket is closed too. */
  close(): void {
    if (!this.socket.writable) return;
    this.socket.end(disconnectFrame());
    destroyLater(this.socket);
  }
}
