import { Actor, type Child, type Recipient, type Ref } from '../actor/index.js';
import type { Delivery, KeeperMessage } from '../keeper/messages.js';
import type { Crash } from '../metrics.js';
import { wantedChannels } from './channel-ids.js';
import type { Channels, NodeParts } from './channels.js';
import { noSuchChannel } from './keepers.js';

/** The directory of a server that is one process: every channel and every gateway is here. */
export class SingleNode implements Channels {
  readonly problem = undefined;

  constructor(private readonly parts: NodeParts) {}

  start(): Child {
    return new Actor<never>('directory', () => ({
      start: () => this.applyChoices(),
      receive() {},
    }));
  }

  channels(): readonly string[] {
    return this.parts.keepers.ids;
  }

  keeper(channel: string): Ref<KeeperMessage> {
    return this.parts.keepers.get(channel) ?? noSuchChannel(channel);
  }

  gateway(id: string): Recipient<Delivery> | undefined {
    return this.parts.gateways.get(id);
  }

  isAlive(node: string): boolean {
    return node === this.parts.node;
  }

  hasSuccessor(): boolean {
    return false;
  }

  onFenced(channel: string): void {
    const advice = 'give each its own, or give both a REDIS_URL';
    this.parts.abort(
      new Error(`Another server has opened channel ${channel} in the same database: ${advice}`),
    );
  }

  async applyChoices(): Promise<void> {
    const { keepers } = this.parts;
    const wanted = await this.#wanted();
    const unwanted = keepers.ids.filter((channel) => !wanted.includes(channel));
    await Promise.all(wanted.map((channel) => keepers.open(channel)));
    await Promise.all(unwanted.map((channel) => keepers.close(channel)));
  }

  async isAbandoned(channel: string): Promise<boolean> {
    return !(await this.#wanted()).includes(channel) && !this.parts.keepers.get(channel);
  }

  async crashes(): Promise<Crash[]> {
    return this.parts.metrics.crashes;
  }

  #wanted(): Promise<string[]> {
    return wantedChannels(this.parts.storage, this.parts.config.channelCount);
  }
}
