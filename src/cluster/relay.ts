import type { Recipient } from '../actor/index.js';
import { type Delivery, nodeOf } from '../keeper/messages.js';
import type { Broadcast, NodeMessage } from './messages.js';
import type { Peers } from './peers.js';
import type { RedisBus } from './redis.js';

const topicOf = (channel: string): string => `snapshots:${channel}`;

/**
 * Carries deliveries between nodes. Mail takes the reliable pipe. Snapshots are published once for
 * everybody and never sent again: the next one supersedes a lost one, and a listener that finds a
 * gap before a delta asks for a full one.
 */
export class Relay {
  /** By channel: what the keeper is sending right now, and the nodes that got its last broadcast. */
  readonly #gathering = new Map<string, Broadcast>();
  readonly #tunedIn = new Map<string, { nodes: Set<string>; tick: number }>();

  constructor(
    private readonly self: string,
    private readonly bus: RedisBus,
    private readonly peers: Peers,
    private readonly localGateway: (id: string) => Recipient<Delivery> | undefined,
  ) {}

  gateway(id: string): Recipient<Delivery> {
    const pipe = this.peers.get(nodeOf(id)).uplink.ref<Delivery>({ type: 'gateway', id });
    return {
      cast: (delivery) => {
        if (delivery.type !== 'deliver' || !delivery.snapshots) return pipe.cast(delivery);
        if (delivery.mail.length > 0) pipe.cast({ ...delivery, snapshots: undefined });
        this.#gather(id, delivery);
      },
    };
  }

  /** The first broadcast for this node comes through the pipe, and the rest by subscription. */
  tuneIn(broadcast: Broadcast): void {
    const topic = topicOf(broadcast.delivery.channel);
    const { node } = broadcast.delivery;
    this.bus.subscribe<Broadcast>(topic, (next) => {
      // A replaced owner that has not noticed yet does not decide who listens.
      if (!this.#receive(next) && next.delivery.node === node) this.bus.unsubscribe(topic);
    });
    this.#receive(broadcast);
  }

  /** Invites every node afresh with the next broadcast, in case one has lost track. */
  forget(): void {
    this.#tunedIn.clear();
  }

  #gather(gateway: string, delivery: Broadcast['delivery']): void {
    const { channel } = delivery;
    const gathering = this.#gathering.get(channel);
    if (gathering) {
      gathering.gateways.push(gateway);
      return;
    }
    const broadcast = { gateways: [gateway], delivery: { ...delivery, mail: [] } };
    this.#gathering.set(channel, broadcast);
    queueMicrotask(() => this.#publish(channel, broadcast));
  }

  #publish(channel: string, broadcast: Broadcast): void {
    const nodes = new Set(broadcast.gateways.map(nodeOf));
    const last = this.#tunedIn.get(channel);
    // After a break in the broadcasts, a node may have been listening to another owner.
    const before = last?.tick === broadcast.delivery.previous ? last.nodes : undefined;
    this.#gathering.delete(channel);
    this.#tunedIn.set(channel, { nodes, tick: broadcast.delivery.tick });
    for (const node of nodes) {
      const peer = this.peers.get(node);
      if (!before?.has(node)) {
        peer.uplink.ref<NodeMessage>({ type: 'node' }).cast({ type: 'tune_in', broadcast });
      }
      peer.flush(); // The mail of a tick goes ahead of its snapshots.
    }
    if ([...nodes].some((node) => before?.has(node))) this.bus.publish(topicOf(channel), broadcast);
  }

  /** Returns whether any of it was for this node. */
  #receive({ gateways, delivery }: Broadcast): boolean {
    const own = gateways.filter((id) => nodeOf(id) === this.self);
    for (const id of own) this.localGateway(id)?.cast(delivery);
    return own.length > 0;
  }
}
