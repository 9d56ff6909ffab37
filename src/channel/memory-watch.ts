import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Suspect } from './blame.js';

const MB = 1024 * 1024;
/** So close to the limit counts as over it, or every tick would pay for a full collection. */
const NEARLY = 0.9;
const MAX_PLAYERS_PER_ACCOUNT = 10_000;
/** Below this share of a piece of code's growth, a player was merely one of those it ran for. */
const PLAYERS_SHARE = 0.75;

export interface Leak {
  readonly message: string;
  /** Undefined if the memory was taken between ticks, by a timer or a promise. */
  readonly suspect: Suspect | undefined;
}

/** What one hook, message or task of one channel has allocated. */
interface Account {
  latest: Suspect;
  bytes: number;
  readonly byPlayer: Map<number, number>;
}

/**
 * Holds a thread to its soft memory limit, Buffers included, well before V8's hard limit would
 * take the whole process down. Memory can only be measured per thread, so the blame goes to the
 * code that has allocated the most since the thread passed half of its limit.
 */
export class MemoryWatch {
  readonly #accounts = new Map<string, Account>();
  #last = used();
  #collect: (() => void) | undefined;

  constructor(private readonly limit: number) {}

  /** Charges the growth since the last call to `suspect`. It takes about a microsecond. */
  weigh(suspect: Suspect | undefined): void {
    const now = used();
    if (now < this.limit / 2) {
      if (this.#accounts.size > 0) this.#accounts.clear();
    } else if (suspect && now > this.#last) this.#charge(suspect, now - this.#last);
    this.#last = now;
  }

  /** Whether the thread, as last weighed, is over its limit even without its garbage. */
  findLeak(): Leak | undefined {
    if (this.#last <= this.limit) return undefined;
    this.#last = this.#usedAfterCollecting();
    if (this.#last < this.limit * NEARLY) return undefined;
    const message = `The thread holds ${Math.round(this.#last / MB)} MB, and CHANNEL_MEMORY_MB is ${this.limit / MB}`;
    return { message, suspect: this.#culprit() };
  }

  #culprit(): Suspect | undefined {
    const [worst] = [...this.#accounts.values()].sort((a, b) => b.bytes - a.bytes);
    if (!worst || worst.bytes < this.limit / 5) return undefined;
    const { latest, bytes, byPlayer } = worst;
    const [player = 0] = [...byPlayer].find(([, own]) => own >= bytes * PLAYERS_SHARE) ?? [];
    return player === latest.player ? latest : { ...latest, player, ticket: 0 };
  }

  #charge(suspect: Suspect, bytes: number): void {
    const { tenant, activity, name, player } = suspect;
    const key = `${tenant} ${activity} ${name}`;
    const account = this.#accounts.get(key) ?? { latest: suspect, bytes: 0, byPlayer: new Map() };
    this.#accounts.set(key, account);
    account.latest = suspect;
    account.bytes += bytes;
    if (account.byPlayer.size >= MAX_PLAYERS_PER_ACCOUNT) account.byPlayer.clear();
    account.byPlayer.set(player, bytes + (account.byPlayer.get(player) ?? 0));
  }

  #usedAfterCollecting(): number {
    if (!this.#collect) {
      setFlagsFromString('--expose-gc');
      this.#collect = runInNewContext('gc') as () => void;
    }
    this.#collect();
    // Dead Buffers are freed in the background, and a second pass waits for that. It is as slow as
    // the first, and pointless when the heap alone is too much.
    if (getHeapStatistics().used_heap_size < this.limit * NEARLY) this.#collect();
    return used();
  }
}

function used(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}
