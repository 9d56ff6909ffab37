import { setTimeout as sleep } from 'node:timers/promises';
import { type CallOf, type CastOf, isFailure, type Ref, type ResultOf } from '../actor/index.js';
import {
  CHANNEL_MOVING,
  type ChannelInfo,
  type KeeperMessage,
  SURVEYS,
} from '../keeper/messages.js';
import { Refusal } from '../refusal.js';

/** Long enough for a channel to be taken over from a node that died. */
const MAX_WAIT = 5000;
const RETRY_DELAY = 50;
/** A list should not wait for one channel. */
const SURVEY_TIMEOUT = 1000;

/** A channel's keeper, on whichever node. A call waits while the channel is between nodes. */
export class RoamingKeeper implements Ref<KeeperMessage> {
  constructor(
    private readonly channel: string,
    private readonly current: () => Ref<KeeperMessage>,
  ) {}

  cast(message: CastOf<KeeperMessage>): void {
    this.current().cast(message);
  }

  async call<C extends CallOf<KeeperMessage>>(
    message: C,
    timeout?: number,
  ): Promise<ResultOf<KeeperMessage, C['type']>> {
    if (SURVEYS.includes(message.type)) {
      return this.current()
        .call(message, SURVEY_TIMEOUT)
        .catch((error) => {
          if (message.type !== 'describe' || isFailure(error, 'channel_not_found')) throw error;
          return between(this.channel) as ResultOf<KeeperMessage, C['type']>;
        });
    }
    for (let waited = 0; waited < MAX_WAIT; waited += RETRY_DELAY) {
      try {
        return await this.current().call(message, timeout);
      } catch (error) {
        // Only this refusal proves that the call did nothing, and so may be made again.
        if (!isFailure(error, CHANNEL_MOVING)) throw error;
      }
      await sleep(RETRY_DELAY, undefined, { ref: false });
    }
    throw new Refusal('server_busy', `No node runs channel ${this.channel} at the moment`);
  }
}

function between(id: string): ChannelInfo {
  const counts = { players: 0, capacity: 0, entities: 0, restarts: 0, epoch: 0, thread: 0 };
  return {
    id,
    status: 'moving',
    node: '',
    build: null,
    tickTime: 0,
    mailbox: 0,
    saveLag: 0,
    guests: 0,
    ...counts,
  };
}
