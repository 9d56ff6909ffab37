import type { Call, Recipient, Ref } from '../actor/index.js';
import type {
  Answer,
  Commit,
  Fault,
  GuestInput,
  HostReport,
  Luggage,
  Snapshots,
} from '../channel/messages.js';
import type { CloseReason } from '../protocol/codes.js';
import type { Encoding, Push, SessionInfo, UPDATE } from '../protocol/envelope.js';
import type { Packet } from '../protocol/packet.js';
import type { Account } from '../storage/messages.js';

/** Where a player's listener is. */
export interface Line {
  readonly gateway: string;
  readonly connection: number;
}

/** A gateway's id is its node's, a slash, and a number. */
export function nodeOf(gateway: string): string {
  return gateway.slice(0, gateway.lastIndexOf('/'));
}

/** Whether the line is on this gateway, or on this node. */
export function isAt(line: Line | undefined, place: string): line is Line {
  return line !== undefined && (line.gateway === place || nodeOf(line.gateway) === place);
}

/** A guest on its way into a channel. */
export interface Visitor {
  readonly guest: number;
  readonly protocol: string;
  readonly line: Line;
}

export interface EventHistory {
  /** The number of the newest event. */
  readonly last: number;
  readonly recent: readonly string[];
}

/** A session on its way into a channel, from a login or from another channel. */
export interface Traveller {
  readonly account: Account;
  /** Undefined while it has no connection. */
  readonly line: Line | undefined;
  readonly encoding: Encoding;
  /** Lets it resume. Only a `hello` connection gets one. */
  readonly token: string | undefined;
  readonly events?: EventHistory;
  readonly corrections?: readonly (readonly [entity: string, json: string])[];
  readonly luggage?: Luggage;
  /** For how many milliseconds it has been without a connection. */
  readonly away?: number;
}

export interface Resumption {
  readonly token: string;
  readonly lastEvent: number;
  readonly line: Line;
  readonly encoding: Encoding;
}

/** From a listener whose connection is fine, but whose keeper was lost. */
export interface Rejoining extends Omit<Resumption, 'token'> {
  readonly account: Account;
  readonly channel: string;
  readonly token: string | undefined;
  /** The entity ids that its client was given. */
  readonly registered: readonly string[];
}

/** `replaced`: the account is here, on another connection. `unknown`: it is not here. */
export type RejoinOutcome = 'seated' | 'replaced' | 'unknown';

export interface Dismissal {
  readonly player: number;
  readonly reason: CloseReason;
  readonly message?: string;
  /** Spares a session on any other line, which is a newer login or a resume. */
  readonly line?: Line;
}

export interface ChannelInfo {
  readonly id: string;
  readonly status: 'running' | 'failed' | 'stopping' | 'moving';
  readonly players: number;
  readonly guests: number;
  /** For players, and as many again for guests. */
  readonly capacity: number;
  readonly entities: number;
  readonly restarts: number;
  readonly epoch: number;
  readonly node: string;
  readonly thread: number;
  /** Names the version of the game that it runs. */
  readonly build: string | null;
  /** Milliseconds that its last tick took. */
  readonly tickTime: number;
  readonly mailbox: number;
  /** Milliseconds that its oldest unwritten save has waited. */
  readonly saveLag: number;
}

export interface PlayerInfo {
  readonly id: number;
  readonly name: string;
  readonly channel: string;
  /** False while it may yet resume. */
  readonly connected: boolean;
  readonly protocol: 'classic' | Encoding;
}

/** What a listener asks of its channel and waits to have answered, under its own `request` number. */
export type Errand =
  | { readonly type: 'register'; readonly entity: string }
  | { readonly type: 'action'; readonly name: string; readonly arg: string | null };

/** From a player's listener. */
export type PlayerMessage =
  | { type: 'update'; player: number; bytes: Uint8Array }
  | { type: 'errand'; player: number; line: Line; request: number; errand: Errand }
  /** It skipped a binary snapshot, and needs a full one. */
  | { type: 'resync'; player: number }
  /** Its connection is gone. With `final`, it will not be back. */
  | { type: 'detach'; player: number; line: Line; final: boolean };

/** From a guest's listener. */
export type GuestMessage =
  Extract<GuestInput, { type: 'packet' }> | { type: 'guest_gone'; guest: number };

