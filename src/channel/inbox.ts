import { ByteReader, ByteWriter } from '../protocol/bytes.js';
import type { Batch, GuestInput, Input } from './messages.js';

/**
 * Collects a channel's inputs between two ticks.
 *
 * Updates are nearly all of the traffic. Only a player's newest is kept, unread, and they cross to
 * the channel's thread in one buffer, because cloning an object each would cost more than the tick.
 */
export class Inbox {
  #inputs: Input[] = [];
  #guests: GuestInput[] = [];
  #updates = new Map<number, Uint8Array>();
  readonly #packed = new ByteWriter();

  get depth(): number {
    return this.#inputs.length + this.#updates.size + this.#guests.length;
  }

  update(player: number, bytes: Uint8Array): void {
    this.#updates.set(player, bytes);
  }

  push(input: Input): void {
    const earlier = this.#updates.get(input.player);
    if (earlier) {
      // It was sent first, so it takes effect first. The copy leaves the socket's buffer behind.
      this.#inputs.push({ type: 'update', player: input.player, bytes: new Uint8Array(earlier) });
      this.#updates.delete(input.player);
    }
    this.#inputs.push(input);
  }

  pushGuest(input: GuestInput): void {
    this.#guests.push(input);
  }

  putBack(postponed: readonly GuestInput[]): void {
    if (postponed.length > 0) this.#guests = [...postponed, ...this.#guests];
  }

  take(): Batch {
    for (const [player, bytes] of this.#updates) {
      this.#packed.varint(player);
      this.#packed.varint(bytes.length);
      this.#packed.bytes(bytes);
    }
    const batch = { inputs: this.#inputs, updates: this.#packed.take(), guests: this.#guests };
    this.#guests = [];
    this.#inputs = [];
    // `clear` would leave a dead table in V8's old generation, and it would keep the updates alive.
    this.#updates = new Map();
    return batch;
  }
}

export function forEachUpdate(
  updates: Batch['updates'],
  visit: (player: number, bytes: Uint8Array) => void,
): void {
  for (const packed = new ByteReader(updates); !packed.done; ) {
    visit(packed.varint(), packed.bytes(packed.varint()));
  }
}
