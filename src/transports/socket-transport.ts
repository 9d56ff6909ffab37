import { createServer, type Server, type Socket } from 'node:net';
import type { Reception } from '../gateway/reception.js';
import type { Transport, TransportHost } from '../gateway/transport.js';
import type { Port } from './port.js';

/** Makes connections of sockets that were just accepted, and have not been read from. */
export type SocketProtocol = (host: Reception) => (socket: Socket) => void;

/** A classic client sends no heartbeat, so only the kernel can find out that it is gone. */
const KEEP_ALIVE_DELAY = 10_000;

/** Accepts TCP connections, and leaves the rest to a protocol. */
export class SocketTransport implements Transport {
  #server: Server | undefined;

  constructor(
    readonly name: string,
    private readonly port: Port,
    private readonly protocol: SocketProtocol,
  ) {}

  async listen(host: TransportHost): Promise<void> {
    const serve = this.protocol(host);
    const options = {
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: KEEP_ALIVE_DELAY,
      pauseOnConnect: true,
    };
    const server = createServer(options, (socket) => {
      socket.on('error', () => {}); // A `close` follows every error, and that is all that matters.
      serve(socket);
    });
    this.#server = server;
    await this.port.bind(server);
    server.on('error', (error: NodeJS.ErrnoException) => {
      // Out of file descriptors, say: that connection is lost, and the port is as good as ever.
      if (error.syscall !== 'accept') host.fail(error);
    });
  }

  async close(): Promise<void> {
    this.#server?.close();
  }
}
