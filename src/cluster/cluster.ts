import {
  Actor,
  Address,
  type Child,
  Failure,
  type Recipient,
  type Ref,
  unreachable,
} from '../actor/index.js';
import { CHANNEL_MOVING, type Delivery, type KeeperMessage, nodeOf } from '../keeper/messages.js';
import type { Channels, NodeParts } from '../lobby/channels.js';
import { absent, noSuchChannel } from '../lobby/keepers.js';
import type { Crash } from '../metrics.js';
import { type AnyRef, type Destination, startExchange } from '../remote/parcel.js';
import { Leases } from './leases.js';
import { BEAT_INTERVAL, Membership } from './membership.js';
import type { NodeMessage } from './messages.js';
import { Peers, ROUND_INTERVAL } from './peers.js';
import { RedisBus } from './redis.js';
import type { NodeInfo } from './register.js';
import { Relay } from './relay.js';
import { RoamingKeeper } from './roaming-keeper.js';

const CHORES_INTERVAL = 1000;
const PEER_TIMEOUT = 1000;
const OPERATOR_TIMEOUT = 15_000;

/** The directory of a server that has several nodes. */
export class Cluster implements Channels {
  readonly #address = new Address<NodeMessage>('cluster');
  readonly #bus: RedisBus;
  readonly #peers: Peers;
  readonly #relay: Relay;
  readonly #membership: Membership;
  readonly #leases: Leases;

