import type { Child, Ref } from '../actor/index.js';
import type { Services } from '../keeper/context.js';
import type { Delivery, Directory } from '../keeper/messages.js';
import type { Crash } from '../metrics.js';
import type { Keepers } from './keepers.js';

/** A directory that also decides which channels run in this process: alone, or in a cluster. */
export interface Channels extends Directory {
  /** Why it cannot do its job at the moment, if it cannot. */
  readonly problem: string | undefined;
  /** Meets the other nodes, if there are any. It runs before the channels and stops after them. */
  join?(): Child;
  /** Starts the channels that should run here. */
  start(): Child;
  /** Starts and stops channels to match the operators' choices in the database. */
  applyChoices(): Promise<void>;
  /** Whether it is certain that nobody runs this channel, or is about to. */
  isAbandoned(channel: string): Promise<boolean>;
  /** Every node's recent crashes, newest first. */
  crashes(): Promise<Crash[]>;
}

/** What `Channels` are made from. */
export interface NodeParts extends Omit<Services, 'directory'> {
  readonly keepers: Keepers;
  readonly gateways: ReadonlyMap<string, Ref<Delivery>>;
  /** Stops the server, for a reason that no restart would mend. */
  abort(reason: Error): void;
}
