import type { Reception } from '../gateway/reception.js';
import type { Connection } from '../gateway/transport.js';
import { LIMITS } from '../protocol/limits.js';
import type { ReadPacer } from './read-pacer.js';
import type { SocketProtocol } from './socket-transport.js';
import { type Upgraded, upgrading, type WebOptions } from './upgrade.js';

/** Well inside the 60 s after which many proxies close an idle connection. */
const PING_INTERVAL = 20_000;
/** A message may hold several frames. */
const MAX_MESSAGE_BYTES = 4 * LIMITS.frameBytes;

/** Serves the site, and hands the server every socket that upgrades to a WebSocket. */
export function webProtocol(options: WebOptions, pacer: ReadPacer): SocketProtocol {
  return upgrading(options, MAX_MESSAGE_BYTES, (upgraded, host) => serve(upgraded, host, pacer));
}

function serve(
  { webSocket, socket, address, endVisit, close }: Upgraded,
  host: Reception,
  pacer: ReadPacer,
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
    close,
  };
  endVisit();
  const receiver = host.accept(connection);
  if (!receiver) return;
  const pings = setInterval(() => webSocket.ping(), PING_INTERVAL).unref();
  webSocket.on('message', (bytes: Buffer) => {
    pacer.noteRead();
    receiver.data(bytes, true);
  });
  webSocket.once('close', () => {
    clearInterval(pings);
    receiver.closed();
  });
}