  constructor(private readonly parts: NodeParts) {
    const { node: self, config, keepers, gateways } = parts;
    const bus = new RedisBus(config.redisUrl ?? '', config.redisPrefix);
    const exchange = startExchange((to) => this.#find(to));
    const onLost = (node: string): void => this.#onLost(node);
    this.#bus = bus;
    this.#peers = new Peers({ self, bus, timeStep: config.timeStep, exchange, onLost });
    this.#relay = new Relay(self, bus, this.#peers, (id) => gateways.get(id));
    this.#membership = new Membership(parts, bus, {
      willing: () => this.#leases.willing,
      claims: () => this.#leases.claims,
      onView: (view, settled) => {
        if (settled) this.#peers.review(view);
        this.#leases.review(view, settled);
      },
    });
    this.#leases = new Leases(parts, keepers, this.#membership, () => this.#flush());
  }

  /** Joins the cluster. It stops after the channels have, and only then gives up their leases. */
  join(): Child {
    const actor = new Actor<NodeMessage>('cluster', (self) => ({
      start: async () => {
        await this.#bus.connect();
        this.#peers.listen();
        await this.#membership.join();
        self.every(BEAT_INTERVAL, async () => {
          await this.#membership.refresh();
        });
        self.every(ROUND_INTERVAL, () => this.#peers.round());
        self.every(CHORES_INTERVAL, () => this.#chores());
      },
      receive: (message) => this.#receive(message),
      drain: async () => {
        await this.#flush();
        await this.#membership.leave();
      },
      dispose: () => {
        this.#peers.close();
        return this.#bus.close();
      },
    }));
    return this.#address.bind(actor);
  }

  start(): Child {
    const leases = this.#leases;
    return new Actor<never>('leases', () => ({
      start: async () => {
        await leases.readWanted();
        leases.active = true;
        await this.#membership.refresh();
        this.#membership.announce();
        await leases.settle();
      },
      receive() {},
      dispose: () => {
        leases.active = false;
      },
    }));
  }

  get problem(): string | undefined {
    return this.#membership.connected ? undefined : 'Redis is down';
  }

  channels(): readonly string[] {
    return this.#leases.wanted;
  }

  keeper(channel: string, node?: string): Ref<KeeperMessage> {
    if (node === this.parts.node) return this.#localKeeper(channel);
    if (node !== undefined) return this.#peers.get(node).uplink.keeper(channel);
    return new RoamingKeeper(channel, () => {
      const { keepers, node: self } = this.parts;
      const owner = keepers.get(channel) ? self : this.#membership.view.leases.get(channel);
      if (owner !== undefined) return this.keeper(channel, owner);
      return this.channels().includes(channel)
        ? this.#localKeeper(channel)
        : noSuchChannel(channel);
    });
  }

  gateway(id: string): Recipient<Delivery> | undefined {
    return nodeOf(id) === this.parts.node ? this.parts.gateways.get(id) : this.#relay.gateway(id);
  }

  isAlive(node: string): boolean {
    return this.#membership.view.nodes.some(({ id }) => id === node);
  }

  hasSuccessor(channel: string): boolean {
    return this.channels().includes(channel) && this.#others().some(({ willing }) => willing);
  }

  onFenced(channel: string): void {
    this.parts.log.warn({ channel }, 'Another node has taken the channel over');
  }

  /** Resolves once every node has started or stopped what it should. */
  async applyChoices(): Promise<void> {
    const nodes = [this.#address, ...this.#otherNodes()];
    await Promise.allSettled(
      nodes.map((node) => node.call({ type: 'choices_changed' }, OPERATOR_TIMEOUT)),
    );
    await this.#membership.refresh();
  }

  async isAbandoned(channel: string): Promise<boolean> {
    const [fresh] = await Promise.all([this.#membership.refresh(), this.#leases.readWanted()]);
    return (
      fresh && !this.channels().includes(channel) && !this.#membership.view.leases.has(channel)
    );
  }

  async crashes(): Promise<Crash[]> {
    const asked = this.#otherNodes().map((node) => node.call({ type: 'crashes' }, PEER_TIMEOUT));
    const others = await Promise.all(asked.map((crashes) => crashes.catch(() => [])));
    return [this.parts.metrics.crashes, ...others]
      .flat()
      .sort((a, b) => (a.time < b.time ? 1 : -1));
  }

  #receive(message: NodeMessage): void {
    switch (message.type) {
      case 'tune_in':
        this.#relay.tuneIn(message.broadcast);
        break;
      case 'choices_changed':
        message.reply(this.#followChoices());
        break;
      case 'ping':
        message.reply();
        break;
      case 'crashes':
        message.reply(this.parts.metrics.crashes);
        break;
      default:
        unreachable(message);
    }
  }

  async #followChoices(): Promise<void> {
    await this.#leases.readWanted();
    await this.#membership.refresh();
    await this.#leases.settle();
  }

  async #chores(): Promise<void> {
    // Without Redis, only the database can say that a channel has a new owner.
    if (!this.#membership.connected) this.parts.keepers.castAll({ type: 'check_fence' });
    await this.#leases.readWanted().catch(() => {}); // The last answer serves while it is down.
  }

  #onLost(node: string): void {
    this.#relay.forget();
    this.parts.keepers.castAll({ type: 'gateway_down', gateway: node });
    for (const gateway of this.parts.gateways.values()) gateway.cast({ type: 'node_lost', node });
  }

  async #flush(): Promise<void> {
    await Promise.allSettled(
      this.#otherNodes().map((node) => node.call({ type: 'ping' }, PEER_TIMEOUT)),
    );
  }

  #find(to: Destination): AnyRef {
    if (to.type === 'keeper') return this.#localKeeper(to.channel);
    if (to.type !== 'gateway') return this.#address;
    return this.parts.gateways.get(to.id) ?? absent(new Failure('actor_down'));
  }

  #localKeeper(channel: string): Ref<KeeperMessage> {
    return this.parts.keepers.get(channel) ?? absent(new Failure(CHANNEL_MOVING));
  }

  #others(): NodeInfo[] {
    return this.#membership.view.nodes.filter(({ id }) => id !== this.parts.node);
  }

  #otherNodes(): Ref<NodeMessage>[] {
    return this.#others().map(({ id }) => this.#peers.get(id).uplink.ref({ type: 'node' }));
  }
}
