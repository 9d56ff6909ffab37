import type { Actor } from '../actor/index.js';
import type { Clock } from '../clock.js';
import type { Config } from '../config.js';
import type { Logger } from '../log.js';
import type { Metrics } from '../metrics.js';
import type { WatchedStorage } from '../storage/watched.js';
import type { Directory, KeeperMessage } from './messages.js';
import type { ThreadPool } from './thread-pool.js';

/** What the keepers of one server share. */
export interface Services {
  /** This process, among all that have ever been part of the cluster. */
  readonly node: string;
  readonly config: Config;
  readonly log: Logger;
  readonly clock: Clock;
  readonly metrics: Metrics;
  readonly storage: WatchedStorage;
  readonly threads: ThreadPool;
  readonly directory: Directory;
}

/** What the parts of one keeper share. */
export interface KeeperContext extends Services {
  readonly channel: string;
  readonly self: Actor<KeeperMessage>;
}
