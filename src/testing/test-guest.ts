import { unreachable } from '../actor/index.js';
import type { GuestNews } from '../channel/messages.js';
import type { Packet } from '../protocol/packet.js';
import type { Table } from './test-player.js';

/** A guest of a `TestChannel`. */
export interface TestGuest {
  readonly id: number;
  /** All that the game has sent it so far. */
  readonly packets: readonly Packet[];
  /** The codes of its packets that the game refused, or read past the end of. */
  readonly refusals: readonly string[];
  /** A guest that the game has closed leaves in the next step. */
  readonly present: boolean;
  readonly closed: boolean;
  /** Queues a packet for the next step. */
  sendPacket(bytes: Uint8Array, id?: number): void;
  /** Leaves, and steps. */
  leave(): void;
}

/** Does for a test's guest what its listener and its keeper do. */
export class SeatedGuest implements TestGuest {
  readonly packets: Packet[] = [];
  readonly refusals: string[] = [];
  present = false;
  closed = false;
  #lastSeq = 0;

  constructor(
    readonly id: number,
    private readonly table: Table,
  ) {}

  sendPacket(bytes: Uint8Array, id = 0): void {
    const packet = { seq: ++this.#lastSeq, id, bytes: new Uint8Array(bytes) };
    this.table.stepper.inbox.pushGuest({ type: 'packet', guest: this.id, ...packet });
  }

  leave(): void {
    this.table.stepper.inbox.pushGuest({ type: 'leave', guest: this.id });
    this.table.step();
  }

  hear(news: GuestNews): void {
    switch (news.type) {
      case 'joined':
      case 'left':
        this.present = news.type === 'joined';
        break;
      case 'join_refused':
      case 'refused':
        this.refusals.push(news.code);
        break;
      case 'packet':
        if (this.present && !this.closed) this.packets.push({ bytes: news.bytes, id: news.id });
        break;
      case 'close':
        this.closed = true;
        this.table.stepper.inbox.pushGuest({ type: 'expel', guest: this.id });
        break;
      case 'handled':
        break;
      default:
        unreachable(news);
    }
  }
}
