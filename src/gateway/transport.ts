/** One client, as a transport hands it over. */
export interface Connection {
  /** Where it comes from, for the limits per address. */
  readonly address: string;
  /** How many bytes were sent and have not left the process yet. */
  readonly buffered: number;
  /** Sends whole frames, in one write if it can. `text` says that they are lines of JSON. */
  send(frames: readonly Uint8Array[], text: boolean): void;
  /** Closes it after what was sent, and within a few seconds whatever the client does. */
  close(): void;
}

/** The server's end of a connection. */
export interface Receiver {
  /**
   * Any part of the client's stream; the server may keep `bytes`. A transport with messages sets
   * `endOfMessage`, which lets a message do without its last line feed.
   */
  data(bytes: Uint8Array, endOfMessage?: boolean): void;
  /** The connection is gone, whoever ended it. Must be called once for every receiver. */
  closed(): void;
}

/** A client that speaks in packets and has no login. It reaches only the game's hooks for guests. */
export interface GuestConnection extends Pick<Connection, 'address' | 'buffered' | 'close'> {
  /** What the game sees as `guest.protocol`. */
  readonly protocol: string;
  /** The largest body that it can send. The server drops larger ones. */
  readonly maxPacketBytes: number;
  sendPacket(bytes: Uint8Array, id: number): void;
}

/** The server's end of a guest's connection. */
export interface GuestReceiver extends Pick<Receiver, 'closed'> {
  /** One whole packet. `id` is 0 if the protocol has none. */
  packet(bytes: Uint8Array, id: number): void;
}

/** Something that a transport has turned down by itself. */
export interface TransportRefusal {
  readonly code: 'bad_request' | 'too_large' | 'too_many_connections' | 'unsupported_version';
  readonly reason: string;
  readonly address: string;
}

export interface TransportHost {
  /** Returns nothing if the server will not take the connection, and has then closed it. */
  accept(connection: Connection): Receiver | undefined;
  /** The same for a guest, under the same limits. */
  acceptGuest(connection: GuestConnection): GuestReceiver | undefined;
  /** Counts it in the metrics. Each `reason` is logged once. */
  reportRefusal(refusal: TransportRefusal): void;
  /** Reports that the transport can accept no more. It is closed, and asked to listen again. */
  fail(error: Error): void;
}

/** A way for clients to reach the server. Each transport gets an acceptor of its own. */
export interface Transport {
  readonly name: string;
  listen(host: TransportHost): Promise<void>;
  /** Stops accepting. Connections that are open stay open. */
  close(): Promise<void>;
}
