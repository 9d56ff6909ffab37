import type { RemoteInfo, Socket } from 'node:dgram';
import type { Transport, TransportHost } from '../../gateway/transport.js';
import type { Port } from '../port.js';
import { Endpoint } from './endpoint.js';

const MAX_HANDSHAKES = 16_384;
/** Past this many datagrams that the kernel has not taken, further ones are lost. */
const MAX_UNSENT = 16_384;

/** Unity Transport on UDP. All its clients share one socket, which stays until the last has gone. */
export class UnityUdpTransport implements Transport {
  readonly name = 'unity-transport udp';
  readonly #endpoint = new Endpoint({
    maxHandshakes: MAX_HANDSHAKES,
    onEmpty: () => this.#releaseIfDone(),
  });
  #socket: Socket | undefined;
  #unsent = 0;

  constructor(private readonly port: Port) {}

  async listen(host: TransportHost): Promise<void> {
    this.#endpoint.host = host;
    if (this.#socket) return;
    this.#socket = await this.port.bindUdp();
    this.#socket.on('message', (bytes, sender) => this.#receive(bytes, sender));
    this.#socket.on('error', () => {}); // It concerns one datagram, and the socket is still good.
  }

  async close(): Promise<void> {
    this.#endpoint.host = undefined;
    this.#releaseIfDone();
  }

  #receive(bytes: Uint8Array, { address, port }: RemoteInfo): void {
    if (port === 0) return; // Nothing can be sent there.
    const send = (datagram: Uint8Array): void => this.#send(datagram, port, address);
    this.#endpoint.receive(bytes, { address, port, buffered: 0, send });
  }

  #send(datagram: Uint8Array, port: number, address: string): void {
    if (!this.#socket || this.#unsent >= MAX_UNSENT) return;
    this.#unsent++;
    this.#socket.send(datagram, port, address, () => {
      this.#unsent--;
      this.#releaseIfDone();
    });
  }

  #releaseIfDone(): void {
    if (this.#endpoint.host || !this.#endpoint.empty || this.#unsent > 0) return;
    this.#socket?.close();
    this.#socket = undefined;
  }
}
