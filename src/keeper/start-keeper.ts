import { Actor } from '../actor/index.js';
import type { Services } from './context.js';
import { Keeper } from './keeper.js';
import type { KeeperMessage } from './messages.js';

/** Opens a channel in the database, which fences whoever had it before, and runs it. */
export function startKeeper(channel: string, services: Services): Actor<KeeperMessage> {
  return new Actor<KeeperMessage>(`channel ${channel}`, (self) => {
    let keeper: Keeper | undefined;
    return {
      async start() {
        const opened = await services.storage.call({ type: 'open_channel', channel });
        if (!self.alive) return;
        const log = services.log.child({ channel });
        keeper = new Keeper({ ...services, log, channel, self }, opened);
        await keeper.start();
      },
      receive: (message) => keeper?.receive(message),
      drain: () => keeper?.drain(),
      dispose: () => keeper?.dispose(),
    };
  });
}
