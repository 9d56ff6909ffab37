import { unreachable } from '../../actor/index.js';
import type { Reception } from '../../gateway/reception.js';
import { type Route, SILENCE_LIMIT, UnityConnection } from './connection.js';
import { acceptDatagram, type Datagram, disconnectDatagram, parseDatagram } from './datagrams.js';

export interface EndpointOptions {
  /** How many handshakes to remember. Past that, the oldest is forgotten. */
  readonly maxHandshakes: number;
  /** Its last connection has ended. */
  onEmpty(): void;
}

/**
 * The server's side of Unity Transport, on one UDP socket or one WebSocket.
 *
 * Anyone can send a handshake in another's name, so one earns an accept, which is no larger, and
 * nothing else. A client becomes a guest with its first data or heartbeat.
 */
export class Endpoint {
  /** While it is unset, no new client is taken. */
  host: Reception | undefined;
  /** Both by address, port and token. A handshake holds its time, and they are oldest first. */
  readonly #handshakes = new Map<string, number>();
  readonly #connections = new Map<string, UnityConnection>();

  constructor(private readonly options: EndpointOptions) {}

  get empty(): boolean {
    return this.#connections.size === 0;
  }

  receive(bytes: Uint8Array, route: Route): void {
    const datagram = parseDatagram(bytes);
    if (datagram?.type === 'other_version') {
      const { reason } = datagram;
      this.host?.reportRefusal({ code: 'unsupported_version', reason, address: route.address });
    } else if (datagram) {
      this.#handle(datagram, route);
    }
  }

  /** What carried the datagrams is gone. */
  end(): void {
    for (const connection of this.#connections.values()) connection.end();
  }

  #handle(datagram: Extract<Datagram, { token: string }>, route: Route): void {
    const { token } = datagram;
    const key = `${route.address} ${route.port} ${token}`;
    const known = this.#connections.get(key);
    switch (datagram.type) {
      case 'connect':
        if (!known && !this.host) break;
        if (!known) this.#remember(key);
        route.send(acceptDatagram(token));
        break;
      case 'heartbeat':
        (known ?? this.#establish(key, route, token))?.hear();
        break;
      case 'data':
        (known ?? this.#establish(key, route, token))?.hear(datagram.payload);
        break;
      case 'disconnect':
        this.#handshakes.delete(key);
        known?.end();
        break;
      case 'refused':
        if (!known && !this.#redeem(key)) break;
        this.host?.reportRefusal({ ...datagram, address: route.address });
        if (known) known.close();
        else route.send(disconnectDatagram(token));
        break;
      default:
        unreachable(datagram);
    }
  }

  #remember(key: string): void {
    const handshakes = this.#handshakes;
    handshakes.delete(key);
    handshakes.set(key, performance.now());
    if (handshakes.size <= this.options.maxHandshakes) return;
    const [oldest = ''] = handshakes.keys();
    handshakes.delete(oldest);
  }

  /** Uses up a handshake. Returns whether there was one, and it was recent. */
  #redeem(key: string): boolean {
    const time = this.#handshakes.get(key);
    this.#handshakes.delete(key);
    return time !== undefined && performance.now() - time < SILENCE_LIMIT;
  }

  #establish(key: string, route: Route, token: string): UnityConnection | undefined {
    if (!this.host || !this.#redeem(key)) return undefined;
    const connection = new UnityConnection(route, token, () => {
      this.#connections.delete(key);
      if (this.empty) this.options.onEmpty();
    });
    this.#connections.set(key, connection);
    connection.offerTo(this.host);
    return connection;
  }
}
