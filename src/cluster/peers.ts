import { type Addressed, inboxOf, Peer, type PeerOptions } from './peer.js';
import type { View } from './register.js';

export const ROUND_INTERVAL = 100;
/** A dead node is remembered, so that it learns of the reset should it wake up after all. */
const MAX_PEERS = 4096;

/** The other nodes, and the verdict on which of them are gone. */
export class Peers {
  readonly #peers = new Map<string, Peer>();

  constructor(private readonly options: PeerOptions) {}

  listen(): void {
    const { bus, self } = this.options;
    bus.subscribe<Addressed>(inboxOf(self), (packet) => this.get(packet.from).pipe.receive(packet));
  }

  get(node: string): Peer {
    const peer = this.#peers.get(node) ?? new Peer(node, this.options);
    this.#peers.set(node, peer);
    return peer;
  }

  round(): void {
    for (const { pipe, absences } of this.#peers.values()) pipe.round(absences === 0);
  }

  /** One absence proves nothing: a view may be older than a new node's first message. */
  review({ nodes }: View): void {
    for (const peer of this.#peers.values()) {
      peer.absences = nodes.some(({ id }) => id === peer.id) ? 0 : peer.absences + 1;
      if (peer.absences < 2) continue;
      if (peer.pipe.used) peer.pipe.reset();
      if (this.#peers.size > MAX_PEERS) this.#peers.delete(peer.id);
    }
  }

  close(): void {
    for (const peer of this.#peers.values()) peer.close();
  }
}
