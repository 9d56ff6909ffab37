import type { Call } from '../actor/index.js';
import type {
  ChannelInfo,
  Line,
  PlayerInfo,
  Rejoining,
  Resumption,
  Visitor,
} from '../keeper/messages.js';
import type { Encoding } from '../protocol/envelope.js';
import type { Account } from '../storage/messages.js';

export interface Login {
  readonly account: Account;
  readonly line: Line;
  readonly encoding: Encoding;
  /** Whether the connection has said `hello`, and so can resume. */
  readonly resumable: boolean;
}

/** Whatever concerns more than one channel. */
export type LobbyMessage =
  /** Ends the account's older session, and seats it in the first channel with room. */
  | Call<{ type: 'place'; login: Login }>
  /** Seats a guest in the channel that it prefers, or else in the first with room. */
  | Call<{ type: 'place_guest'; visitor: Visitor; prefer: string | undefined }>
  | Call<{ type: 'resume'; resumption: Resumption }>
  /** Seats a listener whose keeper was lost. Fails with `replaced` if it has a newer rival. */
  | Call<{ type: 'rejoin'; rejoining: Rejoining }>
  /** Ends the session on that line, once its channel has a keeper that can be told. */
  | { type: 'end_session'; channel: string; player: number; line: Line }
  | Call<{ type: 'channels' }, ChannelInfo[]>
  | Call<{ type: 'players' }, PlayerInfo[]>
  /** Answers whether anybody of that name was playing. */
  | Call<{ type: 'kick'; name: string; message: string | undefined }, boolean>
  /** Ends the sessions that a ban or a new password has voided, without waiting for the poll. */
  | Call<{ type: 'enforce_revocations' }>
  | Call<{ type: 'create_channel'; channel: string }, ChannelInfo>
  | Call<{ type: 'stop_channel'; channel: string }>
  | { type: 'notice'; text: string }
  | { type: 'gateway_down'; gateway: string };
