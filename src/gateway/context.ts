import type { Ref } from '../actor/index.js';
import type { AuthenticationMessage } from '../auth/messages.js';
import type { Clock } from '../clock.js';
import type { Config } from '../config.js';
import type { KeeperMessage } from '../keeper/messages.js';
import type { LobbyMessage } from '../lobby/messages.js';
import type { Logger } from '../log.js';
import type { CloseReason } from '../protocol/codes.js';

/** A player has signed in or resumed on a connection, or that connection has ended. */
export interface Presence {
  readonly id: number;
  readonly name: string;
  readonly channel: string;
  readonly address: string;
}

export type PresenceMessage =
  | { type: 'connected'; connection: number; player: Presence }
  | {
      type: 'disconnected';
      connection: number;
      player: Presence;
      reason: CloseReason | 'connection_lost';
    };

/** All that a gateway knows of the rest of the server. It reaches each part by messages alone. */
export interface Backend {
  readonly config: Config;
  readonly log: Logger;
  readonly clock: Clock;
  readonly authentication: Ref<AuthenticationMessage>;
  readonly lobby: Ref<LobbyMessage>;
  readonly presence: Ref<PresenceMessage>;
  keeper(channel: string, node?: string): Ref<KeeperMessage>;
}
