import {
  Address,
  type CastOf,
  isFailure,
  type Message,
  type Ref,
  Supervisor,
} from '../actor/index.js';
import type { Services } from '../keeper/context.js';
import type { KeeperMessage } from '../keeper/messages.js';
import { startKeeper } from '../keeper/start-keeper.js';
import { Refusal } from '../refusal.js';
import { byChannelId } from './channel-ids.js';

/** The keepers that run in this process. */
export class Keepers {
  /** In the order in which logins fill them. */
  ids: readonly string[] = [];
  /** Set if a channel had to be stopped before it was saved. */
  loss: Error | undefined;
  readonly #addresses = new Map<string, Address<KeeperMessage>>();
  #running: { supervisor: Supervisor; services: Services } | undefined;

  /** Starts their supervisor, with no keeper yet. */
  start(services: Services, report: (channel: string, reason: Error) => void): Supervisor {
    const onCrash = (channel: string, reason: Error): void => {
      report(channel, reason);
      if (isFailure(reason, 'timeout')) {
        this.loss ??= new Error(`Channel ${channel} stopped without its last save`);
      }
    };
    const supervisor = new Supervisor('keepers', [], { concurrent: true, onCrash });
    this.#running = { supervisor, services };
    this.#addresses.clear();
    this.ids = [];
    return supervisor;
  }

  get(channel: string): Ref<KeeperMessage> | undefined {
    return this.#addresses.get(channel);
  }

  castAll(message: CastOf<KeeperMessage>): void {
    for (const keeper of this.#addresses.values()) keeper.cast(message);
  }

  async open(channel: string): Promise<void> {
    if (!this.#running || this.#addresses.has(channel)) return;
    const { supervisor, services } = this.#running;
    const address = new Address<KeeperMessage>(`channel ${channel}`);
    const unlist = (): void => {
      if (this.#addresses.get(channel) === address) this.#list(channel, undefined);
    };
    const start = () => {
      const keeper = startKeeper(channel, services);
      void keeper.exited.then((crash) => crash ?? unlist());
      return address.bind(keeper);
    };
    // Everybody leaves in one tick, and the last save is cut in the next.
    const shutdown = 8000 + 4 * services.config.timeStep;
    this.#list(channel, address);
    await supervisor.add({ id: channel, restart: 'transient', start, shutdown }).catch((error) => {
      unlist();
      throw error;
    });
  }

  async close(channel: string): Promise<void> {
    await this.#running?.supervisor.remove(channel);
    this.#list(channel, undefined);
  }

  #list(channel: string, address: Address<KeeperMessage> | undefined): void {
    if (address) this.#addresses.set(channel, address);
    else this.#addresses.delete(channel);
    this.ids = [...this.#addresses.keys()].sort(byChannelId);
  }
}

/** Stands in for an actor that is not there: it drops casts, and fails calls with `failure`. */
export function absent<M extends Message>(failure: Error): Ref<M> {
  return { cast() {}, call: () => Promise.reject(failure) };
}

export function noSuchChannel(channel: string): Ref<KeeperMessage> {
  return absent(new Refusal('channel_not_found', `There is no channel ${channel}`));
}
