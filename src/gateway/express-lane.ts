import { type Actor, type Ref, toError } from '../actor/index.js';
import type { KeeperMessage } from '../keeper/messages.js';
import { FRAME, LENGTH_BYTES } from '../protocol/frames.js';
import type { ListenerMessage, Seat, Snapshot } from './seat.js';
import type { Tally } from './tally.js';
import type { Connection, Receiver } from './transport.js';

/** A small part of what a connection may send. The rest goes to the listener, which has the limits. */
const UPDATES_PER_SECOND = 256;
const MAX_UPDATE_BYTES = 4096;

/** What has gone through the lane since it was opened. */
export interface Passage {
  readonly lastUpdate: Uint8Array | undefined;
  readonly lastSnapshot: { readonly tick: number; readonly bytes: number } | undefined;
}

/**
 * The way to a listener, with a shortcut for what nearly all traffic is: a read that holds exactly
 * one binary update, and the snapshot that follows the last.
 *
 * With a thousand players, each object on that path is a cache miss, and through the listener there
 * are dozens. So a listener with nothing in hand opens the lane, and closes it before it handles
 * anything else: the two never act at once.
 */
export class ExpressLane implements Receiver {
  listener!: Actor<ListenerMessage>;
  onClosed: (() => void) | undefined;
  /** Undefined while the lane is closed. */
  #keeper: Ref<KeeperMessage> | undefined;
  #player = 0;
  #binary = false;
  #allowance = UPDATES_PER_SECOND;
  #lastUpdate: Uint8Array | undefined;
  #tick = 0;
  #snapshotBytes = 0;

  constructor(
    private readonly connection: Connection,
    private readonly tally: Tally,
  ) {}

  /** `tick` is that of the last snapshot that the client was sent. */
  open({ keeper, player }: Seat, binary: boolean, tick: number): void {
    this.#keeper = keeper;
    this.#player = player;
    this.#binary = binary;
    this.#tick = tick;
  }

  close(): Passage {
    const [tick, bytes] = [this.#tick, this.#snapshotBytes];
    const passage = {
      lastUpdate: this.#lastUpdate,
      lastSnapshot: bytes ? { tick, bytes } : undefined,
    };
    this.#keeper = this.#lastUpdate = undefined;
    this.#snapshotBytes = 0;
    return passage;
  }

  /** Call once a second. */
  renewAllowance(): void {
    this.#allowance = UPDATES_PER_SECOND;
  }

  data(bytes: Uint8Array, endOfMessage = false): void {
    this.tally.bytesIn += bytes.length;
    if (this.#keeper && this.#binary && this.#allowance > 0 && isOneUpdate(bytes)) {
      this.#allowance--;
      const update = bytes.subarray(LENGTH_BYTES);
      this.#lastUpdate = update;
      this.#keeper.cast({ type: 'update', player: this.#player, bytes: update });
    } else this.listener.cast({ type: 'data', bytes, endOfMessage });
  }

  snapshot(snapshot: Snapshot): void {
    try {
      if (this.#keeper && snapshot.previous === this.#tick && this.connection.buffered === 0) {
        this.#tick = snapshot.tick;
        this.#snapshotBytes = snapshot.frames[0].length;
        this.tally.bytesOut += this.#snapshotBytes;
        this.connection.send(snapshot.frames, !this.#binary);
      } else this.listener.cast(snapshot);
    } catch (error) {
      this.listener.kill(toError(error));
    }
  }

  closed(): void {
    this.onClosed?.();
    this.listener.cast({ type: 'closed' });
  }
}

function isOneUpdate(bytes: Uint8Array): boolean {
  const length = bytes.length - LENGTH_BYTES;
  return (
    bytes[LENGTH_BYTES] === FRAME.update &&
    length <= MAX_UPDATE_BYTES &&
    bytes[0] === (length & 255) &&
    bytes[1] === length >> 8 &&
    bytes[2] === 0 &&
    bytes[3] === 0
  );
}
