import type { Packet } from '../protocol/packet.js';
import { GUEST_LIMITS as MAX } from './limits.js';

export interface NumberedPacket extends Packet {
  readonly seq: number;
}

/** A guest's packets that no commit has covered yet. The oldest few are with the channel. */
export class PacketWindow {
  #inFlight: NumberedPacket[] = [];
  #waiting: NumberedPacket[] = [];
  #bytesInFlight = 0;
  #bytes = 0;
  #lastSeq = 0;

  get size(): number {
    return this.#inFlight.length + this.#waiting.length;
  }

  /** Returns false, and keeps nothing, when there is no room. */
  add(bytes: Uint8Array, id: number): boolean {
    if (this.size >= MAX.backlogPackets || this.#bytes + bytes.length > MAX.backlogBytes) {
      return false;
    }
    // A copy, or a small packet would take a whole socket read with it to the channel's thread.
    this.#waiting.push({ seq: ++this.#lastSeq, id, bytes: new Uint8Array(bytes) });
    this.#bytes += bytes.length;
    return true;
  }

  /** The next packet for the channel, if there is one and the channel may have more. */
  launch(): NumberedPacket | undefined {
    const full =
      this.#inFlight.length >= MAX.packetsInFlight || this.#bytesInFlight >= MAX.bytesInFlight;
    const packet = full ? undefined : this.#waiting.shift();
    if (!packet) return undefined;
    this.#inFlight.push(packet);
    this.#bytesInFlight += packet.bytes.length;
    return packet;
  }

  /** Forgets the packets in flight: those up to `seq`, or else all. */
  settle(seq = Number.POSITIVE_INFINITY): void {
    for (let next = this.#inFlight[0]; next && next.seq <= seq; next = this.#inFlight[0]) {
      this.#inFlight.shift();
      this.#bytesInFlight -= next.bytes.length;
      this.#bytes -= next.bytes.length;
    }
  }

  /** Takes back the packets in flight, to be launched again. */
  recall(): void {
    this.#waiting = [...this.#inFlight, ...this.#waiting];
    this.#inFlight = [];
    this.#bytesInFlight = 0;
  }
}
