import type { Call } from '../actor/index.js';

/** Who a player is, as proven by a login. */
export interface Account {
  readonly id: number;
  readonly name: string;
  /** Rises with every ban and new password, which voids the logins made before. */
  readonly revision: number;
}

export interface StoredAccount extends Account {
  readonly passwordHash: string;
  readonly banned: boolean;
}

export type Revocation = 'banned' | 'password_changed';

/** A player's data belongs to at most one channel at a time: the one that holds the account. */
export type Claim =
  | { readonly outcome: 'claimed'; readonly data: string }
  | { readonly outcome: 'held'; readonly channel: string }
  | { readonly outcome: 'revoked'; readonly reason: Revocation };

export interface OpenedChannel {
  /** Rises with every opening. Only the newest opener can save. */
  readonly epoch: number;
  /** JSON, or null if the channel was never saved. */
  readonly world: string | null;
  /** JSON, or null if its last save kept no players. */
  readonly residents: string | null;
  /** With residents, the accounts that it still holds. */
  readonly held: readonly { readonly account: number; readonly data: string }[];
}

export interface PlayerSave {
  readonly account: number;
  /** JSON, or undefined if it has not changed. */
  readonly data: string | undefined;
  /** The player has left: another channel may claim the account. */
  readonly release: boolean;
}

/** Written in one transaction, or not at all. */
export interface ChannelSave {
  readonly channel: string;
  readonly epoch: number;
  /** Rises with every attempt in an epoch, so that a delayed one cannot undo a later one. */
  readonly version: number;
  readonly tick: number;
  /** JSON, or undefined if it has not changed. */
  readonly world: string | undefined;
  /** JSON, null for none, or undefined to leave them as they are. */
  readonly residents?: string | null;
  readonly players: readonly PlayerSave[];
}

/** An operator's decision that a channel exists or not, whatever CHANNEL_COUNT says. */
export interface ChannelChoice {
  readonly channel: string;
  readonly wanted: boolean;
}

/** The tick at one moment of the wall clock. */
export interface ClockAnchor {
  readonly tick: number;
  readonly time: number;
  readonly timeStep: number;
}

/** Every call fails with `database_unavailable` when the database cannot do it. */
export type StorageMessage =
  | Call<{ type: 'ping' }>
  | Call<{ type: 'find_account'; name: string }, StoredAccount | undefined>
  /** Answers with the new id, or fails with `duplicated_user_name`. */
  | Call<{ type: 'create_account'; name: string; passwordHash: string }, number>
  /** Answers with the account's id, or nothing if there is no such account. */
  | Call<{ type: 'set_banned'; name: string; banned: boolean }, number | undefined>
  /** The held accounts that were banned or given a new password since they were claimed. */
  | Call<{ type: 'revocations' }, { account: number; channel: string; reason: Revocation }[]>
  /** The channel that holds an account, if any. */
  | Call<{ type: 'holder'; account: number }, string | undefined>
  /** Succeeds again if the channel holds the account already. */
  | Call<{ type: 'claim'; account: Account; channel: string }, Claim>
  /**
   * Creates the channel if need be, and fences its earlier openers. Releases its accounts, unless
   * it has residents and is not being emptied.
   */
  | Call<{ type: 'open_channel'; channel: string; empty?: boolean }, OpenedChannel>
  /**
   * Skips accounts that the channel does not hold. Fails with `fenced` if it was opened again, and
   * with `too_large` if the database takes no save of this size.
   */
  | Call<{ type: 'save'; save: ChannelSave }>
  | Call<{ type: 'channel_choices' }, ChannelChoice[]>
  | Call<{ type: 'choose_channel'; choice: ChannelChoice }>
  /** `savedTick` is the highest tick in any channel's save, or 0. */
  | Call<{ type: 'read_clock' }, { anchor: ClockAnchor | undefined; savedTick: number }>
  | Call<{ type: 'write_clock'; anchor: ClockAnchor }>;
