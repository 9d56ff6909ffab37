/** Runs of consecutive message numbers, in the order applied. A repeat starts a run of its own. */
export type Runs = [first: number, last: number][];

export type Outcome = 'acknowledged' | 'refused' | 'unanswered' | 'unknown';

/** Every figure must be 0. */
export interface Totals {
  'connections dropped': number;
  'acknowledged messages lost': number;
  'messages applied twice': number;
  'refused messages applied': number;
  'messages never answered': number;
  'snapshots that lacked an entity': number;
  'snapshots that did not rise': number;
}

/** The game's half of the books: notes in `runs` that a message has taken effect. */
export function recordApplied(runs: Runs, message: number): void {
  const latest = runs.at(-1);
  if (latest?.[1] === message - 1) latest[1] = message;
  else runs.push([message, message]);
}

/** The players' half: what each was told, to be held against what the game says that it did. */
export class Ledger {
  readonly totals: Totals = {
    'connections dropped': 0,
    'acknowledged messages lost': 0,
    'messages applied twice': 0,
    'refused messages applied': 0,
    'messages never answered': 0,
    'snapshots that lacked an entity': 0,
    'snapshots that did not rise': 0,
  };
  /** How many replies there were, by `ok` or error code. */
  readonly replies = new Map<string, number>();
  snapshots = 0;
  readonly #outcomes = new Map<string, Outcome[]>();
  readonly #stamps = new Map<string, number>();

  get balanced(): boolean {
    return Object.values(this.totals).every((count) => count === 0);
  }

  /** Returns the number for a player's next message. */
  sent(player: string): number {
    return this.#outcomesOf(player).push('unanswered') - 1;
  }

  answered(player: string, message: number, code: string): void {
    this.replies.set(code, (this.replies.get(code) ?? 0) + 1);
    // `not_saved_yet` also says that the message has taken effect.
    const applied = code === 'ok' || code === 'not_saved_yet';
    const otherwise = code === 'outcome_unknown' ? 'unknown' : 'refused';
    this.#outcomesOf(player)[message] = applied ? 'acknowledged' : otherwise;
  }

  snapshot(player: string, timeStamp: number, complete: boolean): void {
    this.snapshots++;
    if (!complete) this.totals['snapshots that lacked an entity']++;
    if (!(timeStamp > (this.#stamps.get(player) ?? 0)))
      this.totals['snapshots that did not rise']++;
    this.#stamps.set(player, timeStamp);
  }

  dropped(): void {
    this.totals['connections dropped']++;
  }

  /** Closes a player's account, once it has stopped sending. */
  audit(player: string, runs: Runs): void {
    const times = new Map<number, number>();
    for (const [first, last] of runs) {
      for (let n = first; n <= last; n++) times.set(n, (times.get(n) ?? 0) + 1);
    }
    for (const [message, outcome] of this.#outcomesOf(player).entries()) {
      const applied = times.get(message) ?? 0;
      if (applied > 1) this.totals['messages applied twice']++;
      if (outcome === 'acknowledged' && !applied) this.totals['acknowledged messages lost']++;
      if (outcome === 'refused' && applied) this.totals['refused messages applied']++;
      if (outcome === 'unanswered') this.totals['messages never answered']++;
    }
  }

  #outcomesOf(player: string): Outcome[] {
    const outcomes = this.#outcomes.get(player) ?? [];
    this.#outcomes.set(player, outcomes);
    return outcomes;
  }
}
