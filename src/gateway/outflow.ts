import type { Clock } from '../clock.js';
import { type Encoding, type Envelope, timeStamp } from '../protocol/envelope.js';
import { FRAME, LENGTH_BYTES, textFrame } from '../protocol/frames.js';
import { CONNECTION_LIMITS } from './limits.js';
import type { Tally } from './tally.js';
import type { Connection } from './transport.js';

export type Outgoing = Omit<Envelope, 'time_stamp'>;

/** The full snapshot that was asked for can be lost too, on its way from another node. */
const DELTAS_PER_REQUEST = 5;

/** A connection's way out: frames gather here, and leave in one write. */
export class Outflow {
  #encoding: Encoding = 'json';
  #frames: Uint8Array[] = [];
  #lastTick = 0;
  #lastSnapshotBytes = 0;
  /** The tick that the reader's next delta must build on. */
  base = -1;
  /** How many more useless deltas to sit out before asking for a full snapshot again. */
  #patience = 0;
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
  snapshot(tick: number, previous: number, frame: Uint8Array): boolean {
    if (this.connection.buffered > 0 || tick <= this.#lastTick) return false;
    this.#stalledSeconds = 0;
    // In a line of JSON, this byte is a letter.
    const type = frame[LENGTH_BYTES] as number;
    // After a resume, a tick that was already running still has the old connection's encoding.
    const encoding = type <= FRAME.delta ? 'binary' : 'json';
    if (encoding !== this.#encoding) return false;
    if (type === FRAME.delta && previous !== this.base) {
      if (this.#patience-- > 0) return false;
      this.#patience = DELTAS_PER_REQUEST;
      return true;
    }
    this.noteSnapshot(tick, frame.length);
    this.#frames.push(frame);
    return false;
  }

  noteSnapshot(tick: number, bytes: number): void {
    this.#stalledSeconds = this.#patience = 0;
    this.#lastTick = this.base = tick;
    this.#lastSnapshotBytes = bytes;
  }

  /** Another keeper's deltas do not build on this one's snapshots. */
  changeSource(): void {
    this.base = -1;
  }

  /** Returns whether there was anything to write. */
  flush(): boolean {
    const frames = this.#frames;
    if (frames.length === 0) return false;
    this.#frames = [];
    for (const frame of frames) this.tally.bytesOut += frame.length;
    this.connection.send(frames, this.#encoding === 'json');
    return true;
  }

  /** Call once a second. Returns whether the reader has been behind for too long. */
  checkStall(): boolean {
    this.#stalledSeconds = this.connection.buffered > 0 ? this.#stalledSeconds + 1 : 0;
    return this.#stalledSeconds > CONNECTION_LIMITS.stalledSeconds;
  }
}
