import type { Entity } from '../protocol/entity.js';
import { blend } from './blend.js';
import type { SnapshotChanges } from './snapshot-decoder.js';

/** How much of a snapshot's lateness is put down to a slower route, and not to jitter. */
const DRIFT = 0.05;
/** Moves kept for an entity beyond those that the delay needs, for snapshots that come in a burst. */
const SPARE_MOVES = 4;

/** What an entity did between two snapshots. */
interface Move {
  readonly start: number;
  readonly end: number;
  readonly from: Entity;
  readonly to: Entity;
}

/**
 * Plays snapshots back a little late, spaced by their ticks and not by when they arrived, so that
 * the network's jitter does not show. It never guesses ahead: past the last snapshot, things stop.
 */
export class Interpolator {
  readonly #moves = new Map<string, Move[]>();
  #lastTick: number | undefined;
  /** The local time at which tick 0 would have arrived by the quickest route. */
  #origin = 0;
  #shownTick = 0;

  constructor(private readonly delay: number) {}

  record({ tick, changed, removed }: SnapshotChanges, now: number, timeStep: number): void {
    if (tick <= (this.#lastTick ?? 0)) this.reset();
    const start = this.#lastTick;
    const origin = now - tick * timeStep;
    this.#lastTick = tick;
    if (start === undefined) {
      this.#origin = origin;
      return;
    }
    this.#origin = Math.min(origin, this.#origin + (origin - this.#origin) * DRIFT);
    for (const { id } of removed) this.#moves.delete(id);
    for (const [to, from] of changed) {
      const moves = this.#moves.get(to.id) ?? [];
      if (moves.push({ start, end: tick, from, to }) > this.delay + SPARE_MOVES) moves.shift();
      this.#moves.set(to.id, moves);
    }
  }

  /** `latest` is the entity as the last snapshot has it. */
  sample(latest: Entity, now: number, timeStep: number): Entity {
    const tick = Math.max(this.#shownTick, (now - this.#origin) / timeStep - this.delay);
    this.#shownTick = Math.min(tick, this.#lastTick ?? 0);
    const move = this.#moves.get(latest.id)?.find(({ end }) => tick < end);
    if (!move) return latest;
    const { start, end, from, to } = move;
    return tick <= start ? from : blend(from, to, (tick - start) / (end - start));
  }

  /** Makes the next snapshot a jump. */
  reset(): void {
    this.#moves.clear();
    this.#lastTick = undefined;
    this.#shownTick = 0;
  }
}
