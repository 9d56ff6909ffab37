import type { Reception } from '../../gateway/reception.js';
import type { SocketProtocol } from '../socket-transport.js';
import { type Upgraded, upgrading, type WebOptions } from '../upgrade.js';
import type { Route } from './connection.js';
import { MAX_DATAGRAM_BYTES } from './datagrams.js';
import { Endpoint } from './endpoint.js';

/** Leaves room for a datagram that is a little too large to be refused with its reason. */
const MAX_MESSAGE_BYTES = 2 * MAX_DATAGRAM_BYTES;
/** A client that sends handshakes and reads no accepts must not fill the server's memory. */
const MAX_UNSENT_BYTES = 2 * 1024 * 1024;

/** Unity Transport for WebGL: the same datagrams, one to a binary message. */
export function unityWebProtocol(options: Omit<WebOptions, 'site'>): SocketProtocol {
  const site: WebOptions['site'] = (_, response) =>
    response.writeHead(426, { Upgrade: 'websocket' }).end();
  return upgrading({ ...options, site }, MAX_MESSAGE_BYTES, serve);
}

function serve({ webSocket, address, endVisit, close }: Upgraded, host: Reception): void {
  const endpoint = new Endpoint({ maxHandshakes: 1, onEmpty: close });
  endpoint.host = host;
  const route: Route = {
    address,
    port: 0,
    get buffered() {
      return webSocket.bufferedAmount;
    },
    send(datagram) {
      if (webSocket.bufferedAmount > MAX_UNSENT_BYTES) webSocket.terminate();
      else webSocket.send(datagram);
    },
  };
  webSocket.on('message', (bytes: Buffer, isBinary) => {
    if (webSocket.readyState !== webSocket.OPEN) return;
    if (isBinary) {
      endpoint.receive(bytes, route);
      // Until it is a guest, it counts as a visitor and has a visitor's time.
      if (!endpoint.empty) endVisit();
    } else {
      host.reportRefusal({ code: 'bad_request', reason: 'Unity Transport sends no text', address });
      close();
    }
  });
  webSocket.once('close', () => endpoint.end());
}
