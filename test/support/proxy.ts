import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

export interface TcpProxy {
  readonly port: number;
  /** The URL that was given, leading through the proxy. */
  readonly url: string;
  /** Like a server that died: ends every connection, and resets new ones. */
  cut(): void;
  /** Like a link that drops packets: connections stay open, and are silent for good. */
  blackHole(): void;
  /** Lets new connections through again. */
  restore(): void;
}

const DEFAULT_PORTS = { 'mysql:': 3306, 'redis:': 6379 };

/** A loopback TCP proxy to the host and port of `url`, which lasts until the test ends. */
export async function startProxy(url: string): Promise<TcpProxy> {
  const { hostname, port: givenPort, protocol } = new URL(url);
  const sockets = new Set<Socket>();
  const silenced = new WeakSet<Socket>();
  let mode: 'open' | 'cut' | 'black_hole' = 'open';

  function track(socket: Socket) {
    sockets.add(socket);
    socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
    return socket.setNoDelay();
  }

  function forward(from: Socket, to: Socket) {
    from.on('data', (bytes) => silenced.has(from) || to.write(bytes));
    from.on('close', () => silenced.has(from) || to.end());
  }

  function cut() {
    mode = 'cut';
    for (const socket of sockets) socket.destroy();
  }

  const server = createServer((client) => {
    track(client);
    if (mode === 'cut') client.resetAndDestroy();
    else if (mode === 'black_hole') client.resume();
    else {
      const upstream = track(connect(Number(givenPort) || DEFAULT_PORTS[protocol], hostname));
      forward(client, upstream);
      forward(upstream, client);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(async () => {
    cut();
    await once(server.close(), 'close');
  });

  const { port } = server.address() as AddressInfo;
  return {
    port,
    url: Object.assign(new URL(url), { host: `127.0.0.1:${port}` }).href,
    cut,
    blackHole() {
      mode = 'black_hole';
      for (const socket of sockets) silenced.add(socket);
    },
    restore() {
      mode = 'open';
    },
  };
}
