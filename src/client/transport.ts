/** A way to reach the server. The client asks it for a new connection each time it reconnects. */
export interface ClientTransport {
  /** Starts to connect. It must not call the receiver before it has returned. */
  connect(receiver: ClientReceiver): ClientConnection;
}

export interface ClientConnection {
  /** Sends one whole frame. `text` says that it is a line of JSON. Never called before `opened`. */
  send(frame: Uint8Array, text: boolean): void;
  /** Ends the connection, or the attempt to make it. */
  close(): void;
}

/** The client's end of a connection. */
export interface ClientReceiver {
  opened(): void;
  /** Any part of the server's stream. */
  data(bytes: Uint8Array): void;
  /** The connection is gone, or could not be made. Further calls are ignored. */
  closed(cause?: string): void;
}
