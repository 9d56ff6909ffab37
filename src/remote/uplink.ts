import type { Message, Ref } from '../actor/index.js';
import { Inbox } from '../channel/inbox.js';
import type { KeeperMessage } from '../keeper/messages.js';
import type { AnyRef, Destination, Parcel } from './parcel.js';

/** The longest that an update waits for company, in milliseconds. */
const MAX_BATCH_DELAY = 10;

/**
 * Makes `Ref`s to the actors on the far side of a link.
 *
 * Updates cross in batches, each player's newest only. Any other message sends the batch ahead of
 * itself, so the far side sees everything in the order in which it was sent.
 */
export class Uplink {
  readonly #keepers = new Map<string, Ref<KeeperMessage>>();
  readonly #waiting = new Map<Destination, Inbox>();
  readonly #delay: number;

  constructor(
    private readonly link: Ref<Parcel>,
    timeStep: number,
  ) {
    this.#delay = Math.min(MAX_BATCH_DELAY, timeStep / 4);
  }

  ref<M extends Message>(to: Destination): Ref<M> {
    const ref: AnyRef = {
      cast: (message) => {
        this.#flush();
        this.link.cast({ type: 'tell', to, message });
      },
      call: (message, timeout) => {
        this.#flush();
        return this.link.call({ type: 'ask', to, message, timeout }, timeout);
      },
    };
    return ref as Ref<M>;
  }

  keeper(channel: string, node?: string): Ref<KeeperMessage> {
    const key = `${channel} ${node}`;
    const keeper = this.#keepers.get(key) ?? this.#batching({ type: 'keeper', channel, node });
    this.#keepers.set(key, keeper);
    return keeper;
  }

  #batching(to: Destination): Ref<KeeperMessage> {
    const { cast, call } = this.ref<KeeperMessage>(to);
    const inbox = new Inbox();
    return {
      call,
      cast: (message) => {
        if (message.type !== 'update') return cast(message);
        if (this.#waiting.size === 0) setTimeout(() => this.#flush(), this.#delay).unref();
        this.#waiting.set(to, inbox);
        inbox.update(message.player, message.bytes);
      },
    };
  }

  #flush(): void {
    if (this.#waiting.size === 0) return;
    const batches = Array.from(this.#waiting, ([to, inbox]): [Destination, Uint8Array] => [
      to,
      inbox.take().updates,
    ]);
    this.#waiting.clear();
    this.link.cast({ type: 'updates', batches });
  }
}