/** From the thread that runs the channel. */
export type ThreadEvent =
  | { type: 'commit'; epoch: number; commit: Commit }
  | Extract<HostReport, { type: 'log' }>
  /** Without a fault, the channel only shared its thread with the culprit. */
  | { type: 'interrupted'; epoch: number; fault: Fault | undefined; threadLost: boolean };

export type KeeperMessage =
  | PlayerMessage
  | GuestMessage
  | ThreadEvent
  | { type: 'tick'; tick: number }
  /** A gateway is gone, or all of a node's. */
  | { type: 'gateway_down'; gateway: string }
  /** Has the database say whether this keeper is still the channel's. If not, it exits. */
  | { type: 'check_fence' }
  | { type: 'notice'; text: string }
  /** Fails with a `Refusal`, the game's own code, or `account_in_use`. */
  | Call<{ type: 'admit'; traveller: Traveller }>
  /** Fails with a `Refusal`, or the game's own code. */
  | Call<{ type: 'admit_guest'; visitor: Visitor }>
  /** Answers false if the session is not here. */
  | Call<{ type: 'resume'; resumption: Resumption }, boolean>
  | Call<{ type: 'rejoin'; rejoining: Rejoining }, RejoinOutcome>
  | Call<{ type: 'move'; player: number; to: string }>
  /** Answers whether the session was here. */
  | Call<{ type: 'dismiss' } & Dismissal, boolean>
  /** Dismisses it for a newer login, and answers once the database holds the account free. */
  | Call<{ type: 'evict'; player: number }>
  /** Admits nobody more, and moves everybody to the first of these channels that has room. */
  | Call<{ type: 'evacuate'; to: readonly string[] }>
  | Call<{ type: 'restart' }, ChannelInfo>
  | Call<{ type: 'describe' }, ChannelInfo>
  | Call<{ type: 'players' }, PlayerInfo[]>;

/** From a channel to one listener. */
export type Mail =
  | {
      type: 'seated';
      channel: string;
      node: string;
      account: Account;
      session: SessionInfo | undefined;
      unanswered: Commit['unanswered'];
    }
  | { type: 'answer'; request: number; answer: Answer }
  | { type: 'event'; seq: number; json: string }
  | { type: 'push'; name: Push | typeof UPDATE; ok: boolean; args: string; entity?: string }
  | { type: 'dismissed'; reason: CloseReason; message?: string };

/** From a channel to a guest's listener. */
export type GuestMail =
  | { type: 'seated'; guest: number }
  | ({ type: 'packet' } & Packet)
  | { type: 'handled'; seq: number }
  /** It must find another seat. If the keeper has `handedOver`, no unhandled packet has run. */
  | { type: 'unseated'; handedOver: boolean }
  | { type: 'dismissed' };

/** From a channel to a gateway. */
export type Delivery =
  | {
      type: 'deliver';
      channel: string;
      node: string;
      mail: readonly (readonly [connection: number, mail: Mail])[];
      tick: number;
      /** The tick that this one's deltas build on. */
      previous: number;
      snapshots: Snapshots | undefined;
    }
  | {
      type: 'deliver_to_guests';
      channel: string;
      node: string;
      mail: readonly (readonly [connection: number, mail: GuestMail])[];
    }
  /** The keeper is gone. If it has `handedOver`, it has answered every errand that it ran. */
  | { type: 'channel_lost'; channel: string; node: string; handedOver: boolean }
  /** All of a node's keepers are out of reach. */
  | { type: 'node_lost'; node: string };

/** Finds the channels and the gateways, wherever they run. */
export interface Directory {
  /** In the order in which logins fill them. */
  channels(): readonly string[];
  /** Calls fail with `channel_not_found` if there is no such channel. `node` pins the keeper. */
  keeper(channel: string, node?: string): Ref<KeeperMessage>;
  gateway(id: string): Recipient<Delivery> | undefined;
  isAlive(node: string): boolean;
  /** Whether another node would carry on with the channel, if its keeper stopped now. */
  hasSuccessor(channel: string): boolean;
  /** Someone else has opened the channel since its keeper did, and that keeper is about to exit. */
  onFenced(channel: string): void;
}

/** The code of a call that did nothing, because the channel is not, or no longer, on that node. */
export const CHANNEL_MOVING = 'channel_moving';

/** For calls that wait for ticks and saves, which may each wait for a restart. */
export const PATIENCE = 60_000;

/** The calls that only look, and that a channel answers even while it is moving. */
export const SURVEYS: readonly KeeperMessage['type'][] = ['describe', 'players'];
