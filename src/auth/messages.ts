import type { Call } from '../actor/index.js';
import type { Account } from '../storage/messages.js';

export interface Credentials {
  readonly name: string;
  readonly password: string;
  /** Where the attempt comes from, for the limit on attempts. */
  readonly address: string;
}

/** A call that is turned down fails with a `Refusal`. */
export type AuthenticationMessage =
  | Call<{ type: 'register'; credentials: Credentials }, number>
  | Call<{ type: 'authenticate'; credentials: Credentials }, Account>;

/** Long enough for a call to wait out a full hashing queue. */
export const AUTHENTICATION_TIMEOUT = 60_000;
