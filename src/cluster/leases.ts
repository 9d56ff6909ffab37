import { toError } from '../actor/index.js';
import type { Services } from '../keeper/context.js';
import { wantedChannels } from '../lobby/channel-ids.js';
import type { Keepers } from '../lobby/keepers.js';
import { plan } from './balance.js';
import type { Membership } from './membership.js';
import type { View } from './register.js';

/** How long a node keeps off new channels after one would not start. */
const REST_AFTER_FAILURE = 2000;

/**
 * Runs the channels whose lease this node holds, and takes and sheds leases to keep its share.
 *
 * A lease only says who should run a channel. What keeps a second owner from saving is the fence in
 * the database, so nothing here has to be right while Redis is not.
 */
export class Leases {
  wanted: readonly string[] = [];
  /** Whether the keepers' supervisor is there to run channels. */
  active = false;
  /** Channels that are being opened or closed, and so are claimed though they may not run. */
  readonly #changing = new Map<string, Promise<void>>();
  #restUntil = 0;

  constructor(
    private readonly services: Pick<Services, 'node' | 'config' | 'storage' | 'log'>,
    private readonly keepers: Keepers,
    private readonly membership: Membership,
    /** Resolves once the other nodes have all that this one has sent. */
    private readonly flush: () => Promise<void>,
  ) {}

  get willing(): boolean {
    const { config, storage } = this.services;
    if (config.channelCount === 0) return false; // It only relays.
    return this.active && storage.up && performance.now() >= this.#restUntil;
  }

  get claims(): string[] {
    return [...this.keepers.ids, ...this.#changing.keys()];
  }

  /** Resolves once the changes that are under way are done. */
  async settle(): Promise<void> {
    await Promise.all(this.#changing.values());
  }

  async readWanted(): Promise<void> {
    const { storage, config } = this.services;
    const counts = this.membership.view.nodes.map(({ channelCount }) => channelCount);
    this.wanted = await wantedChannels(storage, Math.max(config.channelCount, ...counts));
  }

  review(view: View, settled: boolean): void {
    if (!this.active) return;
    const { node } = this.services;
    for (const channel of this.keepers.ids) {
      const ours = view.leases.get(channel) === node && this.wanted.includes(channel);
      if (!ours) this.#change(channel, () => this.#close(channel));
    }
    if (!settled || !this.willing) return;
    const { take, shed } = plan(node, this.wanted, view);
    if (shed && this.#changing.size === 0) this.#change(shed, () => this.#close(shed));
    for (const channel of take) this.#change(channel, () => this.#open(channel));
  }

  async #open(channel: string): Promise<void> {
    const { node, log } = this.services;
    // The channel may be free because an operator has just stopped it.
    const [claimed] = await Promise.all([this.membership.refresh(), this.readWanted()]);
    const ours = claimed && this.membership.view.leases.get(channel) === node;
    if (!ours || !this.active || !this.wanted.includes(channel)) return;
    await this.keepers.open(channel);
    log.info({ channel }, 'This node runs the channel now');
  }

  /** The listeners hear that it was handed over before its next owner can be heard of. */
  async #close(channel: string): Promise<void> {
    await this.keepers.close(channel);
    await this.flush();
    this.services.log.info({ channel }, 'This node has given the channel up');
  }

  #change(channel: string, work: () => Promise<void>): void {
    if (this.#changing.has(channel)) return;
    const done = async (): Promise<void> => {
      this.#changing.delete(channel);
      await this.membership.refresh();
      this.membership.announce();
    };
    const onError = (error: unknown): void => {
      this.#restUntil = performance.now() + REST_AFTER_FAILURE;
      this.services.log.error(
        { channel, cause: toError(error).message },
        'A channel did not start',
      );
    };
    this.#changing.set(channel, work().catch(onError).then(done));
  }
}
