import type { Call } from '../actor/index.js';
import type { Delivery } from '../keeper/messages.js';
import type { Crash } from '../metrics.js';

/** One tick's snapshots of one channel, for all the gateways on other nodes that need them. */
export interface Broadcast {
  readonly gateways: string[];
  readonly delivery: Extract<Delivery, { type: 'deliver' }>;
}

/** From one node to another. */
export type NodeMessage =
  | { type: 'tune_in'; broadcast: Broadcast }
  /** An operator has created or stopped a channel. */
  | Call<{ type: 'choices_changed' }>
  /** The answer proves that all that was sent before has arrived. */
  | Call<{ type: 'ping' }>
  | Call<{ type: 'crashes' }, Crash[]>;
