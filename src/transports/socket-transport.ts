import { createServer, type Server, type Socket } from 'node:net';
import type { Transport, TransportHost } from '../gateway/transport.js';
import type { Port } from './port.js';

/** Speaks some protocol on a socket that was just accepted, and has not been read from. */
export type SocketHandler = (socket: Socket, accept: TransportHost['accept']) => void;

/** A classic client sends no heartbeat, so only the kernel can find out that it is gone. */
const KEEP_ALIVE_DELAY = 10_000;

/** Accepts TCP connections, and leaves the rest to a handler. */
export class SocketTransport implements Transport {
  #server: Server | undefined;

  constructor(
    readonly name: string,
    private readonly port: Port,
    private readonly handle: SocketHandler,
  ) {}

  async listen({ accept, fail }: TransportHost): Promise<void> {
    const options = {
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: KEEP_ALIVE_DELAY,
      pauseOnConnect: true,
    };
    const server = createServer(options, (socket) => {
      socket.on('error', () => {}); // A `close` follows every error, and that is all that matters.
      this.handle(socket, accept);
    });
    this.#server = server;
    await this.port.bind(server);
    server.on('error', (error: NodeJS.ErrnoException) => {
      // Out of file descriptors, say: that connection is lost, and the port is as good as ever.
      if (error.syscall !== 'accept') fail(error);
    });
  }

  async close(): Promise<void> {
    this.#server?.close();
  }
}
