import type { Suspect } from '../channel/blame.js';

/** A hook that crashes for this many players within `PERIOD` is broken, whoever it runs for. */
const PLAYERS = 3;
const PERIOD = 30_000;

/**
 * Tells a bug in a hook from a poisonous player. Players choose their messages, but not to have a
 * hook run: with strikes alone, an `onUpdate` that always throws would get every one kicked.
 */
export class CommonFaults {
  /** By hook, the last few players that it crashed for. */
  readonly #victims = new Map<string, { player: number; at: number }[]>();

  /** Records a crash, and returns whether other players have had the same. */
  add({ activity, name, player }: Suspect): boolean {
    if (activity !== 'hook' || !player) return false;
    const at = performance.now();
    const others = (this.#victims.get(name) ?? []).filter(
      (victim) => victim.player !== player && at - victim.at < PERIOD,
    );
    this.#victims.set(name, [...others, { player, at }].slice(-PLAYERS));
    return others.length + 1 >= PLAYERS;
  }
}
