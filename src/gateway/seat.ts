import type { Ref } from '../actor/index.js';
import type { KeeperMessage, Line, Mail } from '../keeper/messages.js';
import type { Backend } from './context.js';
import type { Tally } from './tally.js';

/** A listener's place in a channel. */
export interface Seat {
  readonly channel: string;
  readonly node: string;
  readonly player: number;
  readonly name: string;
  readonly keeper: Ref<KeeperMessage>;
}

export interface Snapshot {
  readonly type: 'snapshot';
  readonly tick: number;
  /** The tick that it builds on, if it is a delta. */
  readonly previous: number;
  readonly frames: readonly [Uint8Array];
}

export type ListenerMessage =
  | { type: 'data'; bytes: Uint8Array; endOfMessage: boolean }
  | { type: 'closed' }
  /** Waits for the `snapshot` or the `flush` that follows it. */
  | { type: 'mail'; mail: Mail }
  | Snapshot
  | { type: 'flush' }
  | { type: 'channel_lost'; handedOver: boolean }
  | { type: 'node_lost'; node: string }
  | { type: 'second_passed' };

/** What a gateway gives each of its listeners. */
export interface ListenerContext extends Backend {
  readonly line: Line;
  readonly tally: Tally;
  /** Has the seat's snapshots sent to this listener, instead of those of its last seat. */
  subscribe(seat: Seat | undefined): void;
}
