import { Link, type Ref, type Signal } from '../actor/index.js';
import type { Parcel } from '../remote/parcel.js';
import { Uplink } from '../remote/uplink.js';
import { type Packet, Pipe } from './pipe.js';
import type { RedisBus } from './redis.js';

export interface Addressed extends Packet {
  readonly from: string;
}

export interface PeerOptions {
  readonly self: string;
  readonly bus: RedisBus;
  readonly timeStep: number;
  /** Gets what the other node sends. */
  readonly exchange: Ref<Parcel>;
  /** Messages to and from it may have been lost for good. */
  onLost(node: string): void;
}

export const inboxOf = (node: string): string => `node:${node}`;

/** Another node, as a place where actors can be reached. */
export class Peer {
  readonly pipe: Pipe;
  readonly uplink: Uplink;
  /** For how many beats in a row it has been missing from the register. */
  absences = 0;
  #link: Link<Parcel, Parcel>;
  /** What this turn of the event loop has sent, which goes as one payload. */
  #signals: Signal[] = [];

  constructor(
    readonly id: string,
    private readonly options: PeerOptions,
  ) {
    const { self, bus, timeStep, onLost } = options;
    this.#link = this.#newLink();
    this.pipe = new Pipe({
      transmit: (packet) => bus.publish(inboxOf(id), { ...packet, from: self } satisfies Addressed),
      onPayload: (payload) => {
        for (const signal of bus.decode<Signal[]>(payload)) this.#link.receive(signal);
      },
      onReset: () => {
        this.#link.close();
        this.#link = this.#newLink();
        this.#signals = [];
        onLost(id);
      },
    });
    const current: Ref<Parcel> = {
      cast: (parcel) => this.#link.cast(parcel),
      call: (parcel, timeout) => this.#link.call(parcel, timeout),
    };
    this.uplink = new Uplink(current, timeStep);
  }

  flush(): void {
    const signals = this.#signals;
    this.#signals = [];
    if (signals.length > 0) this.pipe.send(this.options.bus.encode(signals));
  }

  close(): void {
    this.#link.close();
  }

  #newLink(): Link<Parcel, Parcel> {
    const send = (signal: Signal): void => {
      if (this.#signals.push(signal) === 1) setImmediate(() => this.flush());
    };
    return new Link(`node ${this.id}`, send, this.options.exchange);
  }
}
