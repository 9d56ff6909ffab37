import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Suspect } from './blame.js';
import type { Fault } from './messages.js';

const MB = 1024 * 1024;
const MAX_ACCOUNTS = 10_000;

/**
 * Holds a thread to its soft memory limit, Buffers included, well before V8's hard limit would
 * take the whole process down. Memory can only be measured per thread, so the blame goes to
 * whoever's code has allocated the most.
 */
export class MemoryWatch {
  readonly #growth = new Map<string, { suspect: Suspect; bytes: number }>();
  #last = used();
  #collect: (() => void) | undefined;

  constructor(private readonly limit: number) {}

  /** Charges the growth since the last check to `suspect`. Returns a fault if over the limit. */
  check(suspect: Suspect | undefined): Fault | undefined {
    const now = used();
    if (suspect && now > this.#last) this.#charge(suspect, now - this.#last);
    this.#last = now;
    if (now <= this.limit) return undefined;

    this.#last = this.#usedAfterCollecting();
    const [worst] = [...this.#growth.values()].sort((a, b) => b.bytes - a.bytes);
    // Just below the limit, every tick would pay for a full collection.
    if (this.#last < this.limit * 0.9) return undefined;
    const message = `The thread holds ${Math.round(this.#last / MB)} MB, and CHANNEL_MEMORY_MB is ${this.limit / MB}`;
    return { cause: 'memory', message, stack: undefined, suspect: worst?.suspect };
  }

  #charge(suspect: Suspect, bytes: number): void {
    if (this.#growth.size >= MAX_ACCOUNTS) this.#growth.clear();
    const key = `${suspect.tenant} ${suspect.player} ${suspect.name}`;
    this.#growth.set(key, { suspect, bytes: bytes + (this.#growth.get(key)?.bytes ?? 0) });
  }

  #usedAfterCollecting(): number {
    if (!this.#collect) {
      setFlagsFromString('--expose-gc');
      this.#collect = runInNewContext('gc') as () => void;
    }
    // Buffers that the first pass finds dead are freed in the background; the second waits for it.
    this.#collect();
    this.#collect();
    return used();
  }
}

function used(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}
