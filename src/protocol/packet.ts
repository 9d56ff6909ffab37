/** What a guest and a game send each other. */
export interface Packet {
  readonly bytes: Uint8Array;
  /** An int16 that says what kind of message it is, or 0 where the protocol has none. */
  readonly id: number;
}

/** The largest body, either way. A transport may carry less. */
export const MAX_PACKET_BYTES = 16 * 1024;
