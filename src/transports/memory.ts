import type { ClientConnection, ClientReceiver, ClientTransport } from '../client/transport.js';
import type { Receiver, Transport, TransportHost } from '../gateway/transport.js';

/**
 * Joins clients to a server in the same process, with no socket. Give it to `createServer` as one
 * of its `transports`, and to `connect` in place of a URL.
 */
export class MemoryTransport implements Transport, ClientTransport {
  readonly name = 'memory';
  #host: TransportHost | undefined;

  async listen(host: TransportHost): Promise<void> {
    this.#host = host;
  }

  async close(): Promise<void> {
    this.#host = undefined;
  }

  /** Everything crosses in a later turn of the event loop, in order, as it would on a socket. */
  connect(client: ClientReceiver): ClientConnection {
    let server: Receiver | undefined;
    let open = true;
    const cross = (deliver: () => void): void => {
      if (open) setImmediate(deliver);
    };
    const close = (cause?: string): void => {
      cross(() => {
        server?.closed();
        client.closed(cause);
      });
      open = false;
    };

    cross(() => {
      server = this.#host?.accept({
        address: this.name,
        buffered: 0,
        send: (frames) => {
          const bytes = Buffer.concat(frames);
          cross(() => client.data(bytes));
        },
        close: () => close(),
      });
      if (server) client.opened();
      else close('The server is not accepting connections');
    });
    return { send: (frame) => cross(() => server?.data(frame)), close: () => close() };
  }
}
