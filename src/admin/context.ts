import type { Ref, TreeNode } from '../actor/index.js';
import type { Services } from '../keeper/context.js';
import type { Channels } from '../lobby/channels.js';
import type { LobbyMessage } from '../lobby/messages.js';

/** What the admin API can see and do. */
export interface AdminContext extends Services {
  readonly directory: Channels;
  readonly lobby: Ref<LobbyMessage>;
  /** Whether the server has finished starting and has not begun to stop. */
  accepting(): boolean;
  connections(): number;
  /** Adds what the gateways have counted to the metrics. */
  collectTraffic(): Promise<void>;
  tree(): TreeNode;
}
