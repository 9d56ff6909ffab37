import type { Reception } from '../../gateway/reception.js';
import type { GuestConnection, GuestReceiver } from '../../gateway/transport.js';
import {
  dataDatagram,
  disconnectDatagram,
  heartbeatDatagram,
  MAX_PAYLOAD_BYTES,
} from './datagrams.js';

// Unity Transport's own defaults.
const HEARTBEAT_AFTER = 500;
export const SILENCE_LIMIT = 30_000;

/** The way back to whoever sent a datagram. */
export interface Route extends Pick<GuestConnection, 'address' | 'buffered'> {
  readonly port: number;
  send(datagram: Uint8Array): void;
}

/** One client past its handshake, on UDP or on a WebSocket. */
export class UnityConnection implements GuestConnection {
  readonly protocol = 'unity-transport';
  readonly maxPacketBytes = MAX_PAYLOAD_BYTES;
  readonly #heartbeat: NodeJS.Timeout;
  readonly #silence: NodeJS.Timeout;
  #receiver: GuestReceiver | undefined;
  #open = true;

  constructor(
    private readonly route: Route,
    private readonly token: string,
    private readonly onEnd: () => void,
  ) {
    this.#heartbeat = setTimeout(() => this.#send(heartbeatDatagram(token)), HEARTBEAT_AFTER);
    this.#silence = setTimeout(() => this.close(), SILENCE_LIMIT);
  }

  get address(): string {
    return this.route.address;
  }

  get buffered(): number {
    return this.route.buffered;
  }

  offerTo(host: Reception): void {
    const receiver = host.acceptGuest(this);
    if (this.#open) this.#receiver = receiver;
    else receiver?.closed();
  }

  /** The client has sent data or, without a payload, a heartbeat. */
  hear(payload?: Uint8Array): void {
    if (!this.#open) return;
    this.#silence.refresh();
    if (payload) this.#receiver?.packet(payload, 0);
  }

  sendPacket(bytes: Uint8Array): void {
    this.#send(dataDatagram(this.token, bytes));
  }

  close(): void {
    this.#send(disconnectDatagram(this.token));
    this.end();
  }

  /** Ends it without a word, because the client has gone. */
  end(): void {
    if (!this.#open) return;
    this.#open = false;
    clearTimeout(this.#heartbeat);
    clearTimeout(this.#silence);
    this.onEnd();
    this.#receiver?.closed();
  }

  #send(datagram: Uint8Array): void {
    if (!this.#open) return;
    this.#heartbeat.refresh();
    this.route.send(datagram);
  }
}
