/** What one node sends another. Any number of these may be lost. */
export interface Packet {
  /** Rises when either end gives up on the pipe. Both then start again from nothing. */
  readonly generation: number;
  /** How many of the other end's payloads the sender has received. */
  readonly received: number;
  /** The number of `payload`, from 0. */
  readonly seq?: number;
  readonly payload?: Uint8Array;
}

export interface PipeEnds {
  transmit(packet: Packet): void;
  onPayload(payload: Uint8Array): void;
  /** Whatever was not acknowledged may or may not have arrived. */
  onReset(): void;
}

const MAX_UNACKNOWLEDGED_BYTES = 32 * 1024 * 1024;
/** After this many rounds without an acknowledgement, what is outstanding is sent again. */
const ROUNDS_BEFORE_RESEND = 3;
const ROUNDS_PER_REMINDER = 5;
const RESEND_BYTES = 1024 * 1024;

/**
 * An ordered, reliable stream between two nodes, on top of pub/sub. A gap in the numbers stops the
 * receiver until the sender has gone back and filled it. Failing that, both learn of a reset.
 */
export class Pipe {
  #generation = 0;
  #received = 0;
  #acknowledged = 0;
  #outstanding: Uint8Array[] = [];
  #outstandingBytes = 0;
  #quietRounds = 0;
  #rounds = 0;
  #owesReceipt = false;

  constructor(private readonly ends: PipeEnds) {}

  /** Whether anything has passed since the last reset. */
  get used(): boolean {
    return this.#received + this.#acknowledged + this.#outstanding.length > 0;
  }

  send(payload: Uint8Array): void {
    this.#outstanding.push(payload);
    this.#outstandingBytes += payload.length;
    const seq = this.#acknowledged + this.#outstanding.length - 1;
    if (this.#outstandingBytes > MAX_UNACKNOWLEDGED_BYTES) this.reset();
    else this.#transmit({ seq, payload });
  }

  receive({ generation, received, seq, payload }: Packet): void {
    if (generation > this.#generation) this.reset(generation);
    this.#owesReceipt ||= payload !== undefined || generation < this.#generation;
    if (generation < this.#generation) return;

    for (const done of this.#outstanding.splice(0, received - this.#acknowledged)) {
      this.#outstandingBytes -= done.length;
      this.#acknowledged++;
      this.#quietRounds = 0;
    }
    if (!payload || seq !== this.#received) return;
    this.#received++;
    this.ends.onPayload(payload);
  }

  /** Call a few times a second: it sends receipts, and what seems to be lost. */
  round(otherEndAlive: boolean): void {
    // Word of a reset can be lost too, and an end with nothing to send would never find out.
    if (otherEndAlive && this.#generation > 0 && ++this.#rounds % ROUNDS_PER_REMINDER === 0) {
      this.#owesReceipt = true;
    }
    if (this.#outstanding.length > 0 && ++this.#quietRounds >= ROUNDS_BEFORE_RESEND) {
      this.#quietRounds = 0;
      let budget = RESEND_BYTES;
      for (const [index, payload] of this.#outstanding.entries()) {
        if (budget <= 0) break;
        budget -= payload.length;
        this.#transmit({ seq: this.#acknowledged + index, payload });
      }
    }
    if (this.#owesReceipt) this.#transmit({});
  }

  reset(generation: number = this.#generation + 1): void {
    this.#generation = generation;
    this.#received = this.#acknowledged = this.#outstandingBytes = this.#quietRounds = 0;
    this.#outstanding = [];
    this.#owesReceipt = true;
    this.ends.onReset();
  }

  #transmit(content: Pick<Packet, 'seq' | 'payload'>): void {
    this.#owesReceipt = false;
    this.ends.transmit({ generation: this.#generation, received: this.#received, ...content });
  }
}
