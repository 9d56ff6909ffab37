import { type Actor, type Behaviour, type Call, unreachable } from '../actor/index.js';
import type { Snapshots } from '../channel/messages.js';
import type { Delivery } from '../keeper/messages.js';
import type { Backend } from './context.js';
import type { ExpressLane } from './express-lane.js';
import type { GuestListenerMessage } from './guest-listener.js';
import type { ListenerMessage, Seat, Snapshot } from './seat.js';
import { Tally, type Traffic } from './tally.js';

export type SwitchboardMessage = Delivery | Call<{ type: 'take_traffic' }, Traffic>;
type Deliver = Extract<Delivery, { type: 'deliver' }>;
type Listener = Actor<ListenerMessage>;

const FLUSH = { type: 'flush' } as const;
const SECOND_PASSED = { type: 'second_passed' } as const;

/** Hands each channel's deliveries to the listeners of one gateway. */
export class Switchboard implements Behaviour<SwitchboardMessage> {
  readonly tally = new Tally();
  /** By connection number. */
  readonly listeners = new Map<number, Listener>();
  readonly guests = new Map<number, Actor<GuestListenerMessage>>();
  /** By keeper, then by player. */
  readonly #audiences = new Map<string, Map<number, ExpressLane>>();
  readonly #seats = new Map<number, Seat>();

  constructor(
    self: Actor<SwitchboardMessage>,
    private readonly gateway: string,
    private readonly backend: Backend,
  ) {
    self.every(1000, () => {
      for (const listener of this.listeners.values()) listener.cast(SECOND_PASSED);
    });
  }

  receive(message: SwitchboardMessage): void {
    switch (message.type) {
      case 'deliver':
        this.#deliver(message);
        break;
      case 'deliver_to_guests':
        this.#deliverToGuests(message);
        break;
      case 'channel_lost':
        this.#lose(keeperOf(message), message.handedOver);
        break;
      case 'node_lost':
        for (const listener of this.listeners.values()) listener.cast(message);
        for (const guest of this.guests.values()) guest.cast(message);
        break;
      case 'take_traffic':
        message.reply(this.tally.take());
        break;
      default:
        unreachable(message);
    }
  }

  subscribe(connection: number, lane: ExpressLane, seat: Seat | undefined): void {
    const old = this.#seats.get(connection);
    const oldAudience = old && this.#audiences.get(keeperOf(old));
    if (old && oldAudience?.get(old.player) === lane) oldAudience?.delete(old.player);
    if (old && oldAudience?.size === 0) this.#audiences.delete(keeperOf(old));
    this.#seats.delete(connection);
    if (!seat) return;
    const audience = this.#audiences.get(keeperOf(seat)) ?? new Map();
    this.#audiences.set(keeperOf(seat), audience.set(seat.player, lane));
    this.#seats.set(connection, seat);
  }

  #lose(keeper: string, handedOver: boolean): void {
    for (const [connection, seat] of [...this.#seats]) {
      if (keeperOf(seat) !== keeper) continue;
      this.listeners.get(connection)?.cast({ type: 'channel_lost', handedOver });
    }
  }

  #deliverToGuests(delivery: Extract<Delivery, { type: 'deliver_to_guests' }>): void {
    for (const [connection, mail] of delivery.mail) {
      const listener = this.guests.get(connection);
      if (listener?.alive) listener.cast({ type: 'mail', from: delivery, mail });
      else if (mail.type === 'seated') {
        const keeper = this.backend.keeper(delivery.channel, delivery.node);
        keeper.cast({ type: 'guest_gone', guest: mail.guest });
      }
    }
  }

  #deliver(delivery: Deliver): void {
    const { channel, node, mail, snapshots } = delivery;
    for (const [connection, item] of mail) {
      const listener = this.listeners.get(connection);
      if (listener?.alive) listener.cast({ type: 'mail', mail: item });
      else if (item.type === 'seated') {
        // The connection closed while it was on its way in.
        const line = { gateway: this.gateway, connection };
        const final = item.session === undefined;
        this.backend
          .keeper(channel, node)
          .cast({ type: 'detach', player: item.account.id, line, final });
      }
    }
    if (snapshots) this.#fanOut(delivery, snapshots);
    for (const [connection] of mail) this.listeners.get(connection)?.cast(FLUSH);
  }

  /** The server's hottest loop. Neighbours with the same snapshot share one message and one view. */
  #fanOut(delivery: Deliver, { bytes, routes }: Snapshots): void {
    const { tick, previous } = delivery;
    const audience = this.#audiences.get(keeperOf(delivery));
    let message: Snapshot | undefined;
    let lastStart = -1;
    for (let at = 0; audience && at < routes.length; at += 3) {
      const lane = audience.get(routes[at] as number);
      if (!lane) continue;
      const start = routes[at + 1] as number;
      if (!message || start !== lastStart) {
        const length = (routes[at + 2] as number) - start;
        const frame = Buffer.from(bytes.buffer, bytes.byteOffset + start, length);
        message = { type: 'snapshot', tick, previous, frames: [frame] };
        lastStart = start;
      }
      lane.snapshot(message);
    }
  }
}

function keeperOf({ channel, node }: Pick<Seat, 'channel' | 'node'>): string {
  return `${channel} ${node}`;
}
