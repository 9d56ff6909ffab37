import type { Clock } from '../clock.js';
import { type Encoding, type Envelope, timeStamp } from '../protocol/envelope.js';
import { FRAME, LENGTH_BYTES, textFrame } from '../protocol/frames.js';
import { CONNECTION_LIMITS } from './limits.js';
import type { Tally } from './tally.js';
import type { Connection } from './transport.js';

export type Outgoing = Omit<Envelope, 'time_stamp'>;

/** A connection's way out: frames gather here, and leave in one write. */
export class Outflow {
  #encoding: Encoding = 'json';
  #frames: Uint8Array[] = [];
  #lastTick = 0;
  #lastSnapshotBytes = 0;
  /** A binary delta is of use only to a reader who has had every snapshot since a full one. */
  #sync: 'in_step' | 'behind' | 'requested' = 'requested';
  #stalledSeconds = 0;

  constructor(
    private readonly connection: Connection,
    private readonly clock: Clock,
    private readonly tally: Tally,
  ) {}

  get encoding(): Encoding {
    return this.#encoding;
  }

  set encoding(encoding: Encoding) {
    this.flush();
    this.#encoding = encoding;
  }

  /** At most one snapshot is ever waiting, and its size is the doing of other players. */
  get overflowing(): boolean {
    return this.connection.buffered - this.#lastSnapshotBytes > CONNECTION_LIMITS.unsentBytes;
  }

  send({ args, request, result, ...extras }: Outgoing): void {
    const time_stamp = timeStamp(Math.max(this.clock.tick, this.#lastTick));
    const json = JSON.stringify({ args, request, result, time_stamp, ...extras });
    this.#frames.push(textFrame(json, this.#encoding));
  }

  /**
   * A reader who has not taken the last write gets no snapshot, since the next one supersedes it.
   * Returns true if the channel should be asked for a full one.
   */
  snapshot(tick: number, frame: Uint8Array): boolean {
    if (this.connection.buffered > 0 || tick <= this.#lastTick) {
      this.fallBehind();
      return false;
    }
    this.#stalledSeconds = 0;
    if (this.#encoding === 'binary' && frame[LENGTH_BYTES] === FRAME.delta) {
      if (this.#sync === 'requested') return false;
      if (this.#sync === 'behind') {
        this.#sync = 'requested';
        return true;
      }
    }
    this.#sync = 'in_step';
    this.#lastTick = tick;
    this.#lastSnapshotBytes = frame.length;
    this.#frames.push(frame);
    return false;
  }

  /** Notes that a snapshot did not reach the reader. */
  fallBehind(): void {
    this.#sync = 'behind';
  }

  flush(): void {
    const frames = this.#frames;
    if (frames.length === 0) return;
    this.#frames = [];
    for (const frame of frames) this.tally.bytesOut += frame.length;
    this.connection.send(frames, this.#encoding === 'json');
  }

  /** Call once a second. Returns whether the reader has been behind for too long. */
  checkStall(): boolean {
    this.#stalledSeconds = this.connection.buffered > 0 ? this.#stalledSeconds + 1 : 0;
    return this.#stalledSeconds > CONNECTION_LIMITS.stalledSeconds;
  }
}
