import { networkOf } from '../network-of.js';

const WINDOW = 60_000;
const MAX_NETWORKS = 50_000;

/** Allows each address so many attempts in the minute that begins with its first. */
export class AttemptLimit {
  /** Oldest first. When it is full, the oldest is forgotten early. */
  readonly #windows = new Map<string, { readonly opened: number; attempts: number }>();

  /** A `perMinute` of 0 allows everything. */
  constructor(
    private readonly perMinute: number,
    private readonly capacity: number = MAX_NETWORKS,
  ) {}

  /** Records one more attempt, and returns whether it is within the limit. */
  allow(address: string, now: number = performance.now()): boolean {
    if (this.perMinute === 0) return true;
    const network = networkOf(address);
    let window = this.#windows.get(network);
    if (!window || now - window.opened >= WINDOW) {
      this.#makeRoom(now);
      window = { opened: now, attempts: 0 };
      this.#windows.set(network, window);
    }
    return ++window.attempts <= this.perMinute;
  }

  #makeRoom(now: number): void {
    for (const [network, { opened }] of this.#windows) {
      if (now - opened < WINDOW && this.#windows.size < this.capacity) return;
      this.#windows.delete(network);
    }
  }
}
