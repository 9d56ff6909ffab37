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

export interface TransportHost {
  /** Returns nothing if the server will not take the connection, and has then closed it. */
  accept(connection: Connection): Receiver | undefined;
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
