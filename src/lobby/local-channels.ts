import {
  Address,
  Deferred,
  isFailure,
  type Recipient,
  type Ref,
  Supervisor,
  type SupervisorOptions,
} from '../actor/index.js';
import type { Services } from '../keeper/context.js';
import type { Delivery, KeeperMessage } from '../keeper/messages.js';
import { startKeeper } from '../keeper/start-keeper.js';
import { Refusal } from '../refusal.js';
import { byChannelId, wantedChannels } from './channel-ids.js';
import type { Channels } from './lobby.js';

type OnCrash = NonNullable<SupervisorOptions['onCrash']>;

/** The channels and the gateways of this process: all of them, when there is no cluster. */
export class LocalChannels implements Channels {
  readonly gateways = new Map<string, Recipient<Delivery>>();
  readonly #keepers = new Map<string, Address<KeeperMessage>>();
  readonly #doomed = new Deferred();
  #ids: string[] = [];
  #running: { supervisor: Supervisor; services: Services } | undefined;

  /** Why some of what was played has not been saved, if so. */
  loss: Error | undefined;
  /** Resolves if another server takes the channels over, which leaves this one nothing to do. */
  readonly doomed = this.#doomed.promise;

  /** Starts the keepers' supervisor, with a keeper for each channel that is wanted. */
  start(services: Services, report: OnCrash): Supervisor {
    const onCrash: OnCrash = (channel, reason) => {
      report(channel, reason);
      if (isFailure(reason, 'timeout')) {
        this.loss ??= new Error(`Channel ${channel} stopped without its last save`);
      }
    };
    const populate = async (): Promise<void> => {
      const wanted = await wantedChannels(services.storage, services.config.channelCount);
      await Promise.all(wanted.map((channel) => this.open(channel)));
    };
    const supervisor = new Supervisor('keepers', [], { concurrent: true, onCrash, populate });
    this.#running = { supervisor, services };
    this.#keepers.clear();
    this.#ids = [];
    return supervisor;
  }

  channels(): readonly string[] {
    return this.#ids;
  }

  keeper(channel: string): Ref<KeeperMessage> {
    return this.#keepers.get(channel) ?? noSuchChannel(channel);
  }

  gateway(id: string): Recipient<Delivery> | undefined {
    return this.gateways.get(id);
  }

  tick(tick: number): void {
    const message = { type: 'tick', tick } as const;
    for (const keeper of this.#keepers.values()) keeper.cast(message);
  }

  async open(channel: string): Promise<void> {
    if (!this.#running || this.#keepers.has(channel)) return;
    const { supervisor, services } = this.#running;
    const address = new Address<KeeperMessage>(`channel ${channel}`);
    this.#list(channel, address);
    try {
      await supervisor.add({
        id: channel,
        restart: 'transient',
        start: () => address.bind(startKeeper(channel, services, () => this.#onFenced(channel))),
        // Everybody leaves in one tick, and the last save is cut in the next.
        shutdown: 8000 + 4 * services.config.timeStep,
      });
    } catch (error) {
      this.#list(channel, undefined);
      throw error;
    }
  }

  async close(channel: string): Promise<void> {
    await this.#running?.supervisor.remove(channel);
    this.#list(channel, undefined);
  }

  #onFenced(channel: string): void {
    this.loss ??= new Error(
      `Another server has opened channel ${channel} in the same database: give each its own`,
    );
    this.#doomed.resolve();
  }

  #list(channel: string, address: Address<KeeperMessage> | undefined): void {
    if (address) this.#keepers.set(channel, address);
    else this.#keepers.delete(channel);
    this.#ids = [...this.#keepers.keys()].sort(byChannelId);
  }
}

export function noSuchChannel(channel: string): Ref<KeeperMessage> {
  return {
    cast() {},
    call: () => Promise.reject(new Refusal('channel_not_found', `There is no channel ${channel}`)),
  };
}
