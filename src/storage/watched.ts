import {
  type CallOf,
  type CastOf,
  isFailure,
  type Ref,
  type ResultOf,
  toError,
} from '../actor/index.js';
import type { Logger } from '../log.js';
import { Refusal } from '../refusal.js';
import type { StorageMessage } from './messages.js';

/** Longer than the storage actor's own time-outs, whose errors say more. */
const STORAGE_TIMEOUT = 10_000;

/** The way to the storage actor. Learns from every call whether the database is up. */
export class WatchedStorage implements Ref<StorageMessage> {
  #up = true;

  constructor(
    private readonly storage: Ref<StorageMessage>,
    private readonly log: Logger,
  ) {}

  get up(): boolean {
    return this.#up;
  }

  cast(message: CastOf<StorageMessage>): void {
    this.storage.cast(message);
  }

  async call<C extends CallOf<StorageMessage>>(
    message: C,
    timeout = STORAGE_TIMEOUT,
  ): Promise<ResultOf<StorageMessage, C['type']>> {
    try {
      const result = await this.storage.call(message, timeout);
      if (!this.#up) this.log.info('The database is back');
      this.#up = true;
      return result;
    } catch (error) {
      if (!isFailure(error, 'database_unavailable', 'timeout', 'actor_down')) throw error;
      const cause = toError(error).message;
      if (this.#up) this.log.error({ cause }, 'The database is down: logins fail, play goes on');
      this.#up = false;
      throw new Refusal('database_unavailable', cause);
    }
  }
}
