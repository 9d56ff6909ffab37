/** Allows `perSecond` on average, and up to `burst` at once. */
export class TokenBucket {
  #tokens: number;
  #filledAt = performance.now();

  constructor(
    private readonly perSecond: number,
    private readonly burst: number,
  ) {
    this.#tokens = burst;
  }

  /** Reads the clock only when it runs dry, so over a long rest it may allow a second burst. */
  take(count = 1): boolean {
    if (this.#tokens < count) {
      const now = performance.now();
      const earned = ((now - this.#filledAt) / 1000) * this.perSecond;
      this.#tokens = Math.min(this.burst, this.#tokens + earned);
      this.#filledAt = now;
      if (this.#tokens < count) return false;
    }
    this.#tokens -= count;
    return true;
  }
}
