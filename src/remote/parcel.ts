import { Actor, type Call, type Message, unreachable } from '../actor/index.js';
import { forEachUpdate } from '../channel/inbox.js';

/** An actor, named in a way that means the same on every thread and node. */
export type Destination =
  | { readonly type: 'authentication' | 'lobby' | 'presence' | 'node' }
  /** With `node`, the keeper on that node and no other. */
  | { readonly type: 'keeper'; readonly channel: string; readonly node?: string }
  | { readonly type: 'gateway'; readonly id: string };

/** A message for an actor on the far side of a link. */
export type Parcel =
  | { type: 'tell'; to: Destination; message: Message }
  | Call<{ type: 'ask'; to: Destination; message: Message; timeout: number | undefined }, unknown>
  /** Players' newest updates, packed as for a channel's thread. */
  | { type: 'updates'; batches: [to: Destination, packed: Uint8Array][] };

/** A `Ref` whose messages were type-checked by the sender. */
export interface AnyRef {
  cast(message: Message): void;
  call(message: Message, timeout?: number): Promise<unknown>;
}

export function deliver(parcel: Parcel, find: (to: Destination) => AnyRef): void {
  switch (parcel.type) {
    case 'tell':
      find(parcel.to).cast(parcel.message);
      break;
    case 'ask':
      parcel.reply(find(parcel.to).call(parcel.message, parcel.timeout));
      break;
    case 'updates':
      for (const [to, packed] of parcel.batches) {
        const keeper = find(to);
        forEachUpdate(packed, (player, bytes) => {
          const update = { type: 'update', player, bytes };
          keeper.cast(update);
        });
      }
      break;
    default:
      unreachable(parcel);
  }
}

/** The near end of a link: passes each parcel to the actor that it names. */
export function startExchange(find: (to: Destination) => AnyRef): Actor<Parcel> {
  return new Actor<Parcel>('exchange', () => ({ receive: (parcel) => deliver(parcel, find) }));
}
