import { RestartLimit } from '../actor/index.js';

/** A player may crash a channel this often in `PERIOD`. Once more, and it is kept out as long. */
const MAX_CRASHES = 4;
const PERIOD = 30_000;

/** Counts crashes against accounts, so that logging in again does not clear the slate. */
export class Strikes {
  readonly #records = new Map<number, { limit: RestartLimit; lastAt: number; out: boolean }>();

  /** Returns whether the player has had too many. */
  add(player: number): boolean {
    this.#forgetOld();
    const limit = this.#records.get(player)?.limit ?? new RestartLimit(MAX_CRASHES, PERIOD);
    const out = !limit.allow();
    this.#records.set(player, { limit, lastAt: performance.now(), out });
    return out;
  }

  isOut(player: number): boolean {
    this.#forgetOld();
    return this.#records.get(player)?.out ?? false;
  }

  #forgetOld(): void {
    for (const [player, { lastAt }] of this.#records) {
      if (performance.now() - lastAt > PERIOD) this.#records.delete(player);
    }
  }
}
